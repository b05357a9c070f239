"""Sets of scales."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from gadget_design.check.repeating.growth import growth
from gadget_design.check.symbolic.scales import ANY
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import Rational, bounded, interval, nonzero_scale, scale_order
from gadget_design.model.plain import without_labels
from gadget_design.model.repeating import Repeating

MAX_SCALES = 1_000
_USUAL_SIZES = (2, 3, 4, 5, 6, 7, 8, 10, 16, 32, Fraction(5, 2), Fraction(3, 2))

Scales = Rational | Iterable[Rational] | None


def read_scales(model: Repeating, scale: Scales, denominator: int = 1) -> list[Fraction]:
    """One scale, several, or a range ``LO..HI``; the smallest in size first, positive first."""
    denominator = bounded(denominator, "denominator", 1, MAX_SCALES)
    given: Iterable[Fraction]
    if isinstance(scale, str) and (".." in scale or "\u2026" in scale):
        low, high = interval(scale, "scale")
        given = (
            Fraction(n, d)
            for d in range(1, denominator + 1)
            for n in range(math.ceil(low * d), math.floor(high * d) + 1)
            if n and model.allows(Fraction(n, d))
        )
    elif isinstance(scale, Iterable) and not isinstance(scale, str):
        given = map(nonzero_scale, without_labels(scale))
    else:
        given = [model.chosen_scale(scale)]
    scales = set()
    for each in given:
        scales.add(model.chosen_scale(each))
        if len(scales) > MAX_SCALES:
            raise InputError(f"scale: that is more than the limit of {MAX_SCALES:,} scales")
    if not scales:
        raise InputError("scale: the range holds no scale; widen it, or raise the denominator")
    growth(model)  # refuses a schedule beyond the limits before any time is spent on it
    return sorted(scales, key=scale_order)


def is_any(scale: Scales) -> bool:
    return isinstance(scale, str) and scale.strip().lower() == ANY


def usual_scales(model: Repeating) -> list[Fraction]:
    """The model's own, and then a dozen of each sign."""
    usual = (Fraction(sign * size) for size in _USUAL_SIZES for sign in (1, -1))
    return list(dict.fromkeys(filter(None, [model.domain.scale, *usual])))


def approximations(scale: float | Fraction, largest_denominator: int) -> Iterator[Fraction]:
    """Its ancestors in the Stern-Brocot tree: the simplest of any interval around it is one."""
    sign, size = (1 if scale > 0 else -1), abs(Fraction(scale))
    low, high = Fraction(math.floor(size)), Fraction(math.floor(size) + 1)
    yield from (sign * low, sign * high)
    steps = 1
    while (denominator := low.denominator + high.denominator) <= largest_denominator:
        middle = Fraction(low.numerator + high.numerator, denominator)
        low, high = (middle, high) if middle <= size else (low, middle)
        # A long walk towards one end is only sampled.
        if steps < 32 or steps.bit_count() == 1 or abs(middle - size) * denominator**2 < 1:
            yield sign * middle
        steps += 1


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator from ``low`` to ``high``, both of one sign."""
    if high < 0:
        return -simplest_between(-high, -low)
    if (whole := math.ceil(low)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / simplest_between(1 / (high - whole + 1), 1 / (low - whole + 1))
