"""The comparisons that a design must meet, read off a short run in compiled code.

This is what ``check.rivals`` lists for a model, but a thousand times as fast, and no proof.
Points and clusters are numbered level by level. A *set* is what a cluster holds in some state.
"""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled
from gadget_design.solving.fitting.system import Floats, Ints, System

Transfer = tuple[int, int, int, bool]
"""A point, the set that it leaves, the set that it joins, and whether that is the designed move."""

NOBODY = -1
_ORIGIN = 0  # the set that stands for all deep clusters
_FORBIDDEN, _WANTED = 1, 2  # flags of a transfer


class Run(NamedTuple):
    """An instance and its states. A level's points are its anchors, and then its bits."""

    states: Ints  # [state, level]: the bits that are set
    due: Ints  # [state]: the point that moves next, or NOBODY
    pairs: Ints  # [bit, value]: a cluster's number, less the count of them if it is one level down
    weights: Ints  # [level, point]; 0 where there is none
    columns: Ints  # [level]: the first of its unknowns
    steps: Ints  # [level]: of the map
    movers: tuple[int, int]  # the first and the last level whose points are compared
    targets: tuple[int, int]  # and the same for the clusters that they are tried against
    first_regular: int  # points from this level up also face the origin
    lloyd: bool  # a move does not reckon with the shift of the two centres
    rough: bool  # a point meets each cluster that it never joins in one state only


@compiled
def _cluster_count(run: Run) -> int:
    """Of a level."""
    return int(run.weights.shape[1] - len(run.pairs))


@compiled
def _cluster_of(run: Run, state: int, level: int, index: int) -> int:
    """Of the point with that index on the level."""
    clusters = _cluster_count(run)
    if index < clusters:  # an anchor
        return level * clusters + index
    bit = index - clusters
    value = (run.states[state, level] >> bit) & 1
    return int(level * clusters + run.pairs[bit, value])


@compiled
def _fill_masks(run: Run, state: int, masks: Ints) -> None:
    """For each cluster, the bits in it: first those of its own level, then those of the next."""
    bits, clusters = len(run.pairs), _cluster_count(run)
    masks[:] = 0
    for level in range(1, len(run.weights)):
        for bit in range(bits):
            cluster = _cluster_of(run, state, level, clusters + bit)
            from_above = cluster < level * clusters
            masks[cluster] |= 1 << (bits + bit if from_above else bit)


@compiled
def _sets(run: Run) -> tuple[Ints, Ints, Ints]:
    """The number of each cluster's set in each state; where each set begins; and their members."""
    levels, width = run.weights.shape
    bits, clusters = len(run.pairs), _cluster_count(run)
    numbers = np.zeros((len(run.states), levels * clusters), np.int64)
    known = np.zeros((levels * clusters, 1 << (2 * bits)), np.int16)  # by cluster and mask
    masks = np.zeros(levels * clusters, np.int64)
    first = [0, 0]  # the origin has no members
    members = [0][:0]  # an empty list whose type numba knows
    for state in range(len(run.states)):
        _fill_masks(run, state, masks)
        for cluster in range(run.targets[0] * clusters, (run.targets[1] + 1) * clusters):
            mask = masks[cluster]
            if not known[cluster, mask]:
                known[cluster, mask] = len(first) - 1
                level, anchor = divmod(cluster, clusters)
                if run.weights[level, anchor]:
                    members.append(level * width + anchor)
                for place in range(2 * bits):
                    if (mask >> place) & 1:
                        levels_up, bit = divmod(place, bits)
                        members.append((level + levels_up) * width + clusters + bit)
                first.append(len(members))
            numbers[state, cluster] = known[cluster, mask]
    return numbers, np.array(first), np.array(members)


@compiled
def _sizes(weights: Ints, first: Ints, members: Ints) -> tuple[Ints, Floats]:
    """Of each set, with the least for the origin; and each member's share of its set."""
    sizes = np.zeros(len(first) - 1, np.int64)
    shares = np.empty(len(members))
    sizes[_ORIGIN] = 1 << 40
    for each in range(1, len(sizes)):
        for member in range(first[each], first[each + 1]):
            sizes[each] += weights[members[member]]
        for member in range(first[each], first[each + 1]):
            shares[member] = weights[members[member]] / sizes[each]
        sizes[_ORIGIN] = min(sizes[_ORIGIN], sizes[each])
    return sizes, shares


