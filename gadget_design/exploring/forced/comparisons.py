"""The comparisons that a design must meet, read off a short run in compiled code.

This is what ``check.rivals`` lists for a model, but a thousand times as fast, and no proof.
"""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled
from gadget_design.solving.fitting.system import Floats, Ints, System

Transfer = tuple[int, int, int, bool]
"""A point, the set that it leaves, the set that it joins, and whether that is the designed move."""


class Run(NamedTuple):
    """An instance and its states. A level's points are its anchors, and then its bits."""

    states: Ints  # [state, level]: the bits that are set
    due: Ints  # [state]: the point that moves next, or -1
    seats: Ints  # [bit, value]: a cluster's number, less the count of them if it is one level down
    weights: Ints  # [level, point]; 0 where there is none
    columns: Ints  # [level]: the first of its unknowns
    steps: Ints  # [level]: of the map
    movers: Ints  # the first and the last level whose points are compared
    targets: Ints  # and the same for the clusters that they are tried against
    first_regular: int  # points from this level up also face the origin, as all deep clusters
    foresight: int  # as in model.method
    rough: bool  # a point meets each cluster that it never joins in one state only


@compiled
def _seat(run: Run, state: int, level: int, point: int) -> int:
    """A cluster as level · count + number."""
    clusters = run.weights.shape[1] - len(run.seats)
    if point < clusters:
        return int(level * clusters + point)
    bit = point - clusters
    return int(level * clusters + run.seats[bit, run.states[state, level] >> bit & 1])


@compiled
def _sets(run: Run) -> tuple[Ints, Ints, Ints]:
    """The number of each cluster's set in each state; where each set begins; and their members."""
    (levels, width), bits = run.weights.shape, len(run.seats)
    count = levels * (width - bits)
    numbers, known = (
        np.zeros((len(run.states), count), np.int64),
        np.zeros((count, 1 << 2 * bits), np.int16),
    )
    first, members, masks = [0, 0], [0][:0], np.zeros(count, np.int64)
    for state in range(len(run.states)):
        masks[:] = 0
        for level in range(1, levels):
            for bit in range(bits):
                cluster = _seat(run, state, level, width - bits + bit)
                masks[cluster] |= 1 << bit + bits * (cluster < level * (width - bits))
        for cluster in range(count):
            level, anchor = divmod(cluster, width - bits)
            if run.targets[0] <= level <= run.targets[1] and not known[cluster, masks[cluster]]:
                known[cluster, masks[cluster]] = len(first) - 1
                if run.weights[level, anchor]:
                    members.append(level * width + anchor)
                for bit in range(2 * bits):
                    if masks[cluster] >> bit & 1:
                        members.append((level + bit // bits) * width + width - bits + bit % bits)
                first.append(len(members))
            numbers[state, cluster] = known[cluster, masks[cluster]]
    return numbers, np.array(first), np.array(members)


@compiled
def _sizes(weights: Ints, first: Ints, members: Ints) -> tuple[Ints, Floats]:
    """Of each set, with the least for the origin; and each member's share of its set."""
    sizes, shares = np.zeros(len(first) - 1, np.int64), np.empty(len(members))
    sizes[0] = 1 << 40
    for each in range(1, len(sizes)):
        for member in range(first[each], first[each + 1]):
            sizes[each] += weights[members[member]]
        for member in range(first[each], first[each + 1]):
            shares[member] = weights[members[member]] / sizes[each]
        sizes[0] = min(sizes[0], sizes[each])
    return sizes, shares


@compiled
def _transfers(run: Run, numbers: Ints, first: Ints, point: int, found: list[Transfer]) -> bool:
    """Append those of one point. False if one must improve in one state and not in another."""
    levels, width = run.weights.shape
    clusters, (level, index), hopeful = width - len(run.seats), divmod(point, width), True
    bit, lowest = max(0, index - clusters), run.targets[0] * clusters
    both = 2 * level * clusters + run.seats[bit, 0] + run.seats[bit, 1]
    met = np.zeros((len(first) - 1, len(first) - 1), np.int8)
    seen = np.zeros((levels * clusters, levels * clusters + 1), np.bool_)
    for state in range(len(numbers)):
        own = _seat(run, state, level, index)
        source, goal = numbers[state, own], -1
        if run.due[state] == point:
            goal = _seat(run, state + 1, level, index)
        elif first[source + 1] - first[source] == 1:
            continue
        for cluster in range(
            lowest - (level >= run.first_regular), (run.targets[1] + 1) * clusters
        ):
            target = 0 if cluster < lowest else numbers[state, cluster]
            kind = 1 + (cluster == goal and target > 0)
            if target == source or met[source, target] & kind:
                continue
            if run.rough and not (index >= clusters and target and own + cluster == both):
                if seen[own, cluster]:
                    continue
                seen[own, cluster] = True
            met[source, target] |= kind
            hopeful &= met[source, target] != 3
            found.append((point, source, target, kind == 2))
    return hopeful


@compiled
def _terms(run: Run, sizes: Ints, found: list[Transfer]) -> tuple[Ints, Ints, Floats, Ints, Ints]:
    """The last five arrays of a system."""
    numbers = np.full((run.weights.size, len(sizes)), -1, np.int64)
    points, sets, factors = [0][:0], [0][:0], [0.0][:0]
    larger, smaller = np.empty(len(found), np.int64), np.empty(len(found), np.int64)
    for row, (point, source, target, designed) in enumerate(found):
        for each, sign in ((source, -1), (target, 1)):
            if numbers[point, each] < 0:
                numbers[point, each] = len(factors)
                points.append(point)
                sets.append(each)
                factors.append(sizes[each] / max(1, sizes[each] + sign * run.foresight))
        larger[row] = numbers[point, source if designed else target]
        smaller[row] = numbers[point, target if designed else source]
    return np.array(points), np.array(sets), np.array(factors), larger, smaller


@compiled
def comparisons(run: Run) -> tuple[bool, System]:
    """Whether it has any hope, and the system. Set 0 is the origin.

    There is none if a cluster is empty, or if a point cannot tell when to move.
    """
    numbers, first, members = _sets(run)
    width, weights = run.weights.shape[1], run.weights.ravel()
    sizes, shares = _sizes(weights, first, members)
    hopeful, found = sizes[0] > 0, [(0, 0, 0, False)][:0]
    for point in range(run.movers[0] * width, (run.movers[1] + 1) * width):
        if hopeful and weights[point]:
            hopeful = _transfers(run, numbers, first, point, found)
    unknown, steps = np.empty(len(weights), np.int64), np.empty(len(weights), np.int64)
    for point in range(len(weights)):
        unknown[point] = run.columns[point // width] + (point % width if weights[point] else 0)
        steps[point] = run.steps[point // width]
    return hopeful, System(unknown, steps, first, members, shares, *_terms(run, sizes, found))
