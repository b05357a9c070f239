"""A class of plans, and the one way in which each of its plans is written.

Each level has the same points and clusters. All levels start alike, each point in a cluster within
the reach, and no cluster empty. A step moves a point of the procedure's level to a cluster within
the reach, or calls a procedure 1 to ``depth`` levels down. The run is one call of the first
procedure at the top, and its length must be exponential in the number of levels.

A plan is in *normal form* if it meets these rules. Above its base cases, every plan of the class
makes the same moves, up to renaming, as just one in normal form, which has no more steps. Those
moves alone decide whether a valid run is exponential: between two of them, the base cases can make
only a bounded number, since no clustering comes twice.

1. The first procedure leads to every procedure, and every procedure leads to a move. Otherwise
   drop that procedure and all calls of it.
2. Read the procedures in order, each from left to right. Procedures are numbered as they are first
   called, and points as they are first moved. The *idle* points, which no step moves, come last.
3. List the moves' targets, then the idle points' starts, then the other starts. No renaming of
   clusters or of idle points makes this list smaller, comparing by name and then by level.
"""

from fractions import Fraction
from typing import NamedTuple, Self

from gadget_design.check.repeating.growth import growth
from gadget_design.model.documents import Table, fields
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import bounded, counted, whole_range
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Ref, Step
from gadget_design.model.tower_plan import TowerPlan

POINTS = "abcdef"
CLUSTERS = "CDE"
PROCEDURES = "PQRSTUVW"
MOST_SPAN = 4
MOST_DEPTH = 4
MOST_STEPS = 20


class PlanClass(NamedTuple):
    points: int
    clusters: int
    procedures: int  # at most
    lowest: int  # the reach
    highest: int
    depth: int

    @classmethod
    def read(cls, given: object) -> Self:
        table = fields(given, "class", ("points", "clusters", "procedures", "reach", "depth"))
        lowest, highest = whole_range(table["reach"], "reach")
        if not lowest <= 0 <= highest or highest - lowest > MOST_SPAN:
            raise InputError(
                f"reach: expected LO ≤ 0 ≤ HI, at most {MOST_SPAN} apart, not {lowest}..{highest}"
            )
        points = bounded(table["points"], "points", 1, len(POINTS))
        return cls(
            points,
            bounded(table["clusters"], "clusters", 1, min(points, len(CLUSTERS))),
            bounded(table["procedures"], "procedures", 1, len(PROCEDURES)),
            lowest,
            highest,
            bounded(table["depth"], "depth", 1, MOST_DEPTH),
        )

    def to_table(self) -> Table:
        sizes = {"points": self.points, "clusters": self.clusters, "procedures": self.procedures}
        return sizes | {"reach": f"{self.lowest}..{self.highest}", "depth": self.depth}

    @property
    def span(self) -> int:
        """Two points in one cluster are at most so many levels apart."""
        return self.highest - self.lowest

    @property
    def places(self) -> list[Ref]:
        """The clusters that a point can be in, counted from its own level, in ascending order."""
        levels = range(self.lowest, self.highest + 1)
        return [Ref(name, level) for name in CLUSTERS[: self.clusters] for level in levels]

    @property
    def window(self) -> list[Ref]:
        """The points that can share a cluster with one of level 0."""
        levels = range(-self.span, self.span + 1)
        return [Ref(name, level) for level in levels for name in POINTS[: self.points]]

    @property
    def name(self) -> str:
        sizes = f"p{self.points}-c{self.clusters}-q{self.procedures}"
        return f"{sizes}-r{-self.lowest}-{self.highest}-d{self.depth}"

    def __str__(self) -> str:
        down = "1 level" if self.depth == 1 else f"1 to {self.depth} levels"
        return (
            f"{counted(self.points, 'point')} and {counted(self.clusters, 'cluster')} a level, "
            f"reach {self.lowest}..{self.highest}, "
            f"at most {counted(self.procedures, 'procedure')}, and calls {down} down"
        )


class ShortPlan(NamedTuple):
    """A plan of a class. Its names are the first of ``POINTS``, ``CLUSTERS`` and ``PROCEDURES``."""

    start: tuple[Ref, ...]
    bodies: tuple[tuple[Step, ...], ...]

    def growth(self) -> Fraction:
        """Of its run, rounded down."""
        start = dict(zip(POINTS, self.start, strict=False))
        gadget = Level(tuple(start), tuple(sorted({name for name, _ in self.start})), start)
        procedures = dict(zip(PROCEDURES, self.bodies, strict=False))
        return growth(TowerPlan(gadget=gadget, procedures=procedures, entry=PROCEDURES[0])).growth

    def __str__(self) -> str:
        start = (
            f"{point} in {cluster}" for point, cluster in zip(POINTS, self.start, strict=False)
        )
        bodies = (
            f"{name} = {', '.join(map(str, body))}"
            for name, body in zip(PROCEDURES, self.bodies, strict=False)
        )
        return "; ".join([", ".join(start), *bodies])
