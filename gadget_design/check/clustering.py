"""One real instance in exact integers, for the simulator.

It has the gain in its own words, and shares none with the proofs that it is a witness for.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.plan import Block
from gadget_design.model.steps import Ref

NO_SUCH_MOVE = (-1, -1)  # its point or its cluster does not exist


class Clustering:
    """Points and clusters go by their numbers. A weighted point is one entry."""

    def __init__(self, gadget: Gadget, gadgets: int | None) -> None:
        model = gadget.model
        self.plan = gadget.plan(gadgets)
        self.positions = gadget.vectors(gadgets)
        self.points = {point: number for number, point in enumerate(self.positions)}
        self.clusters = {name: number for number, name in enumerate(self.plan.clusters)}
        if set(self.plan.start.values()) != set(self.clusters):
            raise InputError(
                f"{model.source}: start: with m = {gadgets} gadgets, a cluster starts "
                "empty, or a point starts in a cluster that does not exist"
            )
        # All positions are multiplied by their common denominator, and kept axis by axis.
        self.unit = math.lcm(*{x.denominator for row in self.positions.values() for x in row})
        self.axes = [
            [x.numerator * (self.unit // x.denominator) for x in axis]
            for axis in zip(*self.positions.values(), strict=True)
        ]
        self.weights = [model.weight(point) for point in self.points]
        self.foresight = int(model.method.name == "hartigan")  # 0 if centres count as fixed
        self.where = [self.clusters[self.plan.start[point]] for point in self.points]
        self.size = [0] * len(self.clusters)
        self.totals = [[0] * len(self.clusters) for _ in self.axes]  # by axis and cluster
        for point, cluster in enumerate(self.where):
            self._add(point, cluster, self.weights[point])

    def numbered(self, point: Ref, to: Ref) -> tuple[int, int]:
        if point in self.points and to in self.clusters:
            return self.points[point], self.clusters[to]
        return NO_SUCH_MOVE

    def term(self, point: int, cluster: int) -> tuple[int, int]:
        """What leaving its own cluster saves, or joining another costs; over a divisor."""
        size = self.size[cluster]
        square = 0
        for axis, total in zip(self.axes, self.totals, strict=False):
            offset = size * axis[point] - total[cluster]
            square += offset * offset
        is_leaving = cluster == self.where[point]
        size_after = size - self.foresight if is_leaving else size + self.foresight
        return square, size * size_after

    def _gain(self, point: int, to: int) -> tuple[int, int]:
        """A numerator and a denominator. Both are 0 for a point alone under Hartigan-Wong."""
        saved, saved_divisor = self.term(point, self.where[point])
        spent, spent_divisor = self.term(point, to)
        return saved * spent_divisor - spent * saved_divisor, saved_divisor * spent_divisor

    def gain(self, point: int, to: int) -> Fraction | None:
        """None for a move that cannot be made at all."""
        is_alone = self.size[self.where[point]] == self.weights[point]
        if to < 0 or to == self.where[point] or is_alone:
            return None
        numerator, denominator = self._gain(point, to)
        return Fraction(numerator, denominator * self.unit**2)

    def improves(self, point: int, to: int) -> bool:
        return to >= 0 and to != self.where[point] and self._gain(point, to)[0] > 0

    def improving(self) -> Iterator[tuple[int, int]]:
        """Every point against every cluster."""
        for point in range(len(self.where)):
            yield from ((point, to) for to in range(len(self.size)) if self.improves(point, to))

    def move(self, point: int, to: int) -> None:
        self._add(point, self.where[point], -self.weights[point])
        self._add(point, to, self.weights[point])
        self.where[point] = to

    def _add(self, point: int, cluster: int, copies: int) -> None:
        self.size[cluster] += copies
        for axis, total in zip(self.axes, self.totals, strict=True):
            total[cluster] += copies * axis[point]

    def play(self, block: Block) -> int:
        """Make moves for as long as they improve, and tell how many that was."""
        if len(self.axes) == 1 and self.foresight:
            return self._play_on_the_line(block)
        for played, (point, to) in enumerate(block):
            if not self.improves(point, to):
                return played
            self.move(point, to)
        return len(block)

    def _play_on_the_line(self, block: Block) -> int:
        """The same for Hartigan-Wong on the line, five times as fast for having no inner loop."""
        (positions,) = self.axes
        (total,) = self.totals
        where = self.where
        size = self.size
        remaining = iter(block)
        for point, to in remaining:
            x = positions[point]
            source = where[point]
            s = size[source]
            t = size[to]
            u = s * x - total[source]
            v = t * x - total[to]
            if u * u * (t * t + t) <= v * v * (s * s - s) or source == to or to < 0:
                return len(block) - len(list(remaining)) - 1
            where[point] = to
            size[source] = s - 1
            size[to] = t + 1
            total[source] -= x
            total[to] += x
        return len(block)
