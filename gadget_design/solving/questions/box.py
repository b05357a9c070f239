"""A tree of cases which shows that a region holds no integer gadget.

In each case the facts cut a convex body out of the region's ball. If it is empty, the multipliers
of its nearest point close it. Otherwise the case is split: on a move that fails at the body's
centre, or across a direction in which the body is thin. A body with no whole point always has such
a direction, however long it is (Lenstra, 1983).
"""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from gadget_design.check.cases import Refutation, Region, misses_ball
from gadget_design.check.facts import SIGNS, Fact, on_integers
from gadget_design.check.forms import Form, dot, negated
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import (
    Case,
    FoundError,
    Split,
    build_tree,
    contradiction,
    on_form,
    on_gap,
    on_move,
)
from gadget_design.solving.cones.lattice import (
    LEAST_SLACK,
    Floats,
    centre_and_axes,
    move_terms,
    nearest_point,
    thin_directions,
    whole_length,
)
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.slope import slope_for
from gadget_design.solving.problem import Point, Problem
from gadget_design.stopping import check_deadline

MAX_CASES = 100_000
LARGEST_RADIUS = 10**7
_PINNED = 0.05  # a form that varies less than this has one whole value at most
_NARROW = 0.4  # below this, a direction is a better split than a move


class Branching:
    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.size = len(problem.model.variables)
        if max(-region.low, region.high) > LARGEST_RADIUS:
            raise UndecidedError(f"a certificate covers values up to ±{LARGEST_RADIUS:,} only")
        # Floats count in this unit, which puts the region strictly inside the unit ball.
        self.unit = math.sqrt(region.squares + 0.5) * (1 + 1e-9)
        self.terms = np.zeros((0, 2, self.size))
        self.tightened, self.row = cache(on_integers), cache(self._row)

    def tree(self) -> Table:
        try:
            return build_tree(self.first_facts(), self._decide, MAX_CASES)
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            raise UndecidedError(f"floating point failed: {error}") from None

    def first_facts(self) -> list[Fact]:
        problem = self.problem
        first = Refutation(problem.model, problem.scale, problem.domain, None, self.region)
        return first.first_facts()

    def _row(self, form: Form) -> list[float]:
        """The form over its length, with a little slack so that no body is flat."""
        *slopes, constant = form
        length = whole_length(slopes)
        far = 2 * length * math.ceil(self.unit)
        offset = max(-far, min(far, constant)) / length / self.unit
        slack = max(1 / (1000 * length) / self.unit, LEAST_SLACK)
        return [*(c / length for c in slopes), offset + slack]

    def _decide(self, case: Case) -> Table | Split:
        check_deadline()
        forms = list(map(self.tightened, case.facts))
        weights, nearest = nearest_point(rows := np.array(list(map(self.row, forms))))
        if nearest is None or nearest @ nearest * self.unit**2 > self.region.squares:
            if closed := self._closed(forms, weights):
                return closed
            nearest = np.zeros(self.size) if nearest is None else nearest
        centre, axes = (each * self.unit for each in centre_and_axes(rows, nearest))
        basis = thin_directions(axes, case.path[-1][0].note if case.path else np.eye(self.size))
        widths, values = np.linalg.norm(basis @ axes, axis=1), basis @ centre
        widths[(widths < _PINNED) & (abs(values - values.round()) < _PINNED)] = np.inf
        thinnest = int(widths.argmin())
        if widths[thinnest] == np.inf:
            found = self._at(tuple(map(round, centre)), forms)
        elif (
            widths[thinnest] > _NARROW
            and (move := self._worst_move(centre, case.moves)) is not None
        ):
            found = self._on_move(move)
        else:
            found = on_form(tuple(map(int, basis[thinnest])), math.floor(values[thinnest]))
        return found._replace(note=basis) if isinstance(found, Split) else found

    def _closed(self, forms: list[Form], multipliers: Floats) -> Table | None:
        """Rounded as coarsely as the exact test allows."""
        used = np.flatnonzero(multipliers > 0).tolist()
        exact = [Fraction(multipliers[n]) / whole_length(forms[n][:-1]) for n in used]
        longest = max((whole_length(forms[n][:-1]) for n in used), default=1)
        for precision in (10**3, 10**6, 10**16) if used else ():
            factor = precision * longest / Fraction(multipliers.max())
            weights = [round(each * factor) for each in exact]
            if misses_ball(weights, [forms[n] for n in used], self.region.squares):
                return contradiction(used, weights)
        return None

    def _worst_move(self, x: Floats, settled: list[int]) -> int | None:
        conditions = self.problem.conditions
        if len(self.terms) < len(conditions):
            self.terms = move_terms(conditions, self.problem.domain.margin)
        larger, smaller = abs(self.terms @ x).T + 1e-9
        room = larger / smaller
        room[settled] = np.inf
        return int(room.argmin()) if room.min(initial=1) < 1 - 1e-9 else None

    def _on_move(self, move: int) -> Split:
        condition, radius = self.problem.conditions[move], max(-self.region.low, self.region.high)
        slope = slope_for(
            condition, self.problem.domain.margin, radius * sum(map(abs, condition.v))
        )
        return on_move(self.problem, move, slope)

    def _at(self, point: Point, forms: list[Form]) -> Split | Table:
        """The body has shrunk to one whole point, and exact arithmetic takes over."""
        problem = self.problem
        if all(dot(form, (*point, 1)) >= 0 for form in forms):
            if broken := problem.broken_moves(point):
                return self._on_move(broken[0])
            if pair := problem.clash(point):
                return on_gap(problem, pair)
            if dot(point, point) <= self.region.squares:
                raise FoundError(point)
        facts = [Fact((*[0] * self.size, 1), True), *(Fact(form, False) for form in forms)]
        if dot(point, point) > self.region.squares:  # the tangent there leaves the ball on one side
            facts.append(Fact((*negated(point), dot(point, point)), True))
        feasible, weights = decide(facts)
        if not feasible:
            return contradiction(range(len(forms)), weights[1 : 1 + len(forms)])
        for axis, x in enumerate(point):
            unit = tuple(int(k == axis) for k in range(self.size))
            for at in (x - 1, x):
                split = on_form(unit, at)
                if not any(split.facts(sign)[0].form in forms for sign in SIGNS.values()):
                    return split
        raise UndecidedError(f"the search for a certificate is stuck at {point}")
