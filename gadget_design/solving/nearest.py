"""The valid gadget that is nearest to a given tuple: the least sum of changes to its values."""

from dataclasses import replace
from operator import sub

from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.progress import report
from gadget_design.model.solution import Claim, Solution
from gadget_design.solving.backends.program import Backend
from gadget_design.solving.clock import Clock
from gadget_design.solving.encoding import Encoding
from gadget_design.solving.problem import Point, Problem
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.solving.store import require_valid

_FIRST_LEEWAY = 2
_WIDENING = 4


def nearest(problem: Problem, given: Gadget, backend: Backend, clock: Clock) -> SolveResult:
    """Within the problem's box. It is only ``feasible``, as it is not the smallest gadget."""
    try:
        point = _nearest_point(problem, given.values, backend, clock)
    except UndecidedError as error:
        return SolveResult((), (ScaleResult(problem.scale, "undecided"),), str(error))
    if point is None:
        return SolveResult((), (ScaleResult(problem.scale, "infeasible"),))
    found = Solution(problem.model, problem.scale, point, problem.domain, Claim(backend.name))
    require_valid(found)
    return SolveResult((found,), (ScaleResult(problem.scale, "feasible", point, found.objective),))


def _nearest_point(problem: Problem, centre: Point, backend: Backend, clock: Clock) -> Point | None:
    radius = max(-problem.domain.min, problem.domain.max)
    if max(radius, *map(abs, centre)) > backend.largest_value:
        raise UndecidedError(
            f"values beyond ±{backend.largest_value:,} are too large for {backend.name}"
        )
    # This objective has no rows to speak of, and ours takes its place.
    encoding = Encoding(
        replace(problem, domain=replace(problem.domain, objective="max")), backend.largest_row
    )
    # Close to the centre, a solver knows most signs at once.
    leeway = _FIRST_LEEWAY
    while True:
        report(f"seeking the nearest valid gadget, within {leeway} of each value")
        point = _nearest_within(encoding, centre, leeway, backend, clock)
        distance = sum(map(abs, map(sub, point, centre))) if point else _WIDENING * leeway
        if (point and distance <= leeway) or leeway >= radius + max(map(abs, centre)):
            return point
        leeway = distance


def _nearest_within(
    encoding: Encoding, centre: Point, leeway: int, backend: Backend, clock: Clock
) -> Point | None:
    """With no value changed by more than ``leeway``."""
    problem = encoding.problem
    while True:
        program = encoding.program(max(-problem.domain.min, problem.domain.max))
        program.objective = {}
        for index, value in enumerate(centre):
            change = program.variable(f"change{index + 1}", 0, leeway, derived=True)
            program.objective[change] = 1
            for sign in (1, -1):
                program.require({change: 1, index: sign}, sign * value)
        outcome = backend.run(program, clock.remaining())
        outcome.raise_if_stopped()
        if outcome.values is None:
            return None
        if problem.accepts(point := outcome.values[: len(centre)]):
            return point
        if not encoding.refine(point):
            encoding.forbid(problem.coordinates(False), point)
