"""One file that Coq checks alone: a fixed library, and the induction as data for its checker.

Nothing here is trusted: a wrong number makes Coq refuse the file.
"""

from collections.abc import Callable, Iterable

from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.exporting.coq.data import levels_to_part, number
from gadget_design.exporting.coq.forcing import NoChoice, NotCoveredError, no_choice
from gadget_design.exporting.coq.stacks import (
    Crossing,
    Members,
    Pass,
    Stack,
    Stacks,
    Use,
    between,
    bounded_stacks,
    members_text,
    places,
    tiers,
    weighted_text,
)
from gadget_design.exporting.rendering import render
from gadget_design.exporting.theorem.induction import MAX_CASES, induction
from gadget_design.exporting.theorem.lower_bound import root_below
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.progress import tracked


def coq_proof(verdict: RepeatingVerdict[Tower]) -> Written:
    gadget, model = verdict.gadget, verdict.gadget.model
    if (proof := induction(model)) is None:
        raise InputError(
            f"coq: the induction has more than {MAX_CASES:,} cases, too many to list; use fewer "
            "procedures, or let each put the deep levels back as it found them"
        )
    forcing: NoChoice | None = None
    notes = []
    try:
        forcing = no_choice(verdict, proof) if model.forced else None
    except NotCoveredError as reason:
        notes.append(f"That the run is forced is not proved here: {reason}.")
    distinct = verdict.distinct and gadget.step.factor != 1
    if verdict.distinct and not distinct:
        notes.append("That the points are distinct is not proved here: the levels have one size.")
    data = forcing or _LongRun(bounded_stacks(model, proof))
    stacks, entry = data.stacks, (proof.entry, data.stacks.level)
    start, parts = stacks.ends(entry)[0], stacks.level + model.reach.span
    text = render(
        "coq",
        "forced.v" if forcing else "proof.v",
        number=number,
        members_text=members_text,
        weighted_text=weighted_text,
        gadget=gadget,
        model=model,
        two_clusters=False,
        stacks=stacks,
        data=data,
        forcing=forcing,
        notes=notes,
        distinct=distinct,
        tries=distinct and levels_to_part(gadget) + parts,
        origin=gadget.step.fixed_point if distinct or forcing else (),
        positions=[gadget.vector(Ref(name, -model.reach.up)) for name in model.position_names],
        rate=stacks.rate,
        constant=root_below(stacks.worth[entry], 1, 3),
        entry=stacks.carried.index(entry),
        gadgets=f"m + {stacks.level + 1}",
        points=f"{model.gadget.size} * m + {sum(map(len, start.values()))}",
        clusters=f"{len(model.gadget.clusters)} * m + {len(start)}",
    )
    return Written(text, tuple(notes))


class _LongRun:
    def __init__(self, stacks: Stacks) -> None:
        self.stacks = stacks
        self.clusters: dict[tuple[int, Members], int] = {}
        depth = (
            stacks.model.schedule.mover_depth + stacks.model.reach.down
        )  # no move reaches further down
        trails = [(self._listed(t.layer), t.next, self._listed(t.base)) for t in stacks.trails]
        (self.resting, _, self.bottom), *self.trails = trails
        # Most levels repeat the scripts and the highest clusters of the level below.
        self.parts: dict[str, int] = {}
        self.scripts: dict[str, int] = {}
        self.ranks = {lemma: n for n, lemma in enumerate(dict(list(stacks.low_cases)))}
        self.runs = [
            self._low_run(use, depth)
            for use in tracked(list(stacks.low_cases), "writing the low cases")
        ]
        self.lemmas = [
            (
                *(f"{self._listed(top)} {trail}" for top, trail in stacks.tops(use)),
                stacks.worth[use],
                self._number(use),
                self._script(stacks.raised_steps(use), stacks.carried.index),
            )
            for use in stacks.carried
        ]

    def _number(self, use: Use) -> int:
        return use[1] * len(self.ranks) + self.ranks[use[0]]

    def _low_run(self, use: Use, depth: int) -> str:
        own, stack, cut = self._number(use), self.stacks.stack(use, use[0].before), use[1] - depth
        steps = self._script(self.stacks.steps(use, cut), lambda callee: own - self._number(callee))
        script = self.scripts.setdefault(f"[{'; '.join(steps)}]", len(self.scripts))
        halves = (self._listed(between(stack, cut + 1)), self._listed(between(stack, 0, cut)))
        upper, lower = (self.parts.setdefault(half, len(self.parts)) for half in halves)
        return f"{own} p{upper} p{lower} s{script}"

    def _listed(self, stack: Stack) -> str:
        numbers = (self.clusters.setdefault(tier, len(self.clusters)) for tier in tiers(stack))
        return f"[{';'.join(f'c{number}' for number in numbers)}]"

    def _script(self, steps: Iterable[Crossing | Pass], number: Callable[[Use], int]) -> list[str]:
        return [self._move(s) if isinstance(s, Crossing) else f"Use {number(s.use)}" for s in steps]

    def _move(self, hop: Crossing) -> str:
        which = f"{hop.transfer} {places(hop.before, hop)}"
        if hop.renamed is None:
            return f"{'Down' if hop.down else 'Up'} {which}"
        return f"Rename {str(hop.down).lower()} {which} {self._listed(hop.renamed)}"
