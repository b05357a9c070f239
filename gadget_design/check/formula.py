"""Counts as formulas in m, for people."""

import math
from collections.abc import Iterable
from fractions import Fraction

from gadget_design.check.growth import Growth
from gadget_design.check.recurrence import Polynomial, divide

Term = tuple[Fraction | int, str]
"""A coefficient, and what it multiplies."""


def written_sum(terms: Iterable[Term]) -> str:
    text = ""
    for coefficient, factor in terms:
        if coefficient:
            number = "" if abs(coefficient) == 1 and factor else str(abs(coefficient))
            needs_dot = number and factor and ("/" in number or not factor[0].isalpha())
            sign = (" + " if coefficient > 0 else " - ") if text else "-" if coefficient < 0 else ""
            text += sign + number + ("·" if needs_dot else "") + factor
    return text or "0"


def per_level(count: tuple[int, int]) -> str:
    return written_sum(zip(count, ("m", ""), strict=True))


def polynomial_text(polynomial: Polynomial) -> str:
    powers = [{0: "", 1: "x"}.get(k, f"x^{k}") for k in reversed(range(len(polynomial)))]
    return written_sum(zip(polynomial, powers, strict=True))


def recurrence_text(length: Growth) -> str:
    return written_sum((-c, f"M(m-{k})") for k, c in enumerate(length.recurrence) if k)


def closed_form(length: Growth) -> str | None:
    """M(m) as powers and a linear term, if all roots are whole and none but 1 comes twice."""
    recurrence, most = length.recurrence, min(math.ceil(length.growth), 10_000)
    roots = [root for root in range(most, -most - 1, -1) if not divide(recurrence, root)[1]]
    twice = 1 in roots and not divide(divide(recurrence, 1)[0], 1)[1]
    if len(roots) + twice != len(recurrence) - 1:
        return None
    powers = {}
    for root in (root for root in roots if not (twice and root == 1)):
        # The other roots' polynomial wipes out every power but this one.
        others = divide(recurrence, root)[0]
        part = sum(c * term for c, term in zip(others[::-1], length.first_terms, strict=True))
        powers[root] = Fraction(part, divide(others, root)[1] * root**length.first_gadgets)
    terms: list[Term] = [
        (c, "" if root == 1 else f"{root}^m" if root > 0 else f"({root})^m")
        for root, c in powers.items()
    ]
    if twice:
        first, second = (
            term - sum(c * root**m for root, c in powers.items())
            for m, term in enumerate(length.first_terms[:2], length.first_gadgets)
        )
        terms += [(second - first, "m"), (first - (second - first) * length.first_gadgets, "")]
    return written_sum(terms)
