"""States as the proofs print them: by how they differ from the usual start."""

from functools import cache

from gadget_design.check.tower.runs import all_runs
from gadget_design.check.tower.states import Mask, State
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

Change = frozenset[tuple[Ref, Ref | None]]
"""Each point that is not where it starts, with levels counted from some procedure's.

None: in a cluster too high to matter, or, for a point above the top, nowhere.
"""


class Changes:
    """From states to changes and back. A level sees the clusters up to ``height`` above it."""

    def __init__(self, model: Tower, height: int) -> None:
        self.model, self.height, self.seats = model, height, all_runs(model).seats
        self._usual, self._listed = cache(self._new_usual), cache(self._newly_listed)
        self._bits: dict[Change, tuple[int, Mask]] = {frozenset(): (0, 0)}

    def of(self, state: State, level: int) -> Change:
        seen, usual = self._usual(level)
        if not (changed := state & seen ^ usual):
            return frozenset()
        row = ((changed & -changed).bit_length() - 1) // self.seats.width
        return self._listed(row - level, changed >> row * self.seats.width)

    def state(self, change: Change, level: int) -> State:
        state = self._usual(level)[1]
        if change in self._bits:
            row, changed = self._bits[change]
            return state ^ changed << (row + level) * self.seats.width
        for point, cluster in change:
            state &= ~self.seats.of_point(point.up(level))
            if cluster:
                state |= self.seats.state([(point.up(level), cluster.up(level))])
        return state

    def _new_usual(self, level: int) -> tuple[Mask, State]:
        model, seen = self.model, self.seats.of_levels(0, level + self.height)
        points = model.points_on(range(level + self.height + model.reach.down + 1))
        return seen, self.seats.state((point, model.usual_start(point)) for point in points) & seen

    def _newly_listed(self, row: int, changed: Mask) -> Change:
        starts, found = self.model.gadget.start | self.model.leaf.start, dict[Ref, Ref | None]()
        for point, cluster in self.seats.placements(changed):
            if cluster == starts[point.name].up(point.level):
                found.setdefault(point.up(row), None)
            else:
                found[point.up(row)] = cluster.up(row)
        self._bits[change := frozenset(found.items())] = row, changed
        return change
