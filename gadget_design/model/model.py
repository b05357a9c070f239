"""A construction: a gadget, a leaf, and a recursive schedule of moves.

An instance with m gadgets has the leaf on level 0 and copies of the gadget on levels 1 to m - 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gadget_design.model.domain import TRANSLATION, Domain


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
        return f"{self.name}_{self.level}"


class Move(NamedTuple):
    point: Ref
    to: Ref

    def __str__(self) -> str:
        return f"{self.point} -> {self.to}"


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


@dataclass(frozen=True)
class Model:
    name: str
    description: str
    gadget: Level
    leaf: Level
    top_start: dict[Ref, Ref]
    entry: str
    procedures: Procedures
    base_cases: dict[int, Procedures]  # by the highest level they apply to, ascending
    domain: Domain
    source: str = field(default="model", compare=False)  # for error messages

    def __hash__(self) -> int:
        return hash((self.name, self.entry, len(self.procedures)))

    @property
    def points(self) -> tuple[str, ...]:
        return self.gadget.points + self.leaf.points

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of a tuple's values."""
        return (*self.points, TRANSLATION)

    @property
    def short_unknowns(self) -> tuple[str, ...]:
        return (*self.points, TRANSLATION if "t" in self.points else "t")

    @cached_property
    def last_base_level(self) -> int:
        return max(self.base_cases, default=0)

    @cached_property
    def call_depth(self) -> int:
        """How many levels down the deepest call goes; at least 1."""
        return max([1] + [-step.level for step in self.steps() if isinstance(step, Call)])

    @cached_property
    def reach(self) -> tuple[int, int]:
        """How many levels below, and how many above, its own a point can ever be."""
        moves = [step for step in self.steps() if isinstance(step, Move)]
        offsets = [to.level - point.level for point, to in [*moves, *self.top_start.items()]]
        offsets += [to.level for part in (self.gadget, self.leaf) for to in part.start.values()]
        return -min(0, *offsets), max(0, *offsets)

    @cached_property
    def mover_depth(self) -> int:
        """How many levels below a procedure the points that it moves itself can be."""
        return max((-s.point.level for s in self.steps() if isinstance(s, Move)), default=0)

    @property
    def top_depth(self) -> int:
        """How many levels below the top its start reaches."""
        return max((-point.level for point in self.top_start), default=0)

    def level(self, number: int) -> Level:
        return self.gadget if number else self.leaf

    def steps(self) -> Iterator[Step]:
        for procedures in (self.procedures, *self.base_cases.values()):
            for steps in procedures.values():
                yield from steps

    def written(self, procedure: str, level: int) -> Body:
        """A procedure's steps on a level: its lowest base case that applies, or its own."""
        cases = self.base_cases
        base = next((top for top in cases if level <= top and procedure in cases[top]), 0)
        steps = (cases[base] if base else self.procedures)[procedure]
        return tuple((step, Place(procedure, base, n)) for n, step in enumerate(steps, 1))

    def body(self, procedure: str, level: int) -> Body:
        """Like ``written``, with calls on the same level spelt out. Empty on the leaf and below."""
        if level < 1:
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

    def start(self, gadgets: int) -> dict[Ref, Ref]:
        """The cluster in which each point of an instance begins."""
        start = {
            Ref(name, level): self.level(level).start[name].up(level)
            for level in range(gadgets)
            for name in self.level(level).points
        }
        top = gadgets - 1
        for point, cluster in self.top_start.items():
            # A small instance has no room for the deeper parts of the top's start.
            if top + point.level >= 1 and top + cluster.level >= 0:
                start[point.up(top)] = cluster.up(top)
        return start
