"""A clustering in exact integers, for instances that outgrow floating point."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from gadget_design.lab.instance import ExactInstance
from gadget_design.model.method import HARTIGAN, Mass, Method


class Improvement(NamedTuple):
    """An improving move. Points and clusters are numbered from 0."""

    point: int
    source: int
    target: int
    gain: Fraction


class ExactClustering:
    def __init__(self, instance: ExactInstance) -> None:
        self.points, self.unit = instance.points, instance.unit
        self.labels = list(instance.labels)
        self.masses = [Mass(0, (0,) * len(self.points[0]))] * len(instance.cluster_names)
        for point, cluster in enumerate(self.labels):
            self._add(point, cluster, 1)

    def _add(self, point: int, cluster: int, sign: int) -> None:
        size, total = self.masses[cluster]
        moved = [t + sign * x for t, x in zip(total, self.points[point], strict=True)]
        self.masses[cluster] = Mass(size + sign, tuple(moved))

    def move(self, point: int, target: int) -> None:
        self._add(point, self.labels[point], -1)
        self._add(point, target, 1)
        self.labels[point] = target

    def improvements(self, point: int, method: Method = HARTIGAN) -> Iterator[Improvement]:
        source, x = self.labels[point], self.points[point]
        leave, u = method.leaving(self.masses[source].size), self.masses[source].offset(x)
        for target, mass in enumerate(self.masses if u else ()):
            join = method.joining(mass.size)
            if target != source and (gain := u * join - mass.offset(x) * leave) > 0:
                yield Improvement(
                    point, source, target, Fraction(gain, leave * join * self.unit**2)
                )

    def kinds(self) -> Iterator[int]:
        """One point for each position in each cluster: its copies would only do as it does."""
        return iter(
            {key: p for p, key in enumerate(zip(self.points, self.labels, strict=True))}.values()
        )

    def is_optimum(self, method: Method) -> bool:
        return not any(any(self.improvements(point, method)) for point in self.kinds())

    def cost(self) -> Fraction:
        squares = sum(x * x for point in self.points for x in point)
        centred = squares - sum(
            Fraction(sum(t * t for t in total), size) for size, total in self.masses
        )
        return Fraction(centred, self.unit**2)
