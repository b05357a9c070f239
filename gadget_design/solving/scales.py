"""Sets of scales."""

import math
from collections.abc import Iterable
from fractions import Fraction

from gadget_design.check.repeating.growth import growth
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import Rational, bounded, interval, nonzero_scale, scale_order
from gadget_design.model.plain import without_labels
from gadget_design.model.repeating import Repeating

MAX_SCALES = 1_000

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


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator from ``low`` to ``high``, both of one sign."""
    if high < 0:
        return -simplest_between(-high, -low)
    if (whole := math.ceil(low)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / simplest_between(1 / (high - whole + 1), 1 / (low - whole + 1))
