"""The comparisons that a design must meet, read off a short run in compiled code.

This is what ``check.rivals`` lists for a model, but a thousand times as fast, and no proof.
"""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled
from gadget_design.fitting.system import Ints, System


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
def comparisons(run: Run) -> tuple[bool, System]:
    """Whether it has any hope, and the system. Set 0 is the origin.

    There is none if a cluster is empty, or if one move must improve in one state and not in another
    that looks the same to it.
    """
    numbers, first, members = _sets(run)
    (levels, width), sets = run.weights.shape, len(first) - 1
    clusters, weights = width - len(run.seats), run.weights.ravel()
    sizes, shares = np.zeros(sets, np.int64), np.empty(len(members))
    sizes[0] = 1 << 40
    for each in range(1, sets):
        for member in range(first[each], first[each + 1]):
            sizes[each] += weights[members[member]]
        for member in range(first[each], first[each + 1]):
            shares[member] = weights[members[member]] / sizes[each]
        sizes[0] = min(sizes[0], sizes[each])
    hopeful = sizes[0] > 0
    terms = np.full((levels * width, sets), -1, np.int64)
    term_point, term_set, factors, larger, smaller = [0][:0], [0][:0], [0.0][:0], [0][:0], [0][:0]
    for level in range(run.movers[0], run.movers[1] + 1):
        for index in range(width if hopeful else 0):
            point, met = level * width + index, np.zeros((sets, sets), np.int8)
            bit = max(0, index - clusters)
            both = 2 * level * clusters + run.seats[bit, 0] + run.seats[bit, 1]
            seen = np.zeros((levels * clusters, levels * clusters + 1), np.bool_)
            for state in range(len(numbers) if weights[point] else 0):
                own = _seat(run, state, level, index)
                source, goal = numbers[state, own], -1
                if run.due[state] == point:
                    goal = _seat(run, state + 1, level, index)
                elif first[source + 1] - first[source] == 1:
                    continue
                for cluster in range(
                    run.targets[0] * clusters - (level >= run.first_regular),
                    (run.targets[1] + 1) * clusters,
                ):
                    target = 0 if cluster < run.targets[0] * clusters else numbers[state, cluster]
                    kind = 1 + (cluster == goal and target > 0)
                    if target == source or met[source, target] & kind:
                        continue
                    if run.rough and not (index >= clusters and target and own + cluster == both):
                        if seen[own, cluster]:
                            continue
                        seen[own, cluster] = True
                    met[source, target] |= kind
                    hopeful &= met[source, target] != 3
                    for each, sign in ((source, -1), (target, 1)):
                        if terms[point, each] < 0:
                            terms[point, each] = len(factors)
                            term_point.append(point)
                            term_set.append(each)
                            factors.append(sizes[each] / max(1, sizes[each] + sign * run.foresight))
                    larger.append(terms[point, source if kind == 2 else target])
                    smaller.append(terms[point, target if kind == 2 else source])
    unknown, steps = np.empty(levels * width, np.int64), np.empty(levels * width, np.int64)
    for point in range(levels * width):
        unknown[point] = run.columns[point // width] + (point % width if weights[point] else 0)
        steps[point] = run.steps[point // width]
    arrays = (
        np.array(term_point),
        np.array(term_set),
        np.array(factors),
        np.array(larger),
        np.array(smaller),
    )
    return hopeful, System(unknown, steps, first, members, shares, *arrays)
