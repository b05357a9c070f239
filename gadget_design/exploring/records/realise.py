"""From a model and a floating-point geometry to small integers at a simple scale."""

import math
from dataclasses import replace

from gadget_design.check.tower.derive import derive
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower
from gadget_design.solving.api import solve
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import integer_point, real_point
from gadget_design.solving.scales import approximations
from gadget_design.stopping import check_deadline, overtime

_LARGEST_DENOMINATOR = 10**5
_LARGEST_WITHOUT_BASE_CASES = 8  # such a model is only a bet, and gets few tries


@overtime()  # a whole search would otherwise be left without a record for want of a moment
def realise(model: Tower, scale: float, seconds: float) -> Solution | None:
    """The smallest gadget with distinct points, or any if the solver needs more than ``seconds``.

    None if the model works at no scale near the given one.
    """
    try:
        derive(model)
    except InputError:  # a model without base cases may reach below its leaf
        return None
    largest = _LARGEST_DENOMINATOR if model.base_cases else _LARGEST_WITHOUT_BASE_CASES
    for simple in approximations(scale, largest):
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
            return smallest(Solution(model, simple, point, domain), seconds)
    return None


def smallest(found: Solution, seconds: float) -> Solution:
    """The optimum of its model, or else the solution itself.

    An unfinished solve is not used: its answer would depend on the machine's speed.
    """
    best = solve(found.model, time_limit=seconds).solution
    return best if best and best.status == "optimal" else found
