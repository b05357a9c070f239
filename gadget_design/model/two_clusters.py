"""The family with two clusters in the plane, whatever the number of levels.

A gadget's point has a *step* w and a *threshold* t. With the scale s, its copy on level
i = 0, ..., m - 1 has the step W = w·s^i and the threshold T = t·s^i, and lies at

    (-W·T, D·W),    where D is 1 more than the sum of all points' distances from the second axis.

Fractions are scaled away first. The anchors P and Q never move. They make the first cluster's
points sum to (D², 0) at the start, and the second's to (-D², 0). Idle points O, O2, ... lie at
(0, 0), (1, 0), ..., and make the cluster that the first move leaves larger than the other by one.
``check.two_clusters`` says why a move then improves.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError, unknown
from gadget_design.model.geometry import Vector
from gadget_design.model.model import Level, Model, Move, Ref, Single

ANCHORS = Single("P"), Single("Q")
RESERVED = re.compile(r"P|Q|O\d*")


class EvenedLevel(Level):
    @property
    def surplus(self) -> int:
        """How many more points start in the first cluster than in the second."""
        return sum(1 if to.name == self.clusters[0] else -1 for to in self.start.values())

    @property
    def size(self) -> int:
        """With the idle points that make up for the surplus."""
        return len(self.points) + abs(self.surplus)


@dataclass(frozen=True, eq=False, repr=False)
class TwoClusters(Model):
    lowest_level: ClassVar[int] = 0
    total_clusters: ClassVar[int | None] = 2
    degree: ClassVar[int] = 4
    # A move that leaves z as far from its threshold may still improve, but we prove no such run.
    proviso: ClassVar[str | None] = "no move that ties"

    gadget: EvenedLevel

    def __post_init__(self) -> None:
        if self.forced:
            raise InputError(
                "forced: with a fixed number of clusters no forced run is exponential, so this "
                "family has none"
            )

    @property
    def format(self) -> int:
        return 3

    @property
    def least_gadgets(self) -> int:
        return 1

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.points

    @property
    def short_unknowns(self) -> tuple[str, ...]:
        return self.points

    @property
    def position_names(self) -> tuple[str, ...]:
        return self.points

    @property
    def linear(self) -> bool:
        return True

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"{letter}_{point}" for point in self.points for letter in "wt")

    @property
    def point_count(self) -> tuple[int, int]:
        return self.gadget.size, len(ANCHORS) + 1

    @property
    def cluster_count(self) -> tuple[int, int]:
        return 0, 2

    def domain_with(self, changes: object, domain: Domain, place: str = "") -> Domain:
        result = domain.updated(changes, self.variables, place)
        if TRANSLATION in result.fix:
            raise InputError(f"{place or 'fix'}: {unknown('value', 't', self.variables)}")
        if result.margin:
            raise InputError(f"{place or 'margin'}: a margin does not apply to two clusters")
        return result

    def clusters(self, gadgets: int) -> list[Ref]:
        return list(map(Single, self.gadget.clusters))

    def start(self, gadgets: int) -> dict[Ref, Ref]:
        clusters = first, second = self.clusters(gadgets)
        start = {point: self.usual_start(point) for point in self.points_on(range(gadgets))}
        surplus = gadgets * self.gadget.surplus
        homes = [first if self._first_target(gadgets) == second else second]
        homes += [second if surplus > 0 else first] * abs(surplus)
        idle = {Single(f"O{n + 1 if n else ''}"): home for n, home in enumerate(homes)}
        return start | idle | dict(zip(ANCHORS, clusters, strict=True))

    def embedded(self, vectors: dict[Ref, Vector]) -> dict[Ref, Vector]:
        gadgets = len(vectors) // len(self.points)
        start, unit = (
            self.start(gadgets),
            math.lcm(*(x.denominator for v in vectors.values() for x in v)),
        )
        idle = [point for point in start if point not in vectors and point not in ANCHORS]
        flat = {point: (int(-w * t * unit**2), int(w * unit)) for point, (w, t) in vectors.items()}
        flat |= {point: (number, 0) for number, point in enumerate(idle)}
        size = 1 + sum(abs(x) for x, _ in flat.values())
        points: dict[Ref, Vector] = {point: (x, size * y) for point, (x, y) in flat.items()}
        for anchor, sign in zip(ANCHORS, (1, -1), strict=True):
            own = [points[point] for point in flat if start[point] == start[anchor]]
            points[anchor] = sign * size**2 - sum(x for x, _ in own), -sum(y for _, y in own)
        return points

    def _first_target(self, gadgets: int) -> Ref | None:
        """Of the run's first move."""
        targets = self._first_targets
        for level in range(len(targets) // len(self.procedures), gadgets):
            for name in self.procedures:
                found = (
                    step.to if isinstance(step, Move) else targets.get(Ref(*step).up(level))
                    for step, _ in self.body(name, level)
                )
                targets[Ref(name, level)] = next(filter(None, found), None)
        return targets[Ref(self.entry, gadgets - 1)]

    @cached_property
    def _first_targets(self) -> dict[Ref, Ref | None]:
        """By procedure and level."""
        return {}
