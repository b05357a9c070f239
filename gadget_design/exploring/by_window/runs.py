"""A geometry, and the longest runs that a window of it allows."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.by_window.longest import Lengths, improving_moves, next_round, sweep
from gadget_design.exploring.by_window.partitions import Window, partitions

ROUNDS = 11
_ROUNDS_MEASURED = 4


@dataclass(frozen=True)
class Spiral:
    """Each point is the one before it times the next of these ratios. On the line they are real."""

    ratios: tuple[complex, ...]

    def positions(self, count: int) -> list[complex]:
        return [math.prod((self.ratios * count)[:number]) for number in range(count)]

    @property
    def scale(self) -> complex:
        return math.prod(self.ratios)


class Hop(NamedTuple):
    """A move, by the states before and after it."""

    before: int
    after: int


class Runs:
    """A *cell* of the low tables is a procedure: a run from one state to another."""

    def __init__(self, window: Window, spiral: Spiral) -> None:
        self.window, self.parts = window, partitions(window)
        x = np.array(spiral.positions(window.width), complex)
        members = np.arange(1 << window.width)[:, None] >> np.arange(window.width) & 1
        centres = members @ x / np.maximum(members.sum(axis=1), 1)
        costs = (members * abs(x - centres[:, None]) ** 2).sum(axis=1)
        self.moves = improving_moves(self.parts, costs)
        self.lengths, self.worth = np.empty(self.parts.table[-1], np.float32), 0.0
        sizes = self.parts.ends[: self.parts.low]
        self.idle = np.concatenate([np.eye(size, dtype=np.bool_).ravel() for size in sizes])

    def level_up(self, low: Lengths, worth: float) -> Lengths:
        """One round. ``body`` then reads its runs."""
        self.lengths[: len(low)], self.worth = low, worth
        return next_round(self.parts, self.moves, self.lengths, worth)

    def longest(self, rounds: int = ROUNDS) -> tuple[float, Lengths]:
        """An estimate of the growth, and the lengths as shares of the longest."""
        low, worth, factors = np.where(self.idle, 0, -np.inf).astype(np.float32), 1.0, []
        for _ in range(rounds):
            low = self.level_up(low, worth)
            factors.append(max(float(low.max()), 1.0))
            low, worth = low / np.float32(factors[-1]), worth / factors[-1]
        return math.prod(factors[-_ROUNDS_MEASURED:]) ** (1 / _ROUNDS_MEASURED), low

    def ends(self, cell: int) -> tuple[int, int]:
        """A procedure's first and last state, in its own window."""
        parts = self.parts
        group = int(np.searchsorted(parts.table, cell, side="right")) - 1
        start, end = divmod(cell - parts.table[group], parts.ends[group])
        return tuple(parts.lowered[parts.first[group] + np.array([start, end])].tolist())

    def body(self, start: int, end: int) -> list[Hop | int]:
        """The best run of the last round, as moves and the cells that it calls."""
        parts, moves = self.parts, self.moves
        group = int(np.searchsorted(parts.first, start, side="right")) - 1
        begin, stop = parts.first[group : group + 2].tolist()
        if start == end:
            return []
        if group < parts.low:
            return [int(parts.table[group] + (start - begin) * (stop - begin) + end - begin)]
        swept = sweep(parts, moves, self.lengths, self.worth, group, np.array([start]))
        arrived, returned = (each[:, 0] for each in swept)
        targets = moves.to[moves.first[begin] : moves.first[stop]]
        steps: list[Hop | int] = []
        while True:
            rest, place = parts.rest[end], int(parts.place[end])
            size, block, inner = parts.ends[rest], end - place, int(parts.first[rest])
            calls = self.lengths[parts.table[rest] + place : parts.table[rest + 1] : size]
            entered = int(np.argmax(arrived[block - begin : block - begin + size] + calls))
            steps[:0] = self.body(inner + entered, inner + place)
            if block + entered == start:
                return steps
            into = np.flatnonzero(targets == block + entered - begin) + moves.first[begin]
            sources = np.searchsorted(moves.first, into, side="right") - 1
            end = int(sources[np.argmax(returned[sources - begin])])
            steps.insert(0, Hop(end, block + entered))
