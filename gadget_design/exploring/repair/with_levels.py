"""Repairing a model with levels: one search for each stage of each number of edits."""

import math
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import partial

from gadget_design.check.repeating.growth import growth
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.repair.known import Known
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repairs
from gadget_design.exploring.repair.search import RepairSearch, Sifters
from gadget_design.exploring.repair.stages import Stage, shares, with_one_entry
from gadget_design.model.numbers import counted
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.solution import Solution
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.scales import Scales, read_scales, usual_scales


def _scales(model: Repeating, given: Scales) -> tuple[Fraction, ...]:
    """The model's own comes first. Off the line each costs a fit, so no other is tried unasked."""
    if given is not None or not model.linear:
        own = model.domain.scale
        return tuple(sorted(read_scales(model, given), key=lambda scale: scale != own))
    return tuple(usual_scales(model))


def repair_with_levels(model: Repeating, request: Request) -> Repairs:
    if isinstance(model, TowerPlan):
        model = with_one_entry(model)
    scales = _scales(model, request.scale)
    known = Known(request.most_finds)
    result = Repairs((), 0)
    floor = Fraction(1)

    def take(search: RepairSearch, solution: Solution) -> None:
        nonlocal result, floor
        base = growth(with_levels(solution.model, "repair")).base
        if not search.sentences:
            floor = base
            if solution.scale == model.domain.scale:
                result = replace(result, own_base=float(base))
                known.most += 1
                return
        request.deliver(search.sentences, solution, float(base))

    stages = [(edits, each) for edits in range(request.edits + 1) for each in shares(model, edits)]
    with closing(Sifters(request.workers)) as sifters:
        for edits, spent in stages:
            search = RepairSearch(Stage(model, spent, scales, floor), edits, sifters, known)
            state = Checkpoint(search, None, 0, request.workers)
            budget = Budget(math.inf, None, request.workers, None)
            ending = run_search(state, budget, partial(take, search))
            stopped = ending.stopped or _shortfall(search, request)
            result = replace(
                result,
                candidates=result.candidates + state.candidates,
                stopped=stopped or result.stopped,
            )
            if ending.interrupted or known.is_full or not search.sifted_all:
                break
    return result


def _shortfall(search: RepairSearch, request: Request) -> str | None:
    models = f"the models with {counted(search.edits, 'edit')}"
    if search.known.is_full:
        return f"it has the {counted(request.most_finds, 'find')} asked for"
    if not search.sifted_all:
        return f"there was no time to try all {models}"
    if search.left_open:
        return f"of {models}, {search.left_open:,} looked promising and were not settled"
    return None
