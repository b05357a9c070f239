"""Conditions and facts as in ``check.forms`` and ``check.facts``, with symbolic coefficients."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.inequality import Rival, Transfer
from gadget_design.check.symbolic.numbers import (
    Exact,
    Polynomial,
    scale_to_the,
    square_root,
    sum_of_products,
)
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.method import Method
from gadget_design.model.steps import Ref

SymbolicForm = tuple[Exact, ...]


class SymbolicCondition(NamedTuple):
    """u² > ratio · v², or ≥ if it is not strict."""

    u: SymbolicForm
    v: SymbolicForm
    ratio: Fraction
    strict: bool = True


class SymbolicFact(NamedTuple):
    """``form`` > 0 if strict, else ≥ 0. The form has one more coefficient: its constant term."""

    form: SymbolicForm
    strict: bool


def level_form(variables: Sequence[str], name: str, steps: int) -> SymbolicForm:
    """A variable after so many steps x → s·x + t; or before, if they are negative."""
    powers = range(steps) if steps > 0 else range(steps, 0)
    shift = Polynomial({(power, 1): 1 if steps > 0 else -1 for power in powers})
    coefficients = {TRANSLATION: shift, name: scale_to_the(steps)}
    return tuple(coefficients.get(each, 0) for each in variables)


def combination(parts: Sequence[tuple[Exact, SymbolicForm]]) -> SymbolicForm:
    """The sum of these multiples of forms."""
    factors = [factor for factor, _ in parts]
    columns = zip(*(form for _, form in parts), strict=True)
    return tuple(sum_of_products(zip(factors, column, strict=True)) for column in columns)


def condition_on_the_line(
    transfer: Transfer,
    position: Callable[[Ref], SymbolicForm],
    weight: Callable[[Ref], int],
    method: Method,
) -> SymbolicCondition:
    """With u and v just as ``model.method`` defines them."""

    def offset(cluster: tuple[Ref, ...]) -> tuple[int, SymbolicForm]:
        size = sum(map(weight, cluster))
        members = [(-weight(member), position(member)) for member in cluster]
        return size, combination([(size, position(transfer.point)), *members])

    source_size, u = offset(transfer.source)
    target_size, v = offset(transfer.target)
    ratio = Fraction(method.leaving(source_size), method.joining(target_size))
    if isinstance(transfer, Rival):
        return SymbolicCondition(v, u, 1 / ratio, strict=False)
    return SymbolicCondition(u, v, ratio)


def largest_square(condition: SymbolicCondition, margin: Fraction) -> Fraction:
    """Of a slope that every gadget allows. A margin is asked of moves only."""
    return condition.ratio * (1 + margin) if condition.strict else condition.ratio


def root_facts(
    condition: SymbolicCondition, slope: Fraction, root: int, sign: int
) -> list[SymbolicFact]:
    """For the case that u has this sign: |u| is above slope·√root·|v|, or reaches it."""
    u = sign * slope.denominator, condition.u
    factor = slope.numerator * square_root(root)
    sides = [combination([u, (side * factor, condition.v)]) for side in (-1, 1)]
    if slope**2 * root <= condition.ratio:
        return [SymbolicFact((*form, 0), condition.strict) for form in sides]
    # A margin need only be reached, but u is not 0.
    facts = [SymbolicFact((*form, 0), strict=False) for form in sides]
    return [*facts, SymbolicFact((*combination([u]), 0), condition.strict)]


def gap_facts(gap: SymbolicForm, sign: int) -> list[SymbolicFact]:
    return [SymbolicFact((*(sign * c for c in gap), 0), strict=True)]
