"""A geometry, and the longest runs that it allows between states of a simple kind.

Points are ranked by level, and then in the gadget's order. A *state* of the points up to some rank
has any sides for the highest few, the *window*. Below that, all levels are alike: they have the
sides of some *tail*, with as many points in A as at the start.
"""

import math
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.two_clusters.longest import (
    MOST_MOVES,
    Ints,
    Layer,
    Lengths,
    count_for_turn,
    next_table,
    runs_by_moves,
)

FINENESS = 8  # thresholds count in such parts of a unit step
_POINTS_RATED = 16


class Geometry(NamedTuple):
    scale: int
    steps: tuple[int, ...]
    thresholds: tuple[int, ...]
    start: int  # a bit for each point that starts in A

    def start_side(self, point: int) -> int:
        return (self.start >> point) & 1


class Cell(NamedTuple):
    """Of a table. Those of a level's highest point become procedures."""

    offset: int
    turn: int
    first: int
    last: int


class Push(NamedTuple):
    """A move, with the indices that tell on any level whether it improves."""

    point: int
    offset: int
    side: int
    lower: int


class Rating(NamedTuple):
    longest: float  # of the runs between any two states
    growth: float  # of the runs from the start; an estimate
    turn: int  # with which they begin


Body = tuple[Push | Cell, ...]


