"""All whole points of a small polytope at once.

In a basis whose first directions are those in which the polytope is thin, few whole values fit
each coordinate. Eliminating the later coordinates (Fourier and Motzkin) gives the range of each,
given the earlier ones. Rows may be dropped on the way, and each is loosened by more than rounding
can cost. So too many points may be returned, but never too few.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from gadget_design.solving.cones.lattice import triangular
from gadget_design.solving.cones.rows import Floats

Whole = NDArray[np.int64]

MOST_POINTS = 40_000
_MOST_ROWS = 60
_RAYS_AN_AXIS = 50
_ROUNDING = 1e-13  # a thousand times that of one operation
_LARGEST = 2**50


def whole_points(
    rows: Floats, radius: float, basis: Floats, centre: Floats, axes: Floats
) -> Whole | None:
    """Those x within the radius that have a·x + c ≥ 0 for all rows (a, c). None if they are many.

    ``basis`` has whole forms, the thinnest first. The ellipsoid of ``centre`` and ``axes`` only
    tells which rows matter most.
    """
    inverse = np.linalg.inv(basis).round()
    reach = np.ceil(np.linalg.norm(basis, axis=1) * (radius + np.linalg.norm(centre))) + 1
    sizes = abs(inverse) @ (reach + abs(basis) @ abs(centre) + 1)
    exact = (abs(basis) @ abs(inverse)).max() < _LARGEST and sizes.max() < _LARGEST
    if not (exact and np.array_equal(basis @ inverse, np.eye(len(basis)))):
        raise FloatingPointError("the basis is too large to invert")
    # From here on, x = origin + inverse·y, and each |y| is within its reach.
    origin = inverse @ (basis @ centre).round()
    slopes, constants = rows[:, :-1], rows[:, -1]
    loosening = _ROUNDING * (abs(slopes) @ sizes + abs(constants))
    system = np.column_stack([slopes @ inverse, constants + slopes @ origin + loosening])
    found = np.zeros((1, 0))
    shadows = _shadows(system, basis @ (centre - origin), basis @ axes)
    for shadow, most in zip(shadows, reach, strict=True):
        low, high = _range(shadow, found, most)
        counts = np.maximum(0, high - low + 1)
        if counts.sum() > MOST_POINTS:
            return None
        each = counts.astype(np.int64)
        steps = np.arange(each.sum()) - np.repeat(each.cumsum() - each, each)
        found = np.column_stack([np.repeat(found, each, axis=0), np.repeat(low, each) + steps])
    points: Whole = (origin + found @ inverse.T).astype(np.int64)
    return points


def _shadows(rows: Floats, centre: Floats, axes: Floats) -> list[Floats]:
    """For each k from 1, rows that hold for the first k coordinates."""
    rows = _facets(rows, centre, axes)
    shadows = [rows]
    for size in reversed(range(1, len(centre))):
        last = rows[:, size]
        up, down = rows[last > 0], rows[last < 0]
        sums = up[:, None] * -down[:, size, None] + down * up[:, size, None, None]
        rows = np.delete(np.vstack([sums.reshape(-1, size + 2), rows[last == 0]]), size, axis=1)
        rows /= abs(rows).max(axis=1, keepdims=True) + 1e-300
        rows = _facets(rows, centre[:size], axes[:size])
        shadows.append(rows)
    return shadows[::-1]


def _facets(rows: Floats, centre: Floats, axes: Floats) -> Floats:
    """The rows that rays from the centre meet first, and most often."""
    if not len(rows):
        return rows
    stretch = triangular(axes.T).T  # takes a ball to the ellipsoid's shadow
    normals = rows[:, :-1] @ stretch
    slacks = np.maximum(rows[:, :-1] @ centre + rows[:, -1], np.linalg.norm(normals, axis=1))
    met = (_rays(len(centre)) @ (normals / (slacks[:, None] + 1e-300)).T).argmin(axis=1)
    numbers, counts = np.unique(met, return_counts=True)
    kept: Floats = rows[numbers[np.argsort(-counts)[:_MOST_ROWS]]]
    return kept


@cache
def _rays(size: int) -> Floats:
    return np.random.default_rng(0).normal(size=(_RAYS_AN_AXIS * size, size))


def _range(rows: Floats, earlier: Floats, reach: float) -> tuple[Floats, Floats]:
    """Of the last coordinate, for each choice of the earlier ones."""

    def most_against(chosen: Floats) -> Floats:
        """How far the coordinate can go against these rows."""
        scaled = chosen / np.maximum(abs(chosen[:, -2:-1]), 1e-200)
        room = earlier @ scaled[:, :-2].T + scaled[:, -1]
        furthest: Floats = np.floor(room.min(axis=1, initial=reach))
        return furthest

    return -most_against(rows[rows[:, -2] > 0]), most_against(rows[rows[:, -2] < 0])
