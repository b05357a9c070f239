"""On the line and at a fixed scale, each position of a tower is a linear form in the unknowns."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from gadget_design.check.forms import Condition, Form, conditions_on_the_line, primitive
from gadget_design.check.inequality import Transfer
from gadget_design.model.geometry import Number
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower


def point_form(model: Tower, scale: Fraction, point: Ref) -> tuple[Number, ...]:
    """A placed point's position, with its level counted from the unit gadget."""
    coefficients = model.in_variables(Ref(point.name, model.steps_from_unit(point)), scale)
    return tuple(coefficients.get(name, 0) for name in model.variables)


def gap_form(model: Tower, scale: Fraction, left: Ref, right: Ref) -> Form:
    """A form that is positive when ``left`` lies left of ``right``, two points of an instance."""
    of_left = point_form(model, scale, left.up(-1))
    of_right = point_form(model, scale, right.up(-1))
    return primitive(b - a for a, b in zip(of_left, of_right, strict=True))[0]


def conditions(model: Tower, scale: Fraction, transfers: Sequence[Transfer]) -> list[Condition]:
    return conditions_on_the_line(model, transfers, partial(point_form, model, scale))
