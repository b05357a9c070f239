"""How positions become coordinates: around the centre of the levels, or to fit the points."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from gadget_design.exporting.figures.axis import Axis, fitted_axis, level_axis
from gadget_design.exporting.figures.plane import Plane, fitted_plane, level_plane
from gadget_design.model.gadget import Gadget
from gadget_design.model.plan import Plan


class Framing(NamedTuple):
    axis: Callable[[Gadget, Sequence[Fraction]], Axis]
    plane: Callable[[Gadget, Plan], Plane]


BY_LEVELS = Framing(level_axis, level_plane)
TO_FIT = Framing(fitted_axis, fitted_plane)
