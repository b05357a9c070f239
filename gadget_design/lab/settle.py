"""``settle``: a pivot rule for the line whose runs are provably short (docs/settle.md)."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from gadget_design.lab import settle_kernels
from gadget_design.lab.float_kernels import EPSILON, Floats, Ints
from gadget_design.lab.move_log import MoveLog
from gadget_design.lab.r_kernels import Numbers
from gadget_design.lab.r_kmeans import for_numbers
from gadget_design.lab.settle_kernels import LEFT, RIGHT, Line
from gadget_design.model.errors import InputError

DOUBT = 10 * EPSILON  # what a move saves and what it spends are each right to 4 EPSILON
_FLOAT_BITS = 53


def settle(points: Numbers, labels: Ints, most: int, log: MoveLog, unit: int = 1) -> int:
    """Change ``labels`` in place, by at most ``most`` moves. Returns the number of jumps.

    The points are floats within ±1, or Python's integers, which are the true ones times ``unit``.
    """
    if (dimension := points.shape[1]) > 1:
        raise InputError(
            "rule: settle keeps the clusters in their order on the line, and these points have "
            f"{dimension} coordinates; choose one column, or another rule"
        )
    line = sorted_line(points[:, 0], labels, log.rows, unit)

    def stage(kernel: Callable[[Line, int, int], int], where: int) -> int:
        nonlocal most
        moves = for_numbers(points, kernel)(line, where, most) if most else 0
        log.tell(moves)
        most -= moves
        return moves

    for place in range(len(line.listed) - 1):
        stage(settle_kernels.gather, place)
    jumps = 0
    while True:
        for side in (RIGHT, LEFT):
            while stage(settle_kernels.shift, side):
                pass
        if not any(stage(settle_kernels.jump_round, side) for side in (RIGHT, LEFT)):
            break
        jumps += 1
    labels[line.rows] = line.labels
    return jumps


def sorted_line(values: Numbers, labels: Ints, log: Numbers, unit: int = 1) -> Line:
    exact, count = values.dtype == object, labels.max() + 1
    rows = np.argsort(values, kind="stable")
    values = values[rows]
    parts = values[:, None] if exact else _in_parts(values)
    line = Line(
        values=values,
        parts=parts,
        rows=rows,
        labels=labels[rows],
        sizes=np.empty(count, values.dtype),
        sums=np.empty((count, parts.shape[1]), values.dtype),
        reach=np.empty(count, np.int64),
        listed=np.empty(count, np.int64),
        first=np.empty(count + 1, np.int64),
        doubt=0 if exact else DOUBT,
        gain_unit=Fraction(1, unit**2) if exact else 1.0,
        log=log,
    )
    for_numbers(values, settle_kernels.add_up)(line)
    return line


def _in_parts(values: Floats) -> Floats:
    """Cut at the same binary places in all values, so closely that 2n parts add up exactly."""
    bits = _FLOAT_BITS - (2 * len(values)).bit_length()
    parts: list[Floats] = []
    while not parts or values.any():
        scale = 2.0 ** (bits * (len(parts) + 1))
        parts.append(np.trunc(values * scale) / scale)
        values = values - parts[-1]
    return np.stack(parts, axis=1)
