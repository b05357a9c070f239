"""Facts and moves in floating point. They guide each search, and none of this is trusted.

A *row* (a, c) says that a·x + c ≥ 0.
"""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gadget_design.check.facts import Fact, on_integers
from gadget_design.check.forms import Form, dot
from gadget_design.solving.cones.cases import AnyFact, Case, Closed
from gadget_design.solving.problem import Problem
from gadget_design.stopping import starting_up

with starting_up():
    from scipy.optimize import nnls

Floats = NDArray[np.float64]

_FAR = 10**14  # a row that is further from the origin may as well be this far
_TINY = 1e-300
_FORGETTING = 1.05


def whole_length(form: Sequence[int]) -> int:
    return max(1, math.isqrt(dot(form, form)))


def unit_vectors(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True))
    return vectors / (lengths + _TINY)


def cone_rows(facts: Sequence[Fact]) -> Floats:
    """Over the reals. The constant counts as one more variable, and "above 0" as "at least 1"."""
    return np.array(list(map(_cone_row, facts)))


@lru_cache(maxsize=2**12)
def _cone_row(fact: Fact) -> list[float]:
    length = whole_length(fact.form)
    return [*(c / length for c in fact.form), -float(fact.strict)]


def whole_rows(facts: Sequence[Fact]) -> Floats:
    """Over the whole numbers, each as tight as can be, and with slopes of about length 1."""
    return np.array(list(map(_whole_row, facts)))


@lru_cache(maxsize=2**12)
def _whole_row(fact: Fact) -> list[float]:
    *slopes, constant = on_integers(fact)
    length = whole_length(slopes)
    far = length * _FAR
    return [*(c / length for c in slopes), max(-far, min(far, constant)) / length]


def nearest_point(rows: Floats) -> tuple[Floats, Floats | None]:
    """The multipliers of the rows, and the shortest x that meets them all if there is one.

    For ``cone_rows``, x is as deep inside the cone as can be; without an x, the multipliers add the
    forms to about 0. This is least-distance programming, by way of non-negative least squares
    (Lawson and Hanson).
    """
    goal = np.zeros(rows.shape[1])
    goal[-1] = -1
    try:
        weights = nnls(rows.T, goal, maxiter=50 * len(rows))[0]
    except (RuntimeError, ValueError) as error:  # too many iterations, or an overflow
        raise FloatingPointError(error) from None
    residual = rows.T @ weights - goal
    return weights, residual[:-1] / residual[-1] if residual[-1] > 1e-9 else None


def look_at(rows: Floats) -> tuple[Floats, Floats | None]:
    """Like ``nearest_point``; but if floating point fails, no multipliers and no point."""
    try:
        return nearest_point(rows)
    except FloatingPointError:
        return np.zeros(len(rows)), None


class Suspicion:
    """How much each move has helped to close cases, the latest counting most.

    To split on suspects first keeps a search among a few moves, and its tree small.
    """

    def __init__(self, suspects: Collection[int] = ()) -> None:
        self.of_move = dict.fromkeys(suspects, 1.0)
        self.step = 1.0

    def learn(self, case: Case[AnyFact], closed: Closed[AnyFact]) -> None:
        self.step *= _FORGETTING
        for split, sign in case.path:
            if split.move is not None and not closed.needs.isdisjoint(split.facts(sign)):
                self.of_move[split.move] = self.of_move.get(split.move, 0) + self.step
        if self.step > 1e100:
            self.of_move = {move: each / self.step for move, each in self.of_move.items()}
            self.step = 1.0

    def of(self, moves: Sequence[int]) -> Floats:
        return np.array([self.of_move.get(move, 0) / self.step for move in moves])


class Moves:
    """Each as two vectors u and w. It improves at x if |u·x| > |w·x|."""

    def __init__(self, terms: Floats) -> None:
        """``terms`` has u and w for each move."""
        flat = unit_vectors(terms.reshape(len(terms), 2 * terms.shape[2]))
        self.u, self.w = flat.reshape(terms.shape).swapaxes(0, 1)

    def __len__(self) -> int:
        return len(self.u)

    def room(self, points: NDArray[np.float64 | np.int64], moves: slice = slice(None)) -> Floats:
        """By point and move; positive where the move improves."""
        room: Floats = abs(points @ self.u[moves].T) - abs(points @ self.w[moves].T)
        return room

    def failing(
        self,
        x: Floats,
        chosen: Collection[int],
        among: Collection[int] | None = None,
        suspicion: Suspicion | None = None,
    ) -> int | None:
        """A move that fails badly at x, and whose sign is not yet chosen; if there is one."""
        larger, smaller = abs(self.u @ x), abs(self.w @ x)
        noise = 1e-9 * math.sqrt(x @ x) + _TINY
        shortfall = (smaller - larger + noise) / (smaller + larger + noise)
        shortfall[list(chosen)] = 0
        failing = np.flatnonzero(shortfall > 0).tolist()
        if not (failing := [move for move in failing if among is None or move in among]):
            return None
        urgency = shortfall[failing] + (suspicion.of(failing) if suspicion else 0)
        return int(failing[urgency.argmax()])

    def sign(self, move: int, x: Floats) -> int:
        """Of its u at x."""
        return 1 if self.u[move] @ x >= 0 else -1

    def rows(self, move: int, sign: int) -> Floats:
        """As ``cone_rows`` has them, for the case that its u has this sign."""
        sides = unit_vectors(sign * self.u[move] + np.outer([-1, 1], self.w[move]))
        return np.column_stack([sides, [-1, -1]])


class MovesOf:
    """Those of a problem, whose conditions grow in number as points break them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._terms: list[list[list[float]]] = []
        self._moves = Moves(np.zeros((0, 2, len(problem.model.variables))))

    def __call__(self) -> Moves:
        conditions, margin = self.problem.conditions, self.problem.domain.margin
        if len(self._terms) < len(conditions):
            self._terms += (
                _terms(each.u, each.v, each.ratio * (1 + each.margin(margin)))
                for each in conditions[len(self._terms) :]
            )
            self._moves = Moves(np.array(self._terms))
        return self._moves


def _terms(u: Form, v: Form, ratio: Fraction) -> list[list[float]]:
    of_u, of_v = whole_length(u), whole_length(v)
    top, bottom = ratio.numerator * of_v**2, ratio.denominator * of_u**2
    slope = math.sqrt(min(top, 10**200 * bottom) / bottom)
    return [[c / of_u for c in u], [c / of_v * slope for c in v]]
