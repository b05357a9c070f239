"""One file that Coq checks alone: a fixed library, and the induction as data for its checker.

Nothing here is trusted: a wrong number makes Coq refuse the file.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice

from gadget_design.check.growth import counts
from gadget_design.check.proof import Verdict
from gadget_design.exporting.coq.data import NO_BOUND, number
from gadget_design.exporting.coq.forcing import NoChoice, NotCoveredError, no_choice
from gadget_design.exporting.coq.stacks import (
    Hop,
    Members,
    Pass,
    Stack,
    Stacks,
    Use,
    between,
    members_text,
    places,
    tiers,
)
from gadget_design.exporting.rendering import render
from gadget_design.exporting.theorem.induction import induction
from gadget_design.exporting.theorem.lower_bound import rate, root_below, sustained
from gadget_design.model.errors import InputError
from gadget_design.model.model import Ref
from gadget_design.model.progress import tracked


def coq_proof(verdict: Verdict) -> tuple[str, list[str]]:
    """The file, and a note on each claim of the verdict that it leaves out."""
    gadget, model = verdict.gadget, verdict.gadget.model
    if (proof := induction(model)) is None:
        raise InputError(
            "coq: the checker needs a listed induction, and this schedule has none: it leaves "
            "changes at every depth, or has too many cases"
        )
    forcing: NoChoice | None = None
    unforced = None
    try:
        forcing = no_choice(gadget, proof) if model.forced else None
    except NotCoveredError as reason:
        unforced = str(reason)
    stacks = forcing.stacks if forcing else Stacks(model, proof)
    data, entry = _LongRun(stacks), (stacks.proof.entry, stacks.level)
    start = stacks.ends(entry)[0]
    notes = [f"That the run is forced is not proved here: {unforced}."] if unforced else []
    notes += ["That the points are distinct is not proved here."] * verdict.distinct
    text = render(
        "coq",
        "proof.v",
        number=number,
        members_text=members_text,
        gadget=gadget,
        model=model,
        stacks=stacks,
        data=data,
        forcing=forcing,
        notes=notes,
        positions=[gadget.vector(Ref(name, -model.reach[1])) for name in model.position_names],
        constant=root_below(data.worth[entry], 1, 3),
        entry=stacks.carried.index(entry),
        distinct=False,
        gadgets=f"m + {stacks.level + 1}",
        points=f"{model.gadget.size} * m + {sum(map(len, start.values()))}",
        clusters=f"{len(model.gadget.clusters)} * m + {len(start)}",
    )
    return text, notes


class _LongRun:
    def __init__(self, stacks: Stacks) -> None:
        self.stacks, self.rate = stacks, max(rate(stacks.model), Fraction(1))
        self.clusters: dict[tuple[int, Members], int] = {}
        self.worth, floor = self._worth(), stacks.floor
        depth = stacks.model.mover_depth + stacks.model.reach[0]  # no move reaches further down
        self.resting = self._listed(between(stacks.start, floor + 1, floor + 1))
        self.bottom = self._listed(between(stacks.start, 0, floor))
        self.runs = [
            (
                self._listed(stacks.stack(use, use[0].before)),
                self._script(stacks.steps(use, use[1] - depth), stacks.low_cases.__getitem__),
            )
            for use in tracked(list(stacks.low_cases), "writing the low cases")
        ]
        self.lemmas = [
            (
                *(self._listed(between(end, floor + 1)) for end in stacks.ends(use)),
                self.worth[use],
                stacks.low_cases[use],
                self._script(stacks.raised_steps(use), stacks.carried.index),
            )
            for use in stacks.carried
        ]

    def _listed(self, stack: Stack) -> str:
        numbers = (self.clusters.setdefault(tier, len(self.clusters)) for tier in tiers(stack))
        return f"[{';'.join(f'c{number}' for number in numbers)}]"

    def _script(self, steps: Iterable[Hop | Pass], number: Callable[[Use], int]) -> list[str]:
        return [self._move(s) if isinstance(s, Hop) else f"Use {number(s.use)}" for s in steps]

    def _move(self, hop: Hop) -> str:
        which = f"{hop.transfer} {places(hop.before, hop)}"
        if hop.renamed is None:
            return f"{'Down' if hop.down else 'Up'} {which}"
        return f"Rename {str(hop.down).lower()} {which} {self._listed(hop.renamed)}"

    def _worth(self) -> dict[Use, Fraction]:
        stacks = self.stacks
        rows = list(islice(counts(stacks.model), stacks.level + 1))
        most = {
            (lemma, level): Fraction(rows[level][lemma.procedure])
            for lemma, level in stacks.carried
        }
        steps = {use: list(stacks.raised_steps(use)) for use in most}
        calls = {
            use: [(s.use, 1 / self.rate) for s in steps[use] if not isinstance(s, Hop)]
            for use in most
        }
        own = {use: len(steps[use]) - len(calls[use]) for use in most} if self.rate == 1 else None
        if worth := sustained(most, calls, (stacks.proof.entry, stacks.level), own):
            return worth
        raise InputError(NO_BOUND)
