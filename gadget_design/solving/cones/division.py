"""Dividing polynomials whose coefficients have square roots. No power may be negative."""

import math
from fractions import Fraction

from gadget_design.check.forms import primitive
from gadget_design.check.symbolic.numbers import Polynomial, polynomial, scale_to_the
from gadget_design.model.geometry import simplified
from gadget_design.stopping import check_deadline


def degree(number: Polynomial) -> int:
    return max((power for power, _ in number.terms), default=-1)


def inverse(constant: Polynomial) -> Polynomial:
    """Multiply by conjugates, each of which removes one root, until a rational is left."""
    result = polynomial(1)
    while (rational := constant.rational) is None:
        factor = 0  # it will divide each root, or be coprime to it
        for _, root in 2 * list(constant.terms):
            if (shared := math.gcd(factor, root)) > 1:
                factor = shared
        terms = constant.terms.items()
        conjugate = Polynomial({term: c if term[1] % factor else -c for term, c in terms})
        result *= conjugate
        constant *= conjugate
    return result * simplified(1 / Fraction(rational))


def monic(number: Polynomial) -> Polynomial:
    return number * inverse(number.coefficients()[degree(number)])


def divided(number: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder, for a divisor whose highest coefficient is 1."""
    quotient = polynomial(0)
    while (excess := degree(number) - degree(divisor)) >= 0:
        step = number.coefficients()[degree(number)] * scale_to_the(excess)
        quotient += step
        number -= step * divisor
    return quotient, number


def common_divisor(first: Polynomial, second: Polynomial) -> Polynomial:
    """The greatest, by Euclid's algorithm. The second must not be 0."""
    while second:
        check_deadline()
        divisor = monic(second)
        first, second = divisor, divided(first, divisor)[1]
    return first


def without_multiple_roots(number: Polynomial) -> Polynomial:
    derivative = Polynomial({(k - 1, root): k * c for (k, root), c in number.terms.items()})
    return divided(number, common_divisor(number, derivative))[0]


def made_whole(numbers: list[Polynomial]) -> list[Polynomial]:
    """Times one positive factor, so that their coefficients are coprime whole numbers."""
    _, factor = primitive(c for number in numbers for c in number.terms.values())
    return [Polynomial({term: c // factor for term, c in each.terms.items()}) for each in numbers]
