"""From a window's schedule to an ordinary model.

The search knows no names of clusters. Here they are named in the order of their highest points,
which is the same for a procedure and for those that it calls. A move that changes this order
renames them.
"""

from itertools import count, islice

from gadget_design.check.tower.faults import check_start
from gadget_design.exploring.by_window.runs import Hop, Runs
from gadget_design.exploring.by_window.schedules import Schedule, Schedules
from gadget_design.exploring.records.procedures import (
    ENTRY,
    POINT_NAMES,
    DraftSteps,
    Procedure,
    cluster_names,
    scheduled,
)
from gadget_design.model.errors import InputError
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower

_ENTRIES_TRIED = 12
_GADGETS_COMPARED = 30


def window_model(schedules: Schedules, schedule: Schedule) -> Tower | None:
    """With the entry that moves soonest. None if no entry has a start that suits every m."""
    names = _Names(schedules.runs)
    procedures: dict[int, Procedure] = {}
    for cell, body in schedules.base_cases(schedule).items():
        base, level = names.steps(body, procedures)
        procedures[cell] = Procedure(base, base, level, level)
    for cell, body in schedule.bodies.items():
        (steps, level), old = names.steps(body, procedures), procedures[cell]
        procedures[cell] = Procedure(steps, old.base, level, min(level, old.base_level))
    most = max(schedule.shares.values())
    entries = sorted(
        (cell for cell, share in schedule.shares.items() if share > 1e-6 * most),
        key=lambda cell: (procedures[cell].base_level, -schedule.shares[cell]),
    )
    started = ((cell, *found) for cell in entries if (found := names.started(cell)))
    models = [
        scheduled(model, procedures, cell, height, 1)
        for cell, model, height in islice(started, _ENTRIES_TRIED)
    ]
    return max(models, key=_promptness, default=None)


def _promptness(model: Tower) -> tuple[int, int]:
    lengths = [row[ENTRY] for row in islice(model.schedule.counts(), _GADGETS_COMPARED)]
    return -lengths.count(0), lengths[-1]


class _Names:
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
        return [self.point(bit) for bit in range(mask.bit_length()) if mask >> bit & 1]

    def ranked(self, state: int) -> list[int]:
        return sorted(filter(None, self.runs.parts.states[state].tolist()))

    def steps(self, body: list[Hop | int], known: dict[int, Procedure]) -> tuple[DraftSteps, int]:
        """And the lowest level on which they can run, counted from level 1."""
        steps: list[Move | int] = []
        lowest = 0
        for step in body:
            move, level = (
                self.move(step) if isinstance(step, Hop) else (step, known[step].base_level + 1)
            )
            steps.append(move)
            lowest = max(lowest, level)
        return tuple(steps), lowest

    def move(self, hop: Hop) -> tuple[Move, int]:
        """And how far down its clusters reach."""
        before, after = map(self.ranked, hop)
        changed = [mask for mask in before if mask not in after]
        source, target, bit = next(
            (source, target, 1 << bit)
            for source, target in (changed, changed[::-1])
            for bit in range(self.window.width)
            if source >> bit & 1 and {source ^ 1 << bit, target | 1 << bit} <= set(after)
        )
        moved = [mask ^ bit if mask in changed else mask for mask in before]
        renamed = tuple(
            (point, self.cluster(rank))
            for rank, mask in enumerate(after)
            if mask != moved[rank]
            for point in self.members(mask)
        )
        move = Move(self.members(bit)[0], self.cluster(before.index(target)), renamed)
        touched = [*self.members(source | target), *(point for point, _ in renamed)]
        return move, -min(point.level for point in touched)

    def started(self, cell: int) -> tuple[Tower, int] | None:
        """A model whose top sets the scene for a procedure, and how far below the top that runs."""
        masks, size, kinds = (
            self.ranked(self.runs.ends(cell)[0]),
            len(self.points),
            len(self.clusters),
        )
        for height in count():
            levels = self.top + height + 1
            others = [1 << bit for bit in range(size * levels) if not sum(masks) >> bit & 1]
            empty = kinds * levels - len(masks)
            if empty == len(others) == 0 or 1 <= empty <= len(others):
                break
        spare = len(others) - empty + 1
        masks += [sum(others[:spare]), *others[spare:]]
        rest = {p: Ref(self.clusters[min(n, kinds - 1)]) for n, p in enumerate(self.points)}
        top_start = {
            point.up(-height): self.cluster(rank).up(-height)
            for rank, mask in enumerate(masks)
            for point in self.members(mask)
            if self.cluster(rank) != rest[point.name].up(point.level)
        }
        leaf = ["f"] if kinds == 1 else [f"f{n + 1}" for n in range(kinds)]
        homes = dict(zip(leaf, map(Ref, self.clusters), strict=True))
        model = Tower(
            gadget=Level(self.points, self.clusters, rest),
            leaf=Level(tuple(leaf), self.clusters, homes),
            top_start=top_start,
            entry=ENTRY,
        )
        try:
            for gadgets in range(2, levels + 3):
                check_start(model, gadgets)
        except InputError:
            return None
        return model, height
