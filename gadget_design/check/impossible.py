"""Moves that cannot be made, wherever the points lie, and what to tell their author."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import NamedTuple

from gadget_design.model.errors import Fault, InputError, some_of
from gadget_design.model.location import Location
from gadget_design.model.plan import Plan, Stack
from gadget_design.model.steps import Move, Ref

ALREADY_THERE = "the point is already there; drop the step, or move it away first"
WOULD_EMPTY = "the move would empty its cluster; keep another point there"
TRY_REPAIR = "'gadget-design repair MODEL' looks for a working model close to this one."

MOVES_RETRACED = 200_000

Objection = Callable[[Mapping[Ref, Ref], Move, Move | None], str | None]
"""Why a move cannot be made, given each point's cluster and the move before it."""


class Made(NamedTuple):
    number: int  # from 1
    move: Move
    stack: Stack


class Mishap(NamedTuple):
    """The first move of a run that cannot be made, and what led to it."""

    cause: str
    attempt: Made
    where: Mapping[Ref, Ref]  # each point's cluster at that moment
    placed_by: Made | None  # the last move that placed its point


def first_mishap(plan: Plan, objection: Objection, most: int = MOVES_RETRACED) -> Mishap | None:
    """None if there is none among the first so many moves."""
    where = dict(plan.start)
    placed_by: dict[Ref, Made] = {}
    previous = None
    for number, (move, stack) in enumerate(islice(plan.written_moves(), most), 1):
        made = Made(number, move, stack)
        if cause := objection(where, move, previous):
            return Mishap(cause, made, where, placed_by.get(move.point))
        for point, cluster in move.placements:
            where[point] = cluster
            placed_by[point] = made
        previous = move
    return None


def clusters_concerned(where: Mapping[Ref, Ref], move: Move) -> list[str]:
    """Lines on those of the move's two clusters that exist."""
    lines = []
    for cluster in dict.fromkeys(filter(None, [where.get(move.point), move.to])):
        if members := [point.label for point, own in where.items() if own == cluster]:
            lines.append(f"  {cluster.label} = {{{some_of(members)}}}")
    return ["At that moment:", *lines] if lines else []


def impossible(place: Location, cause: str, explanation: list[str]) -> InputError:
    fault = Fault.at(place, cause)
    fault.explanation = (*explanation, TRY_REPAIR)
    return InputError(fault)
