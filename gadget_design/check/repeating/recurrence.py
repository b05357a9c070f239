"""Linear recurrences with integer coefficients, and their largest roots.

A polynomial is a tuple of coefficients, the highest power first, and the first is 1. So (1, -1, -1)
is x² - x - 1, and stands for the recurrence M(m) = M(m - 1) + M(m - 2).
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

Polynomial = tuple[int, ...]

PLACES = 6


def guess_recurrence(terms: Sequence[int], prime: int) -> Polynomial:
    """The shortest recurrence modulo a prime (Berlekamp-Massey). The caller must check it."""
    terms = [term % prime for term in terms]
    current = [1]
    order = 0
    # The recurrence from before the order last rose, its error then, and how long ago that was.
    previous = [1]
    previous_error = 1
    gap = 1
    for index in range(len(terms)):
        error = sum(map(mul, current[: order + 1], terms[index::-1])) % prime
        if error:
            factor = error * pow(previous_error, -1, prime) % prime
            mended = current + [0] * (gap + len(previous) - len(current))
            for k, coefficient in enumerate(previous):
                mended[gap + k] = (mended[gap + k] - factor * coefficient) % prime
            if 2 * order <= index:
                order = index + 1 - order
                previous = current
                previous_error = error
                gap = 0
            current = mended
        gap += 1
    padded = (current + [0] * order)[: order + 1]
    return tuple(c - prime if 2 * c > prime else c for c in padded)


def holds(polynomial: Polynomial, terms: Sequence[int]) -> bool:
    """Whether all of these terms obey the recurrence. Too few to try it once do not."""
    order = len(polynomial) - 1
    lowest_first = polynomial[::-1]
    windows = (terms[first : first + order + 1] for first in range(len(terms) - order))
    return len(terms) > order and all(sum(map(mul, lowest_first, each)) == 0 for each in windows)


def times_x_minus_one(polynomial: Polynomial) -> Polynomial:
    return tuple(a - b for a, b in zip((*polynomial, 0), (0, *polynomial), strict=True))


class Division(NamedTuple):
    quotient: Polynomial
    remainder: int  # also the polynomial's value at the root


def divide(polynomial: Sequence[int], root: int) -> Division:
    """By x - root, as in Horner's scheme."""
    partial_values = []
    value = 0
    for coefficient in polynomial:
        value = value * root + coefficient
        partial_values.append(value)
    return Division(tuple(partial_values[:-1]), value)


def is_root(polynomial: Polynomial, root: int) -> bool:
    return divide(polynomial, root).remainder == 0


def exceeds_roots(polynomial: Polynomial, x: Fraction) -> bool:
    """Whether x is above every real root, for the shortest recurrence of a run's length.

    Shift the polynomial by x. If all its coefficients are then positive, no real root is x or more.
    They are if x is above the real part of every root. A sequence with no negative term has a real
    root of the largest modulus (Pringsheim), so for such a sequence the test is exact.
    """
    # With whole coefficients, and its roots multiplied by x's denominator.
    rest = tuple(c * x.denominator**k for k, c in enumerate(polynomial))
    while rest:
        rest, shifted_coefficient = divide(rest, x.numerator)
        if shifted_coefficient <= 0:
            return False
    return True


def largest_root(polynomial: Polynomial, index: int = 1) -> Fraction:
    """The ``index``-th root of the largest root, rounded down to ``PLACES`` decimals."""
    unit = 10**PLACES

    def is_too_large(units: int) -> bool:
        return exceeds_roots(polynomial, Fraction(units, unit) ** index)

    low = 0
    high = unit
    while not is_too_large(high):
        low = high
        high *= 2
    while high - low > 1:
        middle = (low + high) // 2
        if is_too_large(middle):
            high = middle
        else:
            low = middle
    return Fraction(low, unit)
