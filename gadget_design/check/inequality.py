"""What a gadget must satisfy: a positive gain for each designed move, and none for a rival.

Each is about one point and two sets of points. ``model.method`` defines the gain.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import ClassVar, NamedTuple, Protocol

from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number
from gadget_design.model.location import Location
from gadget_design.model.method import Mass
from gadget_design.model.steps import Move, Ref


@dataclass(frozen=True, slots=True)
class Transfer:
    """Of ``point`` from ``source``, which holds it, to ``target``."""

    point: Ref
    source: tuple[Ref, ...]
    target: tuple[Ref, ...]

    def __str__(self) -> str:
        source = ", ".join(map(str, self.source))
        target = ", ".join(map(str, self.target))
        return f"Δ_{self.point}({{{source}}}, {{{target}}})"


class Written(Protocol):
    """Where a model has a move. As text, it says so for people."""

    @property
    def location(self) -> Location: ...


@dataclass(frozen=True, slots=True)
class Inequality(Transfer):
    """A designed move: ``point`` must gain by going from the set ``source`` to the set ``target``.

    ``move`` is the step of the model, and ``place`` says where that is written.
    """

    LEGEND: ClassVar[str] = "Δ_x(S, T) is the fall in cost as x goes from S to T."
    IS_A_GAIN: ClassVar[bool] = True  # its two sets are whole clusters, and no mere excerpt

    move: Move = field(compare=False)
    place: Written = field(compare=False)

    @property
    def condition(self) -> str:
        return f"{self} > 0"


@dataclass(frozen=True, slots=True)
class Rival(Transfer):
    """A transfer that some state of a run offers, and that the model does not make there."""

    leaves: Ref  # the names of the two clusters
    joins: Ref

    @property
    def distance(self) -> int | None:
        """How many levels apart its two clusters are, if there are levels."""
        return None

    def __str__(self) -> str:
        return f"{Transfer.__str__(self)} ≤ 0"


class Terms(NamedTuple):
    """The two parts of a gain."""

    saved: Fraction  # by leaving
    spent: Fraction  # on joining

    @property
    def gain(self) -> Fraction:
        return self.saved - self.spent


class WholePositions:
    """The points of some transfers times a common denominator, for ten times the speed."""

    def __init__(self, gadget: Gadget, transfers: Sequence[Transfer]) -> None:
        self.method = gadget.model.method
        sets = {each.source for each in transfers} | {each.target for each in transfers}
        exact = {point: gadget.vector(point) for point in set().union(*sets)}
        self.unit = math.lcm(*(x.denominator for vector in exact.values() for x in vector))
        self.vectors = {
            point: tuple(x.numerator * (self.unit // x.denominator) for x in vector)
            for point, vector in exact.items()
        }
        self.masses = {
            points: Mass.of((gadget.model.weight(p), self.vectors[p]) for p in points)
            for points in sets
        }
        self._whole_term = cache(self._new_whole_term)
        self.term = cache(self._new_term)

    def improves(self, transfer: Transfer) -> bool:
        saved, saved_divisor = self._whole_term(transfer.point, transfer.source)
        spent, spent_divisor = self._whole_term(transfer.point, transfer.target)
        return saved * spent_divisor > spent * saved_divisor

    def gain(self, transfer: Transfer) -> Fraction:
        saved, saved_divisor = self._whole_term(transfer.point, transfer.source)
        spent, spent_divisor = self._whole_term(transfer.point, transfer.target)
        excess = saved * spent_divisor - spent * saved_divisor
        return Fraction(excess, saved_divisor * spent_divisor * self.unit**2)

    def _new_whole_term(self, point: Ref, points: tuple[Ref, ...]) -> tuple[Number, int]:
        """What leaving a set saves, or what joining it costs; as a square and its divisor."""
        mass = self.masses[points]
        divisor = self.method.leaving if point in points else self.method.joining
        return mass.offset(self.vectors[point]), divisor(mass.size)

    def _new_term(self, point: Ref, points: tuple[Ref, ...]) -> Fraction:
        """The same as a fraction, at the true size."""
        square, divisor = self._whole_term(point, points)
        return Fraction(square, divisor * self.unit**2)


def terms(gadget: Gadget, transfers: Sequence[Transfer]) -> Iterator[Terms]:
    whole = WholePositions(gadget, transfers)
    for each in transfers:
        yield Terms(whole.term(each.point, each.source), whole.term(each.point, each.target))
