"""Rating positions by their longest run, and annealing them; all compiled, in floating point.

Every move lowers the cost. So with the clusterings in the order of their cost, the longest and the
shortest run from each follow from those of its cheaper neighbours.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step
from gadget_design.exploring.worst.graph import Graph, Ints

Floats = NDArray[np.float64]

_ROUNDING = 1e-13  # a smaller share of the cost is not taken for a gain
_NEAREST = 1e-6  # no two points get closer, as a share of the whole width
# Shortest runs have few different lengths, so those a little shorter count for something too.
_SHARPNESS = 3.0


class Scratch(NamedTuple):
    means: Floats  # by set
    sizes: Floats
    set_costs: Floats
    costs: Floats  # by clustering
    order: Ints  # of the clusterings, by cost
    lengths: Ints  # of the runs from each


def new_scratch(graph: Graph, dimension: int) -> Scratch:
    sets = len(graph.smaller_set)
    count = len(graph.clusters)
    by_set = np.zeros((sets, dimension)), np.zeros(sets), np.zeros(sets)
    return Scratch(
        *by_set, np.zeros(count), np.arange(count, dtype=np.int32), np.zeros(count, np.int32)
    )


@compiled_step
def _fill_costs(graph: Graph, x: Floats, scratch: Scratch) -> None:
    """Each set from a smaller one, by Welford's update, in which nothing cancels."""
    means, sizes, set_costs, costs, _, _ = scratch
    for own in range(1, len(sizes)):
        smaller = graph.smaller_set[own]
        size = sizes[own] = sizes[smaller] + 1
        square = 0.0
        for axis in range(x.shape[1]):
            offset = x[graph.added_point[own], axis] - means[smaller, axis]
            means[own, axis] = means[smaller, axis] + offset / size
            square += offset * offset
        set_costs[own] = set_costs[smaller] + square * (size - 1) / size
    for clustering in range(len(costs)):
        total = 0.0
        for cluster in range(graph.clusters.shape[1]):
            total += set_costs[graph.clusters[clustering, cluster]]
        costs[clustering] = total


@compiled
def _sort(order: Ints, costs: Floats) -> None:
    """By insertion while that is quick, as it is after a small change."""
    shifts_left = 24 * len(order)
    for end in range(1, len(order)):
        clustering = order[end]
        place = end
        while place > 0 and costs[order[place - 1]] > costs[clustering]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = clustering
        shifts_left -= end - place
        if shifts_left < 0:
            for place, clustering in enumerate(np.argsort(costs)):
                order[place] = clustering
            return


@compiled
def rate(graph: Graph, x: Floats, shortest: bool, scratch: Scratch) -> int:
    """The most moves from any start. ``scratch.lengths`` then has those from each."""
    _fill_costs(graph, x, scratch)
    return fill_lengths(graph, shortest, scratch)


@compiled
def fill_lengths(graph: Graph, shortest: bool, scratch: Scratch) -> int:
    """The same, from ``scratch.costs``."""
    _, _, _, costs, order, lengths = scratch
    _sort(order, costs)
    sign = -1 if shortest else 1
    none = -len(costs)
    most = 0
    for clustering in order:
        cheaper = costs[clustering] * (1 - _ROUNDING)
        best = none
        for edge in range(graph.first_neighbour[clustering], graph.first_neighbour[clustering + 1]):
            other = graph.neighbours[edge]
            best = max(best, sign * lengths[other] if costs[other] < cheaper else none)
        lengths[clustering] = 0 if best == none else sign * best + 1
        most = max(most, lengths[clustering])
    return most


@compiled_step
def _promise(lengths: Ints, most: int, shortest: bool) -> float:
    """What the annealing climbs."""
    if not shortest:
        return float(most)
    longest = shorter = 0
    for length in lengths:
        longest += length == most
        shorter += length == most - 1
    return most + math.log(longest + shorter * math.exp(-_SHARPNESS)) / _SHARPNESS


