"""The induction in the terms of the Coq checker.

A state is a stack of clusters, the highest first. Each lists its points by their level relative to
its own, so a state reads the same on every level. A lemma takes the top of a stack from one state
to another, whatever number of resting levels lies between that and the bottom.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from gadget_design.exporting.induction import Induction, Lemma, State, absolute
from gadget_design.model.model import Model, Move, Ref

Member = tuple[int, int]
"""One copy of a point: its position's number, and its level above the lowest that it can have."""
Members = tuple[Member, ...]
Stack = dict[Ref, Members]
Use = tuple[Lemma, int]
"""A lemma on a level."""


class Hop(NamedTuple):
    """One copy goes from one cluster to another."""

    transfer: int
    upper: Ref
    lower: Ref
    down: bool
    after: Stack
    renamed: Stack | None = None  # the highest clusters, where the move gives any a new name


class Stacks:
    def __init__(self, model: Model, proof: Induction, spare: int = 0) -> None:
        """The bottom gets so many regular levels to spare."""
        self.model, self.proof = model, proof
        cases = (proof.case(lemma, proof.last_level) for lemma in proof.recurring)
        deepest = max(
            (-p.level for case in cases for state in case.states for p, _ in state), default=0
        )
        # Below so many levels, everything rests; and the highest of those is a regular level.
        depth = max(deepest, model.mover_depth) + model.reach[0] + model.call_depth
        self.floor = max(
            model.first_regular_level + model.reach[1] + spare, proof.last_level - depth
        )
        self.level = self.floor + depth
        # The induction carries each lemma, on as many levels as calls reach down.
        self.carried = [
            (lemma, self.level - k) for lemma in proof.recurring for k in range(model.call_depth)
        ]
        self.start = self.stack((proof.entry, self.level + 1), proof.entry.before)
        self.transfers: dict[str, int] = {}
        self.low_cases: dict[Use, int] = {}  # each after those that it uses
        for use in self.carried:
            self._add_low_case(use)

    def _add_low_case(self, use: Use) -> None:
        if use not in self.low_cases:
            for _, step in self.steps(use):
                if not isinstance(step, Hop):
                    self._add_low_case(step)
            self.low_cases[use] = len(self.low_cases)

    def ends(self, use: Use) -> tuple[Stack, Stack]:
        return self.stack(use, use[0].before), self.stack(use, self.proof.case(*use).after)

    def stack(self, use: Use, state: State) -> Stack:
        """All clusters that a procedure on that level sees."""
        (lemma, level), model = use, self.model
        members: defaultdict[Ref, list[Member]] = defaultdict(list)
        places, highest = absolute(state, level), level + self.proof.height
        for point in model.points_on(range(highest + model.reach[0] + 1)):
            cluster = places[point] if point in places else model.usual_start(point)
            if cluster and cluster.level <= highest:
                members[cluster] += [
                    self._member(point, cluster, level + lemma.room)
                ] * model.weight(point)
        order = sorted(members, key=lambda cluster: (-cluster.level, cluster.name))
        return {cluster: tuple(sorted(members[cluster])) for cluster in order}

    def _member(self, point: Ref, cluster: Ref, top: int) -> Member:
        number = self.model.position_names.index(self.model.placed(point, top).name)
        return number, point.level - cluster.level + self.model.reach[1]

    def raised_steps(self, use: Use) -> Iterator[tuple[Stack, Hop | Use]]:
        """The step of the induction: a carried lemma one level higher, by way of those carried."""
        lemma, level = use
        if level == self.level:
            return self.steps((lemma, level + 1))
        return iter([(self.stack((lemma, level + 1), lemma.before), (lemma, level + 1))])

    def steps(self, use: Use) -> Iterator[tuple[Stack, Hop | Use]]:
        """Each with the stack before it."""
        (lemma, level), case = use, self.proof.case(*use)
        for (step, reason), (state, end) in zip(case.steps, pairwise(case.states), strict=True):
            stack = self.stack(use, state)
            if isinstance(step, Move):
                point = step.point.up(level)
                source = absolute(state, level).get(point) or self.model.usual_start(point)
                for waiting in reversed(range(self.model.weight(point))):
                    hop = self._hop(stack, point, source, step.to.up(level), level + lemma.room)
                    if step.renamed and not waiting:
                        lowest = level + min(name.level for name in step.new_names)
                        hop = hop._replace(renamed=between(self.stack(use, end), lowest))
                    yield stack, hop
                    stack = hop.after
            elif isinstance(reason, Lemma):
                yield stack, (reason, level + step.level)

    def _hop(self, stack: Stack, point: Ref, source: Ref, target: Ref, top: int) -> Hop:
        old, new = self._member(point, source, top), self._member(point, target, top)
        upper, lower = sorted((source, target), key=list(stack).index)
        leaving, joining = stack[source].index(old), bisect(stack[target], new)
        kept = stack[source][:leaving], stack[source][leaving + 1 :]
        joined = stack[target][:joining], stack[target][joining:]
        heights = source.level - lower.level, target.level - lower.level
        text = " ".join(map(str, (*heights, *old, new[1], *map(members_text, kept + joined))))
        after = stack | {source: kept[0] + kept[1], target: (*joined[0], new, *joined[1])}
        return Hop(
            self.transfers.setdefault(text, len(self.transfers)),
            upper,
            lower,
            upper == source,
            after,
        )


def between(stack: Stack, lowest: float, highest: float = float("inf")) -> Stack:
    return {
        cluster: members for cluster, members in stack.items() if lowest <= cluster.level <= highest
    }


def tiers(stack: Stack) -> list[tuple[int, Members]]:
    """The last cluster of each level is one level above what follows it."""
    following = [*(cluster.level for cluster in stack), None][1:]
    return [(int(c.level != after), stack[c]) for c, after in zip(stack, following, strict=False)]


def places(stack: Stack, hop: Hop) -> str:
    """How many clusters come before the upper one, and how many between the two."""
    upper, lower = map(list(stack).index, (hop.upper, hop.lower))
    return f"{upper} {lower - upper - 1}"


def members_text(members: Members) -> str:
    runs = [(member, len(list(copies))) for member, copies in groupby(members)]
    if all(count == 1 for _, count in runs):
        return f"[{';'.join(f'({name},{level})' for name, level in members)}]"
    return f"({' ++ '.join(f'repeat ({name},{level}) {count}' for (name, level), count in runs)})"
