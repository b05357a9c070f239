"""Certificates that a schedule cannot be forced on the line, whatever its ends are.

They use only moves and rivals among regular levels. There are thousands of those, so floating
point chooses each split, and exact arithmetic is kept for the leaves.
"""

import math
from fractions import Fraction

import numpy as np

from gadget_design.check.certificate import Certificate
from gadget_design.check.facts import SIGNS, Fact, domain_facts, move_facts
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.model import Model
from gadget_design.solving.cones import MAX_CASES, checked
from gadget_design.solving.lattice import Floats, nearest_point
from gadget_design.solving.problem import Problem
from gadget_design.solving.simplex import decide
from gadget_design.solving.slope import slope_below

_DENOMINATOR = 100
_CANDIDATES = 6  # splits that are tried at each case


class _OpenError(Exception):
    """A case looks possible, or there are too many."""


def refuted_without_ends(model: Model, scale: Fraction) -> Certificate | None:
    """None says nothing: the schedule may or may not work."""
    problem = Problem(model, scale, model.domain)
    problem.requirements.extend(sum(model.reach))
    try:
        search = _Search(problem)
        return checked(problem, search.case(domain_facts(model, model.domain), search.no_rows, ()))
    except _OpenError:
        return None


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.cases, regular = problem, 0, problem.model.gadget.points
        self.moves = [
            number
            for number, each in enumerate(problem.requirements.transfers)
            if len(each.source) > 1 and all(p.name in regular for p in each.source + each.target)
        ]
        conditions = [problem.conditions[number] for number in self.moves]
        # A shift of all points changes nothing, so the translation may as well be 0.
        self.u = np.array([each.u[: len(regular)] for each in conditions], float)
        self.v = np.array([each.v[: len(regular)] for each in conditions], float)
        self.slopes = [slope_below(each.ratio, Fraction(0), _DENOMINATOR) for each in conditions]
        self.v *= np.array(self.slopes, float)[:, None]
        self.strict = np.array([each.strict for each in conditions])
        self.no_rows = np.zeros((0, len(regular) + 1))

    def _rows(self, rows: Floats, move: int, sign: int) -> Floats:
        sides = sign * self.u[move] + np.outer([-1, 1], self.v[move])
        sides /= np.linalg.norm(sides, axis=1)[:, None] + 1e-300
        offset = -1e-3 if self.strict[move] else 0  # a rival may gain exactly nothing
        return np.vstack([rows, np.column_stack([sides, [offset, offset]])])

    def case(self, facts: list[Fact], rows: Floats, path: tuple[int, ...]) -> Table:
        self.cases += 1
        if self.cases > MAX_CASES or len(path) >= limits.NESTING:
            raise _OpenError
        weights, x = nearest_point(rows) if path else (np.zeros(0), np.ones(self.u.shape[1]))
        if x is None:
            if leaf := self._leaf(facts, weights):
                return leaf
            x = np.ones(self.u.shape[1])
        move = self._split(rows, x, path)
        condition, slope = self.problem.conditions[self.moves[move]], self.slopes[move]
        node: Table = {
            "move": str(self.problem.requirements.transfers[self.moves[move]]),
            "slope": str(slope),
        }
        for case, sign in SIGNS.items():
            added = move_facts(condition, slope, sign)
            node[case] = self.case(facts + added, self._rows(rows, move, sign), (*path, move))
        return node

    def _split(self, rows: Floats, x: Floats, path: tuple[int, ...]) -> int:
        """Of the moves that fail worst at x, one that leaves the fewest and thinnest cones."""
        room = (abs(self.u @ x) + 1e-12 * ~self.strict) / (abs(self.v @ x) + 1e-300)
        room[list(path)] = np.inf
        failing = [
            int(move) for move in room.argsort(kind="stable")[:_CANDIDATES] if room[move] < 1
        ]
        if not failing:
            raise _OpenError

        def width(move: int) -> float:
            points = (nearest_point(self._rows(rows, move, sign))[1] for sign in SIGNS.values())
            return sum(1 / (math.hypot(*point) + 1e-9) for point in points if point is not None)

        return min(failing, key=width)

    def _leaf(self, facts: list[Fact], multipliers: Floats) -> Table | None:
        first = len(facts) - len(multipliers)
        for chosen in ([0, *(first + np.flatnonzero(multipliers)).tolist()], range(len(facts))):
            feasible, weights = decide([facts[n] for n in chosen], lambda: None)
            if not feasible:
                return {
                    "weights": {str(n): str(w) for n, w in zip(chosen, weights, strict=True) if w}
                }
        return None
