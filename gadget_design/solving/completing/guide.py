"""Rough positions at which the middle works, to guess which further moves will improve."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower


class Guide:
    def __init__(self, plan: Tower, scale: Fraction, values: Sequence[Fraction]) -> None:
        self.plan, self.scale = plan, scale
        self.values = {name: (x,) for name, x in zip(plan.variables, values, strict=True)}
        self._distance = cache(self._new_distance)

    def improves(self, point: Ref, to: Ref, where: Mapping[Ref, Ref]) -> bool:
        """Of a move among points of the gadget, given the cluster of each."""
        source = [each for each in where if where[each] == where.get(point)]
        target = [each for each in where if where[each] == to]
        if len(source) < 2 or not target or point in target or self.plan.weight(point) > 1:
            return False
        method = self.plan.method
        return self._term(point, source, method.leaving) > self._term(point, target, method.joining)

    def _term(self, point: Ref, members: list[Ref], divisor: Callable[[int], int]) -> float:
        weights = [self.plan.weight(each) for each in members]
        distances = (self._distance(point.name, each.up(-point.level)) for each in members)
        offset = sum(weight * x for weight, x in zip(weights, distances, strict=True))
        return offset * offset / divisor(sum(weights))

    def _new_distance(self, name: str, other: Ref) -> float:
        """From a point of the unit gadget."""
        here, there = (
            self.plan.position(p, self.values, self.scale)[0] for p in (Ref(name), other)
        )
        return float(there - here)
