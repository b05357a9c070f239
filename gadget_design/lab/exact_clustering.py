"""Hartigan-Wong and Lloyd in exact integers, for instances that outgrow floating point."""

import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gadget_design.lab.instance import ExactInstance
from gadget_design.model.errors import InputError


class Improvement(NamedTuple):
    """An improving move. Points and clusters are numbered from 0."""

    point: int
    source: int
    target: int
    gain: Fraction


PivotRule = Callable[[Sequence[Improvement]], Improvement]
"""Chooses one of all improving moves, which come sorted by point and then by target."""


class ExactClustering:
    def __init__(self, instance: ExactInstance) -> None:
        self.points, self.unit = instance.points, instance.unit
        self.labels = list(instance.labels)
        self.sizes = [0] * len(instance.cluster_names)
        self.totals = [[0] * len(self.points[0]) for _ in self.sizes]
        for point, cluster in enumerate(self.labels):
            self._add(point, cluster, 1)

    def _add(self, point: int, cluster: int, sign: int) -> None:
        self.sizes[cluster] += sign
        total = self.totals[cluster]
        total[:] = [t + sign * x for t, x in zip(total, self.points[point], strict=True)]

    def _offset(self, point: int, cluster: int) -> int:
        """The squared distance to the cluster's centre, times its size squared."""
        size, square = self.sizes[cluster], 0
        for x, total in zip(self.points[point], self.totals[cluster], strict=False):
            square += (size * x - total) ** 2
        return square

    def move(self, point: int, target: int) -> None:
        self._add(point, self.labels[point], -1)
        self._add(point, target, 1)
        self.labels[point] = target

    def improvements(self, point: int) -> Iterator[Improvement]:
        source = self.labels[point]
        leave, saved = self.sizes[source] * (self.sizes[source] - 1), self._offset(point, source)
        if not saved:
            return
        for target, size in enumerate(self.sizes):
            join = size * (size + 1)
            if (
                target != source
                and (gain := saved * join - self._offset(point, target) * leave) > 0
            ):
                yield Improvement(
                    point, source, target, Fraction(gain, leave * join * self.unit**2)
                )

    def all_improvements(self) -> Iterator[Improvement]:
        for point in range(len(self.points)):
            yield from self.improvements(point)

    def nearest(self, point: int) -> int:
        """The cluster with the nearest centre; on a tie, the point's own, or else the first."""
        best = self.labels[point]
        least = self._offset(point, best)
        for cluster, size in enumerate(self.sizes):
            if (offset := self._offset(point, cluster)) * self.sizes[best] ** 2 < least * size**2:
                best, least = cluster, offset
        return best

    def cost(self) -> Fraction:
        squares = sum(x * x for point in self.points for x in point)
        pairs = zip(self.totals, self.sizes, strict=True)
        centred = squares - sum(Fraction(sum(t * t for t in total), size) for total, size in pairs)
        return Fraction(centred, self.unit**2)

    def is_hartigan_optimum(self) -> bool:
        return next(self.all_improvements(), None) is None

    def is_lloyd_optimum(self) -> bool:
        return all(self.nearest(point) == label for point, label in enumerate(self.labels))

    def hartigan(self, rule: str | PivotRule, seed: int, most: int) -> int:
        """Make at most ``most`` moves, and tell how many."""
        draw, last = random.Random(seed), -1
        for made in range(most):
            if (choice := self._choose(rule, draw, last)) is None:
                return made
            self.move(last := choice.point, choice.target)
        return most

    def _choose(self, rule: str | PivotRule, draw: random.Random, last: int) -> Improvement | None:
        def gain(move: Improvement) -> Fraction:
            return move.gain

        if rule == "first":
            return next(self.all_improvements(), None)
        if rule == "sweep":
            count = len(self.points)
            turns = (self.improvements((last + step) % count) for step in range(1, count + 1))
            return next(filter(None, (max(moves, key=gain, default=None) for moves in turns)), None)
        if not (moves := list(self.all_improvements())):
            return None
        if isinstance(rule, str):
            return (
                draw.choice(moves)
                if rule == "random"
                else (max if rule == "best" else min)(moves, key=gain)
            )
        if (choice := rule(tuple(moves))) not in moves:
            raise InputError(
                f"rule: it returned {choice!r}, which is not one of the moves it was given"
            )
        return Improvement(*choice)

    def lloyd(self, most: int) -> tuple[int, int]:
        """Run at most ``most`` rounds; tell the moves and the rounds. A last point never leaves."""
        moves = 0
        for rounds in range(most):
            before = moves
            for point, target in enumerate([self.nearest(p) for p in range(len(self.points))]):
                if target != self.labels[point] and self.sizes[self.labels[point]] > 1:
                    self.move(point, target)
                    moves += 1
            if moves == before:
                return moves, rounds
        return moves, most
