"""The constructions that a repair has found, to tell whether another is one of them again."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice, permutations

from gadget_design.check.inequality import Inequality
from gadget_design.check.kinds import inequalities
from gadget_design.check.repeating.growth import growth
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.completing.whole_towers import plan_of

_MOST_RENAMINGS = 720

Conditions = frozenset[tuple[Ref, frozenset[Ref], frozenset[Ref]]]
_Construction = tuple[Fraction, list[Conditions]]
"""Its base, and what it asks under each naming of its points."""


class Known:
    def __init__(self, most: int) -> None:
        self.most = most
        self._found: list[_Construction] = []
        self._middles: list[_Construction] = []

    @property
    def is_full(self) -> bool:
        return len(self._found) >= self.most

    def add(self, model: Repeating) -> None:
        self._found.append(_under_all_names(model))
        if plan := plan_of(model):
            self._middles.append(_under_all_names(plan))

    def covers(self, model: Repeating) -> bool:
        """Whether it asks all that a known one asks, under some names, and grows no faster."""
        own, base = _conditions(inequalities(model), {}), growth(model).base
        known = self._middles if isinstance(model, TowerPlan) else self._found
        as_fast = (renamed for known_base, renamed in known if base <= known_base)
        return any(conditions <= own for renamed in as_fast for conditions in renamed)


def _under_all_names(model: Repeating) -> _Construction:
    points = model.gadget.points
    orders = islice(permutations(points), _MOST_RENAMINGS)
    moves = inequalities(model)
    renamed = [_conditions(moves, dict(zip(points, each, strict=True))) for each in orders]
    return growth(model).base, renamed


def _conditions(moves: Iterable[Inequality], names: dict[str, str]) -> Conditions:
    def renamed(point: Ref) -> Ref:
        return Ref(names.get(point.name, point.name), point.level)

    def members(cluster: Iterable[Ref]) -> frozenset[Ref]:
        return frozenset(map(renamed, cluster))

    return frozenset((renamed(m.point), members(m.source), members(m.target)) for m in moves)
