"""What the Coq files of both kinds with levels take from a verdict."""

import math
from fractions import Fraction

from gadget_design.model.gadget import RepeatingGadget
from gadget_design.model.geometry import Number, squared_distance
from gadget_design.model.numbers import log10

NO_BOUND = "coq: the run's length has no lower bound c·λ^m with c > 0 that holds for every m"


def number(value: Number) -> str:
    return f"({value.numerator} # {value.denominator})"


def levels_to_part(gadget: RepeatingGadget) -> int:
    """After so many levels, a point has passed each other point's distance from the fixed point."""
    step = gadget.step
    radii = [
        squared_distance(gadget.coordinates[p], step.fixed_point)
        for p in gadget.model.position_names
    ]
    sizes = [log10(Fraction(radius)) for radius in radii if radius] or [0]
    return 2 + math.ceil((max(sizes) - min(sizes)) / abs(log10(step.factor)))
