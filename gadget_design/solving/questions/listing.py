"""The gadgets of one scale in order, without a solver: for long lists, and for thin cones.

Once the sign of each u is chosen, the gadgets are the whole points of a cone. A *case* has chosen
the signs that mattered so far, and has been listed up to some objective. The case that is furthest
behind either splits on a move that fails in it, or lists its points a little further out. A point
that all cases have passed is next in order, if the exact test accepts it.

Floating point only rules points out, and always with room for its rounding.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gadget_design.check.cases import Region, region
from gadget_design.check.facts import (
    Fact,
    box_facts,
    domain_facts,
)
from gadget_design.check.forms import negated
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import Case, Split
from gadget_design.solving.cones.lattice import centre_and_axes, in_unit_ball, thin_directions
from gadget_design.solving.cones.rows import Floats, MovesOf, nearest_point, whole_rows
from gadget_design.solving.cones.splits import coarse_slope, on_form, on_move
from gadget_design.solving.cones.whole_points import Whole, whole_points
from gadget_design.solving.problem import Point, Problem
from gadget_design.stopping import check_deadline

MOST_CASES = 5_000  # and rejected points, between two gadgets
LARGEST_RADIUS = 10**7
_FIRST_RADIUS = 8
_SLACK = 1e-4
_ROUNDING = 1e-13
_FEW_POINTS = 300
_LEAST_STRIDE = 1.05
_MOVES_AT_ONCE = 16


class _Piece(NamedTuple):
    """A case, with what listing it needs."""

    case: Case[Fact]
    rows: Floats
    basis: Floats  # its thin directions, when they were last looked for
    stride: float = 2.0  # by which its radius grows next

    def side(self, split: Split[Fact], sign: int) -> "_Piece":
        case = self.case.side(split, sign)
        return self._replace(case=case, rows=whole_rows(case.facts))

    @property
    def cone(self) -> Floats:
        """The rows that have no constant, with a·x ≥ 1 for each that is strict."""
        facts = self.case.facts
        rows = np.column_stack([self.rows[:, :-1], [-fact.strict for fact in facts]])
        rows[[fact.form[-1] != 0 for fact in facts]] = 0
        return rows


class Listing:
    def __init__(self, problem: Problem) -> None:
        model, domain = problem.model, problem.domain
        self.problem = problem
        self.size = len(model.variables)
        self.ceiling = domain.measure([max(-domain.min, domain.max)] * self.size)
        self.moves = MovesOf(problem)
        # Each with the objective up to which it is listed. The numbers only break ties.
        self.cases: list[tuple[int, int, _Piece]] = []
        self.numbers = itertools.count()
        self.waiting: list[tuple[int, Point]] = []  # by their keys in the ranking
        facts = domain_facts(model, domain, problem.scale) + box_facts(
            model, domain.min, domain.max
        )
        everything = _Piece(Case(tuple(facts)), whole_rows(facts), np.eye(self.size))
        # Then the mirror images of one half are the other half.
        self.mirrors = domain.mirrored and bool(problem.conditions)
        self._push(-1, everything.side(self._on_move(0), 1) if self.mirrors else everything)

    def __iter__(self) -> Iterator[Point]:
        cases_left = MOST_CASES
        previous = None
        while self.cases or self.waiting:
            check_deadline()
            if (cases_left := cases_left - 1) < 0:
                raise UndecidedError(f"the listing needs more than {MOST_CASES:,} cases")
            if self.waiting and (not self.cases or self.waiting[0][0] <= self.cases[0][0]):
                point = negated(heapq.heappop(self.waiting)[1])
                # Two cases may both have listed a point near their border.
                if point != previous and self.problem.accepts(point):
                    previous = point
                    cases_left = MOST_CASES
                    yield point
            else:
                listed, _, piece = heapq.heappop(self.cases)
                try:
                    self._advance(listed, piece)
                except (np.linalg.LinAlgError, ArithmeticError) as error:
                    raise UndecidedError(f"floating point failed: {error}") from None

    def _push(self, listed: int, piece: _Piece) -> None:
        if listed < self.ceiling:
            heapq.heappush(self.cases, (listed, next(self.numbers), piece))

    def _advance(self, listed: int, piece: _Piece) -> None:
        weights, deep = nearest_point(piece.cone)
        if deep is None and (empty := self._empty_up_to(piece.rows, weights)) > listed:
            self._push(empty, piece)
        elif deep is None or not self._split_at(deep, listed, piece):
            self._list_further(listed, piece)

    def _list_further(self, listed: int, piece: _Piece) -> None:
        within = self._region(listed, piece.stride)
        radius = math.sqrt(within.squares + 0.5)
        scaled = piece.rows / np.append(np.ones(self.size), radius)
        scaled[:, -1] = np.minimum(scaled[:, -1], 2)  # such a row misses the ball anyway
        weights, nearest = nearest_point(scaled)
        if (empty := self._empty_up_to(piece.rows, weights)) >= self._objective(within):
            self._push(empty, piece)
            return
        start = np.zeros(self.size) if nearest is None else nearest
        model = self.problem.model
        rows = np.vstack([piece.rows, whole_rows(box_facts(model, within.low, within.high))])
        centre, axes = centre_and_axes(in_unit_ball(rows, radius, _SLACK), start)
        centre, axes = centre * radius, axes * radius
        if self._split_at(centre, listed, piece):
            return
        piece = piece._replace(basis=thin_directions(axes, piece.basis))
        rows = np.vstack([rows, _tangents(centre, axes, radius)])
        points = whole_points(rows, radius, piece.basis, centre, axes)
        if points is not None:
            self._take(points, listed, self._objective(within), piece)
        elif piece.stride > _LEAST_STRIDE:
            self._push(listed, piece._replace(stride=math.sqrt(piece.stride)))
        else:
            form = piece.basis[np.linalg.norm(piece.basis @ axes, axis=1).argmax()]
            self._split(on_form(tuple(map(int, form)), math.floor(form @ centre)), listed, piece)

    def _region(self, listed: int, stride: float) -> Region:
        """That of the next few objectives."""
        domain = self.problem.domain
        radius = math.isqrt(max(0, listed)) if domain.objective == "squares" else listed
        if radius > LARGEST_RADIUS:
            raise UndecidedError(f"the listing covers values up to ±{LARGEST_RADIUS:,} only")
        further = domain.measure([max(_FIRST_RADIUS, radius + 1, int(radius * stride))])
        return region(self.problem.model, domain, min(further, self.ceiling) + 1)

    def _objective(self, within: Region) -> int:
        """The highest that a region covers."""
        squares = self.problem.domain.objective == "squares"
        return within.squares if squares else max(-within.low, within.high)

    def _empty_up_to(self, rows: Floats, weights: Floats) -> int:
        """An objective. The weighted sum of the rows keeps all points away from the origin."""
        *slopes, constant = weights @ rows
        error = _ROUNDING * (weights @ abs(rows))
        shortfall = max(0.0, -constant - error[-1])
        distance = min(shortfall / (math.hypot(*slopes) + error[:-1].sum() + 1e-100), 1e100)
        if self.problem.domain.objective == "squares":
            return math.ceil(distance**2) - 1
        return math.ceil(distance / math.sqrt(self.size)) - 1

    def _split_at(self, x: Floats, listed: int, piece: _Piece) -> bool:
        """On the move that fails most there, if one does."""
        move = self.moves().failing(x, piece.case.moves)
        if move is not None:
            self._split(self._on_move(move), listed, piece)
        return move is not None

    def _split(self, split: Split[Fact], listed: int, piece: _Piece) -> None:
        for sign in (1, -1):
            self._push(listed, piece.side(split, sign))

    def _on_move(self, move: int) -> Split[Fact]:
        """On whole points, that u is not 0 says more than the two facts of the split."""
        split = on_move(self.problem, move, coarse_slope(self.problem, move))
        u, _, _, strict = self.problem.conditions[move]

        def facts(sign: int) -> list[Fact]:
            return [*split.facts(sign), Fact((*(sign * c for c in u), 0), strict)]

        return replace(split, facts=facts)

    def _take(self, points: Whole, listed: int, most: int, piece: _Piece) -> None:
        """Those with an objective above ``listed``, and at most ``most``."""
        piece = piece._replace(stride=2.0 if len(points) < _FEW_POINTS else min(piece.stride, 1.3))
        squares = self.problem.domain.objective == "squares"
        objectives = (points**2).sum(axis=1) if squares else abs(points).max(axis=1, initial=0)
        points = points[(listed < objectives) & (objectives <= most)]
        culprit = self._culprit(points, piece)
        for first in range(0, len(self.moves()), _MOVES_AT_ONCE):
            room = self.moves().room(points, slice(first, first + _MOVES_AT_ONCE))
            points = points[room.min(axis=1) > -_ROUNDING * (1 + abs(points).sum(axis=1))]
        for point in map(tuple, points.tolist()):
            for each in (point, negated(point))[: 1 + self.mirrors]:
                heapq.heappush(self.waiting, (self.problem.domain.measure(each), negated(each)))
        if culprit is None:
            self._push(most, piece)
        else:
            self._split(self._on_move(culprit), most, piece)

    def _culprit(self, points: Whole, piece: _Piece) -> int | None:
        """A move that fails at a good part of many points, and so is worth a split."""
        if len(points) < _FEW_POINTS:
            return None
        failures = (self.moves().room(points[:: len(points) // 100]) <= 1e-9).mean(axis=0)
        failures[piece.case.moves] = 0
        return int(failures.argmax()) if failures.max(initial=0) > 0.2 else None


def _tangents(centre: Floats, axes: Floats, radius: float) -> Floats:
    """Of the ball, where the body meets it."""
    directions = np.vstack([centre, centre + 2 * axes.T, centre - 2 * axes.T])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-300
    return np.column_stack([-directions, np.full(len(directions), radius)])
