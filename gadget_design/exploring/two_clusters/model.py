"""From the longest runs of a geometry to a model.

The bodies of a high level become the procedures. On the lowest levels, where some of them do not
work, a shortest run between the same two states takes their place as a base case.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gadget_design.exploring.records.procedures import POINT_NAMES
from gadget_design.exploring.two_clusters.runs import FINENESS, Body, Cell, Geometry, Hop, Runs
from gadget_design.model.domain import Domain
from gadget_design.model.solution import Solution
from gadget_design.model.steps import Call, Move, Procedures, Ref, Single, Step
from gadget_design.model.two_clusters import EvenedLevel, TwoClusters

_CLUSTERS = Single("B"), Single("A")  # by side
_ENDS_TRIED = 6
_REGULAR = -1

_Bodies = dict[Cell, dict[int, Body]]
"""By level, for the levels that differ from the regular ones."""


def models(geometry: Geometry, width: int, turn: int) -> Iterator[TwoClusters]:
    """For a few last states of the run. None is proved yet."""
    longest, shortest = Runs(geometry, width), Runs(geometry, width, -1)
    start = longest.far, turn, longest.begun
    for high in (longest.levels, longest.levels + 1):
        lengths = longest.table(high)[start]
        for last in np.argsort(-lengths, kind="stable")[:_ENDS_TRIED]:
            if lengths[last] > 0:
                entry = Cell(*start, int(last))
                if bodies := _bodies(longest, shortest, entry, high):
                    yield _model(geometry, *bodies)


def _bodies(
    longest: Runs, shortest: Runs, entry: Cell, high: int
) -> tuple[_Bodies, dict[Cell, set[int]]] | None:
    """And the low levels on which each is called. None if the high level's bodies do not repeat."""
    bodies: _Bodies = {}
    for cell in (waiting := [entry]):
        if cell not in bodies:
            if longest.table(high)[cell] < 0:
                return None
            bodies[cell] = {_REGULAR: longest.body(high, cell)}
            waiting += _called(bodies[cell][_REGULAR])
    needed, levels = list(bodies), dict[Cell, set[int]]()
    for level in reversed(range(high)):
        called = [entry]
        for cell in needed:
            own = bodies.setdefault(cell, {})
            if not ((body := own.get(_REGULAR)) is not None and longest.allows(level, body)):
                possible = longest.table(level)[cell] >= 0
                if not possible and cell != entry:
                    return None
                body = own[level] = shortest.body(level, cell) if possible else ()
                own.setdefault(_REGULAR, body)
            levels.setdefault(cell, set()).add(level)
            called += _called(body)
        needed = list(dict.fromkeys(called))
    return bodies, levels


def _called(body: Body) -> list[Cell]:
    return [step for step in body if isinstance(step, Cell)]


def _model(geometry: Geometry, bodies: _Bodies, levels: dict[Cell, set[int]]) -> TwoClusters:
    points, names = POINT_NAMES[: len(geometry.steps)], _merged(bodies)
    procedures: Procedures = {}
    cases: dict[int, Procedures] = {}
    for name, cell in sorted({name: cell for cell, name in names.items()}.items()):
        above = procedures[f"P{name + 1}"] = _steps(bodies[cell], _REGULAR, names)
        used = set().union(*(levels.get(other, ()) for other in names if names[other] == name))
        for level in sorted(used, reverse=True):
            steps = _steps(bodies[cell], level, names)
            if steps != tuple(s for s in above if level or isinstance(s, Move)):
                above = cases.setdefault(level + 1, {})[f"P{name + 1}"] = steps
    start: dict[str, Ref] = {p: _CLUSTERS[geometry.start >> n & 1] for n, p in enumerate(points)}
    return TwoClusters(
        gadget=EvenedLevel(points, ("A", "B"), start),
        entry="P1",
        procedures=procedures,
        base_cases=dict(sorted(cases.items())),
    )


def _steps(bodies: dict[int, Body], level: int, names: dict[Cell, int]) -> tuple[Step, ...]:
    return tuple(
        Move(Ref(POINT_NAMES[step.point]), _CLUSTERS[1 - step.side])
        if isinstance(step, Hop)
        else Call(f"P{names[step] + 1}", -1)
        for step in bodies.get(level, bodies[_REGULAR])
        if isinstance(step, Hop) or (level and step in names)
    )


def _merged(bodies: _Bodies) -> dict[Cell, int]:
    """One number for all cells that do the same on every level, as in a minimal automaton."""
    names = dict.fromkeys(bodies, 0)
    while True:
        numbers: dict[object, int] = {}
        finer = {
            cell: numbers.setdefault(
                tuple((n, _steps(own, n, names)) for n in sorted(own)), len(numbers)
            )
            for cell, own in bodies.items()
        }
        if finer == names:
            return names
        names = finer


def as_found(model: TwoClusters, geometry: Geometry) -> Solution:
    """With the geometry's own values, made whole."""
    pairs = zip(geometry.steps, geometry.thresholds, strict=True)
    values = [x for step, threshold in pairs for x in (FINENESS * step, threshold)]
    domain, scale, divisor = Domain(distinct=True), Fraction(geometry.scale), math.gcd(*values)
    model = replace(model, domain=replace(domain, scale=scale))
    return Solution(model, scale, tuple(x // divisor for x in values), domain)
