"""Convex sets of inputs, each held by its vertices, and the exact signs of forms on them.

An input is its d = n - 1 gaps, scaled to the sum 1. A *piece* is cut out of that simplex by
*walls*, on which a form is 0. The signs that a form takes on a piece show at its vertices.

A vertex has square roots in it. It is held as whole multiples of a tiny unit, with a bound on their
error. That decides every sign, and 0 too, since a value that is not 0 cannot be very small:

    Let H = n³, which exceeds the length of each form, whatever signs its roots take. Let the roots
    lie in a field of degree D. At a vertex, a form is 0 or at least H^(-d·D) in size.

    Proof. The vertex solves d - 1 walls and "the sum is 1". By Cramer's rule the value is a
    quotient of two d by d determinants. Both are algebraic integers, and by Hadamard's inequality
    they and their conjugates are at most H^d in size. If the numerator is not 0, the product of its
    D conjugates is a whole number other than 0, so it is at least H^(-d·(D - 1)) in size.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import and_, mul
from typing import NamedTuple

from gadget_design.check.worst_case.moves import Form

Walls = int
"""A set of walls, as a bit mask."""


class TooCoarseError(Exception):
    """The errors have grown so large that a sign is in doubt. More spare bits mend that."""


class Arithmetic:
    """Numbers as whole multiples of 1 / ``one``."""

    def __init__(self, forms: Mapping[str, Form], points: int, spare_bits: int) -> None:
        radicands = {radicand for form in forms.values() for each in form for radicand in each}
        primes = {prime for radicand in radicands for prime in _prime_factors(radicand)}
        degree = 2 ** len(primes)  # of the field with the roots of these primes
        self.height = points**3
        self.least = 1 << spare_bits  # no value at a vertex is smaller, unless it is 0
        self.bits: int = (self.height ** ((points - 1) * degree)).bit_length() + spare_bits
        self.one = 1 << self.bits
        roots = {radicand: math.isqrt(radicand * self.one**2) for radicand in radicands}
        # Each coefficient is below n² in size, and is off by less than n units.
        self.forms = {
            name: [
                sum(roots[radicand] * whole for radicand, whole in each.items()) for each in form
            ]
            for name, form in forms.items()
        }


def _prime_factors(number: int) -> Iterator[int]:
    for divisor in range(2, number + 1):
        while number % divisor == 0:
            number //= divisor
            yield divisor


class Point:
    """Its true gaps are within ``error`` units of ``gaps``."""

    def __init__(self, arithmetic: Arithmetic, gaps: Sequence[int], error: int) -> None:
        self.arithmetic = arithmetic
        self.gaps = gaps
        self.error = error
        # Of a form's value: d·n²·error from the gaps, n from the coefficients, 1 from rounding.
        self.doubt = arithmetic.height * (error + 1)
        if 2 * self.doubt >= arithmetic.least:
            raise TooCoarseError
        self._signs: dict[str, int] = {}

    def value(self, form: str) -> int:
        total: int = sum(map(mul, self.arithmetic.forms[form], self.gaps))
        return total >> self.arithmetic.bits

    def sign(self, form: str) -> int:
        """For a vertex. A value within the doubt is truly below the least, and so is 0."""
        if form not in self._signs:
            value = self.value(form)
            self._signs[form] = (value > self.doubt) - (value < -self.doubt)
        return self._signs[form]

    def crossing(self, other: "Point", form: str) -> "Point":
        """Where the form is 0, between two points at which it has opposite signs."""
        here, there = abs(self.value(form)), abs(other.value(form))
        gaps = [
            (there * own + here * others) // (here + there)
            for own, others in zip(self.gaps, other.gaps, strict=True)
        ]
        # The weight here / (here + there) is off by at most doubt / (here + there).
        from_weight = max(self.doubt, other.doubt) * self.arithmetic.one // (here + there) + 1
        return Point(self.arithmetic, gaps, max(self.error, other.error) + from_weight + 1)


class Vertex(NamedTuple):
    point: Point
    walls: Walls  # all that it lies on


class Piece:
    """The convex hull of its vertices, without what lies on a ``strict`` wall."""

    def __init__(self, vertices: list[Vertex], next_wall: Walls, strict: Walls = 0) -> None:
        self.vertices = vertices
        self.next_wall = next_wall
        self.strict = strict
        self._ranges: dict[str, tuple[int, int]] = {}

    @classmethod
    def simplex(cls, arithmetic: Arithmetic, gaps: int) -> "Piece":
        """On its walls a gap is 0. They belong to it, so points may coincide."""
        all_walls = (1 << gaps) - 1
        vertices = []
        for gap in range(gaps):
            corner = [arithmetic.one if each == gap else 0 for each in range(gaps)]
            vertices.append(Vertex(Point(arithmetic, corner, 0), all_walls ^ (1 << gap)))
        return cls(vertices, next_wall=1 << gaps)

    def split(self, form: str, sign: int) -> tuple["Piece", "Piece"]:
        """The part where the form has that sign, and all the rest, ties included."""
        wall = self.next_wall
        with_sign: dict[int, list[Vertex]] = {1: [], 0: [], -1: []}
        for vertex in self.vertices:
            with_sign[vertex.point.sign(form)].append(vertex)
        on_wall = [Vertex(point, walls | wall) for point, walls in with_sign[0]]
        on_wall += [
            Vertex(above.point.crossing(below.point, form), (above.walls & below.walls) | wall)
            for above in with_sign[1]
            for below in with_sign[-1]
            if self._is_an_edge(above, below)
        ]
        parts = (
            Piece(with_sign[sign] + on_wall, wall << 1, self.strict | wall),
            Piece(with_sign[-sign] + on_wall, wall << 1, self.strict),
        )
        if with_sign[1] and with_sign[-1]:
            # Only for speed: a form that keeps to one side here does so in each part.
            one_sided = {name: signs for name, signs in self._ranges.items() if signs != (-1, 1)}
            for part in parts:
                part._ranges.update(one_sided)
        return parts

    def _is_an_edge(self, first: Vertex, second: Vertex) -> bool:
        """The walls that both lie on cut out the smallest face that holds both."""
        shared = first.walls & second.walls
        return sum(walls & shared == shared for _, walls in self.vertices) == 2

    def sign_range(self, form: str) -> tuple[int, int]:
        """The first is -1 if the form may be negative, the second 1 if it may be positive."""
        if form not in self._ranges:
            seen = set()
            for point, _ in self.vertices:
                seen.add(point.sign(form))
                if -1 in seen and 1 in seen:
                    break
            self._ranges[form] = (-1 if -1 in seen else 0, 1 if 1 in seen else 0)
        return self._ranges[form]

    def sure_sign(self, form: str) -> int:
        """1 or -1 if the form has that sign at every point of the piece, and otherwise 0."""
        low, high = self.sign_range(form)
        # If it keeps to one side, it is 0 just on the face that these vertices span.
        zeros = [walls for point, walls in self.vertices if point.sign(form) == 0]
        if zeros and not reduce(and_, zeros) & self.strict:
            return 0
        return low + high
