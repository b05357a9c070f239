"""Counts as formulas in m, for people."""

import math
from collections.abc import Iterable
from fractions import Fraction

from gadget_design.check.repeating.growth import Growth
from gadget_design.check.repeating.recurrence import Polynomial, divide, is_root
from gadget_design.model.repeating import Count

Term = tuple[Fraction | int, str]
"""A coefficient, and what it multiplies."""

_LARGEST_WHOLE_ROOT = 10_000


def written_sum(terms: Iterable[Term]) -> str:
    text = ""
    for coefficient, factor in terms:
        if coefficient == 0:
            continue
        if text:
            text += " + " if coefficient > 0 else " - "
        elif coefficient < 0:
            text += "-"
        text += _product(max(coefficient, -coefficient), factor)
    return text or "0"


def _product(number: Fraction | int, factor: str) -> str:
    if number == 1 or not factor:
        return factor or str(number)
    needs_dot = number.denominator > 1 or not factor[0].isalpha()
    return f"{number}·{factor}" if needs_dot else f"{number}{factor}"


def per_level(count: Count) -> str:
    return written_sum([(count.per_level, "m"), (count.more, "")])


def polynomial_text(polynomial: Polynomial) -> str:
    powers = [{0: "", 1: "x"}.get(k, f"x^{k}") for k in reversed(range(len(polynomial)))]
    return written_sum(zip(polynomial, powers, strict=True))


def recurrence_text(length: Growth) -> str:
    return written_sum((-c, f"M(m-{k})") for k, c in enumerate(length.recurrence) if k)


def closed_form(length: Growth) -> str | None:
    """M(m) as powers and a linear term, if all roots are whole and none but 1 comes twice."""
    recurrence = length.recurrence
    largest = min(math.ceil(length.growth), _LARGEST_WHOLE_ROOT)
    roots = [root for root in range(largest, -largest - 1, -1) if is_root(recurrence, root)]
    has_linear_term = 1 in roots and is_root(divide(recurrence, 1).quotient, 1)
    if len(roots) + has_linear_term != len(recurrence) - 1:
        return None
    if has_linear_term:
        roots.remove(1)
    coefficients = {root: _coefficient(length, root) for root in roots}
    terms: list[Term] = [(each, _power_text(root)) for root, each in coefficients.items()]
    if has_linear_term:

        def linear_part(m: int) -> Fraction | int:
            powers = sum(each * root**m for root, each in coefficients.items())
            rest: Fraction | int = length.first_terms[m - length.first_gadgets] - powers
            return rest

        first = length.first_gadgets
        slope = linear_part(first + 1) - linear_part(first)
        terms += [(slope, "m"), (linear_part(first) - slope * first, "")]
    return written_sum(terms)


def _coefficient(length: Growth, root: int) -> Fraction:
    """Of root^m in M(m). The recurrence of the other roots wipes out every power but this one."""
    others = divide(length.recurrence, root).quotient
    left = sum(c * term for c, term in zip(reversed(others), length.first_terms, strict=True))
    return Fraction(left, divide(others, root).remainder * root**length.first_gadgets)


def _power_text(root: int) -> str:
    if root == 1:
        return ""
    return f"{root}^m" if root > 0 else f"({root})^m"
