"""The best rational stand-in for a square root, from below."""

import math
from fractions import Fraction

from gadget_design.check.forms import Condition


def slope_for(condition: Condition, margin: Fraction, largest: int) -> Fraction:
    """A slope whose rows are the condition itself, for integers with |v| up to ``largest``."""
    largest = limit = max(1, largest)
    slope = slope_below(condition.ratio, condition.margin(margin), limit)
    # A rival's rows allow equality, so no such |u|/|v| may be the slope, unless that is exact.
    while not condition.strict and slope.denominator <= largest and slope**2 < condition.ratio:
        limit *= 2
        slope = slope_below(condition.ratio, Fraction(0), limit)
    return slope


def slope_below(ratio: Fraction, margin: Fraction, denominator: int) -> Fraction:
    """The largest n/d, with d ≤ ``denominator``, that every allowed |u|/|v| lies above.

    Allowed means above √ratio, and at least √(ratio · (1 + margin)). No fraction with such a
    denominator lies between the result and the allowed range. So for integers with |v| up to
    ``denominator``, d|u| ≥ n|v| + 1 is the condition itself; for larger v it is a relaxation.
    """
    square = ratio * (1 + margin)
    top, bottom, strict = square.numerator, square.denominator, int(margin > 0)

    def below(n: int, d: int) -> bool:
        return n * n * bottom + strict <= d * d * top

    # Stern-Brocot descent, with the steps in one direction taken in powers of two.
    low_n, low_d = math.isqrt((top - strict) // bottom), 1
    high_n, high_d = low_n + 1, 1
    while low_d + high_d <= denominator:
        raise_low, steps = below(low_n + high_n, low_d + high_d), 1
        while True:
            a, b = (1, steps) if raise_low else (steps, 1)
            n, d = a * low_n + b * high_n, a * low_d + b * high_d
            if d > denominator or below(n, d) != raise_low:
                break
            reached, steps = (n, d), 2 * steps
        if raise_low:
            low_n, low_d = reached
        else:
            high_n, high_d = reached
    return Fraction(low_n, low_d)
