"""The bound with which Coq rules out all moves between clusters that lie far apart.

For any *tilt* t > 0 and the fixed point z, |x - c|² ≥ (1 - t)·|x - z|² + (1 - 1/t)·|c - z|². Each
further level multiplies one of the two terms by the same factor. So if the bound holds at some
distance and in the limit, it holds at all greater ones.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from gadget_design.exporting.coq.stacks import Members
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.geometry import squared_distance
from gadget_design.model.method import Mass
from gadget_design.model.steps import Ref

WIDEST_SPAN = 60
_TILTS = [Fraction(2) ** k for n in range(1, 13) for k in (-n, n)]


class Bound(NamedTuple):
    tilt: Fraction
    lightest: Fraction  # the least factor of the squared distance in what joining costs
    offset: Fraction  # the least (1 - 1/t)·|c - z|²


class Far(NamedTuple):
    span: int
    down: Bound
    up: Bound


class Radii:
    """Of some clusters on the checker's level 0. All are squared."""

    def __init__(self, gadget: TowerGadget, clusters: Iterable[Members]) -> None:
        model, origin = gadget.model, gadget.step.fixed_point
        self.movers: set[tuple[Fraction, Fraction]] = set()  # a radius, and what leaving saves
        self.centres: set[Fraction] = set()
        self.lightest = Fraction(1)
        for members in filter(None, clusters):
            points = [
                gadget.vector(Ref(model.position_names[n], k - model.reach.up)) for n, k in members
            ]
            mass = Mass.of((1, x) for x in points)
            self.centres.add(Fraction(mass.offset(origin), mass.size**2))
            self.lightest = min(
                self.lightest, Fraction(mass.size**2, model.method.joining(mass.size))
            )
            self.movers |= {
                (Fraction(squared_distance(x, origin)), model.method.saved(x, mass))
                for x in set(points)
            }


def far_bounds(gadget: TowerGadget, highs: Radii, lows: Radii, span: int) -> Far | None:
    factor = gadget.step.factor
    down, up = (
        _bound(highs, factor**span, lows, 1, factor > 1),
        _bound(lows, 1, highs, factor**span, factor < 1),
    )
    return Far(span, down, up) if down and up else None


def _bound(
    sources: Radii, size: Fraction | int, targets: Radii, other_size: Fraction | int, outer: bool
) -> Bound | None:
    """``outer``: more levels between them make the sources larger beside the targets."""
    lightest, ends = targets.lightest, [end(targets.centres, default=0) for end in (min, max)]
    for tilt in _TILTS:
        offset = min((1 - 1 / tilt) * other_size * radius for radius in ends)
        own = size * min(
            (lightest * (1 - tilt) * radius - saved for radius, saved in sources.movers), default=1
        )
        if own + lightest * offset > 0 and (own if outer else offset) >= 0:
            return Bound(tilt, lightest, offset)
    return None
