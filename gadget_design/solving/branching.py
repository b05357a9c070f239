"""A tree of cases which shows that a region holds no integer gadget.

In each case the facts cut a convex body out of the region's ball. If it is empty, the multipliers
of its nearest point make a leaf. Otherwise the case is split: on a move that fails at the body's
centre, or across a direction in which the body is thin. A body with no whole point always has such
a direction, however long it is (Lenstra, 1983).
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gadget_design.check.cases import Refutation, Region, misses_ball
from gadget_design.check.facts import SIGNS, Fact, gap_facts, move_facts, on_integers, split_facts
from gadget_design.check.forms import Form, dot, negated
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones import Tick, apart_node
from gadget_design.solving.lattice import Floats, inner_ellipsoid, nearest_point, thin_directions
from gadget_design.solving.problem import Point, Problem
from gadget_design.solving.simplex import decide
from gadget_design.solving.slope import slope_for

MAX_CASES = 100_000
LARGEST_RADIUS = 10**7
_LEAST_SLACK = 1e-10
_PINNED = 0.05  # a form that varies less than this has one whole value at most
_NARROW = 0.4  # below this, a direction is a better split than a move


class GadgetFoundError(Exception):
    """The region is not empty."""

    def __init__(self, point: Point) -> None:
        self.point = point


Split = tuple[Table, dict[str, list[Fact]]]


class Branching:
    def __init__(self, problem: Problem, region: Region, tick: Tick) -> None:
        self.problem, self.region, self.tick, self.cases = problem, region, tick, 0
        self.size = len(problem.model.unknowns)
        if max(-region.low, region.high) > LARGEST_RADIUS:
            raise UndecidedError(f"a certificate covers values up to ±{LARGEST_RADIUS:,} only")
        # Floats count in this unit, which puts the region strictly inside the unit ball.
        self.unit = math.sqrt(region.squares + 0.5) * (1 + 1e-9)
        self.terms = np.zeros((0, 2, self.size))

    def tree(self) -> Table:
        forms = self.first_forms()
        try:
            return self._case(forms, self._rows(forms), frozenset(), np.eye(self.size), 0)
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            raise UndecidedError(f"floating point failed: {error}") from None

    def first_forms(self) -> list[Form]:
        problem = self.problem
        first = Refutation(problem.model, problem.scale, problem.domain, None, self.region)
        return list(map(on_integers, first.first_facts()))

    def met(self, point: Point) -> None:
        raise GadgetFoundError(point)

    def pinned(self) -> Table | None:
        """For a case whose facts leave just one point. A certificate has no leaf for it."""
        return None

    def _rows(self, forms: list[Form]) -> Floats:
        """Each form over its length, with a little slack so that no body is flat."""
        rows = []
        for *slopes, constant in forms:
            length = _length(slopes)
            far = 2 * length * math.ceil(self.unit)
            offset = max(-far, min(far, constant)) / length / self.unit
            slack = max(1 / (1000 * length) / self.unit, _LEAST_SLACK)
            rows.append([*(c / length for c in slopes), offset + slack])
        return np.array(rows)

    def _case(
        self, forms: list[Form], rows: Floats, settled: frozenset[int], basis: Floats, depth: int
    ) -> Table:
        self.tick()
        self.cases += 1
        if self.cases > MAX_CASES or depth > limits.NESTING:
            raise UndecidedError(
                f"a certificate would have over {MAX_CASES:,} cases, or {limits.NESTING} in a row"
            )
        weights, nearest = nearest_point(rows)
        if nearest is None or nearest @ nearest * self.unit**2 > self.region.squares:
            if leaf := self._leaf(forms, weights):
                return leaf
            nearest = np.zeros(self.size) if nearest is None else nearest
        x = nearest * min(1, (1 - 1e-10) / max(math.hypot(*nearest), 0.5))
        loose = rows.copy()
        loose[:, -1] += np.maximum(0, _LEAST_SLACK - (rows[:, :-1] @ x + rows[:, -1]))
        centre, axes = inner_ellipsoid(loose, x)
        centre, axes = centre * self.unit, axes * self.unit
        basis = thin_directions(axes, basis)
        widths, values = np.linalg.norm(basis @ axes, axis=1), basis @ centre
        widths[(widths < _PINNED) & (abs(values - values.round()) < _PINNED)] = np.inf
        thinnest = int(widths.argmin())
        move = self._worst_move(centre, settled) if _NARROW < widths[thinnest] < np.inf else None
        if move is not None:
            split, settled = self._on_move(move), settled | {move}
        elif widths[thinnest] < np.inf:
            split = _on_form(tuple(map(int, basis[thinnest])), math.floor(values[thinnest]))
        elif isinstance(found := self._at(tuple(map(round, centre)), forms), dict):
            return found
        else:
            split = found
        node, cases = split
        for case, facts in cases.items():
            added = list(map(on_integers, facts))
            below = np.vstack([rows, self._rows(added)])
            node[case] = self._case(forms + added, below, settled, basis, depth + 1)
        return node

    def _leaf(self, forms: list[Form], multipliers: Floats) -> Table | None:
        """Rounded as coarsely as the exact test allows."""
        used = np.flatnonzero(multipliers > 0).tolist()
        exact = [Fraction(multipliers[n]) / _length(forms[n][:-1]) for n in used]
        longest = max((_length(forms[n][:-1]) for n in used), default=1)
        for precision in (10**3, 10**6, 10**16) if used else ():
            factor = precision * longest / Fraction(multipliers.max())
            weights = [round(each * factor) for each in exact]
            if misses_ball(weights, [forms[n] for n in used], self.region.squares):
                return {
                    "weights": {str(n): str(w) for n, w in zip(used, weights, strict=True) if w}
                }
        return None

    def _worst_move(self, x: Floats, settled: frozenset[int]) -> int | None:
        conditions = self.problem.conditions
        if len(self.terms) < len(conditions):
            margin, rows = self.problem.domain.margin, []
            for each in conditions:
                u, v = _length(each.u), _length(each.v)
                ratio = min(each.ratio * (1 + each.margin(margin)) * v**2 / u**2, Fraction(10**200))
                rows.append([[c / u for c in each.u], [c / v * math.sqrt(ratio) for c in each.v]])
            self.terms = np.array(rows)
        larger, smaller = abs(self.terms @ x).T + 1e-9
        room = larger / smaller
        room[list(settled)] = np.inf
        return int(room.argmin()) if room.min(initial=1) < 1 - 1e-9 else None

    def _on_move(self, move: int) -> Split:
        condition, radius = self.problem.conditions[move], max(-self.region.low, self.region.high)
        slope = slope_for(
            condition, self.problem.domain.margin, radius * sum(map(abs, condition.v))
        )
        node = {"move": str(self.problem.requirements.transfers[move]), "slope": str(slope)}
        return node, {case: move_facts(condition, slope, sign) for case, sign in SIGNS.items()}

    def _at(self, point: Point, forms: list[Form]) -> Split | Table:
        """The body has shrunk to one whole point, and exact arithmetic takes over."""
        problem = self.problem
        if inside := all(dot(form, (*point, 1)) >= 0 for form in forms):
            if broken := problem.broken_moves(point):
                return self._on_move(broken[0])
            if pair := problem.clash(point):
                gap = problem.gap(pair)
                return apart_node(pair), {case: gap_facts(gap, s) for case, s in SIGNS.items()}
            if dot(point, point) <= self.region.squares:
                self.met(point)
        facts = [Fact((*[0] * self.size, 1), True), *(Fact(form, False) for form in forms)]
        if dot(point, point) > self.region.squares:  # the tangent there leaves the ball on one side
            facts.append(Fact((*negated(point), dot(point, point)), True))
        feasible, weights = decide(facts, self.tick)
        if not feasible:
            return {
                "weights": {str(n): str(w) for n, w in enumerate(weights[1 : 1 + len(forms)]) if w}
            }
        for axis, x in enumerate(point):
            unit = tuple(int(k == axis) for k in range(self.size))
            for at in (x - 1, x):
                split = _on_form(unit, at)
                if not any(added.form in forms for (added,) in split[1].values()):
                    return split
        if inside and (leaf := self.pinned()) is not None:
            return leaf
        raise UndecidedError(f"the search for a certificate is stuck at {point}")


def _on_form(form: Form, at: int) -> Split:
    # The side of the origin first, so that a gadget that is met tends to be a small one.
    signs = sorted(SIGNS.items(), key=lambda pair: pair[1], reverse=at < 0)
    cases = {case: split_facts(form, at, sign) for case, sign in signs}
    return {"form": list(form), "at": at}, cases


def _length(form: Sequence[int]) -> int:
    return max(1, math.isqrt(dot(form, form)))
