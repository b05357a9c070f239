"""A construction: a gadget, a leaf, and a recursive schedule of moves.

An instance with m gadgets has the leaf on level 0 and copies of the gadget on levels 1 to m - 1.
The lowest and the top levels may have positions of their own. A *placed* point is named after the
position that it takes there, such as ``p@1`` or ``p@top``.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple

from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Matrix, Similarity, Vector, identity, scaled
from gadget_design.model.method import HARTIGAN, Method
from gadget_design.model.shown import Shown

FOUND_BY = "Found by:"


class Ref(NamedTuple):
    """A point or a cluster. Its level is relative in a model, and absolute in an instance."""

    name: str
    level: int = 0

    def up(self, levels: int) -> "Ref":
        return Ref(self.name, self.level + levels)

    def __str__(self) -> str:
        return f"{self.name}[{self.level:+}]" if self.level else self.name

    @property
    def label(self) -> str:
        """Its name in an instance."""
        return f"{self.name.partition('@')[0]}_{self.level}"


class Single(Ref):
    """A point or a cluster that an instance has only once, and so on no level."""

    __slots__ = ()

    def up(self, levels: int) -> Ref:
        return self

    @property
    def label(self) -> str:
        return self.name


class Move(NamedTuple):
    """``renamed`` gives clusters other names after the move, by listing where their points go."""

    point: Ref
    to: Ref
    renamed: tuple[tuple[Ref, Ref], ...] = ()

    def up(self, levels: int) -> "Move":
        renamed = tuple((point.up(levels), to.up(levels)) for point, to in self.renamed)
        return Move(self.point.up(levels), self.to.up(levels), renamed)

    @property
    def placements(self) -> tuple[tuple[Ref, Ref], ...]:
        """To be made in this order."""
        return (self.point, self.to), *self.renamed

    @property
    def new_names(self) -> dict[Ref, list[Ref]]:
        """The members of each renamed cluster."""
        return {name: [p for p, to in self.renamed if to == name] for _, name in self.renamed}

    def __str__(self) -> str:
        names = (f"; {name} = {' '.join(map(str, of))}" for name, of in self.new_names.items())
        return f"{self.point} -> {self.to}{''.join(names)}"


class Call(NamedTuple):
    procedure: str
    level: int

    def __str__(self) -> str:
        return str(Ref(self.procedure, self.level))


Step = Move | Call
Procedures = dict[str, tuple[Step, ...]]


class Place(NamedTuple):
    """Where a step is written: in a procedure's own body, or in a base case of it."""

    procedure: str
    base: int
    step: int

    def __str__(self) -> str:
        case = f" (base {self.base})" if self.base else ""
        return f"{self.procedure}{case}, step {self.step}"


Body = tuple[tuple[Step, Place], ...]


@dataclass(frozen=True)
class Level:
    points: tuple[str, ...]
    clusters: tuple[str, ...]
    start: dict[str, Ref]
    weights: dict[str, int] = field(default_factory=dict)  # those above 1

    @property
    def size(self) -> int:
        """The number of points, with every copy counted."""
        return sum(self.weights.get(name, 1) for name in self.points)


def check_gadget_size(points: int, clusters: int) -> None:
    """Of the gadgets that a search is asked for."""
    if not 1 <= clusters < points:
        raise InputError(
            "a gadget needs at least one cluster and more points than clusters, or nothing "
            f"can move; got {points} points and {clusters} clusters"
        )


