"""A proof of distinctness that a reader can follow with a calculator.

Write each position's distance from the fixed point as r·F^e, with F the map's stretch and r within
one factor F of 1. Two points can coincide only if their r agree, and e then says at which levels.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.tower.coincidence import neighbours
from gadget_design.model.gadget import RepeatingGadget
from gadget_design.model.geometry import Vector, squared_distance
from gadget_design.model.numbers import log10
from gadget_design.model.steps import Ref


class Radius(NamedTuple):
    value: Fraction
    rest: Fraction  # r; 0 at the fixed point
    power: int  # e


class Distinctness(NamedTuple):
    stretch: Fraction  # F, or its inverse if that is larger; squared off the line, as are the radii
    radii: dict[str, Radius]
    suspects: list[tuple[Ref, Vector, Ref, Vector]]  # the pairs of an instance at one distance

    @property
    def alike(self) -> list[list[str]]:
        """The names that share an r."""
        groups = defaultdict(list)
        for name, radius in self.radii.items():
            groups[radius.rest].append(name)
        return [names for names in groups.values() if len(names) > 1]


def distinctness(gadget: RepeatingGadget) -> Distinctness | None:
    """None if the levels are all of one size."""
    if gadget.step.factor == 1:
        return None
    on_line, origin = gadget.model.dimension == 1, gadget.step.fixed_point
    factor = abs(gadget.scale) if on_line else gadget.step.factor
    stretch, radii = max(factor, 1 / factor), {}
    for name in gadget.model.position_names:
        x = gadget.coordinates[name]
        value = abs(Fraction(x[0] - origin[0] if on_line else squared_distance(x, origin)))
        power = math.floor(log10(value) / log10(stretch)) - 1 if value else 0
        while value >= stretch ** (power + 1):
            power += 1
        radii[name] = Radius(value, value / stretch**power, power)
    suspects = []
    for low, high, endless in neighbours(gadget.model):
        first, second = radii[low.name], radii[high.name]
        steps = (first.power - second.power) * (1 if factor > 1 else -1)
        further = steps - (max(1, high.level) - max(1, low.level))
        if first.rest == second.rest and (further == 0 or (further > 0 and endless)):
            high = high.up(further)
            suspects.append((low, gadget.vector(low.up(-1)), high, gadget.vector(high.up(-1))))
    return Distinctness(stretch, radii, suspects)
