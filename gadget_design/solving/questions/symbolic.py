"""Whether any real positions work on a range of scales, with exact square roots.

Each case is looked at on one sample of its range. If a move fails there, the case splits on it. If
the cone is empty there, its multipliers become polynomials in the scale, which close the case up to
where one changes its sign. There the case splits on the scale, and the rest is looked at anew.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from gadget_design.check.facts import Fact
from gadget_design.check.forms import Form
from gadget_design.check.symbolic.cases import SymbolicCase
from gadget_design.check.symbolic.facts import (
    SymbolicCondition,
    SymbolicFact,
    gap_facts,
    largest_square,
    root_facts,
)
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import Case, Closed, Split, Tree, search
from gadget_design.solving.cones.exact import exact_root, floating, precise_look, refutation
from gadget_design.solving.cones.ranges import Refutation, Stretch
from gadget_design.solving.cones.rows import (
    Floats,
    Moves,
    MovesOf,
    Suspicion,
    look_at,
    unit_vectors,
)
from gadget_design.solving.cones.splits import apart
from gadget_design.solving.problem import FoundError, Problem

MAX_CASES = 10_000
_DIGITS = (30, 120, 480)  # of roots, where floats cannot tell

Answer = Tree[SymbolicFact] | Split[SymbolicFact]


class Conditions(ABC):
    """What is to be met. Moves go by their numbers."""

    margin = Fraction(0)
    only: Collection[int] | None = None  # all other moves are ignored

    @abstractmethod
    def name(self, move: int) -> str: ...

    @abstractmethod
    def condition(self, move: int) -> SymbolicCondition: ...

    @abstractmethod
    def in_floats(self, scale: Fraction) -> Moves: ...

    @abstractmethod
    def objection(self, scale: Fraction, point: Form) -> list[int] | Split[SymbolicFact]:
        """In exact arithmetic: moves that fail, or a split that rules the point out."""


class SymbolicSearch:
    """It remembers its refutations, from one range to the next as well."""

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        self.suspicion = Suspicion()
        self.known: list[Refutation] = []
        self.row = cache(_row)
        self.facts = cache(self._new_facts)

    def run(
        self, facts: Sequence[SymbolicFact], scales: ScaleRange, most: int = MAX_CASES
    ) -> Tree[SymbolicFact]:
        """Raises ``FoundError`` where positions work. A case that stays open has a node "open"."""
        return search(facts, partial(self._decide, Stretch(scales)), most)

    def _decide(self, stretch: Stretch, case: Case[SymbolicFact]) -> Answer:
        for split, sign in case.path:
            if split.note:
                stretch = split.note(sign)
        if stretch.is_empty:
            return Closed({}, {"empty": True})
        scale = stretch.sample
        found = self._recalled(case, stretch) or self._in_floats(case, scale)
        answer = found or self._precisely(case, scale)
        if not isinstance(answer, Refutation):
            return answer or _left_open(case, stretch.scales)
        if weights := answer.closing(stretch):
            closed = Closed(weights)
            self.suspicion.learn(case, closed)
            return closed
        return answer.split(stretch) or _left_open(case, stretch.scales)

    def _recalled(self, case: Case[SymbolicFact], stretch: Stretch) -> Refutation | None:
        scale, facts = float(stretch.sample), set(case.facts)
        fitting = (r for r in self.known if r.low < scale < r.high and r.facts <= facts)
        return max(fitting, key=lambda each: each.share_of(stretch), default=None)

    def _in_floats(self, case: Case[SymbolicFact], scale: Fraction) -> Refutation | Answer | None:
        multipliers, x = look_at(np.array([self.row(f, float(scale)) for f in case.facts]))
        if x is None:
            return self._lifted(case, multipliers, scale)
        moves = self.conditions.in_floats(scale)
        move = moves.failing(x[:-1], case.moves, self.conditions.only, self.suspicion)
        return None if move is None else self._on_move(move, moves.sign(move, x[:-1]))

    def _precisely(self, case: Case[SymbolicFact], scale: Fraction) -> Refutation | Answer | None:
        for digits in _DIGITS:
            multipliers, point = precise_look(case.facts, scale, digits)
            if point is None:
                least = 10.0 ** -min(digits // 3, 100)
                if found := self._lifted(case, np.array(multipliers, float), scale, least):
                    return found
                continue
            objection = self.conditions.objection(scale, point[:-1])
            if isinstance(objection, Split):
                return objection
            if not objection:
                raise FoundError(point, scale)
            if unchosen := [move for move in objection if move not in case.moves]:
                return self._on_move(unchosen[0], 1)
        return None

    def _lifted(
        self, case: Case[SymbolicFact], multipliers: Floats, scale: Fraction, least: float = 1e-9
    ) -> Refutation | None:
        used = np.flatnonzero(multipliers > least * multipliers.max())
        weights = refutation([case.facts[number] for number in used], scale)
        if weights is None:
            return None
        found = Refutation.around(scale, weights)
        self.known += [found, found.mirrored]
        return found

    def _on_move(self, move: int, first: int) -> Split[SymbolicFact]:
        slope, root = self._slope(move)
        node = {"move": self.conditions.name(move), "slope": str(slope), "root": root}
        return Split(node, partial(self.facts, move), move, first)

    def _slope(self, move: int) -> tuple[Fraction, int]:
        return exact_root(largest_square(self.conditions.condition(move), self.conditions.margin))

    def _new_facts(self, move: int, sign: int) -> list[SymbolicFact]:
        return root_facts(self.conditions.condition(move), *self._slope(move), sign)


def _row(fact: SymbolicFact, scale: float) -> Floats:
    """As ``cone_rows`` has it."""
    return np.append(unit_vectors(floating(fact.form, scale)), -float(fact.strict))


def _left_open(case: Case[SymbolicFact], scales: ScaleRange) -> Closed[SymbolicFact]:
    return Closed(dict.fromkeys(case.facts, 1), {"open": scales})


def open_ranges(tree: Tree[Any]) -> list[ScaleRange]:
    if isinstance(tree, Closed):
        return [tree.node["open"]] if tree.node and "open" in tree.node else []
    return [scales for side in tree.sides.values() for scales in open_ranges(side)]


class _AtOneScale(Conditions):
    """A problem's conditions have its scale built in."""

    def __init__(self, problem: Problem, only: Collection[int] | None) -> None:
        self.problem = problem
        self.only = only
        self.margin = problem.domain.margin
        self.moves = MovesOf(problem)

    def name(self, move: int) -> str:
        return str(self.problem.requirements.transfers[move])

    def condition(self, move: int) -> SymbolicCondition:
        return SymbolicCondition(*self.problem.conditions[move])

    def in_floats(self, scale: Fraction) -> Moves:
        return self.moves()

    def objection(self, scale: Fraction, point: Form) -> list[int] | Split[SymbolicFact]:
        problem = self.problem
        if (broken := problem.broken_moves(point, self.only)) or not (pair := problem.clash(point)):
            return broken
        return Split(apart(problem, pair), partial(gap_facts, problem.gap(pair)[0]))


def with_exact_roots(problem: Problem, case: Case[Fact], only: Collection[int] | None) -> Tree[Any]:
    """The tree below a case of rational facts. Raises ``FoundError`` if it holds a gadget."""
    facts, anywhere, _ = SymbolicCase.at_one_scale(case.facts)
    tree = SymbolicSearch(_AtOneScale(problem, only)).run(facts, anywhere)
    if open_ranges(tree):
        raise UndecidedError("a case has no rational point, and no refutation of it was found")
    return tree
