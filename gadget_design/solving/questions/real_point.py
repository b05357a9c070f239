"""Whether any real positions work at a scale, with a point or a certificate to show it.

Once the sign of each u is chosen, the positions that work form a cone. The search takes a point
deep inside the current cone, finds a move that fails there, and splits on that move's sign.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

from gadget_design.check.cases import moves_in
from gadget_design.check.certificate import Certificate
from gadget_design.check.certificates import check_certificate
from gadget_design.check.facts import (
    SIGNS,
    Fact,
    domain_facts,
    gain_fact,
    move_facts,
    product_fact,
)
from gadget_design.check.forms import Condition, Form, dot, negated
from gadget_design.check.inequality import Transfer
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.model.numbers import at_scale
from gadget_design.solving.cones.cases import (
    Case,
    FoundError,
    Split,
    build_tree,
    contradiction,
    on_gap,
    on_move,
)
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.slope import slope_below
from gadget_design.solving.problem import Point, Problem
from gadget_design.stopping import check_deadline

MAX_CASES = 10_000
_MOST_PATTERNS = 32
_MOST_PRODUCTS = 50_000
_DENOMINATORS = (10**3, 10**9, 10**27)


@dataclass(frozen=True)
class Impossible:
    """No real positions work. The conflict's moves alone rule them out."""

    certificate: Certificate
    conflict: tuple[Transfer, ...]
    minimal: bool  # shown: without any one of them, real positions exist
    conditions: tuple[str, ...] = ()  # the side conditions that the conflict needs as well


class _Cones:
    def __init__(
        self,
        problem: Problem,
        moves: Collection[int] | None,
        waived: Collection[str] = (),
    ) -> None:
        """With ``moves``, all other conditions are ignored, as are ``waived`` side conditions."""
        self.problem, self.only = problem, moves
        self.first_facts = domain_facts(problem.model, problem.domain, problem.scale)
        for text, numbers in _facts_by_side_condition(problem).items():
            for number in numbers if text in waived else ():
                # 0 ≥ 0 says nothing, and keeps the numbers of the other facts.
                self.first_facts[number] = Fact((0,) * (len(problem.model.variables) + 1), False)
        self.equations = problem.equations if moves is None else []

    @property
    def moves(self) -> Collection[int]:
        return range(len(self.problem.conditions)) if self.only is None else self.only

    def search(self) -> Form | Table:
        """A point whose last coordinate is its denominator, or else a certificate's tree."""
        try:
            return build_tree(self.first_facts, self._decide, MAX_CASES)
        except FoundError as found:
            return found.point

    def _decide(self, case: Case) -> Table | Split:
        facts, path, problem = case.facts, case.moves, self.problem
        feasible, numbers = decide(facts)
        if not feasible:
            return contradiction(range(len(facts)), numbers)
        # A rival's facts allow equality, but a point on their edge would miss the true condition.
        firm = [Fact(f.form, f.strict or n >= len(self.first_facts)) for n, f in enumerate(facts)]
        # Nor would any number of cases bring a point onto an equation.
        level = [Fact((*f, 0), False) for e in self.equations for f in (e, negated(e))]
        if firm + level != facts and (inside := decide(firm + level)).feasible:
            numbers = inside.numbers
        if (move := self._next_move(point := numbers[:-1], path)) is None:
            if pair := problem.clash(point):
                return on_gap(problem, pair)
            raise FoundError(numbers)
        first_stall = path.count(move) == 2 == max(map(path.count, path), default=0)
        if first_stall and (closed := self._refute_by_products(case)):
            return closed
        condition, denominator = problem.conditions[move], _DENOMINATORS[path.count(move)]
        slope = slope_below(condition.ratio, condition.margin(problem.domain.margin), denominator)
        return on_move(problem, move, slope)._replace(
            first=1 if dot(condition.u, point) >= 0 else -1
        )

    def _refute_by_products(self, case: Case) -> Table | None:
        """For a cone that finer slopes only make thinner, as when gains sum to 0 round a cycle."""
        facts, first, path = case.facts, len(self.first_facts), set[int | None]()
        coarse = list(range(first))
        for split, sign in case.path:
            added = len(split.facts(sign))
            if split.move is None or split.move not in path:
                coarse += range(first, first + added)
            first += added
            path.add(split.move)
        terms = {
            f"{i}*{j}": product_fact(facts[i], facts[j])
            for i, j in [(0, 0), *combinations(coarse[1:], 2)]
        }
        transfers, conditions = self.problem.requirements.transfers, self.problem.conditions
        weighed = (n for n in self.moves if conditions[n].strict or n in path)
        terms |= {str(transfers[n]): gain_fact(conditions[n]) for n in weighed}
        if len(terms) * len(terms["0*0"].form) > _MOST_PRODUCTS:
            return None
        feasible, weights = decide(list(terms.values()))
        return None if feasible else contradiction(terms, weights)

    def _next_move(self, point: Point, path: list[int]) -> int | None:
        """A move to split on, or None if the point satisfies them all."""

        def urgency(move: int) -> tuple[int, float | Fraction]:
            return path.count(move), _room(self.problem.conditions[move], point)

        conditions, margin = self.problem.conditions, self.problem.domain.margin
        if self.only is None:
            broken = self.problem.broken_moves(point)
        else:
            broken = [
                move for move in sorted(self.only) if not conditions[move].holds(point, margin)
            ]
        if not broken:
            return None
        if path.count(worst := min(broken, key=urgency)) < len(_DENOMINATORS):
            return worst
        # Irrational slopes can close a cone exactly, and no fraction shows it. Another move may.
        if unused := [move for move in self.moves if move not in path]:
            return min(unused, key=urgency)
        where = at_scale(self.problem.scale)
        raise UndecidedError(f"the model{where} is too close to a threshold to decide")


