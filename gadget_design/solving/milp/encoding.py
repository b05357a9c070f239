"""The solver-neutral encoding of "every move improves" as an integer linear program.

- A move improves when |u| > ρ|v|. With a fraction n/d just below ρ, one 0/1 variable for the sign
  of u leaves two linear rows for each sign.
- A square is exact on integers through its secants: z ≥ (2k + 1)x - k(k + 1).
- "Not this value" is a choice between "above" and "below".

An ``Encoding`` starts as a small relaxation. Each point that a solver proposes and the exact test
rejects makes it finer. It never loses a true gadget, so a point that is optimal in it and passes
the test is optimal, and if it is infeasible, so is the problem.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from gadget_design.check.facts import Fact, on_integers
from gadget_design.check.forms import Form, dot, negated
from gadget_design.solving.cones.slope import slope_below, slope_for
from gadget_design.solving.milp.program import Program, Terms
from gadget_design.solving.problem import Point, Problem

FIRST_MOVES = 24
MOVES_PER_ROUND = 8
FIRST_DENOMINATOR = 200
SECANTS_PER_DOUBLING = 4


class Encoding:
    """The first variables of each program are the model's unknowns, in order."""

    def __init__(self, problem: Problem, largest_row: int) -> None:
        self.problem, self.largest_row = problem, largest_row
        self.precision = {
            n: [FIRST_DENOMINATOR] for n in range(len(problem.conditions))[:FIRST_MOVES]
        }
        self.secants: list[set[int]] = [set() for _ in problem.model.variables]
        self.forbidden: list[
            list[tuple[Form, int]]
        ] = []  # not all of these forms have these values
        self.patterns: list[dict[int, int]] = [{}]  # by move, the signs of u that can go together

    def make_exact(self, radius: int) -> None:
        """Leave nothing to refine within that radius."""
        self.precision = {
            n: [radius * sum(map(abs, condition.v))] * 2
            for n, condition in enumerate(self.problem.conditions)
        }
        self.secants = [set(range(-radius, radius + 1)) for _ in self.secants]
        if self.problem.domain.distinct:
            self.forbidden += [[(form, 0) for form in gap] for gap in self.problem.gaps(radius)]

    def forbid(self, forms: Sequence[Form], point: Sequence[int]) -> None:
        """Rule out every point that agrees with this one on all of the forms."""
        self.forbidden.append([(form, dot(form, point)) for form in forms])

    def is_forbidden(self, point: Point) -> bool:
        return any(
            all(dot(form, point) == value for form, value in rule) for rule in self.forbidden
        )

    def refine(self, point: Point) -> bool:
        """Tighten the encoding where it is wrong about a point. False if it knows no way to."""
        refined = False
        broken = self.problem.broken_moves(point)
        for number in broken[:: max(1, len(broken) // MOVES_PER_ROUND)]:
            needed = abs(dot(self.problem.conditions[number].v, point))
            if number not in self.precision:
                self.precision[number], refined = [FIRST_DENOMINATOR], True
            elif needed > self.precision[number][-1] or (
                len(self.precision[number]) == 1 and not self.problem.conditions[number].strict
            ):
                self.precision[number], refined = [FIRST_DENOMINATOR, 2 * needed], True
        if pair := self.problem.clash(point):
            rule = [(form, 0) for form in self.problem.gap(pair)]
            if rule not in self.forbidden:
                self.forbidden.append(rule)
                refined = True
        return refined

    def refine_objective(self, point: Point) -> bool:
        """Make the objective exact around a point. False if it already was exact there."""
        refined = False
        if self.problem.domain.objective == "squares":
            for x, added in zip(point, self.secants, strict=True):
                if not {x - 1, x} & (added | _spread(x - 1, x)):
                    refined = True
                added.update(range(x - 4, x + 4))
        return refined

    def program(self, radius: int, ceiling: int | None = None) -> Program:
        """For values within ``radius`` of 0, and an objective of at most ``ceiling``."""
        model, domain = self.problem.model, self.problem.domain
        program = Program()
        for number, name in enumerate(model.variables):
            low, high = max(domain.min, -radius), min(domain.max, radius)
            plain = name.isascii() and name.isidentifier()
            program.variable(f"x_{name}" if plain else f"x{number + 1}", low, high)
        self._add_side_conditions(program)
        switches = {number: self._add_move(program, number) for number in sorted(self.precision)}
        if len(self.patterns) > 1:
            cases = [
                [({switches[n]: sign}, max(sign, 0)) for n, sign in pattern.items()]
                for pattern in self.patterns
            ]
            program.require_any("pattern", cases)
        for number, rule in enumerate(self.forbidden, 1):
            above = [[self._row(program, form, value + 1)] for form, value in rule]
            below = [[self._row(program, negated(form), 1 - value)] for form, value in rule]
            program.require_any(f"not{number}", above + below)
        self._add_objective(program)
        if ceiling is not None:
            program.require(opposite(program.objective), -ceiling)
        return program

    def _add_side_conditions(self, program: Program) -> None:
        """One on a single variable narrows that variable's range, which keeps other rows small."""
        for condition in self.problem.side_conditions:
            for side in condition.sides:
                *form, constant = on_integers(Fact(side, strict=condition.relation == ">"))
                named = [index for index, coefficient in enumerate(form) if coefficient]
                if len(named) == 1:
                    program.narrow(named[0], form[named[0]], -constant)
                elif -constant > program.magnitude(dict(enumerate(form))):
                    program.require({}, 1)
                else:
                    program.require(*self._row(program, tuple(form), -constant))

    def _add_move(self, program: Program, number: int) -> int:
        """Returns the 0/1 variable that is 1 when u is positive."""
        condition = self.problem.conditions[number]
        u_size, v_size = (program.magnitude(dict(enumerate(form))) for form in condition[:2])
        first, *finer = self.precision[number]
        # The first slope is kept coarse enough for its rows to be exact.
        fitting = self.largest_row // (1 + u_size + v_size * (1 + math.isqrt(int(condition.ratio))))
        margin = self.problem.domain.margin
        coarse = slope_below(
            condition.ratio, condition.margin(margin), max(1, min(first, fitting, v_size))
        )
        slopes = {coarse, *(slope_for(condition, margin, min(limit, v_size)) for limit in finer)}
        signs = {pattern.get(number, sign) for pattern in self.patterns for sign in (1, -1)}
        switch = program.variable(f"sign{number + 1}", int(-1 not in signs), int(1 in signs))
        for sign, slope in product(sorted(signs), sorted(slopes)):
            when = (switch, sign > 0) if len(signs) > 1 else None
            for form in condition.sides(sign, slope):
                program.require(*self._row(program, form, int(condition.strict)), when)
        return switch

    def _row(self, program: Program, form: Form, bound: int) -> tuple[Terms, int]:
        """form ≥ bound; or, if that is too large for the solver, a smaller row that it implies."""
        terms = dict(enumerate(form))
        divisor = max(math.gcd(*form), 1)
        if (size := program.magnitude(terms) + abs(bound)) > self.largest_row * divisor:
            divisor = size // self.largest_row + 1
        rounded = (
            {k: round(Fraction(c, divisor)) for k, c in terms.items()} if divisor > 1 else terms
        )
        error = program.least({k: divisor * rounded[k] - c for k, c in terms.items()})
        return rounded, -(-(bound + error) // divisor)

    def _add_objective(self, program: Program) -> None:
        ranges = [(low, high) for _, low, high, _ in program.variables[: len(self.secants)]]
        if self.problem.domain.objective == "max":
            largest = program.variable("largest", 0, max(max(-low, high) for low, high in ranges))
            program.objective[largest] = 1
            for x in range(len(ranges)):
                program.require({largest: 1, x: 1}, 0)
                program.require({largest: 1, x: -1}, 0)
            return
        for x, (low, high) in enumerate(ranges):
            # With no room above the largest square, CBC calls some feasible programs infeasible.
            square = program.variable(
                f"square{x + 1}", 0, 2 * max(-low, high) ** 2 + 1, derived=True
            )
            program.objective[square] = 1
            for k in sorted(_spread(low - 1, high) | self.secants[x]):
                if low - 1 <= k <= high:
                    program.require({square: 1, x: -(2 * k + 1)}, -k * (k + 1))


def opposite(terms: Terms) -> Terms:
    return {variable: -coefficient for variable, coefficient in terms.items()}


def _spread(low: int, high: int) -> set[int]:
    """Where secants start out: at every other integer near 0, and ever more thinly further out."""
    ends, k = set(), 0
    while k <= max(-low, high):
        ends |= {k, -k - 1}
        k += max(2, k // SECANTS_PER_DOUBLING)
    return {k for k in ends if low <= k <= high}
