"""Towers: the paper's kind, in which each level has clusters of its own.

An instance with m gadgets has the *leaf* on level 0, and copies of the gadget on levels 1 to m - 1.
Level 1 is the *unit gadget*: its points lie at the values themselves, as the leaf's do.

The lowest and the top levels may have positions of their own. A *placed* point is named after the
position that it takes there, such as ``p@1`` or ``p@top``.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple

from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.geometry import Matrix, Number, Vector, power
from gadget_design.model.numbers import written_numbers
from gadget_design.model.repeating import Count, Level, Repeating
from gadget_design.model.steps import Ref


class Reach(NamedTuple):
    """How many levels below, and how many above, its own a point can ever be."""

    down: int
    up: int

    @property
    def span(self) -> int:
        """Two points in one cluster are at most so many levels apart."""
        return self.down + self.up


@dataclass(frozen=True, repr=False, kw_only=True)
class Tower(Repeating):
    kind: ClassVar[str] = "tower"
    lowest_level: ClassVar[int] = 1
    degree: ClassVar[int] = 1
    total_clusters: ClassVar[int | None] = None

    leaf: Level
    top_start: dict[Ref, Ref] = field(default_factory=dict)  # with levels counted from the top
    matrix: Matrix | None = None
    own_lowest: int = 0  # how many levels above the leaf have positions of their own
    own_top: int = 0

    __hash__ = Repeating.__hash__

    @property
    def format(self) -> int:
        has_own_levels = self.own_lowest or self.own_top
        is_plain = self.dimension == 1 and not (self.forced or self.weighted or has_own_levels)
        return 1 if is_plain and not self.schedule.renames else 2

    def _own_keys(self) -> Table:
        keys: Table = {}
        if self.format > 1:
            keys = {"method": self.method.name, "forced": self.forced, "dimension": self.dimension}
        if self.matrix:
            keys["matrix"] = list(map(written_numbers, self.matrix))
        keys["gadget"] = self.gadget.to_table()
        keys["leaf"] = self.leaf.to_table()
        if self.own_lowest or self.own_top:
            keys["gadget"]["own"] = {"lowest": self.own_lowest, "top": self.own_top}
        if self.top_start:
            keys["top"] = {"start": {str(point): str(to) for point, to in self.top_start.items()}}
        return keys | {"schedule": self._schedule_table()}

    # Unknowns

    @property
    def points(self) -> tuple[str, ...]:
        return self.gadget.points + self.leaf.points

    @cached_property
    def position_names(self) -> tuple[str, ...]:
        top = self.own_lowest + self.own_top  # of the instance that has only own levels
        own = (self.placed(point, top).name for point in self.points_on(range(1, top + 1)))
        return (*self.points, *own)

    @property
    def unknowns(self) -> tuple[str, ...]:
        return (*self.position_names, TRANSLATION)

    @property
    def short_unknowns(self) -> tuple[str, ...]:
        return (*self.position_names, TRANSLATION if "t" in self.points else "t")

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {"t": TRANSLATION} | {name: name for name in self.unknowns}

    @property
    def copied_variables(self) -> tuple[str, ...]:
        return self.gadget.points

    def in_variables(self, variable: Ref, scale: Fraction | None) -> dict[str, Number]:
        if variable.level == 0:
            return {variable.name: 1}
        # With the translation 1, the map's own translation is that unknown's coefficient.
        mapped = power(self.step(self.read_scale(scale), (1,)), variable.level)
        return {variable.name: mapped.matrix[0][0], TRANSLATION: mapped.translation[0]}

    # Levels

    @property
    def least_gadgets(self) -> int:
        """The smallest instance has every level with positions of its own."""
        return max(2, 1 + self.own_lowest + self.own_top)

    @property
    def point_count(self) -> Count:
        return Count(self.gadget.size, self.leaf.size - self.gadget.size)

    @property
    def cluster_count(self) -> Count:
        per_level = len(self.gadget.clusters)
        return Count(per_level, len(self.leaf.clusters) - per_level)

    def level(self, number: int) -> Level:
        return self.gadget if number >= 1 else self.leaf

    def clusters(self, gadgets: int) -> list[Ref]:
        return [Ref(name, level) for level in range(gadgets) for name in self.level(level).clusters]

    def start(self, gadgets: int) -> dict[Ref, Ref]:
        start = {point: self.usual_start(point) for point in self.points_on(range(gadgets))}
        top = gadgets - 1
        for point, cluster in self.top_start.items():
            # A small instance has no room for the deeper parts of the top's start.
            if top + point.level >= 1 and top + cluster.level >= 0:
                start[point.up(top)] = cluster.up(top)
        return start

    @cached_property
    def reach(self) -> Reach:
        placements = [*self.schedule.placements, *self.top_start.items()]
        offsets = [to.level - point.level for point, to in placements]
        offsets += [to.level for part in (self.gadget, self.leaf) for to in part.start.values()]
        return Reach(down=-min(0, *offsets), up=max(0, *offsets))

    @cached_property
    def top_depth(self) -> int:
        """How many levels below the top its start reaches."""
        return max((-point.level for point in self.top_start), default=0)

    @property
    def first_regular_level(self) -> int:
        """From here up, raising the points and the top by a level changes nothing but the scale."""
        return max(
            self.schedule.last_base_level + 1,  # above the leaf and all base cases
            self.own_lowest + 1,  # above the levels with positions of their own
            self.least_gadgets - 1,  # an instance with its top here exists
            self.reach.down,  # and no entry of its top's start is skipped for want of room
        )

    # Positions

    @property
    def weighted(self) -> bool:
        return bool(self.gadget.weights or self.leaf.weights)

    def weight(self, point: Ref) -> int:
        name = point.name.partition("@")[0]
        return self.gadget.weights.get(name) or self.leaf.weights.get(name, 1)

    def placed(self, point: Ref, top: int) -> Ref:
        """A point of the instance with that top level, under the name of its position."""
        if 0 < point.level <= self.own_lowest:
            return Ref(f"{point.name}@{point.level}", point.level)
        below_top = top - point.level
        if 0 <= below_top < self.own_top:
            return Ref(f"{point.name}@top{-below_top or ''}", point.level)
        return point

    @property
    def turn(self) -> Matrix:
        return self.matrix or super().turn

    def steps_from_unit(self, point: Ref) -> int:
        """The leaf counts as level -1 there, but is not mapped."""
        return point.level + 1 if point.name in self.leaf.points else point.level

    def _positions(self, gadgets: int, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]:
        points = self.points_on(range(gadgets))
        return {point: position(self.placed(point, gadgets - 1).up(-1)) for point in points}
