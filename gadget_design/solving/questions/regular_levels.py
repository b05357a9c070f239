"""Certificates that a schedule cannot be forced on the line, whatever its ends are.

They use only moves and rivals among regular levels. There are thousands of those, so floating
point chooses each split, and exact arithmetic is kept for closing the cases.
"""

import math
from fractions import Fraction

import numpy as np

from gadget_design.check.certificate import Certificate
from gadget_design.check.facts import SIGNS, Fact, domain_facts
from gadget_design.check.tower.checks import required
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.model.tower import Tower
from gadget_design.solving.cones.cases import (
    Case,
    Split,
    build_tree,
    contradiction,
    on_move,
)
from gadget_design.solving.cones.lattice import Floats, nearest_point
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.slope import slope_below
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import MAX_CASES, checked

_DENOMINATOR = 100
_CANDIDATES = 6  # splits that are tried at each case


def refuted_without_ends(model: Tower, scale: Fraction) -> Certificate | None:
    """None says nothing: the schedule may or may not work."""
    problem = Problem(model, scale, model.domain)
    problem.requirements.add(required(model, model.reach.span).values())
    try:
        tree = build_tree(
            domain_facts(model, model.domain, scale),
            _Search(problem, model.gadget.points).decide,
            MAX_CASES,
        )
    except (UndecidedError, FloatingPointError):
        return None
    return checked(problem, tree)


class _Search:
    def __init__(self, problem: Problem, regular: tuple[str, ...]) -> None:
        self.problem = problem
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

    def decide(self, case: Case) -> Table | Split:
        """A split's note has the rows above it, and its move's place among the regular ones."""
        rows, x = self.no_rows, None
        if case.path:
            split, sign = case.path[-1]
            weights, x = nearest_point(rows := self._rows(split.note[0], split.note[1], sign))
            if x is None and (closed := self._closed(case.facts, weights)):
                return closed
        path = [split.note[1] for split, _ in case.path]
        move = self._split(rows, np.ones(self.u.shape[1]) if x is None else x, path)
        return on_move(self.problem, self.moves[move], self.slopes[move])._replace(
            note=(rows, move)
        )

    def _split(self, rows: Floats, x: Floats, path: list[int]) -> int:
        """Of the moves that fail worst at x, one that leaves the fewest and thinnest cones."""
        room = (abs(self.u @ x) + 1e-12 * ~self.strict) / (abs(self.v @ x) + 1e-300)
        room[path] = np.inf
        failing = [
            int(move) for move in room.argsort(kind="stable")[:_CANDIDATES] if room[move] < 1
        ]
        if not failing:
            raise UndecidedError("a case looks possible")

        def width(move: int) -> float:
            points = (nearest_point(self._rows(rows, move, sign))[1] for sign in SIGNS.values())
            return sum(1 / (math.hypot(*point) + 1e-9) for point in points if point is not None)

        return min(failing, key=width)

    def _closed(self, facts: list[Fact], multipliers: Floats) -> Table | None:
        first = len(facts) - len(multipliers)
        for chosen in ([0, *(first + np.flatnonzero(multipliers)).tolist()], range(len(facts))):
            feasible, weights = decide([facts[n] for n in chosen])
            if not feasible:
                return contradiction(chosen, weights)
        return None