def _facts_by_side_condition(problem: Problem) -> dict[str, list[int]]:
    """Their numbers. They are the last of the domain's facts."""
    texts = [each.text for each in problem.side_conditions for _ in each.sides]
    first = len(domain_facts(problem.model, problem.domain, problem.scale)) - len(texts)
    numbers: dict[str, list[int]] = {}
    for number, text in enumerate(texts, first):
        numbers.setdefault(text, []).append(number)
    return numbers


def _room(condition: Condition, point: Form) -> float | Fraction:
    """The first term of a gain over the second."""
    u, v = dot(condition.u, point), dot(condition.v, point)
    if v == 0:
        return math.inf if u else 0
    return u * u / (condition.ratio * v * v)


def real_point(problem: Problem) -> tuple[Fraction, ...] | Certificate:
    """Positions that work, of any size, or a checked certificate that there are none."""
    found = _Cones(problem, None).search()
    if isinstance(found, tuple):
        return tuple(Fraction(x, found[-1]) for x in found[:-1])
    return checked(problem, found)


def sign_patterns(problem: Problem, moves: Iterable[int]) -> list[dict[int, int]]:
    """The signs that u can take together in these moves, or in the first few if there are many."""
    cones: list[tuple[list[Fact], dict[int, int], Form]] = [
        (domain_facts(problem.model, problem.domain, problem.scale), {}, ())
    ]
    for move in moves:
        if len(cones) > _MOST_PATTERNS:
            break
        condition, narrower = problem.conditions[move], []
        slope = slope_below(
            condition.ratio, condition.margin(problem.domain.margin), _DENOMINATORS[0]
        )
        for (facts, signs, point), sign in product(cones, SIGNS.values()):
            added = move_facts(condition, slope, sign)
            still_inside = all(dot(fact.form, point) > 0 for fact in added)
            feasible, inside = (True, point) if still_inside else decide(facts + added)
            if feasible:
                narrower.append((facts + added, signs | {move: sign}, inside))
        cones = narrower
    return [signs for _, signs, _ in cones]


def explain(
    problem: Problem,
    certificate: Certificate,
    suspects: Collection[Transfer] = (),
) -> Impossible:
    """Drop each side condition, and then each move, that a refutation can do without.

    The ``suspects`` conflict at another scale. If they do here too, that saves most of the work.
    """
    tree = certificate.tree
    inequalities = problem.requirements.transfers
    texts = list(_facts_by_side_condition(problem))
    waived: set[str] = set()
    moves = None if any(moves_in(tree)) else ()  # side conditions may conflict by themselves
    for text in texts:
        with suppress(UndecidedError):
            found = _Cones(problem, moves, waived | {text}).search()
            if isinstance(found, dict):
                tree = found
                waived.add(text)
    numbers = {str(inequality): number for number, inequality in enumerate(inequalities)}
    if moves is None and (again := {numbers[n] for n in map(str, suspects) if n in numbers}):
        with suppress(UndecidedError):
            found = _Cones(problem, again, waived).search()
            tree = found if isinstance(found, dict) else tree
    needed, doubtful = {numbers[move] for move in moves_in(tree)}, False
    for move in sorted(needed, reverse=True):
        try:
            found = _Cones(problem, needed - {move}, waived).search() if move in needed else ()
        except UndecidedError:
            doubtful = True
            continue
        if isinstance(found, dict):
            tree, needed = found, {numbers[move] for move in moves_in(found)}
    conflict = tuple(inequalities[number] for number in sorted(needed))
    conditions = tuple(text for text in texts if text not in waived)
    return Impossible(checked(problem, tree), conflict, not doubtful, conditions)


def checked(problem: Problem, tree: Table) -> Certificate:
    certificate = Certificate(
        problem.model, problem.scale, problem.domain, tree, problem.requirements.distance
    )
    if flaw := check_certificate(certificate):
        raise UndecidedError(f"no certificate passed the check: {flaw}")
    return certificate


def integer_point(problem: Problem, real: Sequence[Fraction]) -> Point | None:
    """A small multiple of a real point, rounded, that works in a large enough box."""
    unbounded = problem.resized(10**limits.DIGITS - 1)
    multiples = (tuple(round(x * factor) for x in real) for factor in _factors(problem, real))
    for point in multiples:
        check_deadline()
        if unbounded.accepts(point):
            return point
    return None


def _factors(problem: Problem, real: Sequence[Fraction]) -> Iterator[Fraction]:
    # An equation with a constant term rules out multiples.
    if any(each.relation == "=" and each.form[-1] for each in problem.side_conditions):
        yield Fraction(1)
        return
    size, largest = 1, max(map(abs, real)) or Fraction(1)
    while size < 10**limits.DIGITS:
        yield size / largest
        size += 1 + size // 128
