"""What a gadget must satisfy: a positive gain for each designed move, and none for a rival.

Each is about one point and two sets of placed points. Levels count from the moving point's, which
is the unit gadget; for a point of the leaf, level 1 is. ``model.method`` defines the gain.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Move, Place, Ref


@dataclass(frozen=True)
class Transfer:
    """Of ``point`` from ``source``, which holds it, to ``target``."""

    point: Ref
    source: tuple[Ref, ...]
    target: tuple[Ref, ...]

    def __str__(self) -> str:
        source, target = (", ".join(map(str, points)) for points in (self.source, self.target))
        return f"Δ_{self.point}({{{source}}}, {{{target}}})"


@dataclass(frozen=True)
class Inequality(Transfer):
    """A designed move."""

    move: Move = field(compare=False)
    place: Place = field(compare=False)
    first_gadgets: int = field(compare=False)  # the smallest m whose run makes this move


@dataclass(frozen=True)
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
        return f"{super().__str__()} ≤ 0"


def terms(gadget: Gadget, transfers: Iterable[Transfer]) -> Iterator[tuple[Fraction, Fraction]]:
    """For each, what leaving saves and what joining costs."""
    method, mass = gadget.model.method, cache(gadget.mass)
    saved = cache(lambda point, source: method.saved(gadget.vector(point), mass(source)))
    spent = cache(lambda point, target: method.spent(gadget.vector(point), mass(target)))
    return ((saved(each.point, each.source), spent(each.point, each.target)) for each in transfers)
