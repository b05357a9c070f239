"""From a model and a spiral of complex numbers to whole positions in the plane."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import chain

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
    inequalities = derive(model)
    for unit in _UNITS:
        real, imaginary = _rounded(unit * spiral.scale)
        if math.hypot(real, imaginary) <= unit:  # rounded like this, the levels do not grow
            continue
        gadget = _on_grid(model, spiral, unit)
        if all(each.gain > 0 for each in terms(gadget, inequalities)) and not coincidence(gadget):
            return gadget
    return None


def _on_grid(model: Tower, spiral: Spiral, unit: int) -> Solution[Tower, Fraction]:
    points = [_rounded(unit * z) for z in spiral.positions(len(model.gadget.points))]
    # No move comes near the leaf, so its points only need to keep out of the way.
    leaf = [(0, number) for number in range(len(model.leaf.points))]
    translation = (0, 0)
    values = tuple(chain(*points, *leaf, translation))
    radius = 10 ** len(str(max(map(abs, values))))
    domain = Domain(min=-radius, max=radius, distinct=True)
    scale = Fraction(1, unit)
    real, imaginary = _rounded(unit * spiral.scale)
    turned = replace(
        model,
        dimension=2,
        matrix=((real, -imaginary), (imaginary, real)),
        domain=replace(domain, scale=scale),
    )
    return Solution(turned, scale, values, domain)


def _rounded(z: complex) -> tuple[int, int]:
    return round(z.real), round(z.imag)
