"""Comparisons between squared distances, as arrays for compiled code.

A *term* is a factor times the squared distance from a point to the centre of a set. Each
comparison asks one term a to exceed another, b. Its *margin* is (a - b) / (a + b).
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.check.inequality import Transfer
from gadget_design.model.model import Model
from gadget_design.model.steps import Ref
from gadget_design.solving.fitting.aims import Aims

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


def model_system(model: Model, aims: Aims, margin: Fraction = Fraction(0)) -> System:
    builder = _Builder(model)
    for move in aims.moves:
        builder.pairs[builder.saved(move), builder.spent(move, float(1 + margin))] = None
    for rival in aims.rivals:
        if len(rival.source) > 1:  # else it saves nothing
            saved = builder.saved(rival)
            builder.pairs[builder.spent(rival), saved] = None
    least = min((builder.size(each.target) for each in aims.inward_rivals), default=1)
    for rival in aims.inward_rivals:
        if len(rival.source) > 1:
            at_origin = builder.term(rival.point, (), least**2 / model.method.joining(least))
            builder.pairs[at_origin, builder.saved(rival)] = None
    return builder.system(aims.power)


class _Builder:
    """Numbers the points, sets and terms as they come."""

    def __init__(self, model: Model) -> None:
        self.model, self.term = model, cache(self._term)
        self.size = cache(lambda members: sum(map(model.weight, members)))
        self.points: dict[Ref, int] = {}
        self.sets: dict[tuple[Ref, ...], int] = {(): 0}
        self.terms: dict[tuple[int, int, float], int] = {}
        self.pairs: dict[tuple[int, int], None] = {}  # the larger term, and the smaller

    def saved(self, transfer: Transfer) -> int:
        size = self.size(transfer.source)
        return self.term(transfer.point, transfer.source, size**2 / self.model.method.leaving(size))

    def spent(self, transfer: Transfer, times: float = 1) -> int:
        size = self.size(transfer.target)
        factor = times * size**2 / self.model.method.joining(size)
        return self.term(transfer.point, transfer.target, factor)

    def _term(self, point: Ref, members: tuple[Ref, ...], factor: float) -> int:
        for each in (point, *members):
            self.points.setdefault(each, len(self.points))
        key = self.points[point], self.sets.setdefault(members, len(self.sets)), factor
        return self.terms.setdefault(key, len(self.terms))

    def system(self, power: Callable[[Ref], int]) -> System:
        model, points, sets = self.model, self.points, self.sets
        return System(
            _ints(model.position_names.index(point.name) for point in points),
            _ints(map(power, points)),
            _ints(accumulate(map(len, sets), initial=0)),
            _ints(points[point] for members in sets for point in members),
            np.array([model.weight(p) / self.size(members) for members in sets for p in members]),
            _ints(point for point, _, _ in self.terms),
            _ints(members for _, members, _ in self.terms),
            np.array([factor for _, _, factor in self.terms]),
            _ints(larger for larger, _ in self.pairs),
            _ints(smaller for _, smaller in self.pairs),
        )


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)
