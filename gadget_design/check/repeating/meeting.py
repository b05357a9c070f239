"""Whether the map between levels takes one position to another, and after how many levels."""

import math
from fractions import Fraction

from gadget_design.model.geometry import Similarity, Vector, power


def levels_between(step: Similarity, start: Vector, goal: Vector, least: int) -> int | None:
    """The fewest levels, ``least`` or more, that take ``start`` to ``goal``."""
    if step.matrix == ((1,),) and step.translation[0]:  # a mere shift along the line
        levels, rest = divmod(goal[0] - start[0], step.translation[0])
        return int(levels) if rest == 0 and levels >= least else None
    # These are enough if the map is a reflection, or if the start is the fixed point.
    candidates = [least, least + 1]
    if step.factor != 1 and (before := step.squared_radius(start)):
        # Each level multiplies that squared distance by the factor, so only one number can do.
        ratio = Fraction(step.squared_radius(goal), before)
        levels = _only_exponent(step.factor, ratio)
        candidates = [levels] if step.factor**levels == ratio else []
    return next((n for n in candidates if n >= least and power(step, n)(start) == goal), None)


def _only_exponent(base: Fraction, result: Fraction) -> int:
    """The n ≥ 0 with base^n = result, if there is one. The caller checks it exactly.

    Powers of a fraction in lowest terms stay in lowest terms, so the larger of numerator and
    denominator is raised to the same power. It is at least 2, so rounding cannot miss n.
    """
    return round(math.log(max(result.as_integer_ratio()), max(base.as_integer_ratio())))
