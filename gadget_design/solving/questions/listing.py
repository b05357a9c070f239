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
from typing import NamedTuple

import numpy as np

from gadget_design.check.cases import Region, region
from gadget_design.check.facts import (
    Fact,
    box_facts,
    domain_facts,
    move_facts,
    on_integers,
    split_facts,
)
from gadget_design.check.forms import Form, negated
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.lattice import (
    Floats,
    centre_and_axes,
    move_terms,
    nearest_point,
    thin_directions,
    whole_length,
)
from gadget_design.solving.cones.slope import slope_below
from gadget_design.solving.cones.whole_points import Whole, whole_points
from gadget_design.solving.problem import Point, Problem
from gadget_design.stopping import check_deadline

MOST_CASES = 5_000  # and rejected points, between two gadgets
LARGEST_RADIUS = 10**7
_FIRST_RADIUS = 8
_DENOMINATOR = 10**3  # of the slopes; they may be a little too kind
_ROUNDING = 1e-13
_FEW_POINTS = 300
_LEAST_STRIDE = 1.05
_MOVES_AT_ONCE = 16


class _Case(NamedTuple):
    rows: Floats  # each (a, c) says a·x + c ≥ 0
    firm: Floats  # the same, but a·x ≥ 1 for each that is strict; and nothing if it has a constant
    basis: Floats  # its thin directions, when they were last looked for
    moves: tuple[int, ...] = ()  # those whose signs are chosen
    stride: float = 2.0  # by which its radius grows next

    def given(self, facts: list[Fact]) -> "_Case":
        rows = _rows(facts)
        firm = np.column_stack([rows[:, :-1], [-fact.strict for fact in facts]])
        firm[[fact.form[-1] != 0 for fact in facts]] = 0
        return self._replace(rows=np.vstack([self.rows, rows]), firm=np.vstack([self.firm, firm]))


def _rows(facts: list[Fact]) -> Floats:
    def row(form: Form) -> list[float]:
        length = whole_length(form[:-1])
        far = length * LARGEST_RADIUS**2
        return [*(c / length for c in form[:-1]), max(-far, min(far, form[-1])) / length]

    return np.array([row(on_integers(fact)) for fact in facts])


