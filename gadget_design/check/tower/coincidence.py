"""Whether two points coincide, for any m. The copies of a weighted point count as one.

Going up a level multiplies the squared distance from the map's fixed point by one factor. So two
positions can meet after only one number of levels. Two points that coincide have copies that do
with the lower one as low as its position is ever taken.
"""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from gadget_design.check.repeating.meeting import levels_between
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

_LEVEL_DIGITS = 4


class Neighbours(NamedTuple):
    """Two placed points, as low and as near as any instance has points of these names."""

    low: Ref
    high: Ref
    endless: bool  # some instance has the second on each higher level too, beside the first


def coincidence(gadget: TowerGadget) -> tuple[Ref, Ref] | None:
    """Two placed points of an instance at one position, on the lowest levels that have any."""
    values = gadget.coordinates
    pairs = []
    for low, high, endless in neighbours(gadget.model):
        apart = max(1, high.level) - max(1, low.level)  # the leaf is not mapped, like level 1
        levels = levels_between(gadget.step, values[high.name], values[low.name], apart)
        if levels == apart or (levels is not None and endless):
            pairs.append((low, high.up(levels - apart)))
    return min(pairs, key=lambda pair: pair[1].level, default=None)


@lru_cache(maxsize=16)
def neighbours(model: Tower) -> list[Neighbours]:
    """For each two names of positions. An instance with two regular levels has them all."""
    first_regular = model.own_lowest + 1
    found: dict[tuple[str, str], Neighbours] = {}
    for top in range(model.least_gadgets - 1, first_regular + model.own_top + 2):
        points = [model.placed(point, top) for point in model.points_on(range(top + 1))]
        for low, high in combinations(points, 2):
            endless = high.level >= first_regular and "@top" not in low.name
            found.setdefault((low.name, high.name), Neighbours(low, high, endless))
    return list(found.values())


def labelled_pair(model: Tower, *labels: str) -> tuple[Ref, Ref] | None:
    """From two labels such as ``p_1`` and ``a@top_2``."""
    points = []
    for label in labels:
        name, _, level = label.rpartition("_")
        if not (level.isdecimal() and len(level) <= _LEVEL_DIGITS):
            return None
        points.append(Ref(name, int(level)))
    first, second = points
    return (first, second) if in_one_instance(model, first, second) else None


def in_one_instance(model: Tower, first: Ref, second: Ref) -> bool:
    """Whether these are two placed points of some instance."""
    highest = max(first.level, second.level)
    points = model.points_on({first.level, second.level})
    tops = range(max(highest, model.least_gadgets - 1), highest + model.least_gadgets)
    return first != second and any(
        {first, second} <= {model.placed(point, top) for point in points} for top in tops
    )
