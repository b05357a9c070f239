"""The shape of a convex body, to guide a search for its whole points. None of it is trusted."""

import math
from collections.abc import Sequence

import numpy as np

from gadget_design.solving.cones.rows import Floats

LEAST_SLACK = 1e-10
_NEWTON_STEPS = 60
_STRIDES = 3.0 ** np.arange(20)
_MOST_SWAPS = 2_000


def in_unit_ball(rows: Floats, radius: float, slack: float | Sequence[float]) -> Floats:
    """Rows for the ball of that radius, each loosened so that no body is flat."""
    loosening = np.maximum(np.divide(slack, radius), LEAST_SLACK)
    # A row that is further out misses the ball anyway.
    return np.column_stack([rows[:, :-1], np.clip(rows[:, -1] / radius, -2, 2) + loosening])


def triangular(matrix: Floats) -> Floats:
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def centre_and_axes(rows: Floats, near: Floats) -> tuple[Floats, Floats]:
    """As ``inner_ellipsoid``, from a point that may lie on the edge or just outside."""
    x = near * min(1, (1 - 1e-10) / max(math.hypot(*near), 0.5))
    loose = rows.copy()
    loose[:, -1] += np.maximum(0, LEAST_SLACK - (rows[:, :-1] @ x + rows[:, -1]))
    return inner_ellipsoid(loose, x)


def inner_ellipsoid(rows: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The analytic centre of the rows within the unit ball, and the axes of an ellipsoid there.

    ``x`` must lie strictly inside.
    """
    for _ in range(_NEWTON_STEPS):
        scaled, room = rows[:, :-1] / (rows[:, :-1] @ x + rows[:, -1])[:, None], 1 - x @ x
        ball = np.vstack([np.sqrt(2 / room) * np.eye(len(x)), 2 * x / room])
        axes = np.linalg.inv(triangular(np.vstack([scaled, ball])))
        pull = (scaled.sum(axis=0) - 2 * x / room) @ axes
        if (decrement := np.sqrt(pull @ pull)) < 0.3:
            break
        # From near the edge, Newton's own step would only creep inwards.
        tried = x + np.outer(_STRIDES / (1 + decrement), axes @ pull)
        slacks = np.column_stack([tried @ rows[:, :-1].T + rows[:, -1], 1 - (tried**2).sum(axis=1)])
        if not (inside := slacks.min(axis=1) > 0).any():
            break
        x = tried[inside][np.log(slacks[inside]).sum(axis=1).argmax()]
    return x, np.asarray(axes, np.float64)


def thin_directions(axes: Floats, start: Floats) -> Floats:
    """Integer forms along which the ellipsoid is narrow, by Lenstra, Lenstra and Lovász."""
    basis, k = start.copy(), 1
    r = triangular((basis @ axes).T)
    for _ in range(_MOST_SWAPS):
        if k >= len(basis):
            break
        for j in reversed(range(k)):
            if multiple := round(r[j, k] / r[j, j]):
                basis[k] -= multiple * basis[j]
                r[:, k] -= multiple * r[:, j]
        if r[k, k] ** 2 + r[k - 1, k] ** 2 >= 0.9 * r[k - 1, k - 1] ** 2:
            k += 1
        else:
            basis[[k - 1, k]] = basis[[k, k - 1]]
            r, k = triangular((basis @ axes).T), max(1, k - 1)
    return basis
