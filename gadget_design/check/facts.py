"""Facts: what a gadget on the line would have to satisfy, in one case of a certificate."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from gadget_design.check.forms import Condition, Form, negated, order_forms
from gadget_design.model.domain import Domain
from gadget_design.model.model import Model

SIGNS = {"positive": 1, "negative": -1}


class Fact(NamedTuple):
    """``form`` > 0 if strict, else ≥ 0. The form's last coefficient is its constant term."""

    form: Form
    strict: bool


def _unit(model: Model, name: str, coefficient: int, constant: int = 0) -> Form:
    return (*(coefficient * (other == name) for other in model.variables), constant)


def domain_facts(model: Model, domain: Domain) -> list[Fact]:
    """What holds before any case is taken: 1 > 0, the signs, the fixed values and the order."""
    facts = [Fact(_unit(model, "", 0, 1), True)]
    facts += [
        Fact(_unit(model, name, domain.sign), False) for name in model.variables if domain.sign
    ]
    for name in model.variables:
        if name in domain.fix:
            form = _unit(model, name, 1, -domain.fix[name])
            facts += [Fact(form, False), Fact(negated(form), False)]
    return facts + [Fact((*form, 0), True) for form in order_forms(model, domain.order)]


def box_facts(model: Model, low: int, high: int) -> list[Fact]:
    return [
        Fact(_unit(model, name, sign, -sign * end), False)
        for name in model.variables
        for sign, end in ((1, low), (-1, high))
    ]


def move_facts(condition: Condition, slope: Fraction, sign: int) -> list[Fact]:
    return [Fact((*form, 0), condition.strict) for form in condition.sides(sign, slope)]


def gap_facts(gap: Form, sign: int) -> list[Fact]:
    return [Fact((*(sign * c for c in gap), 0), True)]


def split_facts(form: Form, at: int, sign: int) -> list[Fact]:
    """On whole numbers, the form is above ``at`` or else it is not."""
    return [Fact((*form, -at - 1) if sign > 0 else (*negated(form), at), False)]


def on_integers(fact: Fact) -> Form:
    """A form that is at least 0 on the same whole points, and as tight as can be."""
    *coefficients, constant = fact.form
    divisor = math.gcd(*coefficients) or 1
    return (*(c // divisor for c in coefficients), (constant - fact.strict) // divisor)


def product_fact(first: Fact, second: Fact) -> Fact:
    """The product, by its coefficients for each x_i·x_j with i ≤ j."""
    a, b = first.form, second.form
    pairs = combinations_with_replacement(range(len(a)), 2)
    form = tuple(a[i] * b[j] + (a[j] * b[i] if i != j else 0) for i, j in pairs)
    return Fact(form, first.strict and second.strict)


def gain_fact(condition: Condition) -> Fact:
    """A positive multiple of the gain, in the same terms as a product."""
    u, v = (Fact((*form, 0), False) for form in (condition.u, condition.v))
    squares = zip(product_fact(u, u).form, product_fact(v, v).form, strict=True)
    ratio = condition.ratio
    return Fact(
        tuple(ratio.denominator * a - ratio.numerator * b for a, b in squares), condition.strict
    )
