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
    next_table,
    stages,
)

FINENESS = 8  # thresholds count in such parts of a unit step
_POINTS_RATED = 16


class Geometry(NamedTuple):
    scale: int
    steps: tuple[int, ...]
    thresholds: tuple[int, ...]
    start: int  # a bit for each point that starts in A


class Cell(NamedTuple):
    """Of a table. Those of a level's highest point become procedures."""

    offset: int
    turn: int
    first: int
    last: int


class Hop(NamedTuple):
    """A move, with the indices that tell on any level whether it improves."""

    point: int
    offset: int
    side: int
    lower: int


class Rating(NamedTuple):
    promise: float  # the longest run between any two states
    growth: float  # of the runs from the start; an estimate
    turn: int  # with which they begin


Body = tuple[Hop | Cell, ...]


class Runs:
    def __init__(self, geometry: Geometry, width: int, worth: float = 1.0) -> None:
        """With a negative ``worth`` of a move, the runs are the shortest."""
        self.geometry, self.width, self.worth = geometry, width, worth
        scale, steps, thresholds, start = geometry
        tails = [t for t in range(1 << len(steps)) if t.bit_count() == start.bit_count()]
        self.tail, self.window = (
            np.repeat(tails, 1 << width),
            np.tile(np.arange(1 << width), len(tails)),
        )
        # From this offset on, no lower point can bring z back to any threshold.
        reach = sum(map(abs, steps)) / (1 - 1 / abs(scale)) + max(map(abs, thresholds)) / FINENESS
        self.far = math.ceil(reach)
        begun = sum((start >> (-1 - k) % len(steps) & 1) << width - 1 - k for k in range(width))
        self.begun = (tails.index(start) << width) + begun  # the state at the start
        self.levels = 3 + (_POINTS_RATED + width) // len(steps)
        self.layers: list[Layer] = []
        self.z = np.zeros(len(self.tail))  # of each state of the highest rank so far
        # The points below level 0 do not exist, so they may change in any way that keeps the turn.
        idle = np.where(np.equal.outer(*[self._count(-1)] * 2), 0, -np.inf).astype(np.float32)
        self.ground = np.tile(idle, (2 * self.far + 1, 2, 1, 1))
        self.tables = [self.ground]  # by rank + 1, as far as they were asked for

    def _count(self, rank: int) -> Ints:
        """Of each state's points in A. Whole levels of a tail all have the same."""
        rest = (rank + 1 - self.width) % len(self.geometry.steps)
        bits = self.window << rest | self.tail % (1 << rest)
        return np.array(np.bitwise_count(bits), np.int64)

    def layer(self, rank: int) -> Layer:
        scale, steps, thresholds, start = self.geometry
        for own in range(len(self.layers), rank + 1):
            level, point = divmod(own, len(steps))
            bits = 2 * self.window + (self.tail >> (own - self.width) % len(steps) & 1)
            side, lower = (
                bits >> self.width,
                np.arange(len(bits)) - self.window + bits % (1 << self.width),
            )
            added = (np.arange(2) - (start >> point & 1)) * steps[point]
            above = np.arange(-self.far, self.far + 1)[:, None]
            seen = above * (scale if point == len(steps) - 1 else 1)
            offset = np.clip(seen + added * (abs(above) < self.far), -self.far, self.far)
            z = offset[:, :, None] + self.z / float(scale) ** level - thresholds[point] / FINENESS
            change = np.array([[steps[point]], [-steps[point]]])
            pushes = change * (2 * z + change) > 1e-9
            self.layers.append(
                Layer(side, lower, self._count(own - 1), offset + self.far, pushes, self.worth)
            )
            self.z = added[side] * float(scale) ** level + self.z[lower]
        return self.layers[rank]

    def rating(self) -> Rating:
        """From a few more levels than the window has. It keeps no table, as wide ones are large."""
        table, size, longest = self.ground, len(self.geometry.steps), []
        for rank in range(self.levels * size):
            table = next_table(self.layer(rank), table)
            if rank % size == size - 1:
                longest.append(np.maximum(1, table[self.far, :, self.begun].max(axis=1)))
        turn = int(longest[-1].argmax())
        return Rating(float(table.max()), math.sqrt(longest[-1][turn] / longest[-3][turn]), turn)

    def table(self, level: int) -> Lengths:
        """Of the points up to that level."""
        size = len(self.geometry.steps)
        for rank in range(len(self.tables) - 1, (level + 1) * size):
            self.tables.append(next_table(self.layer(rank), self.tables[rank]))
        return self.tables[(level + 1) * size]

    def body(self, level: int, cell: Cell) -> Body:
        """Its best run, as that level's moves and the cells that it calls on the level below."""
        self.table(level)
        return self._body(
            (level + 1) * len(self.geometry.steps) - 1, cell, len(self.geometry.steps)
        )

    def _body(self, rank: int, cell: Cell, points: int) -> Body:
        if cell.first == cell.last or not points:
            return () if cell.first == cell.last else (cell,)
        layer, table = self.layers[rank], self.tables[rank]
        rows = np.empty((MOST_MOVES + 1, len(layer.side)), np.float32)
        count = stages(layer, table, *cell[:3], rows)
        side, end, begin = layer.side[cell.last], layer.lower[cell.last], layer.lower[cell.first]
        moves = max(range(side ^ layer.side[cell.first], count, 2), key=lambda k: rows[k, end])
        in_turn = cell.turn - layer.inside[begin] - layer.side[cell.first] + layer.inside == 0
        steps: Body = ()
        for k in reversed(range(moves)):
            offset, allowed = (
                layer.offset[cell.offset, side],
                in_turn & layer.pushes[cell.offset, 1 - side],
            )
            x = np.where(allowed, rows[k] + table[offset, side, :, end], -np.inf).argmax()
            call = self._body(rank - 1, Cell(*map(int, (offset, side, x, end))), points - 1)
            side, end = 1 - side, x
            steps = (Hop(points - 1, cell.offset, int(side), int(x)), *call, *steps)
        call_cell = Cell(*map(int, (layer.offset[cell.offset, side], cell.turn, begin, end)))
        return (*self._body(rank - 1, call_cell, points - 1), *steps)

    def allows(self, level: int, body: Body) -> bool:
        """Whether a body that was found on another level also works on this one."""
        below, size = self.table(level - 1), len(self.geometry.steps)
        return all(
            self.layer(level * size + step.point).pushes[step[1:]]
            if isinstance(step, Hop)
            else below[step] > -np.inf
            for step in body
        )
