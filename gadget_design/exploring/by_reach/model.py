"""From a draft to an ordinary model: names, a leaf, a start for the top, and base cases."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from gadget_design.check.tower.faults import check_start
from gadget_design.exploring.by_reach.extract import Draft
from gadget_design.exploring.by_reach.space import AWAY
from gadget_design.exploring.records.procedures import (
    ENTRY,
    POINT_NAMES,
    Procedure,
    cluster_names,
    scheduled,
)
from gadget_design.model.errors import InputError
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

_MOST_PROCEDURES_WITHOUT_BASE = 40


def constructions(draft: Draft) -> Iterator[Tower]:
    """Models to try, the simplest first.

    The first bets that a motionless leaf can stand in for the levels below. The second needs no
    luck: its base cases keep every move away from the clusters that the leaf spoils.
    """
    plain = {n: replace(each, base=each.body) for n, each in draft.procedures.items()}
    for procedures in (plain, draft.procedures):
        model = next(_started(draft, procedures, procedures is plain), None)
        if model and (model.base_cases or len(model.procedures) <= _MOST_PROCEDURES_WITHOUT_BASE):
            yield model


def _started(draft: Draft, procedures: dict[int, Procedure], plain: bool) -> Iterator[Tower]:
    """A model for each entry whose start leaves no cluster empty, whatever m is."""
    space = draft.space
    tops = {entry: _top(draft, state) for entry, state in draft.entries.items()}
    entries = sorted(tops, key=lambda n: (tops[n][0], len(tops[n][1]), procedures[n].body_level))
    for prop, entry in product((False, True), entries):
        height, top_start = tops[entry]
        gadget = Level(_points(draft), _clusters(draft), _resting(draft))
        model = Tower(
            gadget=gadget, leaf=_leaf(draft, plain, prop), top_start=top_start, entry=ENTRY
        )
        try:
            for gadgets in range(2, height - space.bottom + space.down + 6):
                check_start(model, gadgets)
        except InputError:
            continue
        # The lowest level whose clusters hold what they would in an endless tower.
        sound = 1 + (prop or any(to.level > 0 for to in gadget.start.values()))
        yield scheduled(model, procedures, entry, height, None if plain else sound)


def _points(draft: Draft) -> tuple[str, ...]:
    return POINT_NAMES[: draft.space.points]


def _clusters(draft: Draft) -> tuple[str, ...]:
    return cluster_names(draft.space.clusters)


def _resting(draft: Draft) -> dict[str, Ref]:
    places = map(draft.space.seat, draft.candidate.rest)
    clusters = _clusters(draft)
    return {
        p: Ref(clusters[k], offset) for p, (offset, k) in zip(_points(draft), places, strict=True)
    }


def _leaf(draft: Draft, plain: bool, prop: bool) -> Level:
    """A point for each cluster; if ``prop``, also one to keep each cluster of level 1 filled."""
    resting = list(_resting(draft).values())
    starts = [
        Ref(cluster)
        for cluster in _clusters(draft)
        for _ in range(max(1, plain * resting.count(Ref(cluster))))
    ]
    starts += [Ref(cluster, 1) for cluster in _clusters(draft) if prop]
    names = ["f"] if len(starts) == 1 else [f"f{n + 1}" for n in range(len(starts))]
    return Level(tuple(names), _clusters(draft), dict(zip(names, starts, strict=True)))


def _top(draft: Draft, state: int) -> tuple[int, dict[Ref, Ref]]:
    """How many motionless levels a procedure needs above it, and the start that sets the scene."""
    space, points, clusters = draft.space, _points(draft), _clusters(draft)
    digits = {space.point(slot): digit for slot, digit in enumerate(space.digits(state))}
    height = max(
        max(level, 0) if digit else int(level <= 0) for (level, _), digit in digits.items()
    )
    start = {}
    for level, index in product(range(space.bottom, height + 1), range(space.points)):
        if (digit := digits.get((level, index), AWAY)) == AWAY:
            start[Ref(points[index], level)] = Ref(clusters[index % len(clusters)], max(level, 1))
        else:
            offset, cluster = space.seat(digit)
            start[Ref(points[index], level)] = Ref(clusters[cluster], level + offset)
    needed = [Ref(cluster, level) for level in range(1, height + 1) for cluster in clusters]
    if empty := [cluster for cluster in needed if cluster not in start.values()]:
        height += 1
        homes = [Ref(clusters[index % len(clusters)], height) for index in range(space.points)]
        start |= zip((Ref(point, height) for point in points), empty + homes, strict=False)
    resting = _resting(draft)
    return height, {
        point.up(-height): to.up(-height)
        for point, to in start.items()
        if to != resting[point.name].up(point.level)
    }
