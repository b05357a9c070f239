"""One file that Coq checks alone: a fixed library, and the induction as data for its checker.

A state is a stack of clusters, the highest first. Each lists its points by their level relative to
its own, so a state reads the same on every level. A *lemma* takes the top of a stack from one state
to another, whatever number of resting levels lies between that and the bottom. Nothing here is
trusted: a wrong number makes Coq refuse the file.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import groupby, islice

from gadget_design.check.growth import counts
from gadget_design.check.proof import Verdict
from gadget_design.exporting.induction import Induction, Lemma, State, absolute, induction
from gadget_design.exporting.lower_bound import rate, root_below, sustained
from gadget_design.exporting.rendering import render
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Number
from gadget_design.model.model import Call, Model, Move, Ref

Members = tuple[tuple[int, int], ...]
"""Each copy of a point: its position's number, and its level above the lowest that it can have."""
Stack = dict[Ref, Members]
Delayed = tuple[Lemma, int]
"""A lemma, so many levels below the one that the induction has reached."""


def coq_proof(verdict: Verdict) -> str:
    gadget, model = verdict.gadget, verdict.gadget.model
    if (proof := induction(model)) is None:
        raise InputError(
            "coq: the checker needs a listed induction, and this schedule has none: it leaves "
            "changes at every depth, or has too many cases"
        )
    data = _Data(model, proof)
    lemmas, start = data.lemmas(), data.stack(proof.entry, proof.entry.before, data.level, 0)
    positions = [gadget.vector(Ref(name, -model.reach[1])) for name in model.position_names]
    return render(
        "proof.v",
        number=_number,
        gadget=gadget,
        model=model,
        data=data,
        lemmas=lemmas,
        members_text=_members_text,
        positions=positions,
        constant=root_below(data.worth[proof.entry, 0], 1, 3),
        entry=data.delayed.index((proof.entry, 0)),
        points=sum(map(len, start.values())),
        clusters=len(start),
    )


def _number(value: Number) -> str:
    return f"({value.numerator} # {value.denominator})"


