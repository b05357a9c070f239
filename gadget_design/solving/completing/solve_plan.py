"""What ``solve`` does with a plan: decide its middle, find ends, and solve the whole tower."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from gadget_design.check.plan.middle import middles
from gadget_design.check.symbolic.scales import EVERY_SCALE
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError, some_of
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.any_scale import first_working, plain_near
from gadget_design.solving.completing.api import EFFORT, by_middle, completions
from gadget_design.solving.completing.hopeless import over_all_scales, refuted_at
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.cancelling import cancelling_moves
from gadget_design.solving.questions.real_point import MAX_CASES, integer_point, real_point
from gadget_design.solving.request import Request, at_scales
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.solving.scales import Scales, is_any, read_scales, usual_scales
from gadget_design.stopping import check_deadline, stoppable

_FIRST_EFFORT = 200  # at each scale; ends are often easier to find at another
_TOWERS_FOR_THE_BOX = 8


def solve_plan(plan: TowerPlan, request: Request, scale: Scales, denominator: int) -> SolveResult:
    """A plan that names no scale is solved at any."""
    if plan.forced:
        raise InputError("forced: solve finds no ends for a forced run; give the plan a [leaf]")
    at_any = is_any(scale) or (scale is None and plan.domain.scale is None)
    if not all(middles(plan).values()):  # this raises if a move cannot be made
        raise InputError(
            f"{plan.source}: schedule.entry: {plan.entry} moves only points near the top, so the "
            "plan has no middle; let a procedure call itself on a lower level, or add a [leaf]"
        )
    # The growth of the fastest entry is what ``read_scales`` holds to the limits.
    scales = [] if at_any else read_scales(_fastest(plan), scale, denominator)
    asked: list[Fraction | None] = [*scales] or [None]
    if cancelling_moves(plan, request.domain):
        return at_scales(request, asked)
    results = {each: ScaleResult(each, "undecided") for each in asked}
    with stoppable() as stop:
        if at_any:
            return _at_any_scale(plan, request)
        return _at_given_scales(plan, request, scales, results)
    left = (EVERY_SCALE,) if at_any else ()
    return SolveResult((), tuple(results.values()), stop.reason, stop.interrupted, open=left)


def _fastest(plan: TowerPlan) -> TowerPlan:
    return replace(plan, entry=by_middle(plan)[0][0])


def _at_given_scales(
    plan: TowerPlan,
    request: Request,
    scales: Sequence[Fraction],
    results: dict[Fraction | None, ScaleResult],
) -> SolveResult:
    """The ends are those for the first scale that has any. ``results`` gets each refutation."""
    working = []
    for scale in scales:
        with suppress(UndecidedError):
            if proof := refuted_at(plan, scale, request.domain):
                results[scale] = ScaleResult(scale, "infeasible", impossible=proof)
            else:
                working.append(scale)
        check_deadline()
    if not working:
        return SolveResult((), tuple(results.values()))
    for scale, towers in _searches(plan, request.domain, working):
        wider: list[tuple[tuple[int, int], Tower]] = []
        for tower in islice(towers, _TOWERS_FOR_THE_BOX):
            result = at_scales(replace(request, model=tower), scales)
            if result or result.stopped:
                return result
            wider += ((each.working_box, tower) for each in result.scales if each.working_box)
        if wider:
            (low, high), tower = min(wider, key=lambda each: each[0][1] - each[0][0])
            if _has_usual_box(request.domain):
                domain = request.domain.around([low, high])
                return at_scales(replace(request, model=tower, domain=domain), scales)
            raise UndecidedError(
                f"ends were found at scale {scale}, but no gadget in this box; "
                f"--min {low} --max {high} would work"
            )
    raise _no_ends(working)


def _has_usual_box(domain: Domain) -> bool:
    """Then nobody has chosen it, and it may grow."""
    return (domain.min, domain.max) == (Domain().min, Domain().max)


def _at_any_scale(plan: TowerPlan, request: Request) -> SolveResult:
    domain = request.domain
    working = _working_scales(plan, domain)
    if not working:
        answer = over_all_scales(plan, domain)
        if answer.impossible:
            return SolveResult((), (ScaleResult(None, "infeasible", impossible=answer.impossible),))
        if answer.scale is None:
            check_deadline()
            return SolveResult((), (ScaleResult(None, "undecided"),), open=answer.open)
        plain = (plain_near(each, domain, answer.scale) for each in _with_entries(plan))
        working = [each.scale for each in plain if each and each.scale] or [answer.scale]
    for scale, towers in _searches(plan, domain, working):
        for tower in islice(towers, _TOWERS_FOR_THE_BOX):
            problem = Problem(tower, scale, domain)
            real = real_point(problem)
            if isinstance(real, tuple) and (values := integer_point(problem, real)):
                box = domain.around(values)
                own = replace(tower.domain, scale=scale, min=box.min, max=box.max)
                whole = replace(request, model=replace(tower, domain=own), domain=box)
                return at_scales(whole, [scale], values)
    raise _no_ends(working)


def _with_entries(plan: TowerPlan) -> list[TowerPlan]:
    return [replace(plan, entry=entry) for entry, *_ in by_middle(plan)]


def _working_scales(plan: TowerPlan, domain: Domain) -> list[Fraction]:
    """Of the usual ones: a few that suit some middle, those with small values first."""
    working: list[Fraction] = []
    for own in _with_entries(plan):
        for _ in range(3):
            others = [scale for scale in usual_scales(plan) if scale not in working]
            found = first_working(own, domain, others, MAX_CASES)
            if not (found and found.scale):
                break
            working.append(found.scale)
    return working


def _searches(
    plan: TowerPlan, domain: Domain, scales: Sequence[Fraction]
) -> Iterator[tuple[Fraction, Iterator[Tower]]]:
    """A short one at each scale, and then a long one at the first."""
    for scale in scales if len(scales) > 1 else ():
        yield scale, completions(plan, scale, domain, _FIRST_EFFORT)
    yield scales[0], completions(plan, scales[0], domain, EFFORT)


def _no_ends(scales: Sequence[Fraction]) -> UndecidedError:
    return UndecidedError(
        f"the middle works at scale {some_of(scales)}, but no ends were found; another scale may "
        "have some, and base cases of your own are taken as a first guess"
    )
