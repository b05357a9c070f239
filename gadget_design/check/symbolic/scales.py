"""Ranges of real scales, and the sign of a polynomial on one."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from gadget_design.check.symbolic.numbers import (
    Polynomial,
    polynomial,
    scale_to_the,
    sum_of_products,
)
from gadget_design.model import documents
from gadget_design.model.numbers import interval

ANY = "any"


class ScaleRange(NamedTuple):
    """All real scales from ``low`` to ``high``; an end that is None is infinite. 0 is no scale."""

    low: Fraction | None = None
    high: Fraction | None = None
    has_low: bool = False
    has_high: bool = False

    @classmethod
    def closed(cls, low: Fraction, high: Fraction) -> "ScaleRange":
        return cls(low, high, has_low=bool(low), has_high=bool(high))

    @classmethod
    def read(cls, written: object, place: str) -> "ScaleRange":
        text = documents.text(written, place)
        return cls() if text == ANY else cls.closed(*interval(text, place))

    def __str__(self) -> str:
        if self.low is None and self.high is None:
            return ANY
        low = "-inf" if self.low is None else self.low
        return f"{low}..{'inf' if self.high is None else self.high}"

    @property
    def ends(self) -> list[Fraction]:
        """Those that belong to it."""
        pairs = (self.low, self.has_low), (self.high, self.has_high)
        return [end for end, belongs in pairs if belongs and end is not None]

    def spans(self, scale: Fraction) -> bool:
        """Whether that lies inside, or is an end."""
        return (self.low is None or self.low <= scale) and (self.high is None or scale <= self.high)

    def side(self, cut: Fraction, sign: int, has_cut: bool) -> "ScaleRange":
        """The part above a scale, or for the sign -1 the part below."""
        has_cut = has_cut and cut != 0
        if sign > 0:
            return self._replace(low=cut, has_low=has_cut)
        return self._replace(high=cut, has_high=has_cut)

    def is_never_negative(self, number: Polynomial) -> bool:
        """True is a proof. On a short enough range, it is true of any positive polynomial."""
        return -1 not in _signs(number, self.low, self.high)

    def is_positive(self, number: Polynomial) -> bool:
        """Likewise."""
        inside = _signs(number, self.low, self.high) == {1}
        return inside and all(number.at(end).sign() > 0 for end in self.ends)


EVERY_SCALE = ScaleRange()


@lru_cache(maxsize=2**12)
def _signs(number: Polynomial, low: Fraction | None, high: Fraction | None) -> set[int]:
    return {c.sign() for c in spread(number, low, high).coefficients().values()}


def spread(number: Polynomial, low: Fraction | None, high: Fraction | None) -> Polynomial:
    """Put s = top/bottom, which runs from low to high as a new variable runs from 0 to ∞.

    The result is the number times a power of the bottom, which is positive.
    """
    coefficients = number.coefficients()
    powers = _powers(low, high, max(coefficients, default=0))
    return sum_of_products((c, powers[power]) for power, c in coefficients.items())


@lru_cache(maxsize=2**8)
def _powers(low: Fraction | None, high: Fraction | None, degree: int) -> list[Polynomial]:
    """top^k · bottom^(degree - k), for each k."""
    first = (-1, 0) if low is None else low.as_integer_ratio()
    last = (1, 0) if high is None else high.as_integer_ratio()
    top, bottom = (a + b * scale_to_the(1) for a, b in zip(first, last, strict=True))
    powers = [polynomial(1)]
    for _ in range(degree):
        powers = [*(each * bottom for each in powers), powers[-1] * top]
    return powers
