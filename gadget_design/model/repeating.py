"""What the kinds with levels share.

They copy a *gadget*, a few points, to level after level. Each copy is *scale* times as large as
the one below. The instance with m *gadgets* has the levels 0 to m - 1, and its run is a recursive
schedule. So one model stands for an instance of every size.
"""

import json
import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import ClassVar, NamedTuple, Self

from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.geometry import (
    Matrix,
    Similarity,
    Vector,
    identity,
    power,
    scaled,
    simplified,
)
from gadget_design.model.location import Where
from gadget_design.model.method import HARTIGAN
from gadget_design.model.model import Model, Sizes
from gadget_design.model.numbers import integer, nonzero_scale, whole_range
from gadget_design.model.plain import without_labels
from gadget_design.model.plan import Plan
from gadget_design.model.schedule import Schedule, shared
from gadget_design.model.steps import Procedures, Ref
from gadget_design.model.unrolling import Unrolling

STUDIED_SIZES = "2..10"
_MOST_GADGETS_SHOWN = 40


@dataclass(frozen=True)
class Level:
    points: tuple[str, ...]
    clusters: tuple[str, ...]
    start: dict[str, Ref]  # each point's cluster
    weights: dict[str, int] = field(default_factory=dict)  # those above 1

    @property
    def size(self) -> int:
        """The number of points, with every copy counted."""
        return sum(self.weights.get(name, 1) for name in self.points)

    def to_table(self) -> Table:
        start = {point: str(cluster) for point, cluster in self.start.items()}
        keys = {"points": list(self.points), "clusters": list(self.clusters), "start": start}
        return keys | ({"weights": dict(self.weights)} if self.weights else {})


NO_LEVEL = Level((), (), {})


class Count(NamedTuple):
    """An instance with m gadgets has ``per_level``·m + ``more`` of something."""

    per_level: int
    more: int


