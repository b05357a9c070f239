"""The induction in the terms of the Coq checker.

A state is a stack of clusters, the highest first. Each lists its points by their level relative to
its own, so a state reads the same on every level. A lemma takes the top of a stack from one state
to another, whatever number of levels lies under it. Those are a trail, which the lemma may replace.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from gadget_design.check.tower.states import State
from gadget_design.exporting.coq.data import NO_BOUND
from gadget_design.exporting.theorem.induction import Induction, Lemma, state_on
from gadget_design.exporting.theorem.lower_bound import rate, sustained
from gadget_design.exporting.theorem.trails import Pattern
from gadget_design.model.errors import InputError
from gadget_design.model.steps import Call, Move, Ref
from gadget_design.model.tower import Tower

Member = tuple[int, int]
"""One copy of a point: its position's number, and its level above the lowest that it can have."""
Members = tuple[Member, ...]
Stack = dict[Ref, Members]
Use = tuple[Lemma, int]
"""A lemma on a level."""


class Crossing(NamedTuple):
    """One copy goes from one cluster to another."""

    transfer: int
    upper: Ref
    lower: Ref
    down: bool
    before: Stack
    changed: Stack  # the two clusters afterwards
    last: bool  # of its point's copies
    renamed: Stack | None = None  # the highest clusters, where the move gives any a new name


class Pass(NamedTuple):
    """A call."""

    use: Use


class StackedTrail(NamedTuple):
    """With no further level it is the base. With one more it is the layer, on the next trail."""

    layer: Stack
    next: int
    base: Stack


class Stacks:
    def __init__(self, model: Tower, proof: Induction, spare: int = 0) -> None:
        """The bottom gets so many regular levels to spare."""
        self.model, self.proof, self.seats = model, proof, proof.changes.seats
        self._level, self._transfer = cache(self._new_level), cache(self._new_transfer)
        schedule = model.schedule
        # Below so many levels there is only a trail; and the highest of those is a regular level.
        deepest = max(proof.depth, schedule.mover_depth, model.own_top - 1)
        depth = deepest + model.reach.down + schedule.call_depth
        irregular = max([model.own_lowest + 1, *(trail.floor for trail in proof.trails)])
        settled = proof.settled_level + schedule.call_depth - 1
        self.floor = max(irregular + model.reach.up, settled - depth) + spare
        self.level = self.floor + depth
        # The induction carries each lemma, on as many levels as calls reach down.
        self.carried = [
            (lemma, self.level - k)
            for lemma in proof.recurring
            for k in range(model.schedule.call_depth)
        ]
        self.trails: list[StackedTrail] = []
        self._trail_numbers: dict[tuple[object, ...], int] = {}
        self._trail((proof.entry, self.level), proof.entry.before)  # the start's is the first
        self.trail_ends = {
            use: [self._trail(use, end) for end in (use[0].before, proof.recurring[use[0]].after)]
            for use in self.carried
        }
        self.transfers: list[str] = []
        self.low_cases: dict[Use, int] = {}  # each after those that it uses
        for use in self.carried:
            self._add_low_case(use)
        self.rate = max(rate(model), Fraction(1))  # λ

    @cached_property
    def worth(self) -> dict[Use, Fraction]:
        """For each carried lemma, a v such that it makes v·λ^m moves with m more levels."""
        rows = list(islice(self.model.schedule.counts(), self.level + 1))
        most = {use: Fraction(rows[use[1]][use[0].procedure]) for use in self.carried}
        steps = {use: list(self.raised_steps(use)) for use in most}
        calls = {
            use: [(s.use, 1 / self.rate) for s in steps[use] if isinstance(s, Pass)] for use in most
        }
        own = {use: sum(isinstance(s, Crossing) and s.last for s in steps[use]) for use in most}
        entry = self.proof.entry, self.level
        return sustained(most, calls, entry, own if self.rate == 1 else None) or {}

    def _add_low_case(self, use: Use) -> None:
        if use not in self.low_cases:
            for step, called in self.proof.case(*use).steps:
                if isinstance(step, Call) and isinstance(called, Lemma):
                    self._add_low_case((called, use[1] + step.level))
            self.low_cases[use] = len(self.low_cases)

    def _trail(self, use: Use, state: Pattern) -> int:
        """The number of the trail under a carried state. Those that follow it get theirs."""
        if self.trails and state.trail is None:
            return 0
        lemma, level = use
        levels = range(level, level + self.proof.period + 1)
        turns = [
            (between(higher, self.floor + 1, self.floor + 1), between(stack, 0, self.floor))
            for stack, higher in pairwise(self.stack((lemma, at), state) for at in levels)
        ]
        looks = [(tuple(tiers(layer)), tuple(tiers(base))) for layer, base in turns]
        numbers = [
            self._trail_numbers.setdefault((*looks[turn:], *looks[:turn]), len(self._trail_numbers))
            for turn in range(len(turns) + 1)
        ]
        for (layer, base), (number, following) in zip(turns, pairwise(numbers), strict=True):
            if number == len(self.trails):
                self.trails.append(StackedTrail(layer, following, base))
        return numbers[0]

    def tops(self, use: Use) -> list[tuple[Stack, int]]:
        """Before and after a carried lemma: the clusters above the floor, and their trail."""
        tops = (between(end, self.floor + 1) for end in self.ends(use))
        return list(zip(tops, self.trail_ends[use], strict=True))

    def ends(self, use: Use) -> tuple[Stack, Stack]:
        return self.stack(use, use[0].before), self.stack(use, self.proof.case(*use).after)

    def stack(self, use: Use, pattern: Pattern, lowest: int = 0) -> Stack:
        """All clusters that a procedure on that level sees, down to the lowest level."""
        (lemma, level), stack = use, Stack()
        state, top = (
            state_on(self.proof.changes, pattern, level),
            self.model.own_top and level + lemma.room,
        )
        for at in range(level + self.proof.height, max(0, lowest) - 1, -1):
            stack |= self._level(self.seats.on_level(state, at), at, top)
        return stack

    def _new_level(self, state: State, level: int, top: int) -> Stack:
        members: defaultdict[Ref, list[Member]] = defaultdict(list)
        for point, cluster in self.seats.placements(self.seats.from_level(state, level)):
            members[cluster] += [self._member(point, cluster, top)] * self.model.weight(point)
        return {cluster: tuple(sorted(members[cluster])) for cluster in sorted(members)}

    def _member(self, point: Ref, cluster: Ref, top: int) -> Member:
        number = self.model.position_names.index(self.model.placed(point, top).name)
        return number, point.level - cluster.level + self.model.reach.up

    def raised_steps(self, use: Use, lowest: int = 0) -> Iterator[Crossing | Pass]:
        """The step of the induction: a carried lemma one level higher, by way of those carried."""
        lemma, level = use
        if level == self.level:
            return self.steps((lemma, level + 1), lowest)
        return iter([Pass((lemma, level + 1))])

    def steps(self, use: Use, lowest: int = 0) -> Iterator[Crossing | Pass]:
        """Their stacks go down to the lowest level."""
        level, case = use[1], self.proof.case(*use)
        for (step, reason), (pattern, end) in zip(case.steps, pairwise(case.states), strict=True):
            if isinstance(step, Move):
                *hops, last = self._hops(use, pattern, step, lowest)
                if step.renamed:
                    named = level + min([name.level for _, name in step.renamed])
                    last = Crossing(*last[:-1], self.stack(use, end, named))
                yield from (*hops, last)
            elif isinstance(reason, Lemma):
                yield Pass((reason, level + step.level))

    def _hops(self, use: Use, pattern: Pattern, move: Move, lowest: int) -> Iterator[Crossing]:
        """The copies of a weighted point move one by one."""
        (lemma, level), stack = use, self.stack(use, pattern, lowest)
        point, target = move.point.up(level), move.to.up(level)
        seat = state_on(self.proof.changes, pattern, level) & self.seats.of_point(point)
        _, source = self.seats.placement(seat.bit_length() - 1)
        down = (-source.level, source.name) < (-target.level, target.name)
        upper, lower = (source, target) if down else (target, source)
        member, rise = self._member(point, source, level + lemma.room), target.level - source.level
        for left in reversed(range(self.model.weight(point))):
            number, kept, joined = self._transfer(stack[source], stack[target], member, rise)
            changed = {source: kept, target: joined}
            yield Crossing(number, upper, lower, down, stack, changed, not left)
            stack = stack | changed

    def _new_transfer(
        self, source: Members, target: Members, old: Member, rise: int
    ) -> tuple[int, Members, Members]:
        """Its number, and the two clusters afterwards."""
        new = old[0], old[1] - rise
        leaving, joining = source.index(old), bisect(target, new)
        parts = source[:leaving], source[leaving + 1 :], target[:joining], target[joining:]
        heights = max(0, -rise), max(0, rise)
        self.transfers.append(
            " ".join(map(str, (*heights, *old, new[1], *map(members_text, parts))))
        )
        return len(self.transfers) - 1, parts[0] + parts[1], (*parts[2], new, *parts[3])


