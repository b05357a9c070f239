"""Where a refutation holds on the line of scales, and how to cut a range that it covers in part.

A cut is a fraction as a rule. But two refutations may meet at an irrational scale, with no overlap.
Then the cut is a *border*: the sign of a polynomial that has just that root within the range.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gadget_design.check.symbolic.cases import Weight, holds_on
from gadget_design.check.symbolic.facts import SymbolicFact
from gadget_design.check.symbolic.numbers import Polynomial
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.solving.cones.cases import Split
from gadget_design.solving.cones.division import (
    common_divisor,
    divided,
    made_whole,
    without_multiple_roots,
)
from gadget_design.solving.cones.exact import floating
from gadget_design.solving.scales import simplest_between

_ODD_SHARE = Fraction(409, 997)  # so that nothing holds at a sample by accident
_BLUR = 1e-4  # rounding splits a multiple root into several, perhaps complex ones
_SAME = 1e-9
_CLOSE = Fraction(1, 16)  # a cut lies within this share of the way from a root
_BORDER_WIDTH = 0.05  # of a range, before a border is drawn in it
_LEAST_WIDTH = 1e-7

Weights = dict[SymbolicFact, Polynomial]


class Border(NamedTuple):
    """The polynomial is at least 0. That is so from its root on, in the given direction."""

    polynomial: Polynomial
    root: float
    direction: int

    def is_near_a_root_of(self, number: Polynomial) -> bool:
        return any(abs(root - self.root) <= _BLUR * abs(root) for root in _real_roots(number))


class Stretch(NamedTuple):
    """The scales of a case, which lie on one side of 0."""

    scales: ScaleRange
    border: Border | None = None

    @property
    def ends(self) -> tuple[float, float]:
        low, high = float_ends(self.scales)
        if self.border is None:
            return low, high
        _, root, direction = self.border
        return (max(low, root), high) if direction > 0 else (low, min(high, root))

    @property
    def is_empty(self) -> bool:
        return self.border is not None and self.scales.is_positive(-self.border.polynomial)

    def is_narrower(self, share: float) -> bool:
        low, high = float_ends(self.scales)
        return high - low <= share * min(abs(low), abs(high))

    @property
    def sample(self) -> Fraction:
        low, high = self.scales[:2] if self.border is None else map(_near_fraction, self.ends)
        if low is not None and high is not None:
            return low + (high - low) * _ODD_SHARE
        end = low if low is not None else high
        assert end is not None
        return end + (1 if high is None else -1) * (abs(end) + 1) * (1 + _ODD_SHARE)

    def cut(self, at: Fraction, owner: int) -> Split[SymbolicFact]:
        """The cut itself goes to the side with the sign ``owner``. The note gives each side."""

        def side(sign: int) -> Stretch:
            scales = self.scales.side(at, sign, sign == owner)
            is_clear = self.border is None or scales.is_positive(self.border.polynomial)
            return Stretch(scales, None if is_clear else self.border)

        node = {"scale": str(at), "at": "positive" if owner > 0 else "negative"}
        return Split(node, lambda _: [], first=-owner, note=side)

    def bordered(self, border: Polynomial, root: float) -> Split[SymbolicFact]:
        assert self.scales.high is not None
        rising = border.at(self.scales.high).sign()

        def side(sign: int) -> Stretch:
            return Stretch(self.scales, Border(sign * border, root, sign * rising))

        return Split({"border": border.written()}, lambda _: [], note=side)


class Refutation(NamedTuple):
    """Weights that add facts to zero. Floats say that none is negative from low to high."""

    weights: Weights
    facts: frozenset[SymbolicFact]
    low: float
    high: float

    @classmethod
    def around(cls, scale: Fraction, weights: Weights) -> "Refutation":
        """For weights of which none is negative at that scale."""
        roots = [0, *(root for weight in weights.values() for root in _real_roots(weight))]
        low = max((root for root in roots if root <= float(scale)), default=-math.inf)
        high = min((root for root in roots if root >= float(scale)), default=math.inf)
        return cls(weights, frozenset(weights), low, high)

    @property
    def mirrored(self) -> "Refutation":
        """For the facts that hold of the mirror image."""
        weights = {
            SymbolicFact(tuple(-c for c in fact.form), fact.strict): weight
            for fact, weight in self.weights.items()
        }
        return self._replace(weights=weights, facts=frozenset(weights))

    def share_of(self, stretch: Stretch) -> float:
        """The more of it is covered, the higher."""
        low, high = stretch.ends
        return math.atan(min(high, self.high)) - math.atan(max(low, self.low))

    def closing(self, stretch: Stretch) -> dict[SymbolicFact, Weight] | None:
        """Weights that the checker accepts for the whole stretch."""
        low, high = stretch.ends
        if low < self.low - _BLUR * abs(self.low) or high > self.high + _BLUR * abs(self.high):
            return None
        if stretch.border is None:
            weights = {fact: Weight(weight) for fact, weight in self.weights.items()}
        else:
            factored = _factored(tuple(self.weights.values()), stretch.border)
            weights = dict(zip(self.weights, factored, strict=True))
        pairs = [(weight, fact.strict) for fact, weight in weights.items()]
        return weights if holds_on(pairs, stretch.scales) else None

    def split(self, stretch: Stretch) -> Split[SymbolicFact] | None:
        """For a stretch that it does not close, though it holds at its sample. None gives up."""
        scales, scale = stretch.scales, stretch.sample
        low, high = stretch.ends
        if stretch.is_narrower(_LEAST_WIDTH):
            return None
        if scales.ends and self.closing(stretch._replace(scales=ScaleRange(*scales[:2]))):
            # All strict weights vanish at an end, which needs a proof of its own.
            below = stretch._replace(scales=scales._replace(has_high=False))
            at_high = bool(self.closing(below))
            return stretch.cut(scales.ends[-1 if at_high else 0], 1 if at_high else -1)
        for root, end, side in ((self.low, low, 1), (self.high, high, -1)):
            if (root - end) * side > _SAME * abs(root) and (
                split := self._at_root(stretch, root, side)
            ):
                return split
        # The test of signs needs a shorter range.
        if stretch.border is None:
            reach = Fraction(min(abs(float(scale)), high - low) / 4)
            return stretch.cut(simplest_between(scale - reach, scale + reach), 1)
        root = stretch.border.root
        far = max(float_ends(scales), key=lambda end: abs(end - root))
        return stretch.cut(_close_to(root, Fraction(far)), 1 if far > root else -1)

    def _at_root(self, stretch: Stretch, root: float, side: int) -> Split[SymbolicFact] | None:
        """It holds on the given side of that root."""
        scale, scales = stretch.sample, stretch.scales
        plain = Fraction(root).limit_denominator(1_000)
        is_near = abs(plain - root) < min(_BLUR * abs(root), abs(scale - root) / 2)
        if is_near and not all(weight.at(plain) for weight in self.weights.values()):
            is_inside = scales.spans(plain) and plain not in scales[:2]
            return stretch.cut(plain, side) if is_inside else None
        if stretch.border is None and stretch.is_narrower(_BORDER_WIDTH):
            border = min((w for w in self.weights.values() if root in _real_roots(w)), key=_size)
            if len(_roots_within(border, scales)) > 1:
                border = without_multiple_roots(border)
            if len(roots := _roots_within(border, scales)) == 1:
                return stretch.bordered(made_whole([border])[0], roots[0])
        if stretch.border and abs(root - stretch.border.root) < _BLUR * abs(root):
            return None
        return stretch.cut(_close_to(root, scale), side)


@lru_cache(maxsize=2**8)
def _factored(weights: tuple[Polynomial, ...], border: Border) -> list[Weight]:
    """A multiple of the weights, each as a power of the border times what does not vanish there."""
    factors, powers = list(weights), [0] * len(weights)
    for number in range(len(weights)):
        while border.is_near_a_root_of(factors[number]):
            shared = common_divisor(factors[number], border.polynomial)
            if not border.is_near_a_root_of(shared):
                break
            # Each is multiplied by the rest of the border, which completes it in this one.
            rest = divided(border.polynomial, shared)[0]
            sign = rest.at(Fraction(border.root)).sign()
            quotient = divided(factors[number], shared)[0]
            factors = [each * rest * sign for each in factors]
            factors[number] = quotient * sign
            factors = made_whole(factors)
            powers[number] += 1
    return [Weight(each, k - min(powers)) for each, k in zip(factors, powers, strict=True)]


def float_ends(scales: ScaleRange) -> tuple[float, float]:
    low, high, *_ = scales
    return -math.inf if low is None else float(low), math.inf if high is None else float(high)


def _near_fraction(number: float) -> Fraction:
    return Fraction(number).limit_denominator(10**7)


def _close_to(root: float, towards: Fraction) -> Fraction:
    step = (towards - Fraction(root)) * _CLOSE
    return simplest_between(*sorted([Fraction(root) + step / 64, Fraction(root) + step]))


def _size(number: Polynomial) -> int:
    return len(number.terms)


def _roots_within(number: Polynomial, scales: ScaleRange) -> list[float]:
    low, high = float_ends(scales)
    return [root for root in _real_roots(number) if low <= root <= high]


@lru_cache(maxsize=2**10)
def _real_roots(number: Polynomial) -> list[float]:
    """Those other than 0."""
    coefficients = number.coefficients()
    powers = range(max(coefficients), min(coefficients) - 1, -1)
    roots = np.roots(floating([coefficients.get(power, 0) for power in powers], 1))
    return [float(root.real) for root in roots if abs(root.imag) <= _BLUR * abs(root)]
