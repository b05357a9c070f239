"""A quick run through one small instance of a sketch, without positions.

Nineteen in twenty edits give a move that cannot be made, so this is where a search spends its time.
Points and clusters are numbers here, and a set of points is a bit mask.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from gadget_design.exploring.repair.edits import Blame, Editor, PlanEditor, Sketch, Starts
from gadget_design.model.steps import Call, Move, Ref, Step

MOST_STEPS = 3_000  # a run is followed no further
_DEEPEST = 200  # calls in calls; only a procedure that calls itself on its own level gets there
_LEVELS_BEYOND_THE_SCREEN = 3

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
    """Its argument is the moving point, if that is already where it should go."""


class _EnoughError(Exception):
    pass


class Trial:
    lowest_checked = 0  # level of the procedures whose moves count
    highest_met = math.inf  # and of those whose situations do

    def __init__(self, editor: Editor[Any], gadgets: int) -> None:
        model = editor.model
        self.editor = editor
        self.gadgets = gadgets
        self.shared = model.total_clusters is not None
        self.points = model.points_on(range(gadgets))
        self._point_numbers = {point: number for number, point in enumerate(self.points)}
        self._cluster_numbers = {to: number for number, to in enumerate(self._clusters())}
        self._rows = {name: number for number, name in enumerate(editor.row_names)}
        self._actions = [
            [self._action(step, level) for step in editor.steps] for level in range(gadgets)
        ]
        self._entry = self._action(Call(model.entry, 0), self._top())
        self._start = cache(self._new_start)

    def _top(self) -> int:
        return self.gadgets - 1

    def _clusters(self) -> list[Ref]:
        clusters: list[Ref] = self.editor.model.clusters(self.gadgets)
        return clusters

    def _lowest_run(self, sketch: Sketch) -> int:
        """Calls below this level are left out."""
        return 0

    def _are_filled(self, members: list[int]) -> bool:
        return all(members)

    def told_apart(self, met: set[Situation]) -> set[Situation]:
        """One for all that are known to be the same inequality."""
        return met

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
        return (where, members) if -1 not in where and self._are_filled(members) else None

    def failure(self, sketch: Sketch, met: set[Situation] | None) -> Blame | None:
        """If a move is impossible. It fills in the situations that the run meets."""
        reached = [0] * len(sketch.rows)
        try:
            self._run(sketch, reached, None if met is None else met.add)
        except _ImpossibleError as error:
            return Blame(reached, self.points[error.args[0]].name if error.args else None)
        except _EnoughError:
            pass
        return None

    def until(self, sketch: Sketch, conflict: set[Situation]) -> Blame:
        """For a run that meets these situations."""
        reached, waiting = [0] * len(sketch.rows), set(conflict)

        def meet(situation: Situation) -> None:
            waiting.difference_update(self.told_apart({situation}))
            if not waiting:
                raise _EnoughError

        with suppress(_EnoughError):
            self._run(sketch, reached, meet)
        return Blame(reached)

    def _run(
        self, sketch: Sketch, reached: list[int], meet: Callable[[Situation], None] | None
    ) -> None:
        start = self._start(sketch.starts)
        if start is None:
            raise _ImpossibleError
        lowest_run, lowest_checked = self._lowest_run(sketch), self.lowest_checked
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
                if place > reached[row]:  # quicker than max
                    reached[row] = place
                kind, first, second, renamed = actions[level][step]
                if kind == _MOVE:
                    if level >= lowest_checked:
                        source = where[first]
                        if second == source:
                            raise _ImpossibleError(first)
                        # A faulty renaming may have emptied the target.
                        would_empty = members[source] == 1 << first
                        if second == last_target or would_empty or not members[second]:
                            raise _ImpossibleError
                        if meet and level <= self.highest_met:
                            meet(Situation(first, members[source], members[second], origin))
                    if shared:  # then the clusters must take turns
                        last_target = second
                    for point, cluster in ((first, second), *renamed):
                        members[where[point]] ^= 1 << point
                        members[cluster] |= 1 << point
                        where[point] = cluster
                elif kind == _CALL and depth < deepest:
                    if second >= lowest_run:
                        run(first, second, depth + 1)
                elif kind != _NOTHING:
                    raise _ImpossibleError
            reached[row] = len(rows[row]) + 1

        deepest = min(_DEEPEST, len(rows) * self.gadgets)
        run(self._entry[1], self._entry[2], 0)


class MiddleTrial(Trial):
    """Of a plan: the entry runs amid levels at rest, and only moves far from the leaf count."""

    def __init__(self, editor: PlanEditor, height: int) -> None:
        """That of the entry, above the lowest level that counts."""
        self._depths = [_depths(step) for step in editor.steps]
        offsets = [to.level for slot in editor.slots for to in slot.choices if to]
        below, above = map(max, zip(*self._depths, (-min(offsets), max(offsets)), strict=True))
        self._margin: int = below + above  # no move meets a point further from its procedure
        self._movers = max(editor.model.schedule.mover_depth, 1)
        self.lowest_checked: int = 1 + 2 * self._margin + self._movers
        self._height: int = height
        self.highest_met = self._top() - 2  # other ends may avoid the entry's first moves
        super().__init__(editor, self._top() + 2 * self._margin + self._movers + 1)

    def _top(self) -> int:
        return self.lowest_checked + self._height

    def _clusters(self) -> list[Ref]:
        levels = range(-self._margin, self.gadgets + self._margin)
        return [Ref(name, level) for level in levels for name in self.editor.model.gadget.clusters]

    def _lowest_run(self, sketch: Sketch) -> int:
        """The points that a move may meet are moved from this level or above."""
        used = [self._depths[step] for row in sketch.rows for step in row]
        used += ((-to.level, to.level) for to in sketch.starts if to)
        below = max((below for below, _ in used), default=0)
        above = max((above for _, above in used), default=0)
        return self.lowest_checked - max(0, below) - max(0, above)

    def _are_filled(self, members: list[int]) -> bool:
        own = (Ref(name, self.lowest_checked) for name in self.editor.model.gadget.clusters)
        return all(members[self._cluster_numbers[cluster]] for cluster in own)

    def told_apart(self, met: set[Situation]) -> set[Situation]:
        """Each is lowered until its point is on one fixed level."""
        size = len(self.editor.model.gadget.points)
        fixed = self.lowest_checked - self._movers
        lowered = set()
        for point, source, target, origin in met:
            bits = (self.points[point].level - fixed) * size
            lowered.add(Situation(point - bits, source >> bits, target >> bits, origin))
        return lowered


def _depths(step: Step) -> tuple[int, int]:
    """How far below its procedure a step names anything, and how far up it sends a point."""
    if not isinstance(step, Move):
        return 0, 0
    below = max(-ref.level for placement in step.placements for ref in placement)
    return below, max(to.level - point.level for point, to in step.placements)


def trials_for(editor: Editor[Any]) -> tuple[list[Trial], Trial]:
    """Ever larger ones, and the one among them whose moves are screened."""
    trials: list[Trial]
    if isinstance(editor, PlanEditor):
        trials = [MiddleTrial(editor, height) for height in (1, 5, 7)]
        return trials, trials[1]
    model = editor.model
    # Enough levels for a regular one to be called, and to call others.
    screened = model.least_gadgets + max(model.base_cases, default=0) + 3
    sizes = range(model.least_gadgets, screened + _LEVELS_BEYOND_THE_SCREEN + 1)
    trials = [Trial(editor, gadgets) for gadgets in sizes]
    return trials, trials[sizes.index(screened)]
