"""On the line, each position of a tower is a linear form in the unknowns."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from gadget_design.check.checks import InScale
from gadget_design.check.forms import Condition, Form, conditions_on_the_line, primitive
from gadget_design.check.inequality import Transfer
from gadget_design.check.symbolic.facts import (
    SymbolicCondition,
    SymbolicForm,
    combination,
    condition_on_the_line,
    level_form,
)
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


def _symbolic_point(model: Tower, point: Ref) -> SymbolicForm:
    return level_form(model.variables, point.name, model.steps_from_unit(point))


def _symbolic_condition(model: Tower, transfer: Transfer) -> SymbolicCondition:
    position = partial(_symbolic_point, model)
    return condition_on_the_line(transfer, position, model.weight, model.method)


def _symbolic_gap(model: Tower, left: Ref, right: Ref) -> SymbolicForm:
    of_left = _symbolic_point(model, left.up(-1))
    of_right = _symbolic_point(model, right.up(-1))
    return combination([(-1, of_left), (1, of_right)])


IN_SCALE = InScale(
    variable=lambda model, variable: level_form(model.variables, *variable),
    condition=_symbolic_condition,
    gap=_symbolic_gap,
)
