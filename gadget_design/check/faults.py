"""Starts and moves that are impossible wherever the points lie, and what to tell the author."""

from collections.abc import Mapping
from itertools import islice

from gadget_design.check.simulate import written_moves
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model, Move, Place, Ref

_MOVES_TRIED = 20_000


def check_start(model: Model, gadgets: int) -> None:
    start, clusters = model.start(gadgets), set(model.clusters(gadgets))
    for point, cluster in start.items():
        if cluster not in clusters:
            fix = (
                "give it another under [top]" if cluster.level > 0 else "check the leaf's clusters"
            )
            raise InputError(
                f"start: with m = {gadgets} gadgets, {point.name} of level {point.level} starts in "
                f"{cluster.name} of level {cluster.level}, which does not exist; {fix}"
            )
    if empty := sorted(clusters - set(start.values())):
        raise InputError(
            f"start: with m = {gadgets} gadgets, cluster {empty[0].name} of level {empty[0].level} "
            "starts empty; start a point in it"
        )


def move_fault(where: Mapping[Ref, Ref], point: Ref, to: Ref) -> str | None:
    """No cluster is ever empty, so one that holds no point does not exist."""
    clusters = list(where.values())
    if point not in where:
        return f"there is no point {point.name} on level {point.level}; add a base case"
    if to not in clusters:
        return (
            f"there is no cluster {to.name} on level {to.level}; name another, add a base case, "
            "or use an entry that stays off the top"
        )
    if where[point] == to:
        return "the point is already there; drop the step, or move it away first"
    if clusters.count(where[point]) == 1:
        return "the move would empty its cluster; keep another point there"
    return None


def renaming_fault(where: Mapping[Ref, Ref], move: Move) -> str | None:
    """Only names change if each renamed point keeps its company, in a cluster that exists."""
    before = {**where, move.point: move.to}
    after = before | dict(move.renamed)
    changes = set(zip(before.values(), after.values(), strict=False))
    old_names, new_names = zip(*changes, strict=True)
    for point, name in move.renamed:
        if point not in where or name not in old_names:
            return f"there is no point {point.label}, or no cluster for it; add a base case"
        if old_names.count(before[point]) > 1 or new_names.count(name) > 1:
            return (
                f"the new names change the cluster of {point.label}; list all points of each "
                "renamed cluster, and rename the one whose name it takes"
            )
    return None


def schedule_error(model: Model, gadgets: int, place: Place, fault: str) -> InputError:
    """For a run known to have a fault. One causes others, so name the first, if it comes soon."""
    where = model.start(gadgets)
    for move, stack in islice(written_moves(model, gadgets), _MOVES_TRIED):
        if first := move_fault(where, move.point, move.to) or renaming_fault(where, move):
            place, fault = stack[-1][0], first
            break
        where.update(move.placements)
    return fault_at(model, gadgets, place, fault)


def fault_at(model: Model, gadgets: int, place: Place, fault: str) -> InputError:
    step = model.step_at(place)
    return InputError(f"schedule, {place} ('{step}'): {fault} (first with m = {gadgets} gadgets)")
