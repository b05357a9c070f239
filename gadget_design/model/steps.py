"""The words of a model: points and clusters, moves, and calls of procedures."""

from typing import NamedTuple

from gadget_design.model.location import Location


class Ref(NamedTuple):
    """A point or a cluster. Where its level counts from depends on what holds it.

    - In a step of a model: from the procedure's level.
    - In an instance: from the lowest level, which is a tower's leaf.
    - In an inequality, and for a position: from the *unit gadget*, the copy that lies at the values
      themselves. In a tower that is level 1, so ``up(-1)`` leads there from an instance.
    """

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

    @property
    def full_label(self) -> str:
        """The same, with the name of its position if that is a level's own."""
        return self.label.replace(self.name.partition("@")[0], self.name, 1)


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
        """Each point that it sends to a cluster, to be made in this order."""
        return (self.point, self.to), *self.renamed

    @property
    def new_names(self) -> dict[Ref, list[Ref]]:
        """The members of each renamed cluster."""
        members: dict[Ref, list[Ref]] = {}
        for point, name in self.renamed:
            members.setdefault(name, []).append(point)
        return members

    def __str__(self) -> str:
        names = (f"; {name} = {' '.join(map(str, of))}" for name, of in self.new_names.items())
        return f"{self.point} -> {self.to}{''.join(names)}"


class Call(NamedTuple):
    """Of a procedure, on the caller's level or so many below."""

    procedure: str
    level: int

    def __str__(self) -> str:
        return str(Ref(self.procedure, self.level))


Step = Move | Call
Procedures = dict[str, tuple[Step, ...]]


class Place(NamedTuple):
    """Where a step is written: in a procedure's own body, or in a base case of it."""

    procedure: str
    base: int  # the N of [schedule.base.N]; 0 for the procedure's own body
    step: int  # from 1

    def __str__(self) -> str:
        case = f" (base {self.base})" if self.base else ""
        return f"{self.procedure}{case}, step {self.step}"

    @property
    def location(self) -> Location:
        table = ("base", str(self.base)) if self.base else ("procedures",)
        return Location(("schedule", *table, self.procedure), self.step, f"schedule, {self}")
