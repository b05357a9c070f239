"""Whether any real positions work at a scale, with a point or a certificate to show it.

Take a point deep inside the case's cone, find a move that fails there, and split on that move's
sign. Floats do that while they can. Where a cone is too thin for them, the simplex method does;
and where rational slopes only make it thinner, exact roots do.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

import numpy as np

from gadget_design.check.certificate import Certificate
from gadget_design.check.facts import Fact, domain_facts
from gadget_design.check.forms import Form, dot, negated, primitive
from gadget_design.model import limits
from gadget_design.solving.certificates.written import checked, written
from gadget_design.solving.cones.cases import Case, Closed, Split, Tree, closed_by, search
from gadget_design.solving.cones.rows import Floats, MovesOf, Suspicion, cone_rows, look_at
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.splits import COARSE, coarse_slope, on_gap, on_move
from gadget_design.solving.problem import FoundError, Point, Problem
from gadget_design.solving.questions.symbolic import with_exact_roots
from gadget_design.stopping import check_deadline

MAX_CASES = 10_000
_DENOMINATORS = (COARSE, 10**15)  # of a move's slope, the first and the second time
_FLOAT_UNIT = 2**40
_FINE_UP_TO = 10**5  # multiples of this size are tried in small steps


class RealSearch:
    def __init__(self, problem: Problem, suspects: Collection[int] = ()) -> None:
        """The ``suspects`` are moves that have conflicted before."""
        self.problem = problem
        self.moves = MovesOf(problem)
        self.suspicion = Suspicion(suspects)
        self.first_facts = domain_facts(problem.model, problem.domain, problem.scale)
        self.only: Collection[int] | None = None
        guessed = [x for name in problem.model.variables for x in problem.model.guess.get(name, ())]
        is_complete = len(guessed) == len(problem.model.variables)
        self.guess = primitive([*guessed, 1])[0] if is_complete else None

    def run(
        self,
        only: Collection[int] | None = None,
        waived: Collection[Fact] = (),
        most: int = MAX_CASES,
    ) -> Form | Tree[Fact]:
        """A point whose last coordinate is its denominator, or else a refutation.

        With ``only``, all other conditions are ignored. So are ``waived`` facts of the domain.
        """
        self.only = only
        facts = [fact for fact in self.first_facts if fact not in waived]
        try:
            if only is None and (guess := self.guess) and self._works(guess, facts):
                self._all_improve(guess)
            return search(facts, self._decide, most)
        except FoundError as found:
            return found.point

    def certificate(self, tree: Tree[Fact]) -> Certificate:
        problem = self.problem
        table, distance = written(tree, self.first_facts), problem.requirements.distance
        return checked(Certificate(problem.model, problem.scale, problem.domain, table, distance))

    def _decide(self, case: Case[Fact]) -> Tree[Fact] | Split[Fact]:
        # Floats would never land on an equation.
        guided = self.only is None and self.problem.equations
        answer = (not guided and self._in_floats(case)) or self._exactly(case)
        if isinstance(answer, Closed):
            self.suspicion.learn(case, answer)
        return answer

    def _in_floats(self, case: Case[Fact]) -> Closed[Fact] | Split[Fact] | None:
        multipliers, x = look_at(cone_rows(case.facts))
        if x is None:
            return _refuted([case.facts[n] for n in np.flatnonzero(multipliers)])
        moves = self.moves()
        move = moves.failing(x[:-1], case.moves, self.only, self.suspicion)
        if move is not None:
            slope = coarse_slope(self.problem, move)
            return on_move(self.problem, move, slope, self._sign(move, self.guess or _whole(x)))
        return self._all_improve(point) if self._works(point := _whole(x), case.facts) else None

    def _works(self, point: Form, facts: Sequence[Fact]) -> bool:
        is_inside = all(dot(fact.form, point) >= fact.strict for fact in facts)
        return is_inside and not self.problem.broken_moves(point[:-1], self.only)

    def _sign(self, move: int, point: Form) -> int:
        return 1 if dot(self.problem.conditions[move].u, point) >= 0 else -1

    def _exactly(self, case: Case[Fact]) -> Tree[Fact] | Split[Fact]:
        problem = self.problem
        decision = decide(case.facts)
        if not decision.feasible:
            return closed_by(case.facts, decision.weights)
        point = self._firmly_inside(case) or decision.numbers
        broken = problem.broken_moves(point[:-1], self.only)
        if not broken:
            return self._all_improve(point)
        # A move that is not yet chosen goes first, and of those the one that fails worst.
        chosen = case.moves
        move = min(broken, key=lambda n: (chosen.count(n), _room(problem, n, point)))
        if chosen.count(move) == len(_DENOMINATORS):
            return with_exact_roots(problem, case, self.only)
        slope = coarse_slope(problem, move, _DENOMINATORS[chosen.count(move)])
        return on_move(problem, move, slope, self._sign(move, point))

    def _firmly_inside(self, case: Case[Fact]) -> Form | None:
        """A rival's facts allow equality, but a point on their edge would miss the true condition.

        Nor would any number of cases bring a point onto an equation.
        """
        firm = [Fact(f.form, f.strict or f not in self.first_facts) for f in case.facts]
        for equation in self.problem.equations if self.only is None else ():
            firm += [Fact((*form, 0), False) for form in (equation, negated(equation))]
        if firm != list(case.facts) and (decision := decide(firm)).feasible:
            return decision.numbers
        return None

    def _all_improve(self, point: Form) -> Split[Fact]:
        if pair := self.problem.clash(point[:-1]):
            return on_gap(self.problem, pair)
        raise FoundError(point)


def _refuted(facts: list[Fact]) -> Closed[Fact] | None:
    facts.sort(key=lambda fact: not fact.strict)
    if not (facts and facts[0].strict) or (decision := decide(facts)).feasible:
        return None
    return closed_by(facts, decision.weights)


def _whole(x: Floats) -> Form:
    return tuple(map(int, np.rint(x * (_FLOAT_UNIT / abs(x).max()))))


def _room(problem: Problem, move: int, point: Form) -> Fraction:
    """For a move that fails: the first term of its gain over the second."""
    condition = problem.conditions[move]
    u, v = dot(condition.u, point), dot(condition.v, point)
    return u * u / (condition.ratio * v * v) if v else Fraction(0)


def real_point(problem: Problem, most: int = MAX_CASES) -> tuple[Fraction, ...] | Certificate:
    """Positions that work, of any size, or a checked certificate that there are none."""
    question = RealSearch(problem)
    found = question.run(most=most)
    if isinstance(found, tuple):
        return tuple(Fraction(x, found[-1]) for x in found[:-1])
    return question.certificate(found)


def integer_point(problem: Problem, real: Sequence[Fraction]) -> Point | None:
    """A small multiple of a real point, rounded, that works in a large enough box."""
    unbounded = problem.resized(10**limits.DIGITS - 1)
    for factor in _factors(problem, real):
        check_deadline()
        if unbounded.accepts(point := tuple(round(x * factor) for x in real)):
            return point
    return None


def _factors(problem: Problem, real: Sequence[Fraction]) -> Iterator[Fraction]:
    # An equation with a constant term rules out multiples.
    if any(each.relation == "=" and each.form[-1] for each in problem.side_conditions):
        yield Fraction(1)
        return
    size, largest = 1, max(map(abs, real)) or Fraction(1)
    exact = math.lcm(*(x.denominator for x in real))
    while size < min(exact * largest, 10**limits.DIGITS):
        yield size / largest
        size += 1 + size // (128 if size < _FINE_UP_TO else 4)
    yield Fraction(exact)
