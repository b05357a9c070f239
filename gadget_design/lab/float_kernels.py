"""Hartigan-Wong and Lloyd in compiled floating point.

A move is made only if it improves by more than rounding can explain, so the true cost falls with
every move and no run can cycle. To keep that allowance tiny, each centre is held as an offset from
an *anchor* near its cluster, and each cluster's sum is compensated. The allowance is then relative
to the cluster's own spread, however far from the origin or from other clusters it lies.

Most points are never near a boundary. As in Hamerly's method, each keeps a bound on how much
further the other centres are than its own, and is skipped until the centres have moved that far.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_or_plain

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Log = Floats
"""A row for each move: the point, its new cluster, and the gain. It may have no rows at all."""

BEST, LEAST, FIRST, RANDOM = range(4)
EPSILON = 2.0**-52


class Clusters(NamedTuple):
    sizes: Ints
    anchors: Floats  # [dimension, cluster], as are the next three
    sums: Floats  # of the members' offsets from the anchor
    carries: Floats  # what rounding took from the sums
    centres: Floats  # offsets from the anchor
    extents: Floats  # the largest offset that went into a sum
    joining: Floats  # t / (t + 1)


@compiled_or_plain
def record(log: Log, number: int, point: int, target: int, gain: float) -> None:
    if number < len(log):
        log[number, 0], log[number, 1], log[number, 2] = point, target, gain


@compiled
def _add(c: Clusters, points: Floats, point: int, cluster: int, sign: int) -> float:
    """Add or remove a point, and return how far the centre moves."""
    c.sizes[cluster] += sign
    size, shift, extent = c.sizes[cluster], 0.0, 0.0
    for axis in range(points.shape[1]):
        term, old = sign * (points[point, axis] - c.anchors[axis, cluster]), c.sums[axis, cluster]
        new = old + term
        part = new - old
        c.carries[axis, cluster] += (old - (new - part)) + (term - part)
        c.sums[axis, cluster] = new
        centre = (new + c.carries[axis, cluster]) / size
        shift += (centre - c.centres[axis, cluster]) ** 2
        c.centres[axis, cluster] = centre
        extent += term * term
    c.extents[cluster] = max(c.extents[cluster], np.sqrt(extent))
    c.joining[cluster] = size / (size + 1.0)
    return float(np.sqrt(shift))


@compiled
def measure(points: Floats, labels: Ints, k: int) -> Clusters:
    """The clusters from scratch, each anchored at one of its points."""
    shape = (points.shape[1], k)
    c = Clusters(
        np.zeros(k, np.int64),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(k),
        np.zeros(k),
    )
    for point in range(len(points)):
        if c.sizes[labels[point]] == 0:
            for axis in range(points.shape[1]):
                c.anchors[axis, labels[point]] = points[point, axis]
        _add(c, points, point, labels[point], 1)
    return c


@compiled
def _distances(c: Clusters, points: Floats, point: int, squares: Floats) -> None:
    anchors, centres = c.anchors, c.centres
    for cluster in range(len(squares)):
        squares[cluster] = ((points[point, 0] - anchors[0, cluster]) - centres[0, cluster]) ** 2
    for axis in range(1, points.shape[1]):
        x = points[point, axis]
        for cluster in range(len(squares)):
            squares[cluster] += ((x - anchors[axis, cluster]) - centres[axis, cluster]) ** 2


@compiled
def _doubt(c: Clusters, square: float, cluster: int) -> float:
    """A bound on the rounding error in a weighted squared distance to a centre."""
    error = 4.0 * EPSILON * c.extents[cluster]
    relative = 2.0 * (len(c.sums) + 8) * EPSILON
    return float(relative * square + 4.0 * error * (np.sqrt(square) + error))


@compiled
def _gain(c: Clusters, squares: Floats, source: int, target: int, weighted: bool) -> float:
    """The gain if it is surely positive, otherwise 0. Unweighted, it is Lloyd's."""
    size = c.sizes[source]
    if size < 2 or source == target:
        return 0.0
    gain = squares[source] - squares[target]
    if weighted:
        gain = squares[source] * size / (size - 1.0) - squares[target] * c.joining[target]
    sure = gain > 0 and gain > _doubt(c, squares[source], source) + _doubt(
        c, squares[target], target
    )
    return float(gain) if sure else 0.0


@compiled
def _cheapest(c: Clusters, squares: Floats, source: int, weighted: bool) -> int:
    """The best target."""
    target, price = source, np.inf
    for cluster in range(len(squares)):
        if cluster != source:
            cost = squares[cluster] * (c.joining[cluster] if weighted else 1.0)
            if cost < price:
                target, price = cluster, cost
    return target