class _Data:
    def __init__(self, model: Model, proof: Induction) -> None:
        self.model, self.proof, self.rate = model, proof, max(rate(model), Fraction(1))
        states = [
            s for lemma in proof.recurring for s in proof.case(lemma, proof.last_level).states
        ]
        deepest = max((-point.level for state in states for point, _ in state), default=0)
        # Below so many levels, everything rests; and the highest of those is a regular level.
        depth = max(deepest, model.mover_depth) + model.reach[0] + model.call_depth
        self.floor = max(model.first_regular_level + model.reach[1], proof.last_level - depth)
        self.level = self.floor + depth
        self.delayed = [(lemma, k) for lemma in proof.recurring for k in range(model.call_depth)]
        self.clusters: dict[tuple[int, Members], int] = {}
        self.transfers: dict[str, int] = {}
        self.runs: list[tuple[str, list[str]]] = []
        self.run_numbers: dict[tuple[Lemma, int], int] = {}
        self.worth = self._worth()
        resting = self.stack(proof.entry, proof.entry.before, self.level + 1, 0)
        self.resting = self.listed({c: m for c, m in resting.items() if c.level == self.floor + 1})
        self.bottom = self.listed({c: m for c, m in resting.items() if c.level <= self.floor})

    def _calls(self, key: Delayed) -> list[Delayed]:
        lemma, delay = key
        if delay:
            return [(lemma, delay - 1)]
        steps = self.proof.case(lemma, self.level + 1).steps
        return [
            (to, -s.level - 1) for s, to in steps if isinstance(s, Call) and isinstance(to, Lemma)
        ]

    def _worth(self) -> dict[Delayed, Fraction]:
        rows = list(islice(counts(self.model), self.level + 1))
        most = {key: Fraction(rows[self.level - key[1]][key[0].procedure]) for key in self.delayed}
        calls = {key: [(to, 1 / self.rate) for to in self._calls(key)] for key in self.delayed}
        own = {
            (lemma, delay): 0
            if delay
            else sum(isinstance(s, Move) for s, _ in self.proof.case(lemma, self.level + 1).steps)
            for lemma, delay in self.delayed
        }
        if worth := sustained(most, calls, (self.proof.entry, 0), own if self.rate == 1 else None):
            return worth
        raise InputError(
            "coq: the run's length has no lower bound c·λ^m with c > 0 that holds for every m"
        )

    def stack(self, lemma: Lemma, state: State, level: int, lowest: int) -> Stack:
        """The clusters that a procedure on that level sees, down to the lowest level given."""
        model, (down, up), places = self.model, self.model.reach, absolute(state, level)
        members: defaultdict[Ref, list[tuple[int, int]]] = defaultdict(list)
        highest = level + self.proof.height
        for point in model.points_on(range(lowest - up, highest + down + 1)):
            cluster = places[point] if point in places else model.usual_start(point)
            if cluster and lowest <= cluster.level <= highest:
                members[cluster] += [
                    self._member(point, cluster, level + lemma.room)
                ] * model.weight(point)
        order = sorted(members, key=lambda cluster: (-cluster.level, cluster.name))
        return {cluster: tuple(sorted(members[cluster])) for cluster in order}

    def _member(self, point: Ref, cluster: Ref, top: int) -> tuple[int, int]:
        name = self.model.placed(point, top).name
        return self.model.position_names.index(
            name
        ), point.level - cluster.level + self.model.reach[1]

    def listed(self, stack: Stack) -> str:
        """The last cluster of each level is one level above what follows it."""
        following = [*(cluster.level for cluster in stack), None][1:]
        keys = (
            (int(c.level != after), members)
            for (c, members), after in zip(stack.items(), following, strict=False)
        )
        return (
            f"[{';'.join(f'c{self.clusters.setdefault(key, len(self.clusters))}' for key in keys)}]"
        )

    def lemmas(self) -> list[tuple[str, str, Fraction, int, list[str]]]:
        """Each with its two states, its worth, the run that is its base case, and its step."""
        found, numbers = [], {key: number for number, key in enumerate(self.delayed)}
        for lemma, delay in self.delayed:
            level = self.level - delay
            states = lemma.before, self.proof.case(lemma, level).after
            before, after = (
                self.listed(self.stack(lemma, s, level, self.floor + 1)) for s in states
            )
            if delay:
                script = [f"Use {numbers[lemma, delay - 1]}"]
            else:
                script = self._script(lemma, level + 1, lambda to, at: numbers[to, self.level - at])
            found.append((before, after, self.worth[lemma, delay], self._run(lemma, level), script))
        return found

    def _run(self, lemma: Lemma, level: int) -> int:
        """The number of a lemma's whole run on one low level. Those that it uses come before."""
        if (lemma, level) not in self.run_numbers:
            script = self._script(lemma, level, self._run)
            self.run_numbers[lemma, level] = len(self.runs)
            self.runs.append((self.listed(self.stack(lemma, lemma.before, level, 0)), script))
        return self.run_numbers[lemma, level]

    def _script(self, lemma: Lemma, level: int, number: Callable[[Lemma, int], int]) -> list[str]:
        case, script = self.proof.case(lemma, level), []
        for (step, reason), state in zip(case.steps, case.states, strict=False):
            if isinstance(step, Move):
                point = step.point.up(level)
                source = absolute(state, level).get(point) or self.model.usual_start(point)
                stack = self.stack(lemma, state, level, 0)
                for _ in range(self.model.weight(point)):
                    script.append(
                        self._transfer(stack, point, source, step.to.up(level), level + lemma.room)
                    )
            elif isinstance(reason, Lemma):
                script.append(f"Use {number(reason, level + step.level)}")
        return script

    def _transfer(self, stack: Stack, point: Ref, source: Ref, target: Ref, top: int) -> str:
        """Move one copy in the stack, and name the step that does so."""
        order, old, new = (
            list(stack),
            self._member(point, source, top),
            self._member(point, target, top),
        )
        upper, lower = sorted((source, target), key=order.index)
        leaving, joining = stack[source].index(old), bisect(stack[target], new)
        parts = (
            stack[source][:leaving],
            stack[source][leaving + 1 :],
            stack[target][:joining],
            stack[target][joining:],
        )
        stack[source], stack[target] = parts[0] + parts[1], (*parts[2], new, *parts[3])
        heights = (cluster.level - lower.level for cluster in (source, target))
        text = " ".join(map(str, (*heights, old[0], old[1], new[1], *map(_members_text, parts))))
        number = self.transfers.setdefault(text, len(self.transfers))
        between = order.index(lower) - order.index(upper) - 1
        return f"{'Down' if upper == source else 'Up'} {number} {order.index(upper)} {between}"


def _members_text(members: Members) -> str:
    runs = [(member, len(list(copies))) for member, copies in groupby(members)]
    if all(count == 1 for _, count in runs):
        return f"[{';'.join(f'({name},{level})' for name, level in members)}]"
    return f"({' ++ '.join(f'repeat ({name},{level}) {count}' for (name, level), count in runs)})"