@compiled
def _other_cluster(run: Run, level: int, index: int, own: int) -> int:
    """The one that a point is not in, of the two that it swings between. An anchor has only one."""
    clusters = _cluster_count(run)
    if index < clusters:
        return own
    clear = level * clusters + run.pairs[index - clusters, 0]
    set_ = level * clusters + run.pairs[index - clusters, 1]
    return int(set_ if own == clear else clear)


@compiled
def _transfers(run: Run, numbers: Ints, first: Ints, point: int, found: list[Transfer]) -> bool:
    """Append those of one point. False if one is both wanted and forbidden."""
    levels, width = run.weights.shape
    clusters = _cluster_count(run)
    level, index = divmod(point, width)
    lowest, stop = run.targets[0] * clusters, (run.targets[1] + 1) * clusters
    # The number below the lowest cluster stands for the origin. As -1, it indexes a spare column.
    begin = lowest - 1 if level >= run.first_regular else lowest
    tried = np.zeros((levels * clusters, levels * clusters + 1), np.bool_)  # by two clusters
    flags = np.zeros((len(first) - 1, len(first) - 1), np.int8)  # by two sets
    consistent = True
    for state in range(len(numbers)):
        own = _cluster_of(run, state, level, index)
        other = _other_cluster(run, level, index, own)
        source = numbers[state, own]
        is_due = run.due[state] == point
        is_alone = first[source + 1] - first[source] == 1
        if is_alone and not is_due:
            continue
        for cluster in range(begin, stop):
            target = _ORIGIN if cluster < lowest else numbers[state, cluster]
            swings_there = cluster == other and target != _ORIGIN
            wanted = is_due and swings_there
            flag = _WANTED if wanted else _FORBIDDEN
            if target == source or flags[source, target] & flag:
                continue
            if run.rough and not swings_there:
                if tried[own, cluster]:
                    continue
                tried[own, cluster] = True
            flags[source, target] |= flag
            if flags[source, target] == _WANTED | _FORBIDDEN:
                consistent = False
            found.append((point, source, target, wanted))
    return consistent


@compiled
def _terms(run: Run, sizes: Ints, found: list[Transfer]) -> tuple[Ints, Ints, Floats, Ints, Ints]:
    """The last five arrays of a system."""
    numbers = np.full((run.weights.size, len(sizes)), -1, np.int64)  # of terms, by point and set
    points, sets, factors = [0][:0], [0][:0], [0.0][:0]
    larger = np.empty(len(found), np.int64)
    smaller = np.empty(len(found), np.int64)
    for row, (point, source, target, designed) in enumerate(found):
        for each, change in ((source, -1), (target, 1)):
            if numbers[point, each] < 0:
                numbers[point, each] = len(factors)
                points.append(point)
                sets.append(each)
                reckoned_size = sizes[each] if run.lloyd else sizes[each] + change
                factors.append(sizes[each] / max(1, reckoned_size))
        larger[row] = numbers[point, source if designed else target]
        smaller[row] = numbers[point, target if designed else source]
    return np.array(points), np.array(sets), np.array(factors), larger, smaller


@compiled
def comparisons(run: Run) -> tuple[bool, System]:
    """Whether any positions could work, and the system.

    None could if a cluster is empty, or if a point cannot tell when to move.
    """
    numbers, first, members = _sets(run)
    width = run.weights.shape[1]
    weights = run.weights.ravel()
    sizes, shares = _sizes(weights, first, members)
    possible = sizes[_ORIGIN] > 0
    found = [(0, 0, 0, False)][:0]
    for point in range(run.movers[0] * width, (run.movers[1] + 1) * width):
        if possible and weights[point]:
            possible = _transfers(run, numbers, first, point, found)
    unknown = np.empty(len(weights), np.int64)
    steps = np.empty(len(weights), np.int64)
    for point in range(len(weights)):
        level, index = divmod(point, width)
        unknown[point] = run.columns[level] + (index if weights[point] else 0)
        steps[point] = run.steps[level]
    return possible, System(unknown, steps, first, members, shares, *_terms(run, sizes, found))
