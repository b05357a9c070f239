"""Whether two points coincide, for any m.

With scale s ≠ 1, going up a level multiplies the distance from the fixed point t/(1 - s) by s. So
two points that coincide have copies that do with the lower one on level 1, or in the leaf.
"""

from fractions import Fraction
from itertools import combinations, product

from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref


def coincidence(gadget: Gadget) -> tuple[Ref, Ref] | None:
    """Two points of an instance at one position, on the lowest levels where there are any."""
    model, x = gadget.model, gadget.positions
    pairs = [
        (Ref(low), Ref(high))
        for low, high in combinations(model.leaf.points, 2)
        if x[low] == x[high]
    ]
    for low, high in product(model.points, model.gadget.points):
        steps = _steps(gadget, x[high], x[low], least=int(low == high))
        if steps is not None:
            pairs.append((Ref(low, int(low in model.gadget.points)), Ref(high, 1 + steps)))
    return min(pairs, key=lambda pair: pair[1].level, default=None)


def _steps(gadget: Gadget, start: int, goal: int, least: int) -> int | None:
    """The fewest levels, ``least`` or more, that take ``start`` to ``goal``."""
    scale, shift = gadget.scale, gadget.translation
    if scale == 1:
        if shift == 0:
            return least if start == goal else None
        steps, rest = divmod(goal - start, shift)
        return steps if rest == 0 and steps >= least else None
    fixed = Fraction(shift) / (1 - scale)
    here, there = start - fixed, goal - fixed
    if here == 0 or there == 0:
        return least if here == there else None
    # A power of the scale in lowest terms has a height of at least 2^steps, unless the scale is -1.
    ratio = there / here
    most = max(2, abs(ratio.numerator).bit_length(), ratio.denominator.bit_length())
    return next((steps for steps in range(least, most + 1) if scale**steps == ratio), None)
