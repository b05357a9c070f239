"""From a model and a floating-point geometry to small integers at a simple scale."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from gadget_design.check.tower.derive import derive
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower
from gadget_design.solving.api import solve
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import integer_point, real_point
from gadget_design.stopping import check_deadline

_LARGEST_DENOMINATOR = 10**5


def realise(model: Tower, scale: float, seconds: float) -> Solution | None:
    """The smallest gadget with distinct points, or any if the solver needs more than ``seconds``.

    None if the model works at no scale near the given one.
    """
    try:
        derive(model)
    except InputError:  # a model without base cases may reach below its leaf
        return None
    for simple in _approximations(scale, _LARGEST_DENOMINATOR if model.base_cases else 8):
        problem = Problem(model, simple, Domain(distinct=True))
        try:
            real = real_point(problem)
        except UndecidedError:
            check_deadline()
            continue
        if isinstance(real, tuple) and (point := integer_point(problem, real)):
            radius = 10 ** len(str(math.isqrt(problem.domain.measure(point))))
            domain = problem.resized(radius).domain
            model = replace(model, domain=replace(domain, scale=simple))
            best = solve(model, time_limit=seconds).solution
            # An unfinished solve is not used: its answer would depend on the machine's speed.
            return (
                best
                if best and best.status == "optimal"
                else Solution(model, simple, point, domain)
            )
    return None


def _approximations(scale: float, largest_denominator: int) -> Iterator[Fraction]:
    """Its ancestors in the Stern-Brocot tree: the simplest of any interval around it is one."""
    sign, size = (1 if scale > 0 else -1), Fraction(abs(scale))
    low, high = Fraction(math.floor(size)), Fraction(math.floor(size) + 1)
    yield from (sign * low, sign * high)
    steps = 1
    while (denominator := low.denominator + high.denominator) <= largest_denominator:
        middle = Fraction(low.numerator + high.numerator, denominator)
        low, high = (middle, high) if middle <= size else (low, middle)
        # A long walk towards one end is only sampled.
        if steps < 32 or steps.bit_count() == 1 or abs(middle - size) * denominator**2 < 1:
            yield sign * middle
        steps += 1