@compiled_step
def _distance(x: Floats, first: int, second: int) -> float:
    square = 0.0
    for axis in range(x.shape[1]):
        square += (x[first, axis] - x[second, axis]) ** 2
    return math.sqrt(square)


@compiled_step
def _nudge(x: Floats, changed: Floats, noise: Floats) -> bool:
    """Stretch some gaps, or move one point. False if points then nearly meet.

    ``noise`` has uniform numbers: three, and then one for each coordinate.
    """
    count, dimension = x.shape
    size = 10 ** (0.3 - 2.8 * noise[0])
    chosen = int(noise[1] * count)
    nearest = np.inf
    for point in range(count):
        if point != chosen:
            nearest = min(nearest, _distance(x, point, chosen))
        for axis in range(dimension):
            changed[point, axis] = x[point, axis]
    for axis in range(dimension):
        for point in range(count):
            amount = size * (2 * noise[3 + axis * count + point] - 1)
            if noise[2] < 0.3:
                changed[point, axis] += amount * nearest if point == chosen else 0
            elif noise[2] > 0.6 or point == chosen:
                _stretch_gap(x, changed, point, axis, math.exp(amount))
    return _normalise(changed)


@compiled_step
def _stretch_gap(x: Floats, changed: Floats, point: int, axis: int, factor: float) -> None:
    """The one below a point along an axis. All points from there up move together."""
    gap = np.inf
    for other in range(len(x)):
        if x[other, axis] < x[point, axis]:
            gap = min(gap, x[point, axis] - x[other, axis])
    for other in range(len(x)):
        if gap < np.inf and x[other, axis] >= x[point, axis]:
            changed[other, axis] += gap * (factor - 1)


@compiled_step
def _normalise(x: Floats) -> bool:
    """Into the unit cube. False if two points nearly meet."""
    width = 0.0
    for axis in range(x.shape[1]):
        low = np.inf
        for point in range(len(x)):
            low = min(low, x[point, axis])
        for point in range(len(x)):
            x[point, axis] -= low
            width = max(width, x[point, axis])
    for point in range(len(x)):
        for axis in range(x.shape[1]):
            x[point, axis] /= width
    return _apart(x, _NEAREST)


@compiled_step
def _apart(x: Floats, least: float) -> bool:
    nearest = np.inf
    for point in range(len(x)):
        for other in range(point):
            nearest = min(nearest, _distance(x, point, other))
    return nearest > least


@compiled
def anneal(
    graph: Graph, x: Floats, shortest: bool, scratch: Scratch, noise: Floats, tolerances: Floats
) -> tuple[float, Floats]:
    """A step is taken if it loses no more than its tolerance. Returns the best that was met."""
    x = x.copy()
    changed = x.copy()
    promise = _promise(scratch.lengths, rate(graph, x, shortest, scratch), shortest)
    best = promise, x.copy()
    best_length = 0
    for step in range(len(noise)):
        if _nudge(x, changed, noise[step]):
            length = rate(graph, changed, shortest, scratch)
            new_promise = _promise(scratch.lengths, length, shortest)
            if (length, new_promise) >= (best_length, best[0]):
                best = new_promise, changed.copy()
                best_length = length
            if new_promise >= promise - tolerances[step]:
                x, changed = changed, x
                promise = new_promise
    return best


@compiled
def shrink(
    graph: Graph, x: Floats, whole: Floats, shortest: bool, scratch: Scratch, noise: Floats
) -> tuple[Floats, Floats]:
    """Wander among positions as good as ``whole``, and try ever smaller multiples of them.

    Returns both anew, to go on from.
    """
    x = x.copy()
    changed = x.copy()
    wanted = rate(graph, whole, shortest, scratch)
    for step in range(len(noise)):
        if _nudge(x, changed, noise[step]) and rate(graph, changed, shortest, scratch) >= wanted:
            x, changed = changed, x
        size = math.floor((whole.max() - 1) * noise[step, -1] ** 0.3)
        smaller = np.rint(x * size)
        if _apart(smaller, 0.0) and rate(graph, smaller, shortest, scratch) >= wanted:
            whole = smaller
    return x, whole
