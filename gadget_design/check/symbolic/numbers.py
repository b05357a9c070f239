"""Exact polynomials in the scale s, with square roots in their coefficients.

A *term* is c·√r·s^k, for a rational c, a whole r ≥ 1 and a whole k of either sign. Terms that
cancel as written do cancel. If no r has a square factor, the converse holds too (Besicovitch,
1940); so only the search needs that, and no check relies on it.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

from gadget_design.model import documents
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Number, simplified
from gadget_design.model.numbers import bounded, integer, rational

DIGITS = 4_000
_MOST_POWER = 300
_MOST_BITS = 2**17


class Polynomial:
    """It mixes with whole numbers and fractions. Without s, it is a *constant*."""

    __slots__ = ("_hash", "terms")

    def __init__(self, terms: Mapping[tuple[int, int], Number]) -> None:
        """From the coefficient of each power and root."""
        self.terms = {term: c for term, c in terms.items() if c}
        self._hash: int | None = None

    def __add__(self, other: "Exact") -> "Polynomial":
        terms = dict(self.terms)
        for term, c in polynomial(other).terms.items():
            terms[term] = terms.get(term, 0) + c
        return Polynomial(terms)

    def __mul__(self, other: "Exact") -> "Polynomial":
        return sum_of_products([(self, other)])

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Polynomial":
        return Polynomial({term: -c for term, c in self.terms.items()})

    def __sub__(self, other: "Exact") -> "Polynomial":
        return self + -other

    def __rsub__(self, other: "Exact") -> "Polynomial":
        return -self + other

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial | int | Fraction):
            return self.terms == polynomial(other).terms
        return NotImplemented

    def __hash__(self) -> int:
        if self._hash is None:
            rational = self.rational
            self._hash = hash(frozenset(self.terms.items()) if rational is None else rational)
        return self._hash

    def __repr__(self) -> str:
        terms = (f"{c}·√{root}·s^{power}" for (power, root), c in sorted(self.terms.items()))
        return " + ".join(terms) or "0"

    @property
    def rational(self) -> Number | None:
        """Its value, if it has neither s nor a root."""
        return self.terms.get((0, 1), 0) if self.terms.keys() <= {(0, 1)} else None

    def coefficients(self) -> dict[int, "Polynomial"]:
        """The constant that goes with each power."""
        by_power: dict[int, dict[tuple[int, int], Number]] = {}
        for (power, root), c in self.terms.items():
            by_power.setdefault(power, {})[0, root] = c
        return {power: Polynomial(terms) for power, terms in by_power.items()}

    def at(self, scale: Fraction) -> "Polynomial":
        """The constant that it is at that scale."""
        powers = [0, *(power for power, _ in self.terms)]
        least, most = min(powers), max(powers)
        top, bottom = scale.as_integer_ratio()
        sums: dict[int, Number] = {}  # in whole numbers, for speed
        for (power, root), c in self.terms.items():
            sums[root] = sums.get(root, 0) + c * top ** (power - least) * bottom ** (most - power)
        unit = top**-least * bottom**most
        return Polynomial({(0, root): Fraction(total, unit) for root, total in sums.items()})

    def sign(self) -> int:
        """Of a constant: by ever closer bounds on its roots."""
        unit = math.lcm(*(c.denominator for c in self.terms.values()))
        whole = [(c.numerator * (unit // c.denominator), r) for (_, r), c in self.terms.items()]
        error = sum(abs(c) for c, _ in whole)
        bits = 32
        while whole:
            estimate = sum(c * math.isqrt(root << 2 * bits) for c, root in whole)
            if abs(estimate) > error:
                return 1 if estimate > 0 else -1
            if (bits := 2 * bits) > _MOST_BITS:
                raise InputError("a number is too near 0 to tell its sign")
        return 0

    def written(self) -> object:
        """For JSON: a rational as text, or else a list of terms as [c, r, k]."""
        if self.rational is not None:
            return str(self.rational)
        return [[str(c), root, power] for (power, root), c in sorted(self.terms.items())]


Exact = Polynomial | int | Fraction


def polynomial(number: Exact) -> Polynomial:
    return number if isinstance(number, Polynomial) else Polynomial({(0, 1): number})


def scale_to_the(power: int) -> Polynomial:
    return Polynomial({(power, 1): 1})


def square_root(root: int) -> Polynomial:
    return Polynomial({(0, root): 1})


def sum_of_products(pairs: Iterable[tuple[Exact, Exact]]) -> Polynomial:
    terms: dict[tuple[int, int], Number] = {}
    for first, second in pairs:
        others = polynomial(second).terms.items()
        for (power, root), c in polynomial(first).terms.items():
            for (other_power, other_root), other_c in others:
                shared = math.gcd(root, other_root)  # √(ga)·√(gb) = g·√(ab)
                term = power + other_power, root * other_root // (shared * shared)
                terms[term] = terms.get(term, 0) + c * other_c * shared
    return Polynomial(terms)


def read_root(written: object, place: str) -> int:
    if (root := integer(written, place, DIGITS)) < 1:
        raise InputError(f"{place}: a root is taken of a positive whole number, not of {root}")
    return root


def read_polynomial(written: object, place: str) -> Polynomial:
    """The reverse of ``written``. No power may be negative."""
    if isinstance(written, str):
        return polynomial(rational(written, place, DIGITS))
    terms = []
    for term in documents.items(written, place):
        if len(documents.items(term, place)) != 3:
            raise InputError(f"{place}: a term is a list of a coefficient, a root and a power")
        c, root, power = term
        key = bounded(power, place, 0, _MOST_POWER), read_root(root, place)
        terms.append((Polynomial({key: 1}), simplified(rational(c, place, DIGITS))))
    return sum_of_products(terms)
