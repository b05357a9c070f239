"""The longest run between each two states of a group, in compiled code.

A run alternates moves into or out of its first cluster with runs of the remaining points, whose
lengths an earlier group's table has. The low groups take theirs from the window below. So one
*round* goes up one level, and the factor by which it lengthens the runs tends to the growth.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled
from gadget_design.exploring.by_window.partitions import Ints, Partitions, number

Lengths = NDArray[np.float32]
"""Tables, one after another. Minus infinity: there is no such run."""

# Rounding must never make a move look legal.
SAFETY = 1.0 + 1e-6
LANES = 64  # runs that are followed at once; a constant, so that the loops become vector code


class Moves(NamedTuple):
    order: Ints  # the states of each group by falling cost, so that all moves lead forwards
    first: Ints  # [state]: its first move
    to: NDArray[np.int32]  # a state of the same group, by its number there


@compiled
def improving_moves(parts: Partitions, costs: NDArray[np.float64]) -> Moves:
    """Those that change a state's first cluster. ``costs`` has the cost of each cluster."""
    order, first = np.arange(len(parts.states)), np.zeros(len(parts.states) + 1, np.int64)
    to, after = [np.int32(0)][:0], np.empty(parts.states.shape[1], np.int64)
    for group in range(parts.low, len(parts.ends)):
        begin, totals = parts.first[group], np.zeros(parts.first[group + 1] - parts.first[group])
        count = np.count_nonzero(parts.states[begin])
        for state in range(begin, begin + len(totals)):
            clusters = parts.states[state]
            for other in range(count):
                totals[state - begin] += costs[clusters[other]]
                a, b = np.int64(clusters[0]), np.int64(clusters[other])
                for bit in range(len(after) if other else 0):
                    c, d = a ^ 1 << bit, b ^ 1 << bit
                    moved = c and d and (a | b) >> bit & 1
                    if moved and SAFETY * (costs[c] + costs[d]) < costs[a] + costs[b]:
                        for k in range(count):
                            mask = c if k == 0 else d if k == other else clusters[k]
                            _insert(after, k, int(mask))
                        to.append(np.int32(number(parts.blocks, after[:count])))
            first[state + 1] = len(to)
        order[begin : begin + len(totals)] = begin + np.argsort(-totals, kind="mergesort")
    return Moves(order, first, np.array(to))


@compiled
def _insert(rising: Ints, count: int, value: int) -> None:
    while count and rising[count - 1] > value:
        rising[count], count = rising[count - 1], count - 1
    rising[count] = value


@compiled
def sweep(
    parts: Partitions, moves: Moves, lengths: Lengths, worth: float, group: int, starts: Ints
) -> tuple[Lengths, Lengths]:
    """From each start, the longest run to each state: before its call there, and after it."""
    begin, count = parts.first[group], parts.first[group + 1] - parts.first[group]
    arrived = np.full((count, LANES), -np.inf, np.float32)
    returned = np.full((count, LANES), -np.inf, np.float32)
    reached, here = np.zeros((count, 2), np.bool_), np.empty(LANES, np.float32)
    for lane, start in enumerate(starts):
        arrived[start - begin, lane], reached[start - begin, 0] = 0, True
    for state in moves.order[begin : begin + count]:
        own, size = state - begin, parts.ends[parts.rest[state]]
        if reached[own, 0]:
            row = parts.table[parts.rest[state]] + parts.place[state] * size
            block = own - parts.place[state]
            _copy(here, arrived[own])
            for end in range(size):
                length = lengths[row + end]
                if length > -np.inf:
                    reached[block + end, 1] = True
                    _raise(returned[block + end], here, length)
        if reached[own, 1]:
            _copy(here, returned[own])
            for to in moves.to[moves.first[state] : moves.first[state + 1]]:
                reached[to, 0] = True
                _raise(arrived[to], here, np.float32(worth))
    return arrived, returned


@compiled
def _copy(to: Lengths, values: Lengths) -> None:
    for lane in range(LANES):
        to[lane] = values[lane]


@compiled
def _raise(best: Lengths, values: Lengths, more: np.float32) -> None:
    for lane in range(LANES):
        value = values[lane] + more
        best[lane] = value if value > best[lane] else best[lane]


@compiled
def next_round(parts: Partitions, moves: Moves, lengths: Lengths, worth: float) -> Lengths:
    """Fill in all tables, with each move worth so much, and return the low ones a level up."""
    for group in range(parts.low, len(parts.ends)):
        begin, table, size = parts.first[group], parts.table[group], parts.ends[group]
        states = moves.order[begin : parts.first[group + 1]]
        ends = states[parts.end[states] >= 0]
        lengths[table : table + size * size] = -np.inf
        for first in range(0, size, LANES):
            starts = ends[first : first + LANES]
            returned = sweep(parts, moves, lengths, worth, group, starts)[1]
            for end in ends[first:]:
                for lane, start in enumerate(starts):
                    cell = table + parts.end[start] * size + parts.end[end]
                    lengths[cell] = returned[end - begin, lane]
    raised = np.empty(parts.table[parts.low], np.float32)
    for group in range(parts.low):
        below = parts.lowered[parts.first[group] : parts.first[group + 1]]
        same = np.searchsorted(parts.first, below[0], side="right") - 1
        for row, start in enumerate(below):
            for column, end in enumerate(below):
                cell = parts.table[same] + parts.end[start] * parts.ends[same] + parts.end[end]
                raised[parts.table[group] + row * len(below) + column] = lengths[cell]
    return raised
