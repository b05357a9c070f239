"""From a model and a spiral of complex numbers to whole positions in the plane."""

import math
from dataclasses import replace
from fractions import Fraction

from gadget_design.check.inequality import terms
from gadget_design.check.tower.coincidence import coincidence
from gadget_design.check.tower.derive import derive
from gadget_design.exploring.by_window.runs import Spiral
from gadget_design.model.domain import Domain
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower

_UNITS = sorted({round(1.1**power) for power in range(200)})


def in_the_plane(model: Tower, spiral: Spiral) -> Solution | None:
    """On the coarsest grid tried on which every move improves and all points are distinct."""
    inequalities, positions = derive(model), spiral.positions(len(model.gadget.points))
    # No move comes near the leaf, so its points only need to keep out of the way.
    leaf = [x for number in range(len(model.leaf.points)) for x in (0, number)]
    for unit in _UNITS:
        real, imaginary = _rounded(unit * spiral.scale)
        values = (*(x for z in positions for x in _rounded(unit * z)), *leaf, 0, 0)
        radius, scale = 10 ** len(str(max(map(abs, values)))), Fraction(1, unit)
        domain = Domain(min=-radius, max=radius, distinct=True)
        turned = replace(
            model,
            dimension=2,
            matrix=((real, -imaginary), (imaginary, real)),
            domain=replace(domain, scale=scale),
        )
        gadget = Solution(turned, scale, values, domain)
        improves = (saved > spent for saved, spent in terms(gadget, inequalities))
        if math.hypot(real, imaginary) > unit and all(improves) and not coincidence(gadget):
            return gadget
    return None


def _rounded(z: complex) -> tuple[int, int]:
    return round(z.real), round(z.imag)
