"""What a gadget must satisfy: a positive gain for each designed move, and none for a rival.

Each is about one point and two sets of placed points. Levels count from the moving point's, which
is the unit gadget; for a point of the leaf, level 1 is. ``model.method`` defines the gain.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import ClassVar

from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number
from gadget_design.model.method import Mass
from gadget_design.model.model import Move, Place, Ref


@dataclass(frozen=True, slots=True)
class Transfer:
    """Of ``point`` from ``source``, which holds it, to ``target``."""

    point: Ref
    source: tuple[Ref, ...]
    target: tuple[Ref, ...]

    def __str__(self) -> str:
        source, target = (", ".join(map(str, points)) for points in (self.source, self.target))
        return f"Δ_{self.point}({{{source}}}, {{{target}}})"


@dataclass(frozen=True, slots=True)
class Inequality(Transfer):
    """A designed move."""

    LEGEND: ClassVar[str] = (
        "Δ_x(S, T) is the fall in cost as x goes from S to T; x[-1] is one level below x."
    )

    move: Move = field(compare=False)
    place: Place = field(compare=False)
    first_gadgets: int = field(compare=False)  # the smallest m whose run makes this move

    @property
    def condition(self) -> str:
        return f"{self} > 0"

    def described(self, gadget: Gadget) -> str:
        """The state in which the move is made."""
        return str(self)


@dataclass(frozen=True, slots=True)
class Rival(Transfer):
    """A transfer that some state of a run offers, and that the schedule does not make there."""

    leaves: Ref
    joins: Ref
    first_gadgets: int = field(compare=False)  # the smallest m whose run has such a state
    unit: int = field(compare=False)  # the level of the unit gadget in that run

    @property
    def distance(self) -> int:
        return abs(self.leaves.level - self.joins.level)

    def __str__(self) -> str:
        return f"{Transfer.__str__(self)} ≤ 0"


class WholePositions:
    """The points of some transfers times a common denominator, for ten times the speed."""

    def __init__(self, gadget: Gadget, transfers: Sequence[Transfer]) -> None:
        self.method, weight = gadget.model.method, gadget.model.weight
        sets = {each.source for each in transfers} | {each.target for each in transfers}
        exact = {point: gadget.vector(point) for point in set().union(*sets)}
        self.unit = math.lcm(*(x.denominator for vector in exact.values() for x in vector))
        self.vectors = {
            p: tuple(x.numerator * (self.unit // x.denominator) for x in exact[p]) for p in exact
        }
        self.masses = {s: Mass.of((weight(p), self.vectors[p]) for p in s) for s in sets}
        self._ratio, self.term = cache(self._new_ratio), cache(self._term)

    def improves(self, transfer: Transfer) -> bool:
        saved, leaving = self._ratio(transfer.point, transfer.source)
        spent, joining = self._ratio(transfer.point, transfer.target)
        return saved * joining > spent * leaving

    def _new_ratio(self, point: Ref, points: tuple[Ref, ...]) -> tuple[Number, int]:
        mass, method = self.masses[points], self.method
        divisor = method.leaving if point in points else method.joining
        return mass.offset(self.vectors[point]), divisor(mass.size)

    def _term(self, point: Ref, points: tuple[Ref, ...]) -> Fraction:
        """What leaving a set saves, or what joining it costs; at the true size."""
        square, divisor = self._ratio(point, points)
        return Fraction(square, divisor * self.unit**2)


def terms(gadget: Gadget, transfers: Sequence[Transfer]) -> Iterator[tuple[Fraction, Fraction]]:
    """For each, what leaving saves and what joining costs."""
    term = WholePositions(gadget, transfers).term
    return ((term(each.point, each.source), term(each.point, each.target)) for each in transfers)