class Listing:
    def __init__(self, problem: Problem) -> None:
        model, domain = problem.model, problem.domain
        self.problem = problem
        self.size = len(model.variables)
        self.ceiling = domain.measure([max(-domain.min, domain.max)] * self.size)
        self.terms = np.zeros((0, 2, self.size))
        # Each with the objective up to which it is listed. The numbers only break ties.
        self.cases: list[tuple[int, int, _Case]] = []
        self.numbers = itertools.count()
        self.waiting: list[tuple[int, Point]] = []  # by their keys in the ranking
        facts = domain_facts(model, domain, problem.scale) + box_facts(
            model, domain.min, domain.max
        )
        no_rows = np.zeros((0, self.size + 1))
        everything = _Case(no_rows, no_rows, np.eye(self.size)).given(facts)
        # Then the mirror images of one half are the other half.
        self.mirrors = domain.mirrored and bool(problem.conditions)
        self._push(-1, self._with_sign(everything, 0, 1) if self.mirrors else everything)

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
                listed, _, case = heapq.heappop(self.cases)
                try:
                    self._advance(listed, case)
                except (np.linalg.LinAlgError, ArithmeticError) as error:
                    raise UndecidedError(f"floating point failed: {error}") from None

    def _push(self, listed: int, case: _Case) -> None:
        if listed < self.ceiling:
            heapq.heappush(self.cases, (listed, next(self.numbers), case))

    def _advance(self, listed: int, case: _Case) -> None:
        weights, deep = nearest_point(case.firm)
        if deep is None and (empty := self._empty_up_to(case.rows, weights)) > listed:
            self._push(empty, case)
        elif deep is None or not self._split_at(deep, listed, case):
            self._list_further(listed, case)

    def _list_further(self, listed: int, case: _Case) -> None:
        within = self._region(listed, case.stride)
        radius = math.sqrt(within.squares + 0.5)
        scaled = case.rows / np.append(np.ones(self.size), radius)
        scaled[:, -1] = np.minimum(scaled[:, -1], 2)  # such a row misses the ball anyway
        weights, nearest = nearest_point(scaled)
        if (empty := self._empty_up_to(case.rows, weights)) >= self._objective(within):
            self._push(empty, case)
            return
        start = np.zeros(self.size) if nearest is None else nearest
        model = self.problem.model
        rows = np.vstack([case.rows, _rows(box_facts(model, within.low, within.high))])
        centre, axes = centre_and_axes(_thickened(rows, radius), start)
        centre, axes = centre * radius, axes * radius
        if self._split_at(centre, listed, case):
            return
        case = case._replace(basis=thin_directions(axes, case.basis))
        rows = np.vstack([rows, _tangents(centre, axes, radius)])
        points = whole_points(rows, radius, case.basis, centre, axes)
        if points is not None:
            self._take(points, listed, self._objective(within), case)
        elif case.stride > _LEAST_STRIDE:
            self._push(listed, case._replace(stride=math.sqrt(case.stride)))
        else:
            form = case.basis[np.linalg.norm(case.basis @ axes, axis=1).argmax()]
            for sign in (1, -1):
                half = split_facts(tuple(map(int, form)), math.floor(form @ centre), sign)
                self._push(listed, case.given(half))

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

    def _room(self, points: Floats | Whole, moves: slice = slice(None)) -> Floats:
        """|u| less the multiple of |v| that it must pass, by point and move."""
        if len(self.terms) < len(self.problem.conditions):
            self.terms = move_terms(self.problem.conditions, self.problem.domain.margin)
            self.terms /= np.linalg.norm(self.terms, axis=(1, 2), keepdims=True) + 1e-300
        room: Floats = abs(points @ self.terms[moves, 0].T) - abs(points @ self.terms[moves, 1].T)
        return room

    def _split_at(self, x: Floats, listed: int, case: _Case) -> bool:
        """On the move that fails most there, if one does."""
        room = self._room(x)
        room[list(case.moves)] = np.inf
        if room.min(initial=1) > 1e-9:
            return False
        self._split(int(room.argmin()), listed, case)
        return True

    def _split(self, move: int, listed: int, case: _Case) -> None:
        for sign in (1, -1):
            self._push(listed, self._with_sign(case, move, sign))

    def _with_sign(self, case: _Case, move: int, sign: int) -> _Case:
        condition = self.problem.conditions[move]
        margin = condition.margin(self.problem.domain.margin)
        facts = move_facts(condition, slope_below(condition.ratio, margin, _DENOMINATOR), sign)
        facts.append(Fact((*(sign * c for c in condition.u), 0), condition.strict))
        return case.given(facts)._replace(moves=(*case.moves, move))

    def _take(self, points: Whole, listed: int, most: int, case: _Case) -> None:
        """Those with an objective above ``listed``, and at most ``most``."""
        case = case._replace(stride=2.0 if len(points) < _FEW_POINTS else min(case.stride, 1.3))
        squares = self.problem.domain.objective == "squares"
        objectives = (points**2).sum(axis=1) if squares else abs(points).max(axis=1, initial=0)
        points = points[(listed < objectives) & (objectives <= most)]
        culprit = self._culprit(points, case)
        for first in range(0, len(self.terms), _MOVES_AT_ONCE):
            room = self._room(points, slice(first, first + _MOVES_AT_ONCE))
            points = points[room.min(axis=1) > -_ROUNDING * (1 + abs(points).sum(axis=1))]
        for point in map(tuple, points.tolist()):
            for each in (point, negated(point))[: 1 + self.mirrors]:
                heapq.heappush(self.waiting, (self.problem.domain.measure(each), negated(each)))
        if culprit is None:
            self._push(most, case)
        else:
            self._split(culprit, most, case)

    def _culprit(self, points: Whole, case: _Case) -> int | None:
        """A move that fails at a good part of many points, and so is worth a split."""
        if len(points) < _FEW_POINTS:
            return None
        failures = (self._room(points[:: len(points) // 100]) <= 1e-9).mean(axis=0)
        failures[list(case.moves)] = 0
        return int(failures.argmax()) if failures.max(initial=0) > 0.2 else None


def _thickened(rows: Floats, radius: float) -> Floats:
    """For the unit ball, with a little slack so that no body is flat."""
    return np.column_stack([rows[:, :-1], np.minimum((rows[:, -1] + 1e-4) / radius, 2)])


def _tangents(centre: Floats, axes: Floats, radius: float) -> Floats:
    """Of the ball, where the body meets it."""
    directions = np.vstack([centre, centre + 2 * axes.T, centre - 2 * axes.T])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-300
    return np.column_stack([-directions, np.full(len(directions), radius)])
