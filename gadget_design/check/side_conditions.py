"""A domain's conditions on the values, as forms. ``fix`` and ``order`` spell ``require``."""

import math
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.forms import Form, dot, negated, primitive
from gadget_design.model.domain import Domain
from gadget_design.model.geometry import Number
from gadget_design.model.linear import ONE, Linear
from gadget_design.model.model import Model


class SideCondition(NamedTuple):
    """``form`` = 0, > 0 or >= 0. The form has one more coefficient: its constant term."""

    text: str
    form: Form
    relation: str

    def holds(self, values: tuple[int, ...]) -> bool:
        value = dot(self.form, (*values, 1))
        return {"=": value == 0, ">": value > 0, ">=": value >= 0}[self.relation]

    @property
    def sides(self) -> list[Form]:
        """Forms that must all be at least 0; or above 0, if the relation is >."""
        return [self.form, negated(self.form)] if self.relation == "=" else [self.form]

    def misses(self, low: Number | float, high: Number | float) -> bool:
        """Whether it fails for all values from ``low`` to ``high``, which may be infinite."""

        def greatest(form: Form) -> Number | float:
            *coefficients, constant = form
            ends = [high if c > 0 else low for c in coefficients if c]
            if math.inf in map(abs, ends):
                return math.inf
            return constant + sum(
                c * end for c, end in zip(filter(None, coefficients), ends, strict=True)
            )

        return any(greatest(form) < 0 for form in self.sides)


def side_conditions(model: Model, domain: Domain, scale: Fraction | None) -> list[SideCondition]:
    return [_at_scale(each, model, scale) for each in model.linear_conditions(domain)]


def _at_scale(condition: Linear, model: Model, scale: Fraction | None) -> SideCondition:
    form: dict[str, Number] = dict.fromkeys(model.variables, 0)
    for term, coefficient in condition.terms.items():
        if term != ONE:
            for variable, factor in model.in_variables(term, scale).items():
                form[variable] += coefficient * factor
    whole, _ = primitive([*form.values(), condition.terms.get(ONE, 0)])
    return SideCondition(condition.text, whole, condition.relation)
