"""Facts: what a gadget would have to satisfy, in one case of a certificate."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from gadget_design.check.forms import Condition, Form, negated
from gadget_design.check.side_conditions import side_conditions
from gadget_design.model.domain import Domain
from gadget_design.model.model import Model

SIGNS = {"positive": 1, "negative": -1}


class Fact(NamedTuple):
    """``form`` > 0 if strict, else ≥ 0. The form has one more coefficient: its constant term."""

    form: Form
    strict: bool


def _at_least(model: Model, variable: str, bound: int) -> Fact:
    coefficients = (int(name == variable) for name in model.variables)
    return Fact((*coefficients, -bound), strict=False)


def _at_most(model: Model, variable: str, bound: int) -> Fact:
    return Fact(negated(_at_least(model, variable, bound).form), strict=False)


def domain_facts(model: Model, domain: Domain, scale: Fraction | None) -> list[Fact]:
    """What holds before any case is taken: 1 > 0, the signs, and last the side conditions."""
    facts = [Fact((*[0] * len(model.variables), 1), strict=True)]
    if domain.sign:
        has_the_sign = _at_least if domain.sign > 0 else _at_most
        facts += [has_the_sign(model, name, 0) for name in model.variables]
    for condition in side_conditions(model, domain, scale):
        facts += [Fact(form, strict=condition.relation == ">") for form in condition.sides]
    return facts


def box_facts(model: Model, low: int, high: int) -> list[Fact]:
    facts = []
    for name in model.variables:
        facts += [_at_least(model, name, low), _at_most(model, name, high)]
    return facts


def move_facts(condition: Condition, slope: Fraction, sign: int) -> list[Fact]:
    """For the case that u has this sign. The slope must be at most that of the condition."""
    return [Fact((*form, 0), condition.strict) for form in condition.sides(sign, slope)]


def gap_facts(gap: Form, sign: int) -> list[Fact]:
    """For the case that the gap between two distinct points has this sign."""
    return [Fact((*(sign * c for c in gap), 0), strict=True)]


def split_facts(form: Form, at: int, sign: int) -> list[Fact]:
    """On whole numbers, the form is at least ``at`` + 1, or else it is at most ``at``."""
    return [Fact((*form, -at - 1) if sign > 0 else (*negated(form), at), strict=False)]


def on_integers(fact: Fact) -> Form:
    """A form that is at least 0 on the same whole points, and as tight as can be."""
    *coefficients, constant = fact.form
    if fact.strict:
        constant -= 1
    divisor = math.gcd(*coefficients) or 1
    return (*(c // divisor for c in coefficients), constant // divisor)


def product_fact(first: Fact, second: Fact) -> Fact:
    """The product, by its coefficients for each x_i·x_j with i ≤ j."""
    a = first.form
    b = second.form
    pairs = combinations_with_replacement(range(len(a)), 2)
    form = tuple(a[i] * b[i] if i == j else a[i] * b[j] + a[j] * b[i] for i, j in pairs)
    return Fact(form, first.strict and second.strict)


def gain_fact(condition: Condition) -> Fact:
    """A positive multiple of u² - ratio·v², in the same terms as a product."""
    ratio = condition.ratio
    squares = zip(_squared(condition.u), _squared(condition.v), strict=True)
    form = tuple(ratio.denominator * of_u - ratio.numerator * of_v for of_u, of_v in squares)
    return Fact(form, condition.strict)


def _squared(form: Form) -> Form:
    factor = Fact((*form, 0), strict=False)
    return product_fact(factor, factor).form
