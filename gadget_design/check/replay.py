"""The second witness, for runs far too long to make move by move.

A call reads only the clusters that hold the points it moves, and those it moves them to. If these
have the same members as when it ran before, it makes the same moves with the same gains, and ends
as it did then. So it is skipped. Nothing here knows of windows, of shifting a level, or of the
derived inequalities, and how far it goes comes from the model's text alone.
"""

import math
from collections.abc import Iterator
from functools import cache

from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Call, Model, Move, Ref

LEAST_GADGETS = 32
MOST_GADGETS = 150
MAX_WORK = 1_000_000

_Placement = tuple[int, int]
"""A point's bit and a cluster."""
_Action = tuple[_Placement, list[_Placement]] | tuple[str, int, int]
"""A move and the renaming after it, or a procedure with its level and the top."""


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
        try:
            yield gadgets, replayer.run(gadgets)
        except _FailedError:
            yield gadgets, None
        except _TooLongError:
            return


class _Replayer:
    """A cluster is a bit mask of placed points, so that instances share all that they can."""

    def __init__(self, gadget: Gadget, last: int) -> None:
        self.gadget, self.model, self.work = gadget, gadget.model, 0
        self.numbers = {cluster: n for n, cluster in enumerate(self.model.clusters(last))}
        self.placed: list[Ref] = []
        self.unit = math.lcm(*(x.denominator for row in gadget.step.matrix for x in row)) ** last
        self.bit, self.whole = cache(self._new_bit), cache(self._whole)
        self.script, self.cost = cache(self._script), cache(self._cost)
        self.members: list[int] = []
        self.ends: dict[tuple[object, ...], tuple[int, list[int]]] = {}

    def _new_bit(self, point: Ref) -> int:
        self.placed.append(point)
        return 1 << len(self.placed) - 1

    def run(self, gadgets: int) -> int:
        top = gadgets - 1
        self.members = [0] * len(self.model.clusters(gadgets))
        for point, cluster in self.model.start(gadgets).items():
            self.members[self.numbers[cluster]] |= self.bit(self.model.placed(point, top))
        return self._call(self.model.entry, top, top)

    def _script(self, name: str, level: int, top: int) -> tuple[list[_Action], int, int]:
        """A procedure's steps in numbers, all points that it moves, and all clusters they go to."""
        actions: list[_Action] = []
        movers = targets = 0
        for step, _ in self.model.body(name, level):
            if isinstance(step, Move):
                made = [
                    (
                        self.bit(self.model.placed(point, top)),
                        self.numbers.get(to, len(self.numbers)),
                    )
                    for point, to in step.up(level).placements
                ]
                actions.append((made[0], made[1:]))
                for bit, to in made:
                    movers, targets = movers | bit, targets | 1 << to
            else:
                below = level + step.level
                # Far enough below the top, it no longer matters where the top is.
                call = step.procedure, below, min(top, below + self.model.own_top)
                _, points, clusters = self.script(*call)
                actions += [call] if points else []
                movers, targets = movers | points, targets | clusters
        return actions, movers, targets

    def _call(self, name: str, level: int, top: int) -> int:
        actions, movers, targets = self.script(name, level, top)
        members = self.members
        read = [c for c, points in enumerate(members) if points & movers or targets >> c & 1]
        context = name, level, top, *read, *[members[c] for c in read]
        self.work += 1 + len(members) // 16
        if self.work > MAX_WORK:
            raise _TooLongError
        if context not in self.ends:
            moves = sum(
                self._move(*each) if len(each) == 2 else self._call(*each) for each in actions
            )
            self.ends[context] = moves, [members[c] for c in read]
        moves, ends = self.ends[context]
        for cluster, points in zip(read, ends, strict=True):
            members[cluster] = points
        return moves

    def _move(self, move: _Placement, renamed: list[_Placement]) -> int:
        members, (bit, to) = self.members, move
        source = next((c for c, points in enumerate(members) if points & bit), to)
        if to >= len(members) or source == to or members[source] == bit:
            raise _FailedError
        saved, spent = self.cost(bit, members[source]), self.cost(bit, members[to])
        if saved[0] * spent[1] <= spent[0] * saved[1]:
            raise _FailedError
        members[source] ^= bit
        members[to] ^= bit
        if renamed:
            self._rename(renamed)
        return 1

    def _rename(self, renamed: list[_Placement]) -> None:
        before, points = sorted(self.members), sum(bit for bit, _ in renamed)
        self.members[:] = [cluster & ~points for cluster in self.members]
        for bit, to in renamed:
            if to >= len(before):
                raise _FailedError
            self.members[to] |= bit
        if sorted(self.members) != before:
            raise _FailedError

    def _cost(self, bit: int, members: int) -> tuple[int, int]:
        """What the point adds to a cluster's cost, whether it is a member or not; as a fraction."""
        size, x = 0, self.whole(bit)
        offset = [0] * len(x)
        inside = members & bit
        while members:
            member = members & -members
            members ^= member
            weight = self.model.weight(self.placed[member.bit_length() - 1])
            size += weight
            for axis, y in enumerate(self.whole(member)):
                offset[axis] += weight * (x[axis] - y)
        after = size if self.model.method.name == "lloyd" else size - 1 if inside else size + 1
        return sum(each * each for each in offset), size * after

    def _whole(self, bit: int) -> list[int]:
        position = self.gadget.vector(self.placed[bit.bit_length() - 1].up(-1))
        return [int(x * self.unit) for x in position]
