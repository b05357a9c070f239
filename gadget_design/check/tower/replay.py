"""The witness for towers, whose runs are far too long to make move by move.

A call reads only the clusters that hold the points it moves, and those it moves them to. If all
clusters up to the highest of these have the same members as when it ran before, it makes the same
moves with the same gains, and ends as it did then. So it is skipped. Each level's gains are
computed from its own positions. Nothing here uses the proof or its inequalities, and how far it
goes comes from the model's text alone.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gadget_design.model import limits
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.progress import report
from gadget_design.model.steps import Call, Ref
from gadget_design.model.tower import Tower

LEAST_GADGETS = 32
MOST_GADGETS = 150
MAX_WORK = 1_000_000

_PADDING = limits.REACH  # levels that do not exist, below the leaf and above the top

Points = int
"""A set of points, with a bit for each. Points and clusters are numbered level by level."""


class _Move(NamedTuple):
    """In numbers, as on level 0."""

    point: Points
    to: int
    new_names: list[tuple[int, Points]]  # each renamed cluster, with the points listed for it


class _Script(NamedTuple):
    """A procedure's steps, and how far they extend."""

    steps: list[_Move | Call]
    calls: set[Call]
    movers: Points
    last_target: int  # the highest cluster that a point is sent to


class _FailedError(Exception):
    pass


class _TooLongError(Exception):
    pass


def last_gadgets(model: Tower) -> int:
    """A rule of thumb, on which no proof rests: well past every height that the model names."""
    depths = {model.entry: 0}
    names = [model.entry]
    for name in names:
        for procedures in (model.procedures, *model.base_cases.values()):
            for step in procedures.get(name, ()):
                if isinstance(step, Call) and step.procedure not in depths:
                    depths[step.procedure] = depths[name] - step.level
                    names.append(step.procedure)
    refs = [ref for placement in model.schedule.placements for ref in placement]
    refs += [*model.top_start, *model.top_start.values(), *model.gadget.start.values()]
    farthest = max(abs(ref.level) for ref in refs)
    heights = model.schedule.last_base_level + model.own_lowest + model.own_top + 2 * farthest
    return min(MOST_GADGETS, max(LEAST_GADGETS, max(depths.values()) + 2 * heights + 4))


def replay_all(gadget: TowerGadget) -> Iterator[tuple[int, int | None]]:
    """Each m in turn, with its number of moves, or None if one fails. Ends early past a budget."""
    model = gadget.model
    last = min(last_gadgets(model), model.most_gadgets(gadget.scale))
    replayer = _Replayer(gadget, last)
    for gadgets in range(model.least_gadgets, last + 1):
        report(f"replaying m = {gadgets} of {last}")
        try:
            yield gadgets, replayer.run(gadgets)
        except _FailedError:
            yield gadgets, None
        except _TooLongError:
            return


