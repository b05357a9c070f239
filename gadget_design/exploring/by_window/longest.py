"""The longest run between each two states of a group, in compiled code.

A run alternates moves into or out of its first cluster with runs of the remaining points, whose
lengths an earlier group's table has. The low groups take theirs from the window below. So one
*round* goes up one level, and the factor by which it lengthens the runs tends to the growth.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step
from gadget_design.exploring.by_window.partitions import Ints, Partitions, number_in_group

Lengths = NDArray[np.float32]
"""Tables, one after another. Minus infinity: there is no such run."""

# Rounding must never make a move look legal.
SAFETY = 1.0 + 1e-6
LANES = 64  # runs that are followed at once; a constant, so that the loops become vector code
_ARRIVED, _RETURNED = 0, 1  # at a state, before the call there and after it


class Moves(NamedTuple):
    order: Ints  # the states of each group by falling cost, so that all moves lead forwards
    first: Ints  # [state]: its first move
    to: NDArray[np.int32]  # a state of the same group, by its number there


@compiled
def improving_moves(parts: Partitions, costs: NDArray[np.float64]) -> Moves:
    """Those that change a state's first cluster. ``costs`` has the cost of each cluster."""
    state_count, width = parts.states.shape
    order = np.arange(state_count)
    first = np.zeros(state_count + 1, np.int64)
    to = [np.int32(0)][:0]  # an empty list whose type numba knows
    after = np.empty(width, np.int64)
    for group in range(parts.low, len(parts.ends)):
        begin, stop = parts.first[group], parts.first[group + 1]
        totals = np.zeros(stop - begin)
        count = int(np.count_nonzero(parts.states[begin]))
        for state in range(begin, stop):
            clusters = parts.states[state]
            for cluster in range(count):
                totals[state - begin] += costs[clusters[cluster]]
            for other in range(1, count):
                for point in range(width):
                    if _improves(costs, np.int64(clusters[0]), np.int64(clusters[other]), point):
                        _sort_after_move(clusters, count, other, point, after)
                        to.append(np.int32(number_in_group(parts.blocks, after[:count])))
            first[state + 1] = len(to)
        order[begin:stop] = begin + np.argsort(-totals, kind="mergesort")
    return Moves(order, first, np.array(to))


@compiled_step
def _improves(costs: NDArray[np.float64], one: np.int64, other: np.int64, point: int) -> bool:
    """Whether the point is in one of the two clusters, and gains by going to the other."""
    bit = 1 << point
    if not (one | other) & bit or one == bit or other == bit:  # a point alone must stay
        return False
    return bool(SAFETY * (costs[one ^ bit] + costs[other ^ bit]) < costs[one] + costs[other])


@compiled_step
def _sort_after_move(
    clusters: NDArray[np.int16], count: int, other: int, point: int, rising: Ints
) -> None:
    """Insertion sort of the clusters, once the point has moved between the first and ``other``."""
    for cluster in range(count):
        mask = np.int64(clusters[cluster])
        if cluster == 0 or cluster == other:
            mask ^= 1 << point
        place = cluster
        while place and rising[place - 1] > mask:
            rising[place] = rising[place - 1]
            place -= 1
        rising[place] = mask


@compiled
def sweep(
    parts: Partitions, moves: Moves, lengths: Lengths, worth: float, group: int, starts: Ints
) -> tuple[Lengths, Lengths]:
    """From each start, the longest run to each state: before its call there, and after it."""
    begin = parts.first[group]
    count = parts.first[group + 1] - begin
    arrived = np.full((count, LANES), -np.inf, np.float32)
    returned = np.full((count, LANES), -np.inf, np.float32)
    reached = np.zeros((count, 2), np.bool_)
    here = np.empty(LANES, np.float32)
    for lane, start in enumerate(starts):
        arrived[start - begin, lane] = 0
        reached[start - begin, _ARRIVED] = True
    for state in moves.order[begin : begin + count]:
        own = state - begin
        size = parts.ends[parts.rest[state]]
        if reached[own, _ARRIVED]:  # call: the remaining points run to any state of the block
            row = parts.table[parts.rest[state]] + parts.place[state] * size
            block = own - parts.place[state]
            _copy(here, arrived[own])
            for end in range(size):
                length = lengths[row + end]
                if length > -np.inf:
                    reached[block + end, _RETURNED] = True
                    _raise(returned[block + end], here, length)
        if reached[own, _RETURNED]:  # move: the first cluster changes
            _copy(here, returned[own])
            for to in moves.to[moves.first[state] : moves.first[state + 1]]:
                reached[to, _ARRIVED] = True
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
        begin = parts.first[group]
        table, size = parts.table[group], parts.ends[group]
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
    return _level_up(parts, lengths)


@compiled
def _level_up(parts: Partitions, lengths: Lengths) -> Lengths:
    """The low tables of the window above, whose states are those of this one a level higher."""
    raised = np.empty(parts.table[parts.low], np.float32)
    for group in range(parts.low):
        below = parts.lowered[parts.first[group] : parts.first[group + 1]]
        same = np.searchsorted(parts.first, below[0], side="right") - 1
        for row, start in enumerate(below):
            for column, end in enumerate(below):
                cell = parts.table[same] + parts.end[start] * parts.ends[same] + parts.end[end]
                raised[parts.table[group] + row * len(below) + column] = lengths[cell]
    return raised
