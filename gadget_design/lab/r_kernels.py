"""One pass over the rows, for each stage of R's ``kmeans``.

Each does its sums and quotients in R's order, so that even ties and rounding fall the same way.
The same code runs compiled on floats, and as plain Python on arrays of fractions.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled_or_plain
from gadget_design.lab.float_kernels import Ints, record

Numbers = NDArray[Any]


class Fit(NamedTuple):
    points: Numbers  # [point, dimension]
    labels: Ints
    alternates: Ints  # where each point would most likely go
    centres: Numbers  # [dimension, cluster]
    sizes: Numbers  # of the same type as the points, as are the next two
    leaving: Numbers  # s / (s - 1)
    joining: Numbers  # s / (s + 1)
    changed: Ints  # the visit, of either stage, at which each cluster last changed
    live_until: Ints  # the optimal-transfer visit from which on a cluster is no longer live
    log: Numbers


@compiled_or_plain
def _squares(points: Numbers, point: int, centres: Numbers, squares: Numbers) -> None:
    for cluster in range(len(squares)):
        squares[cluster] = (points[point, 0] - centres[0, cluster]) ** 2
    for axis in range(1, len(centres)):
        x = points[point, axis]
        for cluster in range(len(squares)):
            squares[cluster] += (x - centres[axis, cluster]) ** 2


@compiled_or_plain
def two_nearest(points: Numbers, centres: Numbers, labels: Ints, alternates: Ints) -> None:
    """Fill in each label that is -1, and the nearest other centre. A tie goes to the first."""
    squares = centres[0].copy()
    for point in range(len(points)):
        _squares(points, point, centres, squares)
        if labels[point] < 0:
            labels[point] = squares.argmin()
        squares[labels[point]] = np.inf
        alternates[point] = squares.argmin()


@compiled_or_plain
def add_up(points: Numbers, labels: Ints, totals: Numbers, sizes: Numbers) -> None:
    for point in range(len(points)):
        sizes[labels[point]] += 1
        for axis in range(len(totals)):
            totals[axis, labels[point]] += points[point, axis]


@compiled_or_plain
def _transfer(fit: Fit, point: int, target: int, visit: int) -> None:
    source = fit.labels[point]
    for cluster, sign in ((source, -1), (target, 1)):
        old = fit.sizes[cluster]
        new = old + sign
        for axis in range(len(fit.centres)):
            fit.centres[axis, cluster] = (
                fit.centres[axis, cluster] * old + sign * fit.points[point, axis]
            ) / new
        fit.sizes[cluster], fit.changed[cluster] = new, visit
        fit.leaving[cluster], fit.joining[cluster] = new / max(new - 1, 1), new / (new + 1)
    fit.labels[point], fit.alternates[point] = target, source


@compiled_or_plain
def optimal_pass(fit: Fit, visit: int, own_visit: int, quiet: int, most: int) -> tuple[int, int]:
    """The moves made, and this stage's visits since the last. The visits so far are given."""
    points, centres, joining, live = fit.points, fit.centres, fit.joining, fit.live_until
    squares, moves = centres[0].copy(), 0
    for point in range(len(points)):
        if quiet == len(points) or moves == most:
            break
        source, alternate, now = fit.labels[point], fit.alternates[point], own_visit + point
        quiet += 1
        if fit.sizes[source] == 1:
            continue
        _squares(points, point, centres, squares)
        target, join = alternate, squares[alternate] * joining[alternate]
        for cluster in range(len(squares)):
            # The first test only saves a division: no size factor is below 1/2.
            if (
                squares[cluster] <= 2 * join
                and squares[cluster] < join / joining[cluster]
                and cluster != source
                and cluster != alternate
                and (now < live[source] or now < live[cluster])
            ):
                target, join = cluster, squares[cluster] * joining[cluster]
        fit.alternates[point] = target
        leave = squares[source] * fit.leaving[source]
        if join < leave:
            record(fit.log, moves, point, target, leave - join)
            _transfer(fit, point, target, visit + point)
            live[source] = live[target] = now + len(points)
            moves, quiet = moves + 1, 0
    return moves, quiet


@compiled_or_plain
def quick_pass(fit: Fit, visit: int, rows: int, quiet: int, most: int) -> tuple[int, int]:
    """Over the first so many rows. The moves made, and the visits since the last."""
    points, centres, changed, moves = fit.points, fit.centres, fit.changed, 0
    for point in range(rows):
        if quiet == len(points) or moves == most:
            break
        # Unsigned, so that the machine code need not allow for indices from the end.
        source, target = np.uintp(fit.labels[point]), np.uintp(fit.alternates[point])
        quiet += 1
        # With both clusters unchanged since, this test could differ from the last by rounding only.
        if max(changed[source], changed[target]) <= visit + point - len(points):
            continue
        x = points[point, 0]
        own, square = (x - centres[0, source]) ** 2, (x - centres[0, target]) ** 2
        for axis in range(1, len(centres)):
            x = points[point, axis]
            own += (x - centres[axis, source]) ** 2
            square += (x - centres[axis, target]) ** 2
        leave = own * fit.leaving[source]
        if square < leave / fit.joining[target] and fit.sizes[source] > 1:
            to = fit.alternates[point]
            record(fit.log, moves, point, to, leave - square * fit.joining[target])
            _transfer(fit, point, to, visit + point)
            moves, quiet = moves + 1, 0
    return moves, quiet


@compiled_or_plain
def macqueen_pass(fit: Fit, most: int) -> int:
    """Each point goes to the first nearest centre, unless it is its cluster's last."""
    points, centres, squares, moves = fit.points, fit.centres, fit.centres[0].copy(), 0
    for point in range(len(points)):
        _squares(points, point, centres, squares)
        source, target = fit.labels[point], squares.argmin()
        if target != source and fit.sizes[source] > 1 and moves < most:
            record(fit.log, moves, point, target, squares[source] - squares[target])
            for cluster, sign in ((source, -1), (target, 1)):
                fit.sizes[cluster] += sign
                for axis in range(len(centres)):
                    away = points[point, axis] - centres[axis, cluster]
                    centres[axis, cluster] += sign * away / fit.sizes[cluster]
            fit.labels[point], moves = target, moves + 1
    return moves
