"""Repairing a model with levels: one search for each number of edits."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

from gadget_design.check.repeating.growth import growth
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.repair.edits import Editor
from gadget_design.exploring.repair.known import Known
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repairs
from gadget_design.exploring.repair.screen import Forms
from gadget_design.exploring.repair.search import RepairSearch, Sieve
from gadget_design.exploring.repair.trial import Trial
from gadget_design.model.numbers import counted
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.solution import Solution
from gadget_design.solving.scales import Scales, read_scales

SCALES = (2, 3, 4, 5, 6, 7, 8, 10, 16, 32, Fraction(5, 2), Fraction(3, 2))  # each with both signs


def _scales(model: Repeating, given: Scales) -> list[Fraction]:
    """The model's own comes first. Off the line each costs a fit, so no other is tried unasked."""
    own = model.domain.scale
    if given is not None or not model.linear:
        return sorted(read_scales(model, given), key=lambda scale: scale != own)
    usual = (Fraction(sign * size) for size in SCALES for sign in (1, -1))
    return list(dict.fromkeys(filter(None, [own, *usual])))


def repair_with_levels(
    editor: Callable[[Any, bool], Editor[Any]],
    forms: Callable[[Trial, Fraction], Forms],
    model: Repeating,
    request: Request,
) -> Repairs:
    scales = _scales(model, request.scale)
    sieve = cache(lambda bold: Sieve(editor(model, bold), scales, forms))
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

    for edits in range(request.edits + 1):
        # Several bold edits would be too many.
        search = RepairSearch(sieve(edits <= 1), edits, known)
        search.sieve.floor = floor
        state = Checkpoint(search, None, 0, 1)
        budget = Budget(math.inf, None, 1, None)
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
