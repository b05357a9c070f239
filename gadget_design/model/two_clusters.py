"""The kind with two clusters in the plane, whatever the number of levels.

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
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Number, Vector
from gadget_design.model.location import Where
from gadget_design.model.repeating import Count, Level, Repeating
from gadget_design.model.steps import Move, Ref, Single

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


@dataclass(frozen=True, repr=False, kw_only=True)
class TwoClusters(Repeating):
    kind: ClassVar[str] = "two-clusters"
    lowest_level: ClassVar[int] = 0
    degree: ClassVar[int] = 4
    total_clusters: ClassVar[int | None] = 2
    # A move that leaves z as far from its threshold may still improve, but we prove no such run.
    proviso: ClassVar[str | None] = "no move that ties"

    gadget: EvenedLevel
    dimension: int = 2

    __hash__ = Repeating.__hash__

    def __post_init__(self) -> None:
        if self.forced:
            raise InputError(
                "forced: with a fixed number of clusters no forced run is exponential, so this "
                "kind has none"
            )

    @property
    def format(self) -> int:
        return 3

    def _own_keys(self) -> Table:
        gadget = self.gadget.to_table()
        return {"total_clusters": 2, "gadget": gadget, "schedule": self._schedule_table()}

    # Unknowns

    @property
    def points(self) -> tuple[str, ...]:
        return self.gadget.points

    @property
    def position_names(self) -> tuple[str, ...]:
        """The two values of each are its step and its threshold."""
        return self.points

    @property
    def linear(self) -> bool:
        return True

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(f"{letter}_{point}" for point in self.points for letter in "wt")

    @property
    def copied_variables(self) -> tuple[str, ...]:
        return self.variables

    def in_variables(self, variable: Ref, scale: Fraction | None) -> dict[str, Number]:
        return {variable.name: self.read_scale(scale) ** variable.level}

    def domain_with(self, changes: object, domain: Domain, place: Where = "") -> Domain:
        result = super().domain_with(changes, domain, place)
        if result.margin:
            raise InputError.at(place or "margin", "a margin does not apply to two clusters")
        return result

    # Levels

    @property
    def least_gadgets(self) -> int:
        return 1

    @property
    def point_count(self) -> Count:
        return Count(self.gadget.size, len(ANCHORS) + 1)

    @property
    def cluster_count(self) -> Count:
        return Count(0, 2)

    @property
    def first_cluster(self) -> Ref:
        """The one that the proof calls A."""
        return Single(self.gadget.clusters[0])

    def level(self, number: int) -> Level:
        return self.gadget

    def clusters(self, gadgets: int) -> list[Ref]:
        return list(map(Single, self.gadget.clusters))

    def start(self, gadgets: int) -> dict[Ref, Ref]:
        first, second = self.clusters(gadgets)
        start = {point: self.usual_start(point) for point in self.points_on(range(gadgets))}
        start[Single("O")] = first if self._first_target(gadgets) == second else second
        surplus = gadgets * self.gadget.surplus
        for number in range(2, 2 + abs(surplus)):
            start[Single(f"O{number}")] = second if surplus > 0 else first
        return start | dict(zip(ANCHORS, (first, second), strict=True))

    def _first_target(self, gadgets: int) -> Ref | None:
        """The cluster that the run's first move goes to."""
        targets = self._first_targets
        for level in range(len(targets) // len(self.procedures), gadgets):
            for name in self.procedures:
                of_steps = (
                    step.to
                    if isinstance(step, Move)
                    else targets.get((step.procedure, level + step.level))
                    for step, _ in self.schedule.body(name, level)
                )
                targets[name, level] = next(filter(None, of_steps), None)
        return targets[self.entry, gadgets - 1]

    @cached_property
    def _first_targets(self) -> dict[tuple[str, int], Ref | None]:
        """By procedure and level."""
        return {}

    # Positions

    @property
    def weighted(self) -> bool:
        return False

    def weight(self, point: Ref) -> int:
        return 1

    def _positions(self, gadgets: int, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]:
        """``position`` gives each moving point's step and threshold."""
        start = self.start(gadgets)
        moving = {point: position(point) for point in self.points_on(range(gadgets))}
        idle = [point for point in start if point not in moving and point not in ANCHORS]
        unit = math.lcm(*(x.denominator for pair in moving.values() for x in pair))
        unstretched = {
            point: (int(-step * threshold * unit**2), int(step * unit))
            for point, (step, threshold) in moving.items()
        }
        unstretched |= {point: (number, 0) for number, point in enumerate(idle)}
        stretch = 1 + sum(abs(x) for x, _ in unstretched.values())  # this is D
        points: dict[Ref, Vector] = {p: (x, stretch * y) for p, (x, y) in unstretched.items()}
        for anchor, sign in zip(ANCHORS, (1, -1), strict=True):
            others = [points[point] for point in unstretched if start[point] == start[anchor]]
            points[anchor] = (
                sign * stretch**2 - sum(x for x, _ in others),
                -sum(y for _, y in others),
            )
        return points