def between(stack: Stack, lowest: float, highest: float = float("inf")) -> Stack:
    return {
        cluster: members for cluster, members in stack.items() if lowest <= cluster.level <= highest
    }


def tiers(stack: Stack) -> list[tuple[int, Members]]:
    """The last cluster of each level is one level above what follows it."""
    following = [*(cluster.level for cluster in stack), None][1:]
    return [(int(c.level != after), stack[c]) for c, after in zip(stack, following, strict=False)]


def places(stack: Stack, hop: Crossing) -> str:
    """How many clusters come before the upper one, and how many between the two."""
    upper, lower = map(list(stack).index, (hop.upper, hop.lower))
    return f"{upper} {lower - upper - 1}"


def bounded_stacks(model: Tower, proof: Induction, spare: int = 0) -> Stacks:
    """With more levels to spare, if some procedures are still idle on the lowest that would do."""
    for more in range(proof.last_level + 1):
        if (stacks := Stacks(model, proof, spare + more)).worth:
            return stacks
    raise InputError(NO_BOUND)


@lru_cache(maxsize=4096)
def members_text(members: Members) -> str:
    runs = [(member, len(list(copies))) for member, copies in groupby(members)]
    if all(count == 1 for _, count in runs):
        return f"[{';'.join(f'({name},{level})' for name, level in members)}]"
    return f"({' ++ '.join(f'repeat ({name},{level}) {count}' for (name, level), count in runs)})"


def weighted_text(members: Members) -> str:
    counted = Counter(members).items()
    return f"[{';'.join(f'({name},{level},{count})' for (name, level), count in counted)}]"
