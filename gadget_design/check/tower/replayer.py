"""The moves of a tower's runs, without positions, and without the calls that repeat.

A call reads only the clusters that hold the points it moves, and those it moves them to. If all
clusters up to the highest of these have the same members as when it ran before, it makes the same
moves, and ends as it did then. So it is skipped.
"""

import threading
from functools import cache
from typing import NamedTuple

from gadget_design.model import limits
from gadget_design.model.steps import Call, Ref
from gadget_design.model.tower import Tower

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


class Replayed(NamedTuple):
    """Of one instance."""

    length: int | None  # None if a move is impossible
    top: int
    new_moves: list[tuple[Points, Points, Points]]  # the point, its cluster, and the one it joins


class Replayer:
    def __init__(self, model: Tower, most_work: int) -> None:
        self.model = model
        self.points = model.points
        self.clusters = tuple(dict.fromkeys(model.gadget.clusters + model.leaf.clusters))
        self.own_script = cache(self._new_own_script)
        self.script = cache(self._new_script)
        self.place = cache(self._new_place)
        self.members: list[Points] = []  # by cluster
        self.top = 0
        self.work_left = most_work
        # By all that a call reads: its number of moves, and the members that it leaves.
        self.outcomes: dict[tuple[object, ...], tuple[int, tuple[Points, ...]]] = {}
        self.lock = threading.Lock()
        self.runs: dict[int, Replayed] = {}
        self.new_moves: dict[int, dict[tuple[Points, Points, Points], None]] = {}  # by top

    def run(self, gadgets: int) -> Replayed | None:
        """Ask for the instances in order. None if there is too much work."""
        with self.lock:  # a user's threads may verify gadgets of one model
            if gadgets not in self.runs:
                try:
                    length: int | None = self._length(gadgets)
                except _FailedError:
                    length = None
                except _TooLongError:
                    return None
                self.runs[gadgets] = Replayed(length, self.top, list(self.new_moves.pop(self.top)))
            return self.runs[gadgets]

    def _length(self, gadgets: int) -> int:
        self.top = gadgets - 1
        # After an interruption, the moves of the calls that are skipped now are still there.
        self.new_moves.setdefault(self.top, {})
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
        self.work_left -= 1 + read // 32
        if self.work_left < 0:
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
        self.new_moves[self.top][point, members[source], members[to]] = None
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

    def _new_place(self, number: int, top: int) -> tuple[str, int, int]:
        """The name of a point's position, how often that is mapped, and the point's weight."""
        row, index = divmod(number, len(self.points))
        point = self.model.placed(Ref(self.points[index], row - _PADDING), top)
        return point.name, self.model.steps_from_unit(point.up(-1)), self.model.weight(point)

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
