"""One real instance in exact integers, for the simulator.

It has the gain in its own words, and shares none with the derivation that it is a witness for.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref

Block = list[tuple[int, int]]
"""Moves as (point, cluster), by number; (-1, -1) if one of the two does not exist."""


class Clustering:
    """All positions are multiplied by their common denominator. A weighted point is one entry."""

    def __init__(self, gadget: Gadget, gadgets: int) -> None:
        model = gadget.model
        self.positions = gadget.vectors(gadgets)
        self.points = {point: index for index, point in enumerate(self.positions)}
        self.clusters = {name: i for i, name in enumerate(model.clusters(gadgets))}
        self.unit = math.lcm(*(x.denominator for row in self.positions.values() for x in row))
        self.axes = [
            [int(x * self.unit) for x in axis]
            for axis in zip(*self.positions.values(), strict=True)
        ]
        self.weights = [model.weight(point) for point in self.points]
        self.shift = int(model.method.name == "hartigan")
        start = model.start(gadgets)
        if set(start.values()) != set(self.clusters):
            raise InputError(
                f"{model.source}: start: with m = {gadgets} gadgets, a cluster starts "
                "empty, or a point starts in a cluster that does not exist"
            )
        self.where = [self.clusters[start[point]] for point in self.points]
        self.size = [0] * len(self.clusters)
        self.totals = [[0] * len(self.clusters) for _ in self.axes]
        for point, cluster in enumerate(self.where):
            self._add(point, cluster, self.weights[point])

    def _add(self, point: int, cluster: int, copies: int) -> None:
        self.size[cluster] += copies
        for axis, total in zip(self.axes, self.totals, strict=True):
            total[cluster] += copies * axis[point]

    def term(self, point: int, cluster: int) -> tuple[int, int]:
        """What leaving its own cluster saves, or joining another costs; over a divisor."""
        size, square = self.size[cluster], 0
        for axis, total in zip(self.axes, self.totals, strict=False):
            offset = size * axis[point] - total[cluster]
            square += offset * offset
        return square, size * (
            size - self.shift if cluster == self.where[point] else size + self.shift
        )

    def _gain(self, point: int, to: int) -> tuple[int, int]:
        """A numerator, and a denominator that is 0 for a point alone under Hartigan-Wong."""
        (u, leave), (v, join) = self.term(point, self.where[point]), self.term(point, to)
        return u * join - v * leave, leave * join

    def gain(self, point: int, to: int) -> Fraction | None:
        """None for a move that cannot be made at all."""
        if to < 0 or to == self.where[point] or self.size[self.where[point]] == self.weights[point]:
            return None
        numerator, denominator = self._gain(point, to)
        return Fraction(numerator, denominator * self.unit**2)

    def improves(self, point: int, to: int) -> bool:
        return to >= 0 and to != self.where[point] and self._gain(point, to)[0] > 0

    def move(self, point: int, to: int) -> None:
        self._add(point, self.where[point], -self.weights[point])
        self._add(point, to, self.weights[point])
        self.where[point] = to

    def play(self, block: Block) -> int:
        """Make moves for as long as they improve, and tell how many that was."""
        if len(self.axes) == 1 and self.shift:
            return self._play_on_the_line(block)
        for played, (point, to) in enumerate(block):
            if not self.improves(point, to):
                return played
            self.move(point, to)
        return len(block)

    def _play_on_the_line(self, block: Block) -> int:
        """The same for Hartigan-Wong with d = 1, five times as fast for having no inner loop."""
        (xs,), where, size, (total,) = self.axes, self.where, self.size, self.totals
        moves = iter(block)
        for point, to in moves:
            x, source = xs[point], where[point]
            s, t = size[source], size[to]
            u, v = s * x - total[source], t * x - total[to]
            if u * u * (t * t + t) <= v * v * (s * s - s) or source == to or to < 0:
                return len(block) - len(list(moves)) - 1
            where[point], size[source], size[to] = to, s - 1, t + 1
            total[source] -= x
            total[to] += x
        return len(block)

    def numbered(self, point: Ref, to: Ref) -> tuple[int, int]:
        if point in self.points and to in self.clusters:
            return self.points[point], self.clusters[to]
        return -1, -1

    def improving(self) -> Iterator[tuple[int, int]]:
        """Every point against every cluster."""
        clusters = range(len(self.size))
        return ((p, to) for p in range(len(self.where)) for to in clusters if self.improves(p, to))


class Lookout:
    """Plays only while the designed move is the sole improving one.

    Every point is tried against every cluster, but each two sets of members only once.
    """

    def __init__(self, state: Clustering) -> None:
        self.state = state
        self.members: list[frozenset[int]] = [
            frozenset(point for point, own in enumerate(state.where) if own == cluster)
            for cluster in range(len(state.size))
        ]
        self.cluster_of = {members: cluster for cluster, members in enumerate(self.members)}
        self.present = set(self.members)
        self.at_peace: defaultdict[frozenset[int], set[frozenset[int]]] = defaultdict(set)
        self.known: dict[frozenset[int], frozenset[int]] = {}
        self.savings: dict[frozenset[int], list[tuple[int, int, int]]] = {}
        self.improving = set(state.improving())

    def play(self, block: Block) -> int:
        state = self.state
        for played, (point, to) in enumerate(block):
            if self.improving != {(point, to)}:
                return played
            source = state.where[point]
            state.move(point, to)
            self.present -= {self.members[source], self.members[to]}
            for cluster in (source, to):
                members = self.members[cluster] ^ {point}
                # One object for equal sets, so that comparing them is quick.
                self.members[cluster] = members = self.known.setdefault(members, members)
                self.cluster_of[members] = cluster
                self.present.add(members)
            # Nothing else improved before, and all other clusters are as they were.
            self.improving = {*self._exchanges(source), *self._exchanges(to)}
        return len(block)

    def _exchanges(self, cluster: int) -> Iterator[tuple[int, int]]:
        own = self.members[cluster]
        for members in self.present - self.at_peace[own] - {own}:
            other = self.cluster_of[members]
            if found := [*self._leavers(own, other), *self._leavers(members, cluster)]:
                yield from found
            else:
                self.at_peace[own].add(members)

    def _leavers(self, members: frozenset[int], to: int) -> Iterator[tuple[int, int]]:
        state = self.state
        if members not in self.savings:
            self.savings[members] = [(p, *state.term(p, state.where[p])) for p in members]
        for point, saved, leave in self.savings[members]:
            spent, join = state.term(point, to)
            if saved * join > spent * leave:
                yield point, to
