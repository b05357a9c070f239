"""A geometry, and the longest runs that a window of it allows."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.exploring.by_window.longest import Lengths, improving_moves, next_round, sweep
from gadget_design.exploring.by_window.partitions import Window, partitions

ROUNDS = 11
_ROUNDS_MEASURED = 4


@dataclass(frozen=True)
class Spiral:
    """Each point is the one before it times the next of these ratios. On the line they are real."""

    ratios: tuple[complex, ...]

    def positions(self, count: int) -> list[complex]:
        repeated = self.ratios * count
        return [math.prod(repeated[:number]) for number in range(count)]

    @property
    def scale(self) -> complex:
        return math.prod(self.ratios)


class Transition(NamedTuple):
    """A move, by the states before and after it."""

    before: int
    after: int


Body = list[Transition | int]
"""A number is a cell that is called."""


def _cluster_costs(positions: list[complex]) -> NDArray[np.float64]:
    """The k-means cost of each set of the points, by its mask."""
    x, width = np.array(positions, complex), len(positions)
    members = (np.arange(1 << width)[:, None] >> np.arange(width)) & 1
    centres = members @ x / np.maximum(members.sum(axis=1), 1)
    return np.asarray((members * abs(x - centres[:, None]) ** 2).sum(axis=1))


class Runs:
    """A *cell* of the low tables is a procedure: a run from one state to another."""

    def __init__(self, window: Window, spiral: Spiral) -> None:
        self.window = window
        self.parts = partitions(window)
        self.moves = improving_moves(self.parts, _cluster_costs(spiral.positions(window.width)))
        self.lengths = np.empty(self.parts.table[-1], np.float32)
        self.worth = 0.0  # of a move
        sizes = self.parts.ends[: self.parts.low]
        # The cells that end where they begin.
        self.idle = np.concatenate([np.eye(size, dtype=np.bool_).ravel() for size in sizes])

    def level_up(self, low: Lengths, worth: float) -> Lengths:
        """One round. ``body`` then reads its runs."""
        self.lengths[: len(low)] = low
        self.worth = worth
        return next_round(self.parts, self.moves, self.lengths, worth)

    def longest(self, rounds: int = ROUNDS) -> tuple[float, Lengths]:
        """An estimate of the growth, and the lengths as shares of the longest."""
        low = np.where(self.idle, 0, -np.inf).astype(np.float32)
        worth, factors = 1.0, []
        for _ in range(rounds):
            low = self.level_up(low, worth)
            factor = max(float(low.max()), 1.0)
            factors.append(factor)
            low = low / np.float32(factor)
            worth /= factor
        return math.prod(factors[-_ROUNDS_MEASURED:]) ** (1 / _ROUNDS_MEASURED), low

    def ends(self, cell: int) -> tuple[int, int]:
        """A procedure's first and last state, in its own window."""
        parts = self.parts
        group = int(np.searchsorted(parts.table, cell, side="right")) - 1
        start, end = divmod(cell - parts.table[group], parts.ends[group])
        lowered = parts.lowered[parts.first[group] :]
        return int(lowered[start]), int(lowered[end])

    def body(self, start: int, end: int) -> Body:
        """The best run of the last round, as moves and the cells that it calls."""
        if start == end:
            return []
        parts, moves = self.parts, self.moves
        group = int(np.searchsorted(parts.first, start, side="right")) - 1
        begin, stop = parts.first[group : group + 2].tolist()
        if group < parts.low:
            row, column = start - begin, end - begin
            return [int(parts.table[group] + row * (stop - begin) + column)]

        swept = sweep(parts, moves, self.lengths, self.worth, group, np.array([start]))
        arrived, returned = (lanes[:, 0] for lanes in swept)
        targets = begin + moves.to[moves.first[begin] : moves.first[stop]]
        steps: Body = []
        while True:  # backwards: the call that ended here, and then the move before it
            rest, place = parts.rest[end], int(parts.place[end])
            size = parts.ends[rest]
            block = end - place
            calls = self.lengths[parts.table[rest] + place : parts.table[rest + 1] : size]
            entry_place = int(np.argmax(arrived[block - begin : block - begin + size] + calls))
            rest_begin = int(parts.first[rest])
            steps[:0] = self.body(rest_begin + entry_place, rest_begin + place)
            entered = block + entry_place
            if entered == start:
                return steps
            moves_into = np.flatnonzero(targets == entered) + moves.first[begin]
            sources = np.searchsorted(moves.first, moves_into, side="right") - 1
            end = int(sources[np.argmax(returned[sources - begin])])
            steps.insert(0, Transition(end, entered))
