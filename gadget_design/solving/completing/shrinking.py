"""Dropping from the ends of a tower, one at a time, whatever it works without."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from gadget_design.model.repeating import Level
from gadget_design.model.steps import Call, Move, Procedures, Ref, Step
from gadget_design.model.tower import Tower
from gadget_design.solving.completing.trial import Trials


def shrunk(tower: Tower, trials: Trials) -> Iterator[Tower]:
    """Ever smaller towers that work."""
    failed = 0  # the changes before this one are tried again only in the next round
    has_shrunk = False
    while True:
        smaller = next(islice(_smaller(tower), failed, None), None)
        if smaller is None and not has_shrunk:
            return
        if smaller is None:
            failed, has_shrunk = 0, False
        elif trials.works(smaller):
            tower, has_shrunk = smaller, True
            yield tower
        else:
            failed += 1


def _smaller(tower: Tower) -> Iterator[Tower]:
    if tower.own_lowest:
        yield replace(tower, own_lowest=tower.own_lowest - 1)
    for base, case in tower.base_cases.items():
        for name in case:
            yield _with_case(tower, base, {n: body for n, body in case.items() if n != name})
    for name in tower.leaf.points:
        yield from _without_leaf_point(tower, name)
    for point in tower.top_start:
        yield replace(tower, top_start={p: to for p, to in tower.top_start.items() if p != point})
    for base, case in tower.base_cases.items():
        for name, body in case.items():
            kept = tuple(step for step in body if not _is_idle(step, base))
            shorter = [kept, (), *(body[:n] + body[n + 1 :] for n in range(len(body)))]
            for each in dict.fromkeys(shorter):
                if each != body:
                    yield _with_case(tower, base, case | {name: each})
    for base, case in tower.base_cases.items():
        if base > 1:  # on fewer levels, so that the run grows sooner
            lower = case | tower.base_cases.get(base - 1, {})
            yield _with_case(_with_case(tower, base, {}), base - 1, lower)


def _is_idle(step: Step, base: int) -> bool:
    return isinstance(step, Call) and base + step.level < 1


def _with_case(tower: Tower, base: int, case: Procedures) -> Tower:
    cases = tower.base_cases | {base: case}
    return replace(tower, base_cases={n: each for n, each in sorted(cases.items()) if each})


def _without_leaf_point(tower: Tower, point: str) -> Iterator[Tower]:
    """Its cluster goes too, unless something else names it."""
    leaf = tower.leaf
    start = {name: to for name, to in leaf.start.items() if name != point}
    moves = [step for step in tower.schedule.steps() if isinstance(step, Move)]
    placements = [placement for move in moves for placement in move.placements]
    if not start or any(moved.name == point for moved, _ in placements):
        return
    weights = {name: weight for name, weight in leaf.weights.items() if name != point}
    yield replace(tower, leaf=Level(tuple(start), leaf.clusters, start, weights))
    cluster = leaf.start[point]
    clusters = tuple(name for name in leaf.clusters if Ref(name) != cluster)
    is_named = cluster.name not in tower.gadget.clusters and any(
        to.name == cluster.name for _, to in placements
    )
    if clusters and clusters != leaf.clusters and not is_named:
        yield replace(tower, leaf=Level(tuple(start), clusters, start, weights))
