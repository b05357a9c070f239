"""Comparisons between squared distances, as arrays for compiled code.

A *term* is a factor times the squared distance from a point to the centre of a set. Each
comparison asks one term a to exceed another, b. Its *margin* is (a - b) / (a + b).
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.check.derive import derive
from gadget_design.check.inequality import Rival, Transfer
from gadget_design.check.rivals import rivals_at
from gadget_design.model.model import Model, Ref

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class System(NamedTuple):
    unknown: Ints  # of each point: whose image it is,
    steps: Ints  # and after how many steps of the map
    first_member: Ints  # where each set begins in the next two, and where the last ends
    members: Ints  # an empty set stands for the map's fixed point, the origin
    shares: Floats  # of the set's weight
    term_point: Ints
    term_set: Ints
    factors: Floats
    larger: Ints
    smaller: Ints


class Map(NamedTuple):
    """``matrix``, stretched by e^σ and turned by θ in the first two axes.

    σ and θ follow the positions in a vector of unknowns. The turn must commute with the matrix.
    """

    matrix: Floats
    least_stretch: float = 0.0  # bounds on σ; if they are equal, it stays as it is
    most_stretch: float = 0.0
    turns: bool = False


def model_system(
    model: Model, distance: int, growing: bool, margin: Fraction = Fraction(0)
) -> System:
    """The designed moves; and for forced runs, the rivals up to a distance and at the origin."""
    transfers: list[Transfer] = list(derive(model))
    rivals: Sequence[Rival] = ()
    for apart in range(distance + 1) if model.forced else ():
        rivals = rivals_at(model, apart)
        transfers += rivals
    points: dict[Ref, int] = {}
    sets: dict[tuple[Ref, ...], int] = {(): 0}
    terms: dict[tuple[int, int, float], int] = {}

    def size(members: tuple[Ref, ...]) -> int:
        return sum(map(model.weight, members))

    @cache
    def term(
        point: Ref, members: tuple[Ref, ...], leaving: bool, count: int = 0, times: float = 1
    ) -> int:
        count = count or size(members)
        divisor = model.method.leaving(count) if leaving else model.method.joining(count)
        for each in (point, *members):
            points.setdefault(each, len(points))
        key = points[point], sets.setdefault(members, len(sets)), times * count**2 / divisor
        return terms.setdefault(key, len(terms))

    pairs: dict[tuple[int, int], None] = {}
    for each in transfers:
        if len(each.source) > 1:  # else leaving saves nothing
            saved = term(each.point, each.source, True)
            if isinstance(each, Rival):
                pairs[term(each.point, each.target, False), saved] = None
            else:
                pairs[saved, term(each.point, each.target, False, 0, float(1 + margin))] = None
    inwards = [each for each in rivals if (each.joins.level < each.leaves.level) == growing]
    least = min((size(each.target) for each in inwards), default=1)
    for each in inwards:
        if len(each.source) > 1:
            pairs[term(each.point, (), False, least), term(each.point, each.source, True)] = None
    return System(
        _ints(model.position_names.index(point.name) for point in points),
        _ints(map(model.steps_from_unit, points)),
        _ints(accumulate(map(len, sets), initial=0)),
        _ints(points[point] for members in sets for point in members),
        np.array([model.weight(point) / size(members) for members in sets for point in members]),
        _ints(point for point, _, _ in terms),
        _ints(members for _, members, _ in terms),
        np.array([factor for _, _, factor in terms]),
        _ints(larger for larger, _ in pairs),
        _ints(smaller for _, smaller in pairs),
    )


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)
