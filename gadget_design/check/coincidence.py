"""Whether two points coincide, for any m. The copies of a weighted point count as one.

Going up a level multiplies the squared distance from the map's fixed point by one factor. So two
positions can meet after only one number of levels. Two points that coincide have copies that do
with the lower one as low as its position is ever taken.
"""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Vector, power, squared_distance
from gadget_design.model.model import Model, Ref


def coincidence(gadget: Gadget) -> tuple[Ref, Ref] | None:
    """Two placed points of an instance at one position, on the lowest levels that have any."""
    x, pairs = gadget.coordinates, []
    for low, high, endless in neighbours(gadget.model):
        least = max(1, high.level) - max(1, low.level)
        steps = levels_between(gadget, x[high.name], x[low.name], least)
        if steps == least or (steps is not None and endless):
            pairs.append((low, high.up(steps - least)))
    return min(pairs, key=lambda pair: pair[1].level, default=None)


@lru_cache(maxsize=16)
def neighbours(model: Model) -> list[tuple[Ref, Ref, bool]]:
    """Each two positions, as low and as near as any instance has them; and whether some instance
    has the second on each higher level too."""
    regular = model.own_lowest + 1

    def placed(top: int) -> list[Ref]:
        return [model.placed(point, top) for point in model.points_on(range(top + 1))]

    found: dict[tuple[str, str], tuple[Ref, Ref, bool]] = {}
    for top in range(model.least_gadgets - 1, regular + model.own_top + 2):
        for low, high in combinations(placed(top), 2):
            endless = high.level >= regular and "@top" not in low.name
            found.setdefault((low.name, high.name), (low, high, endless))
    return list(found.values())


def in_one_instance(model: Model, first: Ref, second: Ref) -> bool:
    """Whether these are two placed points of some instance."""
    highest = max(first.level, second.level)
    points = model.points_on({first.level, second.level})
    tops = range(max(highest, model.least_gadgets - 1), highest + model.least_gadgets)
    return first != second and any(
        {first, second} <= {model.placed(point, top) for point in points} for top in tops
    )


def levels_between(gadget: Gadget, start: Vector, goal: Vector, least: int) -> int | None:
    """The fewest levels, ``least`` or more, that take ``start`` to ``goal``."""
    step = gadget.step
    if step.matrix == ((1,),) and step.translation[0]:
        steps, rest = divmod(goal[0] - start[0], step.translation[0])
        return int(steps) if rest == 0 and steps >= least else None
    tried = [least, least + 1]  # enough if the map is a reflection, or a point is the fixed one
    if step.factor != 1 and (radius := squared_distance(start, step.fixed_point)):
        ratio = Fraction(squared_distance(goal, step.fixed_point), radius)
        # Powers of a fraction in lowest terms stay in lowest terms.
        height, unit = (max(each.as_integer_ratio()) for each in (ratio, step.factor))
        tried = [round(math.log(height, unit))]
    return next((n for n in tried if n >= least and power(step, n)(start) == goal), None)
