"""Finite models: one set of points and one list of moves, with no levels and no scale."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import ClassVar

from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Vector
from gadget_design.model.location import Where, location
from gadget_design.model.method import HARTIGAN
from gadget_design.model.model import Model, Sizes
from gadget_design.model.numbers import rational
from gadget_design.model.plan import Block, Numbering, Plan, Stack
from gadget_design.model.steps import Move, Ref, Single


@dataclass(frozen=True)
class Listing(Plan):
    listed: tuple[Move, ...]

    @property
    def length(self) -> int:
        return len(self.listed)

    def written_moves(self, skip: int = 0) -> Iterator[tuple[Move, Stack]]:
        return ((move, ()) for move in islice(self.listed, skip, None))

    def blocks(self, numbering: Numbering) -> Iterator[Block]:
        numbers = {move: numbering(move.point, move.to) for move in set(self.listed)}
        yield [numbers[move] for move in self.listed]


@dataclass(frozen=True, repr=False, kw_only=True)
class Finite(Model):
    kind: ClassVar[str] = "finite"
    digits: ClassVar[int] = limits.POSITION_DIGITS

    start: dict[str, str]  # each point's cluster
    moves: tuple[Move, ...]
    weights: dict[str, int] = field(default_factory=dict)  # those above 1
    points: tuple[str, ...] = field(init=False)  # in order, which equal dictionaries need not be

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(self.start))

    def __hash__(self) -> int:
        return hash((self.name, len(self.points), len(self.moves)))

    def shown(self) -> dict[str, object]:
        sizes = {"points": len(self.points), "clusters": len(self.clusters)}
        return {"name": self.name, **sizes, "moves": len(self.moves), "dimension": self.dimension}

    @property
    def format(self) -> int:
        return 5 if self.guess and self.linear else 4

    @property
    def takes_a_guess(self) -> bool:
        return True

    def _own_keys(self) -> Table:
        keys: Table = {"kind": self.kind}
        if self.dimension > 1:
            keys["dimension"] = self.dimension
        if self.method != HARTIGAN:
            keys["method"] = self.method.name
        if self.forced:
            keys["forced"] = True
        keys["moves"] = [f"{move.point.name} -> {move.to.name}" for move in self.moves]
        keys["start"] = dict(self.start)
        return keys | ({"weights": dict(self.weights)} if self.weights else {})

    @cached_property
    def clusters(self) -> tuple[str, ...]:
        """By name, with C2 before C10."""
        return tuple(sorted(set(self.start.values()), key=lambda name: (len(name), name)))

    @property
    def position_names(self) -> tuple[str, ...]:
        return self.points

    @property
    def weighted(self) -> bool:
        return bool(self.weights)

    def weight(self, point: Ref) -> int:
        return self.weights.get(point.name, 1)

    def read_coordinate(self, written: object, place: Where) -> Fraction:
        """A user's own data need not be whole."""
        return rational(written, place, self.digits)

    def plan(self, gadgets: int | None, scale: Fraction | None = None) -> Listing:
        refuse_levels(gadgets, "gadgets")
        start: dict[Ref, Ref] = {Single(point): Single(to) for point, to in self.start.items()}
        return Listing(None, start, list(map(Single, self.clusters)), self.moves)

    def position(self, point: Ref, values: Mapping[str, Vector], scale: Fraction | None) -> Vector:
        return values[point.name]

    def positions(self, plan: Plan, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]:
        return {point: position(point) for point in plan.start}

    # It has one instance, and no scale.

    def sizes(self, given: Sizes) -> list[None]:
        refuse_levels(given, "gadgets")
        return [None]

    def size_with(self, moves: int, scale: Fraction | None) -> None:
        return None

    def read_scale(self, written: object, place: Where = "scale") -> None:
        refuse_levels(written, place)

    def chosen_scale(self, given: object) -> None:
        refuse_levels(given, "scale")

    def domain_with(self, changes: object, domain: Domain, place: Where = "") -> Domain:
        result = super().domain_with(changes, domain, place)
        refuse_levels(result.scale, location(place) / "scale")
        return result


def refuse_levels(given: object, place: Where) -> None:
    """For an option that is about levels, if it is given."""
    if given is not None:
        raise InputError.at(place, "a finite model has no levels, so this has no meaning; drop it")
