"""Linear recurrences with integer coefficients, and their largest roots.

A polynomial is a tuple of coefficients, the highest power first, and the first is 1.
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

Polynomial = tuple[int, ...]

PLACES = 6


def guess_recurrence(terms: Sequence[int], prime: int) -> Polynomial:
    """The shortest recurrence modulo a prime (Berlekamp-Massey). The caller must check it."""
    terms = [term % prime for term in terms]
    current, previous, order, gap, last_error = [1], [1], 0, 1, 1
    for index in range(len(terms)):
        error = sum(map(mul, current[: order + 1], terms[index::-1])) % prime
        if error:
            factor = error * pow(last_error, -1, prime) % prime
            mended = current + [0] * (gap + len(previous) - len(current))
            for k, c in enumerate(previous):
                mended[gap + k] = (mended[gap + k] - factor * c) % prime
            if 2 * order <= index:
                previous, order, gap, last_error = current, index + 1 - order, 0, error
            current = mended
        gap += 1
    padded = (current + [0] * order)[: order + 1]
    return tuple(c - prime if 2 * c > prime else c for c in padded)


def holds(polynomial: Polynomial, terms: Sequence[int]) -> bool:
    order = len(polynomial) - 1
    rising = polynomial[::-1]
    return len(terms) > order and not any(
        sum(map(mul, rising, terms[first : first + order + 1]))
        for first in range(len(terms) - order)
    )


def divide(polynomial: Sequence[int], root: int) -> tuple[Polynomial, int]:
    """The quotient by x - root, and the remainder."""
    result, value = [], 0
    for coefficient in polynomial:
        value = value * root + coefficient
        result.append(value)
    return tuple(result[:-1]), value


def exceeds_roots(polynomial: Polynomial, x: Fraction) -> bool:
    """Whether x is above the real part of every root.

    If it is, the polynomial shifted by x has only positive coefficients; and if it has, no real
    root is x or more. A sequence with no negative term has a real root of the largest modulus
    (Pringsheim), so for its shortest recurrence the test is exact.
    """
    scaled = tuple(c * x.denominator**k for k, c in enumerate(polynomial))
    while scaled:
        scaled, coefficient = divide(scaled, x.numerator)
        if coefficient <= 0:
            return False
    return True


def largest_root(polynomial: Polynomial, index: int = 1) -> Fraction:
    """The ``index``-th root of the largest root, rounded down to ``PLACES`` decimals."""
    unit, low, high = 10**PLACES, 0, 10**PLACES
    while not exceeds_roots(polynomial, Fraction(high, unit) ** index):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        if exceeds_roots(polynomial, Fraction(middle, unit) ** index):
            high = middle
        else:
            low = middle
    return Fraction(low, unit)
