"""R's ``kmeans``, move for move: its Hartigan-Wong algorithm, and MacQueen's."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple, cast

import numpy as np

from gadget_design.compiled import Function, compiled
from gadget_design.lab import r_kernels
from gadget_design.lab.float_kernels import Ints
from gadget_design.lab.r_kernels import Fit, Numbers

QUICK_SWEEPS = 50
ITERATIONS_EXCEEDED, QUICK_STAGE_ABORTED = 2, 4
# Rounding sends points to and fro, so whole cycles of 1, 2 or 3 sweeps fit into this many.
_SWEEPS_COMPARED = 6


class Ending(NamedTuple):
    iter: int
    ifault: int | None  # None: stopped by the limit on moves, which R does not have
    abort_cause: str | None = None  # as in ``Run``


_machine_code = cache(compiled)


def for_numbers(points: Numbers, kernel: Function) -> Function:
    """As it is for exact numbers, and compiled for floats."""
    return kernel if points.dtype == object else cast(Function, _machine_code(kernel))


def nearest_centres(
    points: Numbers, centres: Numbers, labels: Ints | None = None
) -> tuple[Ints, Ints]:
    """Each point's cluster, unless they are given, and the nearest centre of another."""
    labels = np.full(len(points), -1) if labels is None else labels
    alternates = np.empty_like(labels)
    for_numbers(points, r_kernels.two_nearest)(
        points, np.ascontiguousarray(centres.T), labels, alternates
    )
    return labels, alternates


def means(points: Numbers, labels: Ints, k: int) -> tuple[Numbers, Numbers]:
    """By dimension and cluster; and the sizes."""
    zero = points[0, 0] * 0
    totals, sizes = np.full((points.shape[1], k), zero), np.full(k, zero)
    for_numbers(points, r_kernels.add_up)(points, labels, totals, sizes)
    return totals / sizes, sizes


def fitted(points: Numbers, labels: Ints, alternates: Ints | None, k: int, log: Numbers) -> Fit:
    """R starts from centres, which give the alternates. Without any, the means do."""
    centres, sizes = means(points, labels, k)
    if alternates is None:
        alternates = nearest_centres(points, centres.T, labels)[1]
    alternates = alternates.copy()
    factors = sizes / np.maximum(sizes - 1, 1), sizes / (sizes + 1)
    return Fit(
        points,
        labels,
        alternates,
        centres,
        sizes,
        *factors,
        np.full(k, -1),
        np.zeros(k, np.int64),
        log,
    )


def hartigan_wong(fit: Fit, iter_max: int, most: int, made: Callable[[int], None]) -> Ending:
    """``made`` hears of the moves of each pass, which the fit's log then holds."""
    optimal, quick = (
        for_numbers(fit.points, each) for each in (r_kernels.optimal_pass, r_kernels.quick_pass)
    )
    n, visit, quiet = len(fit.points), 0, 0
    if len(fit.sizes) == 1:
        return Ending(1, 0)
    fit.live_until[:] = n
    met = []
    for iteration in range(1, iter_max + 1):
        moves, quiet = optimal(fit, visit, (iteration - 1) * n, quiet, most)
        made(moves)
        most, visit = most - moves, visit + n
        if quiet == n:
            return Ending(iteration, 0)
        first_quick_visit, still = visit, 0
        for sweep in range(1, QUICK_SWEEPS + 1):
            moves, still = quick(fit, visit, n - (sweep == QUICK_SWEEPS), still, most)
            made(moves)
            most, visit, quiet = most - moves, visit + n, 0 if moves else quiet
            if still == n:
                break
            if not most:
                return Ending(iteration, None)
            if sweep == QUICK_SWEEPS - _SWEEPS_COMPARED:
                earlier = fit.labels.copy()
        else:
            fell = _cost_falls(fit.points, earlier, fit.labels)
            return Ending(iteration, QUICK_STAGE_ABORTED, "progress" if fell else "rounding")
        if len(fit.sizes) == 2:
            return Ending(iteration, 0)
        fit.live_until[fit.changed >= first_quick_visit] = (iteration + 1) * n
        fit.changed[:] = -1
        met.append(hash(fit.labels.tobytes()))
    return _out_of_iterations(met)


def macqueen(fit: Fit, iter_max: int, most: int, made: Callable[[int], None]) -> Ending:
    met = []
    for iteration in range(1, iter_max + 1):
        if not most:
            return Ending(iteration, None)
        if not (moves := for_numbers(fit.points, r_kernels.macqueen_pass)(fit, most)):
            return Ending(iteration, 0)
        made(moves)
        most -= moves
        met.append(hash(fit.labels.tobytes()))
    return _out_of_iterations(met)


def _out_of_iterations(met: list[int]) -> Ending:
    """``met`` has the clustering after each. Only rounding can bring one back."""
    cycles = met[-1] in met[:-1]
    return Ending(len(met) + 1, ITERATIONS_EXCEEDED, "rounding" if cycles else None)


def _cost_falls(points: Numbers, before: Ints, after: Ints) -> bool:
    """In exact arithmetic. The cost is a constant less the sum of |ΣS|²/|S|."""
    moved = before != after

    def explained(labels: Ints) -> Fraction | int:
        clusters = (points[labels == cluster] for cluster in {*before[moved], *after[moved]})
        return sum(
            sum(_exact_sum(axis) ** 2 for axis in rows.T) / Fraction(len(rows)) for rows in clusters
        )

    return explained(after) > explained(before)


def _exact_sum(numbers: Numbers) -> Fraction:
    if numbers.dtype == object:
        return Fraction(numbers.sum())
    fractions, exponents = np.frexp(numbers)
    lowest, total = int(exponents.min()), 0
    # Halves of the mantissas, so that 64 bits hold their sums for each exponent.
    for half, shift in zip(
        divmod((fractions * 2**53).astype(np.int64), 2**27), (27, 0), strict=True
    ):
        sums = np.zeros(exponents.max() - lowest + 1, np.int64)
        np.add.at(sums, exponents - lowest, half)
        total += sum(each << power + shift for power, each in enumerate(sums.tolist()))
    return total * Fraction(2) ** (lowest - 53)
