"""Exact vectors in any dimension, and the similarity that takes each level to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import mul, sub

Number = Fraction | int
Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]


def simplified(number: Number) -> Number:
    """As an int if it is whole, which is far quicker to compute with."""
    return number.numerator if number.denominator == 1 else number


def inner(first: Iterable[Number], second: Iterable[Number]) -> Number:
    total: Number = sum(map(mul, first, second))
    return total


def squared_distance(first: Vector, second: Vector) -> Number:
    difference = tuple(map(sub, first, second))
    return inner(difference, difference)


def identity(dimension: int) -> Matrix:
    return tuple(tuple(int(i == j) for j in range(dimension)) for i in range(dimension))


def squared_stretch(matrix: Matrix) -> Number | None:
    """What the matrix multiplies every squared length by, or None if there is no one factor."""
    factor = inner(matrix[0], matrix[0])
    products = tuple(tuple(inner(row, other) for other in matrix) for row in matrix)
    return factor if factor and products == scaled(identity(len(matrix)), factor) else None


def scaled(matrix: Matrix, factor: Number) -> Matrix:
    return tuple(tuple(factor * entry for entry in row) for row in matrix)


@dataclass(frozen=True)
class Similarity:
    """x → matrix · x + translation, where the matrix stretches all lengths alike."""

    matrix: Matrix
    translation: Vector

    def __call__(self, x: Sequence[Number]) -> Vector:
        return tuple(
            inner(row, x) + t for row, t in zip(self.matrix, self.translation, strict=True)
        )

    @cached_property
    def factor(self) -> Fraction:
        """By which squared distances, and so all gains, are multiplied."""
        return Fraction(inner(self.matrix[0], self.matrix[0]))

    def after(self, first: "Similarity") -> "Similarity":
        columns = list(zip(*first.matrix, strict=True))
        matrix = tuple(tuple(inner(row, column) for column in columns) for row in self.matrix)
        return Similarity(matrix, self(first.translation))

    def inverse(self) -> "Similarity":
        matrix = scaled(tuple(zip(*self.matrix, strict=True)), 1 / self.factor)
        return Similarity(matrix, tuple(-inner(row, self.translation) for row in matrix))

    def squared_radius(self, x: Vector) -> Number:
        """The squared distance from the fixed point."""
        if x not in self._squared_radii:
            self._squared_radii[x] = squared_distance(x, self.fixed_point)
        return self._squared_radii[x]

    @cached_property
    def _squared_radii(self) -> dict[Vector, Number]:
        return {}

    @cached_property
    def fixed_point(self) -> Vector:
        """There is exactly one if the factor is not 1. Solves (I - matrix) z = translation."""
        units = identity(len(self.matrix))
        rows = [
            [*map(Fraction, map(sub, unit, row)), Fraction(shift)]
            for unit, row, shift in zip(units, self.matrix, self.translation, strict=True)
        ]
        for k in range(len(rows)):  # Gauss-Jordan elimination
            rows[k:] = sorted(rows[k:], key=lambda row: row[k] == 0)
            pivot_row = [entry / rows[k][k] for entry in rows[k]]
            rows = [[a - row[k] * b for a, b in zip(row, pivot_row, strict=True)] for row in rows]
            rows[k] = pivot_row
        return tuple(row[-1] for row in rows)


@lru_cache(maxsize=4096)
def power(step: Similarity, times: int) -> Similarity:
    """The map applied so many times; its inverse, if that is negative."""
    if times < 0:
        return power(step.inverse(), -times)
    if times == 0:
        return Similarity(identity(len(step.matrix)), (0,) * len(step.matrix))
    half = power(step, times // 2)
    return step.after(half.after(half)) if times % 2 else half.after(half)