class _Replayer:
    def __init__(self, gadget: TowerGadget, last: int) -> None:
        self.gadget = gadget
        self.model = model = gadget.model
        self.points = model.points
        self.clusters = tuple(dict.fromkeys(model.gadget.clusters + model.leaf.clusters))
        # Times this, the positions of all levels are whole.
        self.unit = math.lcm(*(x.denominator for row in gadget.step.matrix for x in row)) ** last
        self.own_script = cache(self._new_own_script)
        self.script = cache(self._new_script)
        self.cost = cache(self._new_cost)
        self.position = cache(self._new_position)
        self.members: list[Points] = []  # by cluster
        self.top = 0
        self.work = 0
        # By all that a call reads: its number of moves, and the members that it leaves.
        self.outcomes: dict[tuple[object, ...], tuple[int, tuple[Points, ...]]] = {}

    def run(self, gadgets: int) -> int:
        """The number of moves. Raises ``_FailedError`` if one is impossible or does not improve."""
        self.top = gadgets - 1
        if self.model.own_top:  # then a number stands for another position in each instance
            self.cost.cache_clear()
        self.members = [0] * ((gadgets + 2 * _PADDING) * len(self.clusters))
        for point, cluster in self.model.start(gadgets).items():
            self.members[self._number(cluster)] |= self._bit(point)
        return self._call(self.model.entry, self.top)

    def _call(self, name: str, level: int) -> int:
        steps, _, movers, last_target = self.script(name, level)
        if not movers:
            return 0
        # It reads the first so many clusters: up to its targets, and to those that hold its movers.
        members = self.members
        read = last_target + 1
        seen = sum(members[:read])  # their union, as no two share a bit
        while movers & ~seen and read < len(members):
            seen |= members[read]
            read += 1
        self.work += 1 + read // 32
        if self.work > MAX_WORK:
            raise _TooLongError
        # Far enough above the points that it sees, it no longer matters where the top is.
        highest_seen = (seen.bit_length() - 1) // len(self.points) - _PADDING
        top = min(self.top, highest_seen + self.model.own_top)
        context = name, level, top, *members[:read]
        if outcome := self.outcomes.get(context):
            moves, members[:read] = outcome
        else:
            moves = self._play(steps, level, read)
            self.outcomes[context] = moves, tuple(members[:read])
        return moves

    def _play(self, steps: list[_Move | Call], level: int, read: int) -> int:
        points_below = level * len(self.points)
        clusters_below = level * len(self.clusters)
        moves = 0
        for step in steps:
            if isinstance(step, Call):
                moves += self._call(step.procedure, level + step.level)
                continue
            self._move(step.point << points_below, step.to + clusters_below, read)
            if step.new_names:
                self._rename(
                    [(name + clusters_below, its << points_below) for name, its in step.new_names]
                )
            moves += 1
        return moves

    def _move(self, point: Points, to: int, read: int) -> None:
        members = self.members
        source = read - 1
        while source and not members[source] & point:
            source -= 1
        both_exist = members[source] & point and members[to]
        if not both_exist or members[source] == point or source == to:
            raise _FailedError
        saved, saved_divisor = self.cost(point, members[source])
        spent, spent_divisor = self.cost(point, members[to])
        if saved * spent_divisor <= spent * saved_divisor:
            raise _FailedError
        members[source] ^= point
        members[to] ^= point

    def _rename(self, new_names: list[tuple[int, Points]]) -> None:
        """The renamed clusters must be the same sets afterwards, in another order."""
        listed = sum([points for _, points in new_names])
        before = sorted([self.members[name] for name, _ in new_names])
        for name, points in new_names:
            self.members[name] = self.members[name] & ~listed | points
        if before != sorted([self.members[name] for name, _ in new_names]):
            raise _FailedError

    def _new_cost(self, point: Points, members: Points) -> tuple[int, int]:
        """What the point adds to a cluster's cost, whether it is a member or not; as a fraction."""
        top = self.top if self.model.own_top else 0
        _, x = self.position(point.bit_length() - 1, top)
        size = 0
        offset = [0] * len(x)
        rest = members
        while rest:
            number = rest.bit_length() - 1
            rest ^= 1 << number
            weight, position = self.position(number, top)
            size += weight
            for axis, y in enumerate(position):
                offset[axis] += weight * (x[axis] - y)
        if self.model.method.name == "lloyd":
            size_after = size
        else:
            size_after = size - 1 if members & point else size + 1
        return sum([each * each for each in offset]), size * size_after

    def _new_position(self, number: int, top: int) -> tuple[int, list[int]]:
        """A point's weight, and its coordinates times the unit."""
        row, index = divmod(number, len(self.points))
        point = self.model.placed(Ref(self.points[index], row - _PADDING), top)
        whole = [int(x * self.unit) for x in self.gadget.vector(point.up(-1))]
        return self.model.weight(point), whole

    def _bit(self, point: Ref) -> Points:
        row = point.level + _PADDING
        return 1 << (row * len(self.points) + self.points.index(point.name))

    def _number(self, cluster: Ref) -> int:
        row = cluster.level + _PADDING
        return row * len(self.clusters) + self.clusters.index(cluster.name)

    def _new_own_script(self, name: str, level: int) -> _Script:
        """With the extent of its own moves only, as on level 0."""
        steps: list[_Move | Call] = []
        movers = last_target = 0
        for step, _ in self.model.schedule.body(name, level):
            if isinstance(step, Call):
                steps.append(step)
                continue
            new_names = [
                (self._number(cluster), sum(map(self._bit, points)))
                for cluster, points in step.new_names.items()
            ]
            steps.append(_Move(self._bit(step.point), self._number(step.to), new_names))
            for point, cluster in step.placements:
                movers |= self._bit(point)
                last_target = max(last_target, self._number(cluster))
        calls = {step for step in steps if isinstance(step, Call)}
        return _Script(steps, calls, movers, last_target)

    def _new_script(self, name: str, level: int) -> _Script:
        """With the extent of its whole run on that level."""
        same_as = min(level, self.model.schedule.last_base_level + 1)
        steps, calls, movers, last_target = self.own_script(name, same_as)
        if movers:
            movers <<= level * len(self.points)
            last_target += level * len(self.clusters)
        for procedure, offset in calls:
            callee = self.script(procedure, level + offset)
            movers |= callee.movers
            if callee.last_target > last_target:
                last_target = callee.last_target
        return _Script(steps, calls, movers, last_target)