@compiled
def sweep(points: Floats, labels: Ints, k: int, point: int, most: int, log: Log) -> tuple[int, int]:
    """Visit the points in turn from ``point`` on, and give each its best move.

    Stops after ``most`` moves or a round without any. Returns the moves, and the next point.
    """
    c, count, squares = measure(points, labels, k), len(points), np.empty(k)
    near, far = np.full(count, np.inf), np.zeros(count)
    # How far each centre has travelled in all, and a bound on that for any one centre.
    travel, since_round, drift, stride = np.zeros(k), np.zeros(k), 0.0, 0.0
    visited_drift = np.zeros(count)
    joining = c.joining.min()
    moves = quiet = 0
    while quiet < count and moves < most:
        source, quiet = labels[point], quiet + 1
        size = c.sizes[source]
        own, other = (
            near[point] + travel[source],
            far[point] - (drift + stride - visited_drift[point]),
        )
        if other <= 0 or own * own * size > other * other * joining * (size - 1.0):
            _distances(c, points, point, squares)
            square, squares[source] = squares[source], np.inf
            nearest = np.inf
            for cluster in range(k):
                nearest = min(nearest, squares[cluster])
            near[point], far[point] = np.sqrt(square) - travel[source], np.sqrt(nearest)
            visited_drift[point], squares[source], target = drift, square, source
            if square * size >= nearest * joining * (size - 1.0):
                target = _cheapest(c, squares, source, True)
            gain = _gain(c, squares, source, target, True)
            if gain > 0:
                record(log, moves, point, target, gain)
                for cluster, sign in ((source, -1), (target, 1)):
                    shift = _add(c, points, point, cluster, sign)
                    travel[cluster] += shift
                    since_round[cluster] += shift
                    stride = max(stride, since_round[cluster])
                joining = min(joining, c.joining[source])
                labels[point], far[point], moves, quiet = target, 0.0, moves + 1, 0
        point += 1
        if point == count:
            point, drift, stride, joining = 0, drift + stride, 0.0, c.joining.min()
            since_round[:] = 0.0
    return moves, point


@compiled
def pivot(points: Floats, labels: Ints, k: int, rule: int, draws: Floats, log: Log) -> int:
    """Make one move for each of ``draws``, uniform in [0, 1), or fewer if none is left."""
    c, squares = measure(points, labels, k), np.empty(k)
    options = np.zeros(len(points), np.int64)
    for made in range(len(draws)):
        chosen, to, lowest, total = -1, -1, np.inf, 0
        for point in range(len(points)):
            _distances(c, points, point, squares)
            source = labels[point]
            ceiling = squares[source] * c.sizes[source] / max(c.sizes[source] - 1.0, 1.0)
            for target in range(k):
                if target != source and squares[target] * c.joining[target] <= ceiling:
                    gain = _gain(c, squares, source, target, True)
                    total += gain > 0
                    score = -gain if rule == BEST else gain if rule == LEAST else 0.0
                    if gain > 0 and score < lowest:
                        chosen, to, lowest = point, target, score
            options[point] = total
            if rule == FIRST and total:
                break
        if total == 0:
            return made
        if rule == RANDOM:
            index = min(int(draws[made] * total), total - 1)
            chosen = 0
            while options[chosen] <= index:
                chosen += 1
            _distances(c, points, chosen, squares)
            skipped, to = options[chosen] - index, k
            while skipped:
                to -= 1
                skipped -= _gain(c, squares, labels[chosen], to, True) > 0
        _distances(c, points, chosen, squares)
        record(log, made, chosen, to, _gain(c, squares, labels[chosen], to, True))
        _add(c, points, chosen, labels[chosen], -1)
        _add(c, points, chosen, to, 1)
        labels[chosen] = to
    return len(draws)


@compiled
def lloyd_round(points: Floats, labels: Ints, k: int, log: Log) -> int:
    """Send each point to the nearest centre, unless it is its cluster's last. Returns the moves."""
    c, squares, moves = measure(points, labels, k), np.empty(k), 0
    for point in range(len(points)):
        _distances(c, points, point, squares)
        source = labels[point]
        target = _cheapest(c, squares, source, False)
        gain = _gain(c, squares, source, target, False)
        if gain > 0:
            record(log, moves, point, target, gain)
            labels[point], moves = target, moves + 1
            c.sizes[source] -= 1
            c.sizes[target] += 1
    return moves


@compiled
def assess(points: Floats, labels: Ints, k: int) -> tuple[float, bool, bool]:
    """The cost, and whether the clustering is a local optimum for Hartigan-Wong and for Lloyd."""
    c, squares = measure(points, labels, k), np.empty(k)
    cost, hartigan, lloyd = 0.0, True, True
    for point in range(len(points)):
        _distances(c, points, point, squares)
        source = labels[point]
        cost += squares[source]
        hartigan &= _gain(c, squares, source, _cheapest(c, squares, source, True), True) == 0
        lloyd &= _gain(c, squares, source, _cheapest(c, squares, source, False), False) == 0
    return cost, hartigan, lloyd
