"""An instance in two or more dimensions, as floats for drawing. It shows the first two axes."""

from collections.abc import Iterable
from typing import NamedTuple

from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Vector

Spot = tuple[float, float]

_LARGEST = 10**140  # squares of coordinates must stay floats
_PADDING = 1.2


class View(NamedTuple):
    """A square around one level."""

    x: float
    y: float
    radius: float


class Plane:
    """Coordinates count from the map's fixed point, so that no level is lost to rounding."""

    def __init__(self, gadget: Gadget, gadgets: int) -> None:
        self.origin = gadget.step.fixed_point
        self.spots = {point: self.spot(x) for point, x in gadget.vectors(gadgets).items()}
        if not 1 / _LARGEST < gadget.step.factor ** (gadgets // 2) < _LARGEST:
            raise InputError("gadgets: these levels differ too much in size to be drawn; use fewer")

    def spot(self, position: Vector) -> Spot:
        x, y = (a - b for a, b in zip(position[:2], self.origin, strict=False))
        if x * x + y * y > _LARGEST**2:
            raise InputError("gadgets: these positions are too large to be drawn; use fewer")
        return float(x), float(y)

    def view(self, level: int) -> View:
        """Of a level's points, and of those that it works with one level down."""
        near = [spot for point, spot in self.spots.items() if level - 1 <= point.level <= level]
        (left, right), (low, high) = ((min(axis), max(axis)) for axis in zip(*near, strict=True))
        radius = _PADDING * max(right - left, high - low) / 2 or 1.0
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
