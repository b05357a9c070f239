"""Starts and moves that are impossible wherever the points lie, and what to tell the author."""

from collections.abc import Mapping

from gadget_design.check.impossible import ALREADY_THERE, WOULD_EMPTY, impossible
from gadget_design.check.repeating.mishaps import no_such_point
from gadget_design.model.location import location
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower

_START = location("gadget.start").called("start")


def check_start(model: Tower, gadgets: int) -> None:
    start = model.start(gadgets)
    clusters = set(model.clusters(gadgets))
    for point, cluster in start.items():
        if cluster not in clusters:
            above_the_top = cluster.level > 0
            fix = "give it another under [top]" if above_the_top else "check the leaf's clusters"
            cause = (
                f"with m = {gadgets} gadgets, {point.name} of level {point.level} starts in "
                f"{cluster.name} of level {cluster.level}, which does not exist; {fix}"
            )
            raise impossible(_START, cause, [])
    if empty := sorted(clusters - set(start.values())):
        cause = (
            f"with m = {gadgets} gadgets, cluster {empty[0].name} of level {empty[0].level} "
            "starts empty; start a point in it"
        )
        raise impossible(_START, cause, [])


def step_fault(where: Mapping[Ref, Ref], move: Move, _previous: object = None) -> str | None:
    """Why a step cannot be made, given the cluster of each point; or None if it can."""
    fault = move_fault(where, move.point, move.to)
    return fault or (renaming_fault(where, move) if move.renamed else None)


def move_fault(where: Mapping[Ref, Ref], point: Ref, to: Ref) -> str | None:
    """No cluster is ever empty, so one that holds no point does not exist."""
    clusters = list(where.values())
    if point not in where:
        return no_such_point(point)
    if to not in clusters:
        remedy = (
            'begin one level down, with an entry such as main = ["run[-1]"]'
            if to.level > max(each.level for each in where)
            else "add a base case: other steps for the lowest levels, under [schedule.base.1]"
        )
        return f"there is no cluster {to.name} on level {to.level}; name another, or {remedy}"
    if where[point] == to:
        return ALREADY_THERE
    if clusters.count(where[point]) == 1:
        return WOULD_EMPTY
    return None


def renaming_fault(where: Mapping[Ref, Ref], move: Move) -> str | None:
    """Only names change if each renamed point keeps its company, in a cluster that exists."""
    before = {**where, move.point: move.to}
    after = before | dict(move.renamed)
    changes = {(before[point], after[point]) for point in before}
    old_names, new_names = zip(*changes, strict=True)
    for point, name in move.renamed:
        if point not in where or name not in old_names:
            return f"there is no point {point.label}, or no cluster for it; add a base case"
        is_split = old_names.count(before[point]) > 1
        is_merged = new_names.count(name) > 1
        if is_split or is_merged:
            return (
                f"the new names change the cluster of {point.label}; list all points of each "
                "renamed cluster, and rename the one whose name it takes"
            )
    return None