class Runs:
    def __init__(self, geometry: Geometry, width: int, worth: float = 1.0) -> None:
        """With a negative ``worth`` of a move, the runs are the shortest."""
        self.geometry = geometry
        self.width = width
        self.worth = worth
        scale, steps, thresholds, start = geometry
        self.points = len(steps)  # of a level
        tails = [mask for mask in range(1 << self.points) if mask.bit_count() == start.bit_count()]
        # By state: a bit for each point that is in A.
        self.tail = np.repeat(tails, 1 << width)
        self.window = np.tile(np.arange(1 << width), len(tails))
        self.start_state = (tails.index(start) << width) + self._start_window()
        # From this offset on, no lower point can bring z back to any threshold.
        all_steps = sum(map(abs, steps)) / (1 - 1 / abs(scale))
        self.far = math.ceil(all_steps + max(map(abs, thresholds)) / FINENESS)
        self.levels = 3 + (_POINTS_RATED + width) // self.points
        self.layers: list[Layer] = []
        self.z = np.zeros(len(self.tail))  # of each state of the highest rank so far
        # The points below level 0 do not exist, so they may change in any way that keeps the turn.
        counts = self._count(-1)
        idle = np.where(np.equal.outer(counts, counts), 0, -np.inf).astype(np.float32)
        self.ground = np.tile(idle, (2 * self.far + 1, 2, 1, 1))
        self.tables = [self.ground]  # by rank + 1, as far as they were asked for

    def _start_window(self) -> int:
        """Its highest bit is a level's last point."""
        points = ((bit - self.width) % self.points for bit in range(self.width))
        return sum(self.geometry.start_side(point) << bit for bit, point in enumerate(points))

    def _count(self, rank: int) -> Ints:
        """Of each state's points in A. Whole levels of a tail all have the same."""
        partial_level = (rank + 1 - self.width) % self.points
        partial_tail = self.tail % (1 << partial_level)
        bits = (self.window << partial_level) | partial_tail
        return np.array(np.bitwise_count(bits), np.int64)

    def layer(self, rank: int) -> Layer:
        while len(self.layers) <= rank:
            self._add_layer()
        return self.layers[rank]

    def _add_layer(self) -> None:
        scale, steps, thresholds, _ = self.geometry
        rank = len(self.layers)
        level, point = divmod(rank, self.points)
        level_size = float(scale) ** level

        # Without this point, the window slides down by one, and takes a point from the tail.
        from_tail = (self.tail >> ((rank - self.width) % self.points)) & 1
        side, lower_window = np.divmod(2 * self.window + from_tail, 1 << self.width)
        lower = np.arange(len(side)) - self.window + lower_window

        # Offsets count in a level's own unit, and one that is far out stays there.
        added = (np.arange(2) - self.geometry.start_side(point)) * steps[point]  # by side
        above = np.arange(-self.far, self.far + 1)[:, None]
        rescaled = above * scale if point == self.points - 1 else above
        offset = np.clip(rescaled + added * (abs(above) < self.far), -self.far, self.far)

        from_threshold = offset[:, :, None] + self.z / level_size - thresholds[point] / FINENESS
        change = np.array([[steps[point]], [-steps[point]]])  # by side
        pushes = change * (2 * from_threshold + change) > 1e-9  # the squared distance grows
        inside = self._count(rank - 1)
        self.layers.append(Layer(side, lower, inside, offset + self.far, pushes, self.worth))
        self.z = added[side] * level_size + self.z[lower]

    def rating(self) -> Rating:
        """From a few more levels than the window has. It keeps no table, as wide ones are large."""
        table = self.ground
        from_start = []  # by level and turn
        for rank in range(self.levels * self.points):
            table = next_table(self.layer(rank), table)
            if rank % self.points == self.points - 1:
                from_start.append(np.maximum(1, table[self.far, :, self.start_state].max(axis=1)))
        turn = int(from_start[-1].argmax())
        # Over two levels, since a negative scale makes them alternate.
        growth = math.sqrt(from_start[-1][turn] / from_start[-3][turn])
        return Rating(float(table.max()), growth, turn)

    def table(self, level: int) -> Lengths:
        """Of the points up to that level."""
        ranks = (level + 1) * self.points
        for rank in range(len(self.tables) - 1, ranks):
            self.tables.append(next_table(self.layer(rank), self.tables[rank]))
        return self.tables[ranks]

    def body(self, level: int, cell: Cell) -> Body:
        """Its best run, as that level's moves and the cells that it calls on the level below."""
        self.table(level)
        return self._body(level, self.points - 1, cell)

    def _body(self, level: int, point: int, cell: Cell) -> Body:
        """For a cell of the points up to this one. It is read from its end backwards."""
        if cell.first == cell.last:
            return ()
        if point < 0:
            return (cell,)
        rank = level * self.points + point
        layer, table = self.layers[rank], self.tables[rank]
        rows = np.empty((MOST_MOVES + 1, len(layer.side)), np.float32)
        row_count = runs_by_moves(layer, table, cell.offset, cell.turn, cell.first, rows)
        side, end = int(layer.side[cell.last]), int(layer.lower[cell.last])
        fewest_moves = int(side != layer.side[cell.first])
        moves = max(range(fewest_moves, row_count, 2), key=lambda count: rows[count, end])
        in_turn = layer.inside == count_for_turn(layer, cell.turn, cell.first)

        steps: Body = ()
        for earlier_moves in reversed(range(moves)):
            offset = int(layer.offset[cell.offset, side])
            old_side = 1 - side
            allowed = in_turn & layer.pushes[cell.offset, old_side]
            lengths = rows[earlier_moves] + table[offset, side, :, end]
            lower = int(np.where(allowed, lengths, -np.inf).argmax())
            after = self._body(level, point - 1, Cell(offset, side, lower, end))
            steps = (Push(point, cell.offset, old_side, lower), *after, *steps)
            side, end = old_side, lower
        offset, begin = int(layer.offset[cell.offset, side]), int(layer.lower[cell.first])
        return (*self._body(level, point - 1, Cell(offset, cell.turn, begin, end)), *steps)

    def allows(self, level: int, body: Body) -> bool:
        """Whether a body that was found on another level also works on this one."""
        below = self.table(level - 1)

        def works(step: Push | Cell) -> bool:
            if isinstance(step, Cell):
                return bool(below[step] > -np.inf)
            layer = self.layer(level * self.points + step.point)
            return bool(layer.pushes[step.offset, step.side, step.lower])

        return all(map(works, body))
