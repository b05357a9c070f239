"""From the longest runs of a geometry to a model.

The bodies of a high level become the procedures. On the lowest levels, where some of them do not
work, a shortest run between the same two states takes their place as a base case.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gadget_design.exploring.records.procedures import POINT_NAMES, equal_classes, procedure_name
from gadget_design.exploring.two_clusters.runs import FINENESS, Body, Cell, Geometry, Push, Runs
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
    longest = Runs(geometry, width)
    shortest = Runs(geometry, width, worth=-1)
    start = longest.far, turn, longest.start_state
    for high in (longest.levels, longest.levels + 1):
        lengths = longest.table(high)[start]
        for last in np.argsort(-lengths, kind="stable")[:_ENDS_TRIED]:
            if lengths[last] <= 0:
                continue
            entry = Cell(*start, int(last))
            bodies = _regular_bodies(longest, entry, high)
            if bodies and (levels := _add_base_cases(bodies, longest, shortest, entry, high)):
                yield _model(geometry, bodies, levels)


def _regular_bodies(longest: Runs, entry: Cell, high: int) -> _Bodies | None:
    """Of all that the entry needs. None if the high level cannot do what it asks of the next."""
    bodies: _Bodies = {}
    waiting = [entry]
    for cell in waiting:
        if cell in bodies:
            continue
        if longest.table(high)[cell] < 0:
            return None
        bodies[cell] = {_REGULAR: longest.body(high, cell)}
        waiting += _called(bodies[cell][_REGULAR])
    return bodies


def _add_base_cases(
    bodies: _Bodies, longest: Runs, shortest: Runs, entry: Cell, high: int
) -> dict[Cell, set[int]] | None:
    """Returns the low levels on which each cell is called, or None if one has no run there."""
    levels: dict[Cell, set[int]] = {}
    needed = list(bodies)
    for level in reversed(range(high)):
        called = [entry]
        for cell in needed:
            own = bodies.setdefault(cell, {})
            body = own.get(_REGULAR)
            if body is None or not longest.allows(level, body):
                if longest.table(level)[cell] >= 0:
                    body = shortest.body(level, cell)
                elif cell == entry:  # so small an instance simply makes no move
                    body = ()
                else:
                    return None
                own[level] = body
                own.setdefault(_REGULAR, body)
            levels.setdefault(cell, set()).add(level)
            called += _called(body)
        needed = list(dict.fromkeys(called))
    return levels


def _called(body: Body) -> list[Cell]:
    return [step for step in body if isinstance(step, Cell)]


def _model(geometry: Geometry, bodies: _Bodies, levels: dict[Cell, set[int]]) -> TwoClusters:
    def on_each_level(cell: Cell, numbers: dict[Cell, int]) -> Hashable:
        own = bodies[cell]
        return tuple((level, _steps(own, level, numbers)) for level in sorted(own))

    numbers = equal_classes(bodies, on_each_level)
    procedures: Procedures = {}
    cases: dict[int, Procedures] = {}
    for number in sorted(set(numbers.values())):
        name = procedure_name(number)
        cells = [cell for cell in numbers if numbers[cell] == number]
        own = bodies[cells[0]]
        procedures[name] = inherited = _steps(own, _REGULAR, numbers)
        used = set().union(*(levels.get(cell, ()) for cell in cells))
        for level in sorted(used, reverse=True):
            if level == 0:  # its calls do nothing
                inherited = tuple(step for step in inherited if isinstance(step, Move))
            steps = _steps(own, level, numbers)
            if steps != inherited:
                cases.setdefault(level + 1, {})[name] = inherited = steps
    points = POINT_NAMES[: len(geometry.steps)]
    start: dict[str, Ref] = {
        name: _CLUSTERS[geometry.start_side(point)] for point, name in enumerate(points)
    }
    return TwoClusters(
        gadget=EvenedLevel(points, ("A", "B"), start),
        entry=procedure_name(0),
        procedures=procedures,
        base_cases=dict(sorted(cases.items())),
    )


def _steps(bodies: dict[int, Body], level: int, numbers: dict[Cell, int]) -> tuple[Step, ...]:
    steps: list[Step] = []
    for step in bodies.get(level, bodies[_REGULAR]):
        if isinstance(step, Push):
            steps.append(Move(Ref(POINT_NAMES[step.point]), _CLUSTERS[1 - step.side]))
        elif level != 0 and step in numbers:
            steps.append(Call(procedure_name(numbers[step]), -1))
    return tuple(steps)


def as_found(model: TwoClusters, geometry: Geometry) -> Solution:
    """With the geometry's own values, made whole."""
    pairs = zip(geometry.steps, geometry.thresholds, strict=True)
    values = [x for step, threshold in pairs for x in (FINENESS * step, threshold)]
    divisor = math.gcd(*values)
    domain = Domain(distinct=True)
    scale = Fraction(geometry.scale)
    model = replace(model, domain=replace(domain, scale=scale))
    return Solution(model, scale, tuple(x // divisor for x in values), domain)