@dataclass(frozen=True, repr=False)
class Model(Shown):
    """Of the paper's family, the towers. ``two_clusters`` has the other family."""

    lowest_level: ClassVar[int] = 1  # of the gadget's copies; below it, procedures do nothing
    total_clusters: ClassVar[int | None] = None  # if the number does not grow with m
    degree: ClassVar[int] = 1  # coordinates grow as this power of the scale
    proviso: ClassVar[str | None] = None  # what solvers and certificates assume of all gadgets

    name: str
    description: str
    gadget: Level
    leaf: Level
    top_start: dict[Ref, Ref]
    entry: str
    procedures: Procedures
    base_cases: dict[int, Procedures]  # by how many of the lowest levels they apply to, ascending
    domain: Domain
    source: str = field(default="model", compare=False)  # for error messages
    dimension: int = 1
    matrix: Matrix | None = None  # times the scale, it takes each level to the next
    method: Method = HARTIGAN
    forced: bool = False  # a demand: no move but the designed one may ever improve
    own_lowest: int = 0  # how many levels above the leaf have positions of their own
    own_top: int = 0
    guess: dict[str, Vector] = field(default_factory=dict)

    def shown(self) -> dict[str, object]:
        return {
            "name": self.name,
            "points": ", ".join(self.gadget.points),
            "clusters": ", ".join(self.gadget.clusters),
            "procedures": len(self.procedures),
            "dimension": self.dimension,
        }

    def __hash__(self) -> int:
        return hash((self.name, self.entry, len(self.procedures)))

    @cached_property
    def skeleton(self) -> "Model":
        """Only what the moves depend on, so that models with one schedule share their caches."""
        bare = replace(self.anonymous, dimension=1, matrix=None, method=HARTIGAN, forced=False)
        return self if bare == self else bare

    @cached_property
    def anonymous(self) -> "Model":
        """Only what a verdict depends on."""
        bare = replace(self, name="", description="", domain=Domain(), guess={})
        return self if bare == self else bare

    @property
    def points(self) -> tuple[str, ...]:
        return self.gadget.points + self.leaf.points

    @cached_property
    def position_names(self) -> tuple[str, ...]:
        levels = range(1, 1 + self.own_lowest + self.own_top)
        return self.points + tuple(self.placed(p, len(levels)).name for p in self.points_on(levels))

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of a tuple's values."""
        return (*self.position_names, TRANSLATION)

    @property
    def short_unknowns(self) -> tuple[str, ...]:
        return (*self.position_names, TRANSLATION if "t" in self.points else "t")

    @property
    def linear(self) -> bool:
        """Whether each gain is a difference of the squares of two linear forms in the values."""
        return self.dimension == 1

    @property
    def variables(self) -> tuple[str, ...]:
        """For a linear model, a name for each single value."""
        return self.unknowns

    @property
    def point_count(self) -> tuple[int, int]:
        """An instance has a·m + b points; these are a and b."""
        return self.gadget.size, self.leaf.size - self.gadget.size

    @property
    def cluster_count(self) -> tuple[int, int]:
        return len(self.gadget.clusters), len(self.leaf.clusters) - len(self.gadget.clusters)

    @property
    def summary(self) -> str:
        """The description, without the command that found the model."""
        return self.description.partition(FOUND_BY)[0].strip()

    @property
    def found_by(self) -> str:
        return self.description.partition(FOUND_BY)[2].strip()

    @property
    def format(self) -> int:
        """The oldest file format that holds this model."""
        own = self.own_lowest or self.own_top
        return 2 if self.dimension > 1 or self.forced or self.weighted or own or self.renames else 1

    @property
    def weighted(self) -> bool:
        return bool(self.gadget.weights or self.leaf.weights)

    @cached_property
    def renames(self) -> bool:
        return any(isinstance(step, Move) and step.renamed for step in self.steps())

    @cached_property
    def placements(self) -> set[tuple[Ref, Ref]]:
        """Each point that a step sends to a cluster."""
        return {each for s in self.steps() if isinstance(s, Move) for each in s.placements}

    def weight(self, point: Ref) -> int:
        name = point.name.partition("@")[0]
        return self.gadget.weights.get(name) or self.leaf.weights.get(name, 1)

    @property
    def least_gadgets(self) -> int:
        """The smallest instance has every level with positions of its own."""
        return max(2, 1 + self.own_lowest + self.own_top)

    def placed(self, point: Ref, top: int) -> Ref:
        """A point of the instance with that top level, under the name of its position."""
        if 0 < point.level <= self.own_lowest:
            return Ref(f"{point.name}@{point.level}", point.level)
        if 0 <= top - point.level < self.own_top:
            return Ref(f"{point.name}@top{point.level - top or ''}", point.level)
        return point

    def step(self, scale: Fraction, translation: Vector | None = None) -> Similarity:
        """The map from each level to the next."""
        matrix = scaled(self.matrix or identity(self.dimension), scale)
        return Similarity(matrix, translation or (0,) * self.dimension)

    def steps_from_unit(self, point: Ref) -> int:
        """How often that map is applied to a point whose level counts from the unit gadget."""
        return point.level + (point.name in self.leaf.points)

    def embedded(self, vectors: dict[Ref, Vector]) -> dict[Ref, Vector]:
        """The points of an instance, from the values of each point on each level."""
        return vectors

    def domain_with(self, changes: object, domain: Domain, place: str = "") -> Domain:
        result = domain.updated(changes, self.position_names, place)
        if self.dimension > 1 and (result.fix or result.order):
            raise InputError(
                f"{place or 'conditions'}: fix and order apply on the line only, and the dimension "
                f"is {self.dimension}"
            )
        return result

    @cached_property
    def last_base_level(self) -> int:
        return max(self.base_cases, default=0) + self.lowest_level - 1

    @cached_property
    def call_depth(self) -> int:
        """How many levels down the deepest call goes; at least 1."""
        return max([1] + [-step.level for step in self.steps() if isinstance(step, Call)])

    @cached_property
    def reach(self) -> tuple[int, int]:
        """How many levels below, and how many above, its own a point can ever be."""
        offsets = [to.level - p.level for p, to in [*self.placements, *self.top_start.items()]]
        offsets += [to.level for part in (self.gadget, self.leaf) for to in part.start.values()]
        return -min(0, *offsets), max(0, *offsets)

    @cached_property
    def mover_depth(self) -> int:
        """How many levels below a procedure the points that it moves itself can be."""
        return max((-point.level for point, _ in self.placements), default=0)

    @cached_property
    def top_depth(self) -> int:
        """How many levels below the top its start reaches."""
        return max((-point.level for point in self.top_start), default=0)

    @property
    def first_regular_level(self) -> int:
        """From here up, raising the points and the top by a level changes nothing but the scale.

        Below it, the format makes a level special in one of these ways:
        - it is the leaf, or lies below it, where procedures are idle;
        - it has a base case, or positions of its own;
        - an instance with the top there lacks one of the own levels, and so does not exist;
        - an entry of ``top_start`` sends its point down to a level below 0, and so is skipped.
        """
        return max(
            self.last_base_level + 1, self.own_lowest + 1, self.least_gadgets - 1, self.reach[0]
        )

    def points_on(self, levels: Iterable[int]) -> list[Ref]:
        return [Ref(name, n) for n in levels if n >= 0 for name in self.level(n).points]

    def level(self, number: int) -> Level:
        return self.gadget if number >= self.lowest_level else self.leaf

    def steps(self) -> Iterator[Step]:
        for procedures in (self.procedures, *self.base_cases.values()):
            for steps in procedures.values():
                yield from steps

    def written(self, procedure: str, level: int) -> Body:
        """A procedure's steps on a level: its lowest base case that applies, or its own."""
        cases, below = self.base_cases, level - self.lowest_level
        base = next((count for count in cases if below < count and procedure in cases[count]), 0)
        steps = self.base_cases.get(base, self.procedures)[procedure]
        return tuple((step, Place(procedure, base, n)) for n, step in enumerate(steps, 1))

    def step_at(self, place: Place) -> Step:
        return self.base_cases.get(place.base, self.procedures)[place.procedure][place.step - 1]

    def body(self, procedure: str, level: int) -> Body:
        """Like ``written``, with calls on the same level spelt out. Empty below the gadgets."""
        if level < self.lowest_level:
            return ()
        key = procedure, min(level, self.last_base_level + 1)
        if key not in self._bodies:
            body: list[tuple[Step, Place]] = []
            for step, place in self.written(*key):
                if isinstance(step, Call) and step.level == 0:
                    body += self.body(step.procedure, level)
                else:
                    body.append((step, place))
            self._bodies[key] = tuple(body)
        return self._bodies[key]

    @cached_property
    def _bodies(self) -> dict[tuple[str, int], Body]:
        return {}

    def clusters(self, gadgets: int) -> list[Ref]:
        return [Ref(name, level) for level in range(gadgets) for name in self.level(level).clusters]

    def usual_start(self, point: Ref) -> Ref:
        """Where a point of an instance begins, unless the top's start says otherwise."""
        return self.level(point.level).start[point.name].up(point.level)

    def start(self, gadgets: int) -> dict[Ref, Ref]:
        """The cluster in which each point of an instance begins."""
        start = {point: self.usual_start(point) for point in self.points_on(range(gadgets))}
        top = gadgets - 1
        for point, cluster in self.top_start.items():
            # A small instance has no room for the deeper parts of the top's start.
            if top + point.level >= 1 and top + cluster.level >= 0:
                start[point.up(top)] = cluster.up(top)
        return start