@dataclass(frozen=True, repr=False, kw_only=True)
class Repeating(Model):
    lowest_level: ClassVar[int]  # of the gadget's copies
    degree: ClassVar[int]  # coordinates grow as this power of the scale
    total_clusters: ClassVar[int | None]  # if their number does not grow with m

    gadget: Level
    entry: str
    procedures: Procedures = field(default_factory=dict)
    base_cases: dict[int, Procedures] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.name, self.entry, len(self.procedures)))

    def shown(self) -> dict[str, object]:
        return {
            "name": self.name,
            "points": ", ".join(self.gadget.points),
            "clusters": ", ".join(self.gadget.clusters),
            "procedures": len(self.procedures),
            "dimension": self.dimension,
        }

    @cached_property
    def schedule(self) -> Schedule:
        own = Schedule(self.entry, self.procedures, self.base_cases, self.lowest_level)
        return shared(own, tuple(self.procedures))

    @cached_property
    def skeleton(self) -> Self:
        """Only what the clusterings of the run depend on, as a key to caches."""
        bare = replace(self.anonymous, method=HARTIGAN, forced=False)
        return self if bare == self else bare

    def _schedule_table(self) -> Table:
        keys: Table = json.loads(self._schedule_text)  # a copy that the caller may edit
        return keys

    @cached_property
    def _schedule_text(self) -> str:
        """Kept, since each solution of a long list is saved with it."""

        def listed(procedures: Procedures) -> Table:
            return {name: list(map(str, steps)) for name, steps in procedures.items()}

        keys: Table = {"entry": self.entry, "procedures": listed(self.procedures)}
        if self.base_cases:
            keys["base"] = {str(base): listed(each) for base, each in self.base_cases.items()}
        return json.dumps(keys)

    # Levels

    @property
    @abstractmethod
    def least_gadgets(self) -> int:
        """The m of the smallest instance."""

    @property
    @abstractmethod
    def point_count(self) -> Count: ...

    @property
    @abstractmethod
    def cluster_count(self) -> Count: ...

    @abstractmethod
    def level(self, number: int) -> Level: ...

    @abstractmethod
    def clusters(self, gadgets: int) -> list[Ref]:
        """Those of an instance."""

    @abstractmethod
    def start(self, gadgets: int) -> dict[Ref, Ref]:
        """The cluster in which each point of an instance begins."""

    def points_on(self, levels: Iterable[int]) -> list[Ref]:
        return [Ref(name, n) for n in levels if n >= 0 for name in self.level(n).points]

    def usual_start(self, point: Ref) -> Ref:
        """Where its own level has a point of an instance begin."""
        return self.level(point.level).start[point.name].up(point.level)

    # The scale

    def read_coordinate(self, written: object, place: Where) -> int:
        return integer(written, place)

    def read_scale(self, written: object, place: Where = "scale") -> Fraction:
        if written is None:
            raise InputError.at(place, "it is missing")
        return nonzero_scale(written, place)

    def chosen_scale(self, given: object) -> Fraction:
        scale = self.domain.scale if given is None else nonzero_scale(given)
        if scale is None:
            raise InputError(
                f"{self.source}: no scale is given; pass one, or set it under [domain]"
            )
        if not self.allows(scale):
            raise InputError(
                f"scale: at {scale} all levels have one size; here they must grow or shrink"
            )
        return scale

    def allows(self, scale: Fraction) -> bool:
        return self.dimension == 1 or self.step(scale).factor != 1

    @property
    def turn(self) -> Matrix:
        """Times the scale, this matrix takes each level to the next."""
        return identity(self.dimension)

    def step(self, scale: Fraction, translation: Vector | None = None) -> Similarity:
        """The map from each level to the next."""
        return Similarity(
            scaled(self.turn, simplified(scale)), translation or (0,) * self.dimension
        )

    def steps_from_unit(self, point: Ref) -> int:
        """How often that map is applied to a point whose level counts from the unit gadget."""
        return point.level

    def position(self, point: Ref, values: Mapping[str, Vector], scale: Fraction | None) -> Vector:
        assert scale is not None
        step = self.step(scale, values.get(TRANSLATION))
        return power(step, self.steps_from_unit(point))(values[point.name])

    # Instances

    def most_gadgets(self, scale: Fraction | None) -> int:
        """Beyond it, the coordinates get too long."""
        if scale is None:
            return limits.GADGETS
        step = self.step(scale)
        denominator = math.lcm(*(entry.denominator for row in step.matrix for entry in row))
        # Of the numerators or of the denominators, whichever grow faster.
        squared_growth = max(int(step.factor * denominator**2), denominator**2, 4)
        digits_per_level = self.degree * math.log10(squared_growth) / 2
        return min(limits.GADGETS, int(limits.COORDINATE_DIGITS / digits_per_level))

    def plan(self, gadgets: int | None, scale: Fraction | None = None) -> Unrolling:
        if gadgets is None:
            raise InputError(
                f"gadgets: the model {quoted(self.name)} has an instance of every size; choose "
                "one, as in --levels 5"
            )
        gadgets = integer(gadgets, "gadgets")
        most = self.most_gadgets(scale)
        if not self.least_gadgets <= gadgets <= most:
            raise InputError(
                f"gadgets: expected {self.least_gadgets} (the smallest instance) to {most:,} at "
                f"this scale, not {gadgets}"
            )
        return self.unrolled(gadgets)

    def unrolled(self, gadgets: int) -> Unrolling:
        """Like ``plan``, whatever the limits."""
        start = self.start(gadgets)
        return Unrolling(gadgets, start, self.clusters(gadgets), self.schedule, self.source)

    def sizes(self, given: Sizes) -> Iterable[int]:
        """One number M means 2..M."""
        if isinstance(given, Iterable) and not isinstance(given, str):
            listed: Iterable[int] = without_labels(given)
            return listed
        text = STUDIED_SIZES if given is None else str(given)
        low, high = whole_range(text if ".." in text else f"2..{text}", "gadgets")
        if low == 2:  # any model takes that, whatever its smallest instance
            low = min(max(2, self.least_gadgets), high)
        return range(low, high + 1)

    def size_with(self, moves: int, scale: Fraction | None) -> int:
        most = min(_MOST_GADGETS_SHOWN, self.most_gadgets(scale))
        rows = islice(self.schedule.counts(), self.least_gadgets - 1, most)
        lengths = [min(row[self.entry], moves) for row in rows]
        return self.least_gadgets + lengths.index(max(lengths))

    def positions(self, plan: Plan, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]:
        assert plan.gadgets is not None
        return self._positions(plan.gadgets, position)

    @abstractmethod
    def _positions(self, gadgets: int, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]: ...


def with_levels(model: Model, what: str) -> Repeating:
    """For what has a meaning only where there are levels."""
    if not isinstance(model, Repeating):
        raise InputError(f"{what}: a {model.kind} model has no levels, and so no scale or growth")
    return model


def check_gadget_size(points: int, clusters: int) -> None:
    """Of the gadgets that a search is asked for."""
    if not 1 <= clusters < points:
        raise InputError(
            "a gadget needs at least one cluster and more points than clusters, or nothing "
            f"can move; got {points} points and {clusters} clusters"
        )
