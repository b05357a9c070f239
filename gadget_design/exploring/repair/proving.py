"""From a promising model to a verified solution."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from gadget_design.model.errors import UndecidedError
from gadget_design.model.model import Model
from gadget_design.model.solution import Solution
from gadget_design.saving import require_valid
from gadget_design.solving.api import solve
from gadget_design.solving.milp import load_backend
from gadget_design.solving.problem import Problem
from gadget_design.stopping import limited

_SECONDS_FOR_SMALL_VALUES = 1.0


def any_solution(model: Model, scale: Fraction | None, seconds: float) -> Solution | None:
    """With the signs and the conditions of the model's domain, at any size.

    None if it is proved that there is none. Raises ``UndecidedError`` if neither is known.
    """
    domain = replace(model.domain, scale=None)
    if not model.linear:
        fitted = solve(model, scale, time_limit=seconds)
        if not fitted:
            raise UndecidedError(str(fitted.stopped))
        return fitted.solution
    from gadget_design.solving.questions.real_point import integer_point, real_point

    problem = Problem(model, scale, domain)
    with limited(seconds):
        real = real_point(problem)
    if not isinstance(real, tuple):
        return None
    values = integer_point(problem, real)
    if values is None:  # as when a fixed value rules out multiples
        values = solve(model, scale, time_limit=seconds).scales[0].values
    if values is None:
        raise UndecidedError("real positions work, but no whole ones were found")
    solution = Solution(model, scale, values, domain.around(values))
    require_valid(solution)
    return solution


def tidied(solution: Solution, description: str) -> Solution:
    """With small values if a solver soon finds them, in a model that states its scale and box."""
    domain = replace(solution.domain, scale=solution.scale)
    model = replace(solution.model, description=description, domain=domain)
    best = replace(solution, model=model)
    if model.linear:
        with suppress(UndecidedError):
            load_backend("cpsat")  # which may take longer than the solving
            smaller = solve(model, solution.scale, time_limit=_SECONDS_FOR_SMALL_VALUES)
            if smaller.solution and smaller.solution.objective <= best.objective:
                return smaller.solution
    return best
