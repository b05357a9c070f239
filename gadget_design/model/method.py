"""The gain of a move: the one definition that proofs, solvers, the lab and the exports share.

Let x go from a cluster S of s points to a cluster T of t points, and put u = s·x - ΣS and
v = t·x - ΣT. The gain is what leaving saves, less what joining costs:

    Hartigan-Wong   |u|² / (s(s - 1)) - |v|² / (t(t + 1)),  the fall of the k-means cost
    Lloyd           |u|² / s²         - |v|² / t²,          how much nearer T's centre is

The first is from Telgarsky and Vattani (2010). Sizes and sums count every copy of a weighted point.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from gadget_design.model.geometry import Number, Vector, inner


class Mass(NamedTuple):
    """All that a gain needs to know of a cluster."""

    size: int
    total: Vector

    @classmethod
    def of(cls, points: Iterable[tuple[int, Vector]]) -> "Mass":
        """From the weight and the position of each point."""
        weights, positions = zip(*points, strict=True)
        return cls(sum(weights), tuple(inner(weights, x) for x in zip(*positions, strict=True)))

    @property
    def centre(self) -> Vector:
        return tuple(Fraction(total, self.size) for total in self.total)

    def offset(self, point: Vector) -> Number:
        """|u|² or |v|²."""
        size = self.size
        square: Number = 0
        for x, total in zip(point, self.total, strict=False):
            square += (size * x - total) ** 2
        return square


class Method(NamedTuple):
    name: str
    title: str
    foresight: int  # 1 if a move reckons with the shift of the two centres, else 0

    def leaving(self, size: int) -> int:
        """The divisor of |u|². A point alone has u = 0, and saves nothing."""
        return size * (size - self.foresight) or 1

    def joining(self, size: int) -> int:
        """The divisor of |v|²."""
        return size * (size + self.foresight)

    def saved(self, point: Vector, source: Mass) -> Fraction:
        return Fraction(source.offset(point), self.leaving(source.size))

    def spent(self, point: Vector, target: Mass) -> Fraction:
        return Fraction(target.offset(point), self.joining(target.size))


HARTIGAN = Method("hartigan", "Hartigan–Wong", 1)
LLOYD = Method("lloyd", "Lloyd", 0)
METHODS = {method.name: method for method in (HARTIGAN, LLOYD)}
