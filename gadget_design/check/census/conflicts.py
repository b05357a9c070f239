"""Sets of moves that cannot all improve, and how they are recognised in a plan.

The point x of level k lies at s^k·x + (1 + s + … + s^(k-1))·t. One level up, a gain is multiplied
by s², and keeps its sign. So each move is written with its point on level 0.

A run that grows by λ > 1 a level needs s² ≥ λ, so smaller scales need no proof. For take a few
fixed levels, far from the leaf. They see about λ^m moves, with only finitely many different gains.
If these are positive, the cost must begin at c·λ^m or more. But with |s| ≤ 1 it is at most a
polynomial in m, and otherwise at most a multiple of s^(2m).

A conflict holds wherever its points lie. So it still holds if they trade names, and if b[+1] takes
the place of b throughout: the copies of b[+1] obey the same formula as those of b.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple, Self

from gadget_design.check.census.plan_class import POINTS, PlanClass
from gadget_design.check.census.scenes import window_index
from gadget_design.check.inequality import Transfer
from gadget_design.check.symbolic.regular import check_moves
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.numbers import rational
from gadget_design.model.steps import Ref
from gadget_design.stopping import check_deadline

SIGNS = (1, -1)

Made = tuple[int, frozenset[int], frozenset[int]]
"""A move: its point, the others in its source, and its target; all as indices into the window."""


class Beyond(NamedTuple):
    """The scales s with sign·s > bound."""

    sign: int
    bound: Fraction = Fraction(1)

    @classmethod
    def read(cls, given: object, place: str) -> Self:
        text = documents.text(given, place)
        for sign, beginning in (1, "s > "), (-1, "s < -"):
            if (
                text.startswith(beginning)
                and (bound := rational(text[len(beginning) :], place)) >= 1
            ):
                return cls(sign, bound)
        raise InputError.at(
            place, f"expected scales such as 's > 1' or 's < -7/5', not {quoted(text)}"
        )

    def __str__(self) -> str:
        return f"s > {self.bound}" if self.sign > 0 else f"s < -{self.bound}"

    @property
    def range(self) -> ScaleRange:
        return ScaleRange(low=self.bound) if self.sign > 0 else ScaleRange(high=-self.bound)

    def suffice_for(self, growth: Fraction) -> bool:
        """Are they all of their sign that an exponential run with at least that growth can have?"""
        return self.bound == 1 or self.bound**2 < growth


class Conflict(NamedTuple):
    moves: tuple[Transfer, ...]
    scales: Beyond
    tree: Table  # the proof

    @classmethod
    def read(cls, given: object, plans: PlanClass, place: str) -> Self:
        """This does not check its proof."""
        table = documents.fields(given, place, ("moves", "scales", "tree"))
        moves = tuple(_move(each, plans, place) for each in documents.items(table["moves"], place))
        if not moves:
            raise InputError.at(place, "it has no moves")
        scales = Beyond.read(table["scales"], place)
        return cls(moves, scales, documents.table(table["tree"], place))

    def to_table(self) -> Table:
        moves = [
            {
                "point": str(m.point),
                "source": [*map(str, m.source)],
                "target": [*map(str, m.target)],
            }
            for m in self.moves
        ]
        return {"moves": moves, "scales": str(self.scales), "tree": self.tree}

    def check(self, plans: PlanClass) -> None:
        check_moves(self.moves, POINTS[: plans.points], self.tree, self.scales.range)


def _move(given: object, plans: PlanClass, place: str) -> Transfer:
    table = documents.fields(given, place, ("point", "source", "target"))
    window = {str(point): point for point in plans.window}

    def points(names: object) -> tuple[Ref, ...]:
        return tuple(
            window[documents.choice(n, place, window)] for n in documents.items(names, place)
        )

    (point,), source, target = map(points, ([table["point"]], table["source"], table["target"]))
    if point.level or point not in source:
        raise InputError.at(place, f"{point} must lie on level 0, and in its source")
    if len(source) < 2 or not target or len({*source, *target}) < len(source + target):
        raise InputError.at(place, f"a move of {point} has an empty cluster, or a point twice")
    return Transfer(point, source, target)


class KnownConflicts:
    def __init__(self, plans: PlanClass, conflicts: Iterable[Conflict]) -> None:
        self.plans = plans
        self.by_sign: dict[int, defaultdict[Made, set[tuple[frozenset[Made], Beyond]]]] = {
            sign: defaultdict(set) for sign in SIGNS
        }
        for conflict in conflicts:
            by_move = self.by_sign[conflict.scales.sign]
            for moves in self._variants(conflict.moves):
                # Any one of its moves finds it. The one with the fewest others does so soonest.
                key = min(moves, key=lambda move: len(by_move[move]))
                by_move[key].add((moves, conflict.scales))

    def refute(self, made: frozenset[Made], growth: Fraction = Fraction(1)) -> bool:
        """Do these moves hold a conflict for each sign, if the run has at least that growth?"""
        return all(
            any(
                moves <= made and scales.suffice_for(growth)
                for move in made
                for moves, scales in by_move.get(move, ())
            )
            for by_move in self.by_sign.values()
        )

    def _variants(self, moves: tuple[Transfer, ...]) -> Iterator[frozenset[Made]]:
        """With other names and levels for its points, as far as they stay within the window."""
        span = self.plans.span
        names = sorted({point.name for move in moves for point in move.source + move.target})
        for shifts in product(range(-span, span + 1), repeat=len(names) - 1):
            check_deadline()
            shifted = [
                _shifted(move, dict(zip(names, (0, *shifts), strict=True))) for move in moves
            ]
            if all(abs(p.level) <= span for move in shifted for p in move.source + move.target):
                for order in permutations(POINTS[: self.plans.points], len(names)):
                    renaming = dict(zip(names, order, strict=True))
                    yield frozenset(self._renamed(move, renaming) for move in shifted)

    def _renamed(self, move: Transfer, names: dict[str, str]) -> Made:
        def index(point: Ref) -> int:
            return window_index(names[point.name], point.level, self.plans.points, self.plans.span)

        others = frozenset(index(point) for point in move.source if point != move.point)
        return index(move.point), others, frozenset(map(index, move.target))


def _shifted(move: Transfer, shifts: dict[str, int]) -> Transfer:
    """Each point goes up by its own shift. Then the move as a whole goes back to level 0."""

    def new(point: Ref) -> Ref:
        return point.up(shifts[point.name] - shifts[move.point.name])

    return Transfer(move.point, tuple(map(new, move.source)), tuple(map(new, move.target)))
