"""An instance in two or more dimensions, as floats for drawing."""

from collections.abc import Iterable
from operator import sub
from statistics import fmean
from typing import NamedTuple

from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Vector
from gadget_design.model.plan import Plan
from gadget_design.model.steps import Ref

Spot = tuple[float, float]

_LARGEST = 10**140  # squares of coordinates must stay floats
_PADDING = 1.2


class View(NamedTuple):
    """A square."""

    x: float
    y: float
    radius: float


class Plane:
    """Coordinates count from an origin among the points, so that none is lost to rounding."""

    def __init__(self, gadget: Gadget, plan: Plan, origin: Vector) -> None:
        self.weight = gadget.model.weight
        exact = {p: tuple(map(sub, x, origin)) for p, x in gadget.vectors(plan.gadgets).items()}
        if any(abs(c) > _LARGEST for x in exact.values() for c in x):
            raise InputError(plan.too_large("the positions are too large to be drawn"))
        self.floats = {point: list(map(float, x)) for point, x in exact.items()}
        self.spots = {point: (x[0], x[1]) for point, x in self.floats.items()}

    def centre(self, points: Iterable[Ref]) -> list[float]:
        weights, rows = zip(*((self.weight(p), self.floats[p]) for p in points), strict=True)
        return [fmean(axis, weights) for axis in zip(*rows, strict=True)]

    def projected(self, point: Ref, first: list[float], second: list[float]) -> dict[Ref, Spot]:
        """Onto the plane through a point and two places, the first of them on the left."""
        import numpy as np

        spans = np.array([second, self.floats[point]]) - first
        axes, signs = np.linalg.qr(spans.T)
        axes *= np.where(signs.diagonal() < 0, -1, 1)
        return {p: tuple((np.subtract(x, first) @ axes).tolist()) for p, x in self.floats.items()}

    def view(self, level: int) -> View:
        """Of a level's points, and of those that it works with one level down."""
        near = [spot for point, spot in self.spots.items() if level - 1 <= point.level <= level]
        return square_around(near, _PADDING)


def level_plane(gadget: Gadget, plan: Plan) -> Plane:
    """Around the point that the levels spread out from."""
    if not 1 / _LARGEST < gadget.step.factor ** ((plan.gadgets or 0) // 2) < _LARGEST:
        raise InputError(plan.too_large("the levels differ too much in size to be drawn"))
    return Plane(gadget, plan, gadget.step.fixed_point)


def fitted_plane(gadget: Gadget, plan: Plan) -> Plane:
    return Plane(gadget, plan, gadget.vector(next(iter(plan.start))))


def square_around(spots: list[Spot], padding: float) -> View:
    (left, right), (low, high) = ((min(axis), max(axis)) for axis in zip(*spots, strict=True))
    radius = padding * max(right - left, high - low) / 2 or 1.0
    return View((left + right) / 2, (low + high) / 2, radius)


def cell(centre: Spot, others: Iterable[Spot], corners: list[Spot]) -> list[Spot]:
    """The part of a convex polygon that is nearest to a centre."""
    for other in others:
        excess = [
            sum((2 * p - a - b) * (b - a) for p, a, b in zip(corner, centre, other, strict=True))
            for corner in corners
        ]
        kept = []
        for k, corner in enumerate(corners):
            if (excess[k - 1] > 0) != (excess[k] > 0):
                share, (x, y) = excess[k - 1] / (excess[k - 1] - excess[k]), corners[k - 1]
                kept.append((x + share * (corner[0] - x), y + share * (corner[1] - y)))
            if excess[k] <= 0:
                kept.append(corner)
        corners = kept
    return corners
