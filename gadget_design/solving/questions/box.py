"""A tree of cases which shows that a region holds no integer gadget.

In each case the facts cut a convex body out of the region's ball. If it is empty, the multipliers
of its nearest point close it. Otherwise the case is split: on a move that fails at the body's
centre, or across a direction in which the body is thin. A body with no whole point always has such
a direction, however long it is (Lenstra, 1983).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from gadget_design.check.cases import Refutation, Region, misses_ball
from gadget_design.check.facts import SIGNS, Fact, on_integers
from gadget_design.check.forms import dot, negated
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.certificates.written import written
from gadget_design.solving.cones.cases import Case, Closed, Split, closed_by, search
from gadget_design.solving.cones.lattice import centre_and_axes, in_unit_ball, thin_directions
from gadget_design.solving.cones.rows import (
    Floats,
    MovesOf,
    nearest_point,
    whole_length,
    whole_rows,
)
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.slope import slope_for
from gadget_design.solving.cones.splits import on_form, on_gap, on_move
from gadget_design.solving.problem import FoundError, Point, Problem

MAX_CASES = 100_000
LARGEST_RADIUS = 10**7
_PINNED = 0.05  # a form that varies less than this has one whole value at most
_NARROW = 0.4  # below this, a direction is a better split than a move


@lru_cache(maxsize=2**12)
def _slack(fact: Fact) -> float:
    """Far less than the step to the next whole value."""
    return 1 / (1000 * whole_length(on_integers(fact)[:-1]))


class Branching:
    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.size = len(problem.model.variables)
        if max(-region.low, region.high) > LARGEST_RADIUS:
            raise UndecidedError(f"a certificate covers values up to ±{LARGEST_RADIUS:,} only")
        # Floats count in this unit, which puts the region strictly inside the unit ball.
        self.unit = math.sqrt(region.squares + 0.5) * (1 + 1e-9)
        self.moves = MovesOf(problem)

    def tree(self) -> Table:
        problem = self.problem
        claim = Refutation(problem.model, problem.scale, problem.domain, None, self.region)
        facts = claim.first_facts()
        try:
            return written(search(facts, self._decide, MAX_CASES), facts)
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            raise UndecidedError(f"floating point failed: {error}") from None

    def _decide(self, case: Case[Fact]) -> Closed[Fact] | Split[Fact]:
        rows = in_unit_ball(whole_rows(case.facts), self.unit, [_slack(f) for f in case.facts])
        weights, nearest = nearest_point(rows)
        if nearest is None or nearest @ nearest * self.unit**2 > self.region.squares:
            if closed := self._closed(case.facts, weights):
                return closed
            nearest = np.zeros(self.size) if nearest is None else nearest
        centre, axes = (each * self.unit for each in centre_and_axes(rows, nearest))
        basis = thin_directions(axes, case.path[-1][0].note if case.path else np.eye(self.size))
        widths, values = np.linalg.norm(basis @ axes, axis=1), basis @ centre
        widths[(widths < _PINNED) & (abs(values - values.round()) < _PINNED)] = np.inf
        thinnest = int(widths.argmin())
        move = self.moves().failing(centre, case.moves) if widths[thinnest] > _NARROW else None
        if widths[thinnest] == np.inf:
            found = self._at(tuple(map(round, centre)), case.facts)
        elif move is not None:
            found = self._on_move(move)
        else:
            found = on_form(tuple(map(int, basis[thinnest])), math.floor(values[thinnest]))
        return replace(found, note=basis) if isinstance(found, Split) else found

    def _closed(self, facts: Sequence[Fact], multipliers: Floats) -> Closed[Fact] | None:
        """Rounded as coarsely as the exact test allows."""
        used = np.flatnonzero(multipliers > 0).tolist()
        forms = [on_integers(facts[n]) for n in used]
        lengths = [whole_length(form[:-1]) for form in forms]
        exact = [Fraction(multipliers[n]) / size for n, size in zip(used, lengths, strict=True)]
        for precision in (10**3, 10**6, 10**16) if used else ():
            factor = precision * max(lengths) / Fraction(multipliers.max())
            weights = [round(each * factor) for each in exact]
            if misses_ball(weights, forms, self.region.squares):
                return closed_by([facts[n] for n in used], weights)
        return None

    def _on_move(self, move: int) -> Split[Fact]:
        condition, radius = self.problem.conditions[move], max(-self.region.low, self.region.high)
        slope = slope_for(
            condition, self.problem.domain.margin, radius * sum(map(abs, condition.v))
        )
        return on_move(self.problem, move, slope)

    def _at(self, point: Point, given: Sequence[Fact]) -> Split[Fact] | Closed[Fact]:
        """The body has shrunk to one whole point, and exact arithmetic takes over."""
        problem, forms = self.problem, list(map(on_integers, given))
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
        if not (decision := decide(facts)).feasible:
            return closed_by(given, decision.weights[1 : 1 + len(given)])
        for axis, x in enumerate(point):
            unit = tuple(int(k == axis) for k in range(self.size))
            for at in (x - 1, x):
                split = on_form(unit, at)
                if not any(split.facts(sign)[0].form in forms for sign in SIGNS.values()):
                    return split
        raise UndecidedError(f"the search for a certificate is stuck at {point}")
