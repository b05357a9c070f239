"""The second witness, for runs far too long to make move by move.

A call reads only the clusters that hold the points it moves, and those it moves them to. If all
clusters up to the highest of these have the same members as when it ran before, it makes the same
moves with the same gains, and ends as it did then. So it is skipped. Each level's gains are
computed from its own positions. Nothing here uses ``tower`` or the derived inequalities, and how
far it goes comes from the model's text alone.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gadget_design.model import limits
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Call, Model, Ref
from gadget_design.model.progress import report

LEAST_GADGETS = 32
MOST_GADGETS = 150
MAX_WORK = 1_000_000

_PADDING = limits.REACH  # levels that do not exist, below the leaf and above the top


class _Move(NamedTuple):
    """In numbers, as on level 0."""

    point: int
    to: int
    names: list[tuple[int, int]]  # each renamed cluster, with the points listed for it


class _FailedError(Exception):
    pass


class _TooLongError(Exception):
    pass


def last_gadgets(model: Model) -> int:
    """Room for the longest chain of first calls, and twice every other height in the text."""
    depths = {model.entry: 0}
    bodies = [model.procedures, *model.base_cases.values()]
    for name in (names := [model.entry]):
        for step in (step for each in bodies for step in each.get(name, ())):
            if isinstance(step, Call) and step.procedure not in depths:
                depths[step.procedure] = depths[name] - step.level
                names.append(step.procedure)
    refs = [ref for pair in model.placements for ref in pair]
    refs += [*model.top_start, *model.top_start.values(), *model.gadget.start.values()]
    farthest = max(abs(ref.level) for ref in refs)
    heights = model.last_base_level + model.own_lowest + model.own_top + 2 * farthest
    return min(MOST_GADGETS, max(LEAST_GADGETS, max(depths.values()) + 2 * heights + 4))


def replay_all(gadget: Gadget) -> Iterator[tuple[int, int | None]]:
    """Each m in turn, with its number of moves, or None if one fails. Ends early past a budget."""
    last = min(last_gadgets(gadget.model), gadget.most_gadgets)
    replayer = _Replayer(gadget, last)
    for gadgets in range(gadget.model.least_gadgets, last + 1):
        report(f"replaying m = {gadgets} of {last}")
        try:
            yield gadgets, replayer.run(gadgets)
        except _FailedError:
            yield gadgets, None
        except _TooLongError:
            return


class _Replayer:
    """Points and clusters are numbered level by level. A cluster is a bit mask of its points."""

    def __init__(self, gadget: Gadget, last: int) -> None:
        self.gadget, self.model, self.work = gadget, gadget.model, 0
        self.points = self.model.points
        self.clusters = tuple(dict.fromkeys(self.model.gadget.clusters + self.model.leaf.clusters))
        self.unit = math.lcm(*(x.denominator for row in gadget.step.matrix for x in row)) ** last
        self.script, self.extent = cache(self._script), cache(self._extent)
        self.cost, self.position = cache(self._cost), cache(self._position)
        self.members: list[int] = []
        self.top = 0
        self.ends: dict[tuple[object, ...], tuple[int, tuple[int, ...]]] = {}

    def run(self, gadgets: int) -> int:
        self.top = gadgets - 1
        if self.model.own_top:  # then a number stands for another position in each instance
            self.cost.cache_clear()
        self.members = [0] * (gadgets + 2 * _PADDING) * len(self.clusters)
        for point, cluster in self.model.start(gadgets).items():
            self.members[self._number(cluster)] |= self._bit(point)
        return self._call(self.model.entry, self.top)

    def _bit(self, point: Ref) -> int:
        return 1 << (point.level + _PADDING) * len(self.points) + self.points.index(point.name)

    def _number(self, cluster: Ref) -> int:
        return (cluster.level + _PADDING) * len(self.clusters) + self.clusters.index(cluster.name)

    def _script(self, name: str, level: int) -> tuple[list[_Move | Call], set[Call], int, int]:
        """Its steps and calls, the points that it moves itself, and the last cluster they go to."""
        steps: list[_Move | Call] = []
        movers = highest = 0
        for step, _ in self.model.body(name, level):
            if isinstance(step, Call):
                steps.append(step)
                continue
            names = [(self._number(c), sum(map(self._bit, of))) for c, of in step.new_names.items()]
            steps.append(_Move(self._bit(step.point), self._number(step.to), names))
            for to, points in [(self._number(step.to), self._bit(step.point)), *names]:
                movers, highest = movers | points, max(highest, to)
        return steps, {step for step in steps if isinstance(step, Call)}, movers, highest

    def _extent(self, name: str, level: int) -> tuple[list[_Move | Call], int, int]:
        """Its steps on a level, all points that its run moves, and the last cluster they go to."""
        steps, calls, movers, highest = self.script(
            name, min(level, self.model.last_base_level + 1)
        )
        if movers:
            movers, highest = (
                movers << level * len(self.points),
                highest + level * len(self.clusters),
            )
        for procedure, offset in calls:
            _, points, last = self.extent(procedure, level + offset)
            movers |= points
            highest = last if last > highest else highest
        return steps, movers, highest

    def _call(self, name: str, level: int) -> int:
        steps, movers, highest = self.extent(name, level)
        members, read = self.members, highest + 1
        if not movers:
            return 0
        seen = sum(members[:read])
        while movers & ~seen and read < len(members):
            seen, read = seen | members[read], read + 1
        self.work += 1 + read // 32
        if self.work > MAX_WORK:
            raise _TooLongError
        # Far enough below the top, it no longer matters where the top is.
        top = min(
            self.top, (seen.bit_length() - 1) // len(self.points) - _PADDING + self.model.own_top
        )
        context = name, level, top, *members[:read]
        if end := self.ends.get(context):
            moves, members[:read] = end
        else:
            moves = self._play(steps, level, read)
            self.ends[context] = moves, tuple(members[:read])
        return moves

    def _play(self, steps: list[_Move | Call], level: int, read: int) -> int:
        members, cost, moves = self.members, self.cost, 0
        bits, clusters = level * len(self.points), level * len(self.clusters)
        for step in steps:
            if isinstance(step, Call):
                moves += self._call(step.procedure, level + step.level)
                continue
            point, to, source = step.point << bits, step.to + clusters, read - 1
            while source and not members[source] & point:
                source -= 1
            if (
                not members[source] & point
                or members[source] == point
                or source == to
                or not members[to]
            ):
                raise _FailedError
            (saved, leaving), (spent, joining) = (
                cost(point, members[source]),
                cost(point, members[to]),
            )
            if saved * joining <= spent * leaving:
                raise _FailedError
            members[source] ^= point
            members[to] ^= point
            if step.names:
                self._rename([(name + clusters, points << bits) for name, points in step.names])
            moves += 1
        return moves

    def _rename(self, names: list[tuple[int, int]]) -> None:
        members, before, after = self.members, [], []
        unlisted = ~sum([points for _, points in names])
        for name, points in names:
            before.append(members[name])
            members[name] = members[name] & unlisted | points
            after.append(members[name])
        if sorted(before) != sorted(after):
            raise _FailedError

    def _cost(self, point: int, members: int) -> tuple[int, int]:
        """What the point adds to a cluster's cost, whether it is a member or not; as a fraction."""
        size, (_, x) = 0, self.position(point.bit_length(), self.model.own_top and self.top)
        offset, inside = [0] * len(x), members & point
        while members:
            weight, position = self.position(members.bit_length(), self.model.own_top and self.top)
            members ^= 1 << members.bit_length() - 1
            size += weight
            for axis, y in enumerate(position):
                offset[axis] += weight * (x[axis] - y)
        after = size if self.model.method.name == "lloyd" else size - 1 if inside else size + 1
        return sum([each * each for each in offset]), size * after

    def _position(self, number: int, top: int) -> tuple[int, list[int]]:
        """With its weight."""
        row, index = divmod(number - 1, len(self.points))
        point = self.model.placed(Ref(self.points[index], row - _PADDING), top)
        return self.model.weight(point), [
            int(x * self.unit) for x in self.gadget.vector(point.up(-1))
        ]
