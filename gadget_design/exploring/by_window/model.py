"""From a window's schedule to an ordinary model.

The search knows no names of clusters. Here they are named in the order of their highest points,
which is the same for a procedure and for those that it calls. A move that changes this order
renames them.
"""

from itertools import count, islice

from gadget_design.exploring.by_window.runs import Body, Runs, Transition
from gadget_design.exploring.by_window.schedules import Schedule, Schedules
from gadget_design.exploring.records.procedures import (
    ENTRY,
    POINT_NAMES,
    DraftSteps,
    Procedure,
    cluster_names,
    leaf_names,
    scheduled,
    starts_filled,
)
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower

_ENTRIES_TRIED = 12
_LEVELS_COMPARED = 30


def window_model(schedules: Schedules, schedule: Schedule) -> Tower | None:
    """With the entry that moves soonest. None if no entry has a start that suits every m."""
    names = _Names(schedules.runs)
    procedures: dict[int, Procedure] = {}
    for cell, body in schedules.base_cases(schedule).items():
        base, level = names.steps(body, procedures)
        procedures[cell] = Procedure(base, base, level, level)
    for cell, body in schedule.bodies.items():
        steps, level = names.steps(body, procedures)
        old = procedures[cell]
        procedures[cell] = Procedure(steps, old.base, level, min(level, old.base_level))
    most = max(schedule.shares.values())
    entries = sorted(
        (cell for cell, share in schedule.shares.items() if share > 1e-6 * most),
        key=lambda cell: (procedures[cell].base_level, -schedule.shares[cell]),
    )
    started = ((cell, *found) for cell in entries if (found := names.started(cell)))
    models = [
        scheduled(model, procedures, cell, height, first_regular=1)
        for cell, model, height in islice(started, _ENTRIES_TRIED)
    ]
    return max(models, key=_promptness, default=None)


def _promptness(model: Tower) -> tuple[int, int]:
    """Fewer instances without a move are better, and then longer runs."""
    lengths = [row[ENTRY] for row in islice(model.schedule.counts(), _LEVELS_COMPARED)]
    return -lengths.count(0), lengths[-1]


class _Names:
    """A window's points and clusters as a model has them. A cluster's rank counts from below."""

    def __init__(self, runs: Runs) -> None:
        self.runs, self.window = runs, runs.window
        self.top = (self.window.width - 1) // self.window.points  # the procedure's own level
        self.points = POINT_NAMES[: self.window.points]
        self.clusters = cluster_names(self.window.clusters)

    def point(self, number: int) -> Ref:
        level, index = divmod(number, len(self.points))
        return Ref(self.points[index], level - self.top)

    def cluster(self, rank: int) -> Ref:
        level, index = divmod(rank, len(self.clusters))
        return Ref(self.clusters[index], level - self.top)

    def members(self, mask: int) -> list[Ref]:
        return [self.point(bit) for bit in range(mask.bit_length()) if (mask >> bit) & 1]

    def ranked(self, state: int) -> list[int]:
        return sorted(filter(None, self.runs.parts.states[state].tolist()))

    def steps(self, body: Body, known: dict[int, Procedure]) -> tuple[DraftSteps, int]:
        """And the lowest level on which they can run, counted from level 1."""
        steps: list[Move | int] = []
        lowest = 0
        for step in body:
            if isinstance(step, Transition):
                move, depth = self.move(step)
                steps.append(move)
            else:
                depth = known[step].base_level + 1
                steps.append(step)
            lowest = max(lowest, depth)
        return tuple(steps), lowest

    def move(self, transition: Transition) -> tuple[Move, int]:
        """And how far down its clusters reach."""
        before, after = self.ranked(transition.before), self.ranked(transition.after)
        source, target, bit = _difference(before, after)
        in_old_order = [mask ^ bit if mask in (source, target) else mask for mask in before]
        renamed = tuple(
            (point, self.cluster(rank))
            for rank, mask in enumerate(after)
            if mask != in_old_order[rank]
            for point in self.members(mask)
        )
        move = Move(self.members(bit)[0], self.cluster(before.index(target)), renamed)
        touched = [*self.members(source | target), *(point for point, _ in renamed)]
        return move, -min(point.level for point in touched)

    def started(self, cell: int) -> tuple[Tower, int] | None:
        """A model whose top sets the scene for a procedure, and how far below the top that runs."""
        first_state, _ = self.runs.ends(cell)
        masks, height = self._filled(self.ranked(first_state))
        last = len(self.clusters) - 1
        rest = {point: Ref(self.clusters[min(n, last)]) for n, point in enumerate(self.points)}
        top_start = {
            point.up(-height): self.cluster(rank).up(-height)
            for rank, mask in enumerate(masks)
            for point in self.members(mask)
            if self.cluster(rank) != rest[point.name].up(point.level)
        }
        leaf = leaf_names(len(self.clusters))
        homes = dict(zip(leaf, map(Ref, self.clusters), strict=True))
        model = Tower(
            gadget=Level(self.points, self.clusters, rest),
            leaf=Level(leaf, self.clusters, homes),
            top_start=top_start,
            entry=ENTRY,
        )
        levels = self.top + height + 1
        return (model, height) if starts_filled(model, levels + 2) else None

    def _filled(self, masks: list[int]) -> tuple[list[int], int]:
        """With all other points in the other clusters; and how many more levels that takes."""
        for height in count():
            levels = self.top + height + 1
            bits = (1 << point for point in range(len(self.points) * levels))
            others = [bit for bit in bits if not sum(masks) & bit]
            empty = len(self.clusters) * levels - len(masks)
            if empty == len(others) == 0 or 1 <= empty <= len(others):
                break
        together = len(others) - empty + 1  # the lowest share a cluster, and the rest are alone
        return [*masks, sum(others[:together]), *others[together:]], height


def _difference(before: list[int], after: list[int]) -> tuple[int, int, int]:
    """The masks of the source, the target and the point of the move between two states."""
    one, other = (mask for mask in before if mask not in after)
    for source, target in ((one, other), (other, one)):
        for point in range(source.bit_length()):
            bit = 1 << point
            if source & bit and (source ^ bit) in after and (target | bit) in after:
                return source, target, bit
    raise AssertionError("the states differ by more than a move")
