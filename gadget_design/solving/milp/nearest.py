"""The valid gadget that is nearest to a given tuple: the least sum of changes to its values."""

from dataclasses import replace
from operator import sub

from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.solution import Claim, Solution
from gadget_design.progress import report
from gadget_design.saving import require_valid
from gadget_design.solving.milp.encoding import Encoding
from gadget_design.solving.milp.program import Backend
from gadget_design.solving.problem import Point, Problem
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.stopping import check_deadline, stoppable

_FIRST_LEEWAY = 2
_WIDENING = 4


def nearest(problem: Problem, given: Gadget, backend: Backend) -> SolveResult:
    """Within the problem's box. It is only ``feasible``, as it is not the smallest gadget."""
    met: list[Point] = []
    with stoppable() as stop:
        _approach(problem, given.values, backend, met)
    point = min(reversed(met), key=lambda each: _distance(each, given.values), default=None)
    if point is None:
        nothing = ScaleResult(problem.scale, "undecided" if stop else "infeasible")
        return SolveResult((), (nothing,), stop.reason, stop.interrupted)
    found = Solution(problem.model, problem.scale, point, problem.domain, Claim(backend.name))
    require_valid(found)
    at_scale = ScaleResult(problem.scale, "feasible", point, found.objective)
    return SolveResult((found,), (at_scale,), stop.reason, stop.interrupted)


def _distance(point: Point, centre: Point) -> int:
    return sum(map(abs, map(sub, point, centre)))


def _approach(problem: Problem, centre: Point, backend: Backend, met: list[Point]) -> None:
    """Add valid points to ``met``, until the nearest is among them."""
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
        point = _nearest_within(encoding, centre, leeway, backend, met)
        distance = _distance(point, centre) if point else _WIDENING * leeway
        if (point and distance <= leeway) or leeway >= radius + max(map(abs, centre)):
            return
        leeway = distance


def _nearest_within(
    encoding: Encoding, centre: Point, leeway: int, backend: Backend, met: list[Point]
) -> Point | None:
    """With no value changed by more than ``leeway``. Each valid point on the way joins ``met``."""
    problem = encoding.problem
    while True:
        program = encoding.program(max(-problem.domain.min, problem.domain.max))
        program.objective = {}
        for index, value in enumerate(centre):
            change = program.variable(f"change{index + 1}", 0, leeway, derived=True)
            program.objective[change] = 1
            for sign in (1, -1):
                program.require({change: 1, index: sign}, sign * value)
        check_deadline()
        outcome = backend.run(program)
        point = outcome.values and outcome.values[: len(centre)]
        passes = bool(point and problem.accepts(point))
        if point and passes:
            met.append(point)
        outcome.raise_if_stopped()
        if passes or not point:
            return point
        if not encoding.refine(point):
            encoding.forbid(problem.coordinates(False), point)
