"""A search for the leaf and the base cases of a tower, led by what fails.

It begins with the tower cut off: points below level 1 are left out, and each cluster that is
missing there becomes one of the leaf, with a point that never moves. The lowest moves then see
other clusters than the middle's, and may conflict. Each move of a conflict suggests a few changes.
Towers that ask least beyond the middle are tried first.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gadget_design.check.impossible import WOULD_EMPTY
from gadget_design.model import limits
from gadget_design.model.steps import Call, Move, Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.completing.ends import (
    body_on,
    called,
    fresh_cluster,
    size,
    with_bodies,
    with_leaf_point,
    with_step,
)
from gadget_design.solving.completing.guide import Guide
from gadget_design.solving.completing.shortcuts import shortcuts
from gadget_design.solving.completing.trial import Made, Played, Trials, played

_LEVELS_BEYOND_REACH = 4
_HEAD_START = 30  # towers, before one more level gets positions of its own
_MENDING = 0.3  # of a change, for there is no choice in it


class _Waiting(NamedTuple):
    rank: float
    number: int  # of equal ranks, the older goes first
    changes: float
    run: Played


@dataclass
class _Queue:
    """For one number of levels with positions of their own. Ranks compare only within it."""

    waiting: list[_Waiting] = field(default_factory=list)
    played: int = 0  # the towers that came from its own


class Bottoms:
    def __init__(self, tower: Tower, middle: Collection[str], guide: Guide, trials: Trials) -> None:
        self.middle, self.guide, self.trials = middle, guide, trials
        self.shortcuts = shortcuts(replace(tower, base_cases={}), guide)
        self.reach = tower.schedule.mover_depth + tower.reach.span
        self.highest = self.reach + _LEVELS_BEYOND_REACH  # level with a base case
        # Clusters up to this level miss points that would have come from below level 1.
        self.fed = min(max(1, tower.reach.up), limits.OWN_LEVELS)
        self.met: set[object] = set()
        self.queues: defaultdict[int, _Queue] = defaultdict(_Queue)
        for seed in self._seeds(tower):
            self._add(seed, 0)

    def search(self, most: int) -> Tower | None:
        """The next tower that works, unless ``most`` have been played by then."""
        while len(self.met) < most and (queue := self._next_queue()):
            _, _, changes, run = heapq.heappop(queue.waiting)
            before = len(self.met)
            if run.impossible:
                self._add(self._mended(run), changes + _MENDING)
            elif (conflict := self.trials.conflict(run)) is None:
                return run.tower
            else:
                for name in sorted(name for name in conflict if name not in self.middle):
                    for changed in self._changes(run.tower, run.moves[name]):
                        self._add(changed, changes + 1)
            queue.played += len(self.met) - before
        return None

    def _next_queue(self) -> _Queue | None:
        """Positions of their own make large ends, so they come later and get less of the effort."""

        def load(own: int) -> int:
            return (self.queues[own].played + _HEAD_START * own) * (1 + own)

        waiting = [own for own, queue in self.queues.items() if queue.waiting]
        return self.queues[min(waiting, key=load)] if waiting else None

    def _seeds(self, tower: Tower) -> Iterator[Tower]:
        if tower.base_cases:  # the user's own
            yield _cut_off(tower, apart=False)
        for highest in range(2 * self.reach + 3 if self.shortcuts else 1):
            cases = {highest: dict(self.shortcuts)} if highest else {}
            for apart in (False, True):
                cut = _cut_off(replace(tower, base_cases=cases), apart)
                yield cut
                yield self._with_stand_ins(cut)

    def _with_stand_ins(self, tower: Tower) -> Tower:
        """With a leaf point for each point from below level 1 that would start above the leaf."""
        for to in tower.gadget.start.values():
            for level in range(1, min(to.level, self.fed) + 1):
                tower = with_leaf_point(tower, Ref(to.name, level))
        return tower

    def _add(self, tower: Tower, changes: float) -> None:
        if (key := _key(tower)) in self.met:
            return
        self.met.add(key)
        run = played(tower)
        if any(made.level > self.highest for made in run.impossible):
            return
        waiting = _Waiting(changes + self._doubt(run), len(self.met), changes, run)
        heapq.heappush(self.queues[tower.own_lowest].waiting, waiting)

    def _doubt(self, run: Played) -> float:
        """A rough count of the changes that it still needs."""
        doubt = 2 * len(run.impossible) + size(run.tower) / 50
        for name, made in run.moves.items():
            if name in self.middle:
                continue
            if _has_freedom(run.tower, made):
                doubt += 0.6
            elif self.guide.improves(made.move.point, made.move.to, made.where):
                doubt += 0.1
            else:
                doubt += 3
        return doubt

    def _mended(self, run: Played) -> Tower:
        """Without the lowest step that cannot be made, unless one more leaf point allows it."""
        made = run.impossible[0]
        if made.fault == WOULD_EMPTY and made.where[made.move.point].level <= self.fed:
            return with_leaf_point(run.tower, made.where[made.move.point])
        if made.move.to not in made.where.values() and 0 <= made.move.to.level <= self.fed:
            return with_leaf_point(run.tower, made.move.to)
        return with_step(run.tower, made.procedure, made.level, made.number)

    def _changes(self, tower: Tower, made: Made) -> Iterator[Tower]:
        """Those that do away with a move, or alter its clusters."""
        name, level, number, move, where = made
        if level > self.highest:
            return
        yield with_step(tower, name, level, number)
        for cluster in (where[move.point], move.to):
            if cluster.level <= self.fed:
                yield with_leaf_point(tower, cluster)
        if tower.own_lowest < limits.OWN_LEVELS and any(p.level > tower.own_lowest for p in where):
            yield replace(tower, own_lowest=tower.own_lowest + 1)
        if not move.renamed:
            new = fresh_cluster(tower)
            for to in (*map(Ref, tower.leaf.clusters), new):
                if to != move.to and level <= limits.REACH:
                    wider = with_leaf_point(tower, new) if to == new else tower
                    yield with_step(wider, name, level, number, Move(move.point, to).up(-level))
        for point in where:
            if 1 <= point.level <= self.highest - tower.schedule.mover_depth:
                yield _resting(tower, point)
        for call in ((name, level), *_callers(tower, name, level)):
            yield with_bodies(tower, {call: ()})
            if (shortcut := self.shortcuts.get(call[0])) is not None:
                yield _cut_off(with_bodies(tower, {call: shortcut}), apart=False)


def _key(tower: Tower) -> object:
    cases = tuple((n, *case.items()) for n, case in tower.base_cases.items())
    return tuple(sorted(tower.leaf.start.values())), cases, tower.own_lowest


def _has_freedom(tower: Tower, made: Made) -> bool:
    """Whether it meets a position that only the ends have."""
    return any(point.level <= tower.own_lowest for point in made.where)


def _callers(tower: Tower, name: str, level: int) -> list[tuple[str, int]]:
    """Those on the level above."""
    above = ((each, level + 1) for each in tower.procedures)
    return [call for call in above if Call(name, -1) in body_on(tower, *call)]


def _resting(tower: Tower, point: Ref) -> Tower:
    """Without any move of one point."""
    bodies = {
        (name, level): tuple(
            step
            for step in body_on(tower, name, level)
            if isinstance(step, Call) or step.point.up(level) != point
        )
        for name in tower.procedures
        for level in range(point.level, point.level + tower.schedule.mover_depth + 1)
    }
    return with_bodies(tower, bodies)


def _cut_off(tower: Tower, apart: bool) -> Tower:
    """Clusters below the leaf are kept ``apart`` in it, or merge with its own of their name."""
    in_leaf: dict[Ref, Ref] = {}
    bodies = {}
    highest = tower.schedule.mover_depth + tower.reach.down
    for name, level in sorted(called(tower, highest)):
        body = []
        for step in body_on(tower, name, level):
            if isinstance(step, Move):
                move = step.up(level)
                if min(point.level for point, _ in move.placements) < 1:
                    continue
                if move.to.level < 0 and move.to not in in_leaf:
                    in_leaf[move.to] = fresh_cluster(tower) if apart else Ref(move.to.name)
                to = in_leaf.get(move.to, move.to)
                if to.level == 0 and to.name not in tower.leaf.clusters:
                    tower = with_leaf_point(tower, to)
                step = move._replace(to=to).up(-level)
            body.append(step)
        bodies[name, level] = tuple(body)
    return with_bodies(tower, bodies)
