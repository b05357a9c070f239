"""A quick run through one small instance of a sketch, without positions.

Nineteen in twenty edits give a move that cannot be made, so this is where a search spends its time.
Points and clusters are numbers here, and a set of points is a bit mask.
"""

from functools import cache
from typing import Any, NamedTuple

from gadget_design.exploring.repair.edits import Editor, Sketch, Starts
from gadget_design.model.steps import Call, Step

MOST_STEPS = 3_000  # a run is followed no further
_DEEPEST = 200  # calls in calls; only a procedure that calls itself on its own level gets there

_MOVE, _CALL, _NOTHING, _IMPOSSIBLE = range(4)
_Action = tuple[int, int, int, tuple[tuple[int, int], ...]]
"""A step on one level: a point, a cluster and the new names; or a row and its level."""


class Situation(NamedTuple):
    """All that the gain of a move depends on."""

    point: int
    source: int
    target: int
    origin: int  # if all levels share the clusters: the first cluster at the start


class _ImpossibleError(Exception):
    pass


class _EnoughError(Exception):
    pass


class Trial:
    def __init__(self, editor: Editor[Any], gadgets: int) -> None:
        model = editor.model
        self.editor = editor
        self.gadgets = gadgets
        self.shared = model.total_clusters is not None
        self.points = model.points_on(range(gadgets))
        self._point_numbers = {point: number for number, point in enumerate(self.points)}
        self._cluster_numbers = {to: number for number, to in enumerate(model.clusters(gadgets))}
        self._rows = {name: number for number, name in enumerate(editor.row_names)}
        self._actions = [
            [self._action(step, level) for step in editor.steps] for level in range(gadgets)
        ]
        self._entry = self._action(Call(model.entry, 0), gadgets - 1)
        self._start = cache(self._new_start)

    def _action(self, step: Step, level: int) -> _Action:
        model = self.editor.model
        if isinstance(step, Call):
            level += step.level
            if level < model.lowest_level:
                return _NOTHING, 0, 0, ()
            bases = (base for base in model.base_cases if level - model.lowest_level < base)
            base = next((b for b in bases if (b, step.procedure) in self._rows), 0)
            return _CALL, self._rows[base, step.procedure], level, ()
        try:
            placements = step.up(level).placements
            move, *renamed = [
                (self._point_numbers[point], self._cluster_numbers[to]) for point, to in placements
            ]
        except KeyError:
            return _IMPOSSIBLE, 0, 0, ()
        return _MOVE, *move, tuple(renamed)

    def _new_start(self, starts: Starts) -> tuple[list[int], list[int]] | None:
        """Each point's cluster, and each cluster's members. None if the start is impossible."""
        start = self.editor.with_starts(starts).start(self.gadgets)
        where = [self._cluster_numbers.get(start[point], -1) for point in self.points]
        # A shared cluster has an anchor, which takes a bit beyond those of the points.
        members = [self.shared << len(where) + n for n in range(len(self._cluster_numbers))]
        for point, cluster in enumerate(where):
            members[cluster] |= 1 << point
        return (where, members) if -1 not in where and all(members) else None

    def possible(self, sketch: Sketch, reached: list[int], met: set[Situation] | None) -> bool:
        """Fills in the places of each row that the run comes to, and the situations it meets."""
        start = self._start(sketch.starts)
        if start is None:
            return False
        where, members = start[0].copy(), start[1].copy()
        rows, actions, shared = sketch.rows, self._actions, self.shared
        origin = members[0] if shared else 0
        steps_left = MOST_STEPS
        last_target = -1

        def run(row: int, level: int, depth: int) -> None:
            nonlocal steps_left, last_target
            steps_left -= len(rows[row])
            if steps_left < 0:
                raise _EnoughError
            for place, step in enumerate(rows[row], 1):
                reached[row] = max(reached[row], place)
                kind, first, second, renamed = actions[level][step]
                if kind == _MOVE:
                    bit, source = 1 << first, where[first]
                    if second in (source, last_target) or members[source] == bit:
                        raise _ImpossibleError
                    if not members[second]:  # a faulty renaming has emptied it
                        raise _ImpossibleError
                    if met is not None:
                        met.add(Situation(first, members[source], members[second], origin))
                    if shared:  # then the clusters must take turns
                        last_target = second
                    for point, cluster in ((first, second), *renamed):
                        members[where[point]] ^= 1 << point
                        members[cluster] |= 1 << point
                        where[point] = cluster
                elif kind == _CALL and depth < deepest:
                    run(first, second, depth + 1)
                elif kind != _NOTHING:
                    raise _ImpossibleError
            reached[row] = len(rows[row]) + 1

        deepest = min(_DEEPEST, len(rows) * self.gadgets)
        try:
            run(self._entry[1], self._entry[2], 0)
        except _ImpossibleError:
            return False
        except _EnoughError:
            pass
        return True
