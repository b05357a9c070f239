"""What ``solve`` does with a request, once it is read: at some scales, or at any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.check.repeating.growth import growth
from gadget_design.check.symbolic.scales import EVERY_SCALE
from gadget_design.model.domain import Domain
from gadget_design.model.errors import UndecidedError
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale
from gadget_design.model.repeating import with_levels
from gadget_design.solving.milp import SOLVERS
from gadget_design.solving.milp.optimum import Search
from gadget_design.solving.milp.program import Backend
from gadget_design.solving.problem import Point, Problem
from gadget_design.solving.questions.cancelling import cancelling_moves
from gadget_design.solving.ranking import Ranking
from gadget_design.solving.result import Impossible, ScaleResult, SolveResult
from gadget_design.solving.scales import usual_scales
from gadget_design.stopping import check_deadline, stoppable

_FITTED_SCALES = 5  # off the line, each costs a fit


@dataclass(frozen=True)
class Request:
    model: Model
    domain: Domain
    solvers: Sequence[Backend]  # a second one is for a cross-check
    count: int
    smallest_scale: bool
    up_to_symmetry: bool
    certify: bool


def at_scales(
    request: Request, scales: Sequence[Fraction | None], known: Point = ()
) -> SolveResult:
    """``known`` is a gadget at the only scale."""
    model, domain = request.model, request.domain
    if cancelling := cancelling_moves(model, domain):
        result = SolveResult((), tuple(_ruled_out(cancelling, scale) for scale in scales))
    elif model.linear:
        result = _optimum(request, [Problem(model, scale, domain) for scale in scales], known)
    else:
        from gadget_design.solving.fitting.off_line import solve_off_line

        return solve_off_line(model, scales, domain, request.solvers[0], request.smallest_scale)
    if request.certify and not result.stopped:
        from gadget_design.solving.certificates.certify import certified

        return certified(result, model, domain)
    return result


def at_any_scale(request: Request) -> SolveResult:
    model = with_levels(request.model, "scale")
    growth(model)  # refuses a schedule beyond the limits before any time is spent on it
    if cancelling := cancelling_moves(model, request.domain):
        return SolveResult((), (_ruled_out(cancelling, None),))
    unknown = SolveResult((), (ScaleResult(None, "undecided"),), open=(EVERY_SCALE,))
    if not model.linear:
        scales = list(filter(model.allows, usual_scales(model)))[:_FITTED_SCALES]
        fitted = at_scales(replace(request, smallest_scale=True), scales)
        return fitted or replace(unknown, stopped=fitted.stopped, interrupted=fitted.interrupted)
    from gadget_design.solving.any_scale import AnyScale, any_scale

    answer = AnyScale(open=unknown.open)
    with stoppable() as stop:
        answer = any_scale(model, request.domain)
        if answer.open:
            check_deadline()  # to learn whether that is why
    if answer.impossible:
        return SolveResult((), (_ruled_out(answer.impossible, None),))
    if answer.scale:
        wide_enough = replace(request, domain=request.domain.around(answer.values))
        return at_scales(wide_enough, [answer.scale], answer.values)
    return replace(unknown, open=answer.open, stopped=stop.reason, interrupted=stop.interrupted)


def _ruled_out(proof: Impossible, scale: Fraction | None) -> ScaleResult:
    """By a proof for every scale."""
    at_this_one = replace(proof, certificate=replace(proof.certificate, scale=scale))
    return ScaleResult(scale, "infeasible", impossible=at_this_one)


def _optimum(request: Request, problems: list[Problem], known: Point) -> SolveResult:
    def run(solver: Backend) -> SolveResult:
        may_branch = len(request.solvers) == 1
        searches = [Search(each, solver, request.up_to_symmetry, may_branch) for each in problems]
        if known:
            searches[0].offer(known)
        return Ranking(searches, request.count, request.smallest_scale).run()

    first, *others = request.solvers
    result = run(first)
    if others and not result.stopped:
        return _compared(result, run(others[0]), first.name, others[0].name)
    return result


def _compared(first: SolveResult, second: SolveResult, name: str, other: str) -> SolveResult:
    if second.stopped:
        stopped = f"the cross-check by {other} did not finish: {second.stopped}"
        return replace(first, stopped=stopped, interrupted=second.interrupted)

    def answers(result: SolveResult) -> list[str]:
        found = [(each.scale, each.values) for each in result.scales]
        found += [(each.scale, each.values) for each in result.solutions]
        return [f"{values or 'nothing'}{at_scale(scale)}" for scale, values in found] + ["no more"]

    for mine, theirs in zip(answers(first), answers(second), strict=False):
        if mine != theirs:
            raise UndecidedError(f"THE SOLVERS DISAGREE: {name} finds {mine}, and {other} {theirs}")
    both = " and ".join(each for each in SOLVERS if each in (name, other))
    agreed = (replace(s, claim=replace(s.claim, solver=both)) for s in first.solutions)
    return replace(first, solutions=tuple(agreed))
