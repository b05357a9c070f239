"""The tables which show that, with two clusters, the moves are possible and take turns."""

from collections import defaultdict
from typing import NamedTuple

from gadget_design.exporting.latex import tex
from gadget_design.model.steps import Call, Ref
from gadget_design.model.two_clusters import TwoClusters

_Ends = dict[Ref | None, tuple[str, str]]
"""The first and the last target of each point that moves, and under None those of all moves."""


class Turns(NamedTuple):
    points: list[str]
    # By procedure: some levels, and their cells, which are None if the moves do not take turns.
    tables: dict[str, list[tuple[str, list[str] | None]]]


def turns(model: TwoClusters, last_level: int) -> Turns:
    points = list(model.points_on(range(model.schedule.last_base_level + 2)))
    ends: dict[Ref, _Ends | None] = {}
    levels = {name: defaultdict[tuple[str, ...], list[int]](list) for name in model.procedures}
    for level in range(last_level + 1):
        for name in model.procedures:
            found = ends[Ref(name, level)] = _ends(model, name, level, ends, points)
            cells = () if found is None else tuple(_cell(found.get(p)) for p in [None, *points])
            levels[name][cells].append(level)
    tables = {
        name: [(tex.spans(own), list(cells) or None) for cells, own in rows.items()]
        for name, rows in levels.items()
    }
    return Turns(list(map(tex.placed, points)), tables)


def _ends(
    model: TwoClusters, name: str, level: int, below: dict[Ref, _Ends | None], points: list[Ref]
) -> _Ends | None:
    joined: _Ends = {}
    for step, _ in model.schedule.body(name, level):
        if isinstance(step, Call):
            part = below.get(Ref(*step).up(level), {})
        elif (point := step.point.up(level)).level < 0:
            part = None
        else:
            sequences = [None, point] if point in points else [None]
            part = dict.fromkeys(sequences, (step.to.name, step.to.name))
        if part is None or any(key in joined and joined[key][1] == part[key][0] for key in part):
            return None
        joined |= {key: (joined.get(key, own)[0], own[1]) for key, own in part.items()}
    return joined


def _cell(ends: tuple[str, str] | None) -> str:
    return "".join(map(tex.cluster_name, ends)) if ends else "-"
