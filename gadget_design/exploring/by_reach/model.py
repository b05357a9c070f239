"""From a draft to an ordinary model: names, a leaf, a start for the top, and base cases."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gadget_design.exploring.by_reach.extract import Draft
from gadget_design.exploring.by_reach.space import AWAY
from gadget_design.exploring.records.procedures import (
    ENTRY,
    POINT_NAMES,
    cluster_names,
    leaf_names,
    scheduled,
    starts_filled,
)
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

_MOST_PROCEDURES_WITHOUT_BASE = 40


class _Top(NamedTuple):
    """What a procedure needs above it to begin."""

    height: int  # so many motionless levels
    start: dict[Ref, Ref]  # the points that are not at rest; levels count from the top


def constructions(draft: Draft) -> Iterator[Tower]:
    """Models to try, the simplest first.

    The first bets that a motionless leaf can stand in for the levels below. The second needs no
    luck: its base cases keep every move away from the clusters that the leaf spoils.
    """
    for with_base_cases in (False, True):
        model = next(_started(draft, with_base_cases), None)
        if model and (model.base_cases or len(model.procedures) <= _MOST_PROCEDURES_WITHOUT_BASE):
            yield model


def _started(draft: Draft, with_base_cases: bool) -> Iterator[Tower]:
    """A model for each entry whose start leaves no cluster empty, whatever m is."""
    space, procedures = draft.space, draft.procedures
    if not with_base_cases:
        procedures = {number: replace(each, base=each.body) for number, each in procedures.items()}
    gadget = Level(_points(draft), _clusters(draft), _resting(draft))
    rests_higher = any(cluster.level > 0 for cluster in gadget.start.values())
    tops = {entry: _top(draft, state) for entry, state in draft.entries.items()}

    def effort(entry: int) -> tuple[int, int, int]:
        return tops[entry].height, len(tops[entry].start), procedures[entry].body_level

    for fills_level_1, entry in product((False, True), sorted(tops, key=effort)):
        height, top_start = tops[entry]
        leaf = _leaf(draft, with_base_cases, fills_level_1)
        model = Tower(gadget=gadget, leaf=leaf, top_start=top_start, entry=ENTRY)
        if not starts_filled(model, height - space.bottom + space.down + 5):
            continue
        first_regular = 2 if fills_level_1 or rests_higher else 1
        yield scheduled(
            model, procedures, entry, height, first_regular if with_base_cases else None
        )


def _points(draft: Draft) -> tuple[str, ...]:
    return POINT_NAMES[: draft.space.points]


def _clusters(draft: Draft) -> tuple[str, ...]:
    return cluster_names(draft.space.clusters)


def _cluster(draft: Draft, level: int, digit: int) -> Ref:
    """The one that a point of this level means by the digit."""
    offset, number = draft.space.cluster_of(digit)
    return Ref(_clusters(draft)[number], level + offset)


def _resting(draft: Draft) -> dict[str, Ref]:
    digits = zip(_points(draft), draft.candidate.rest, strict=True)
    return {point: _cluster(draft, 0, digit) for point, digit in digits}


def _leaf(draft: Draft, with_base_cases: bool, fills_level_1: bool) -> Level:
    """A point for each of its clusters, and perhaps one for each cluster of level 1."""
    resting = list(_resting(draft).values())
    starts = []
    for cluster in map(Ref, _clusters(draft)):
        # To stand in for a level, it needs as many points as rest there.
        count = 1 if with_base_cases else max(1, resting.count(cluster))
        starts += [cluster] * count
    if fills_level_1:
        starts += [Ref(cluster, 1) for cluster in _clusters(draft)]
    names = leaf_names(len(starts))
    return Level(names, _clusters(draft), dict(zip(names, starts, strict=True)))


def _top(draft: Draft, state: int) -> _Top:
    space, points, clusters = draft.space, _points(draft), _clusters(draft)
    digits = {space.point(slot): digit for slot, digit in enumerate(space.digits(state))}

    def home(index: int, level: int) -> Ref:
        return Ref(clusters[index % len(clusters)], level)

    height = 0
    for (level, _), digit in digits.items():
        if digit != AWAY:
            height = max(height, level)
        elif level <= 0:  # it needs a cluster above to be away in
            height = max(height, 1)

    start = {}
    for level, index in product(range(space.bottom, height + 1), range(space.points)):
        digit = digits.get((level, index), AWAY)
        cluster = home(index, max(level, 1)) if digit == AWAY else _cluster(draft, level, digit)
        start[Ref(points[index], level)] = cluster

    needed = [Ref(cluster, level) for level in range(1, height + 1) for cluster in clusters]
    empty = [cluster for cluster in needed if cluster not in start.values()]
    if empty:  # the points of one more level fill them
        height += 1
        homes = [home(index, height) for index in range(space.points)]
        start |= zip((Ref(point, height) for point in points), empty + homes, strict=False)

    resting = _resting(draft)
    displaced = {
        point.up(-height): cluster.up(-height)
        for point, cluster in start.items()
        if cluster != resting[point.name].up(point.level)
    }
    return _Top(height, displaced)
