"""An impossible step of a schedule, shown in the smallest instance that has it."""

from collections.abc import Mapping

from gadget_design.check.impossible import (
    MOVES_RETRACED,
    Mishap,
    Objection,
    clusters_concerned,
    first_mishap,
    impossible,
)
from gadget_design.model.errors import Fault, InputError
from gadget_design.model.plan import Stack
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Move, Place, Ref


def no_such_point(point: Ref) -> str:
    return f"there is no point {point.name} on level {point.level}; add a base case"


def impossible_step(
    model: Repeating,
    gadgets: int,
    objection: Objection,
    known: tuple[Place, int, str],
    where: Mapping[Ref, Ref] | None = None,
) -> InputError:
    """For a run with a ``known`` fault: its step, level and cause; perhaps with the clusters there.

    One fault causes others, so the run is retraced to its first, unless that comes too late.
    """
    if mishap := first_mishap(model.unrolled(gadgets), objection):
        place, _ = mishap.attempt.stack[-1]
        cause = mishap.cause
        explanation = _story(model, gadgets, mishap)
    else:
        place, level, cause = known
        explanation = [f"It happens on level {level}, after more than {MOVES_RETRACED:,} moves."]
        if where and isinstance(step := model.schedule.step_at(place), Move):
            explanation += clusters_concerned(where, step.up(level))
    quoting = place.location.called(f"{place.location} ('{model.schedule.step_at(place)}')")
    return impossible(quoting, f"{cause} (first with m = {gadgets} gadgets)", explanation)


def _story(model: Repeating, gadgets: int, mishap: Mishap) -> list[str]:
    number, move, stack = mishap.attempt
    point = move.point.label
    lines = [
        f"With levels 0 to {gadgets - 1}, move {number:,} would be {point} -> {move.to.label}. "
        "These calls lead to it:",
        *_calls(model, stack),
        *clusters_concerned(mishap.where, move),
    ]
    if earlier := mishap.placed_by:
        lines.append(f"Move {earlier.number:,} put {point} there, by these calls:")
        lines += _calls(model, earlier.stack)
    elif move.point in mishap.where:
        lines.append(f"{point} has been there since the start.")
    return lines


def _calls(model: Repeating, stack: Stack) -> list[Fault]:
    return [
        Fault.about(place.location, f"  level {level}: {place}, '{model.schedule.step_at(place)}'")
        for place, level in stack
    ]
