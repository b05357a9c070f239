"""Every state that some clusters pass through, in the runs of all instances at once.

An instance is a tower of m levels, for any m. Three facts make the endless question finite.

1. A step sends a point to a named cluster, wherever it was. So all that a procedure does to a state
   is its *effect*: the last destination of each point that it moves. The effects on one level
   follow from those on the levels below, and are computed once.
2. Watch only the clusters of some levels. High above them, the effects on these clusters follow by
   one fixed rule from those of the levels just below. There are finitely many, so they repeat:
   from some level on, a level acts like the one a *period* below it.
3. What happens during a call depends only on its level, its procedure and the state in which it
   begins. With levels a period apart taken as one, there are finitely many such *calls*. A search
   through them, from the start of each instance, meets every state that any m has and no other.

An example, with two clusters A and B on each level, where p starts in A:

    go = p -> B, go[-1], p -> A, go[-1]

Watch levels 1 and 2. The effect of go on level 1 is "p_1 ends in A_1". On level 2 it is "p_1 and
p_2 end in their A", and on each higher level it is the same: the period is 1. So however high the
top is, go begins on level 2 with both points in A. It begins on level 1 in two states, with p_2 in
B or in A. These three calls hold all moves that any instance makes on levels 1 and 2.

The search takes calls in the order of their distance below the top. So it meets each first in the
smallest instance that has it.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from gadget_design.check.states import Mask, Seats, State
from gadget_design.model.errors import InputError
from gadget_design.model.model import Call, Model, Move, Place
from gadget_design.model.progress import report

MAX_LEVELS = 2_000
MAX_WORK = 100_000_000
ANY_TOP = range(MAX_LEVELS + 1)


class TooManyCallsError(Exception):
    """More than the view allows."""


class Effect(NamedTuple):
    """It takes a state to ``state & ~points | ends``."""

    points: Mask = 0  # all that are moved
    ends: State = 0  # where they end
    destinations: Mask = 0  # all clusters that they are sent to on the way


class Shift(NamedTuple):
    """A move of the schedule, with its masks as they are on level 0."""

    move: Move
    place: Place
    point: Mask
    effect: Effect


Scene = tuple[State, int, int, Shift | None, int]
"""A state, the top level as far as own positions tell it, m, the next move, and that move's level.

There is no next move if the run ends here, or goes on below the levels that are followed.
"""


_Call = tuple[int, str, State, int]
"""A level, a procedure, the state in which it begins, and the top as in a scene."""


class View(NamedTuple):
    """What a search looks at."""

    clusters: Mask
    highest: int  # level among them
    lowest: int  # level of the procedures that are followed
    tops: range = ANY_TOP
    bystanders: bool = True  # if not, a call sees only the clusters that it touches
    most_calls: float = float("inf")  # for each procedure and level, on average


class _Calls:
    """Yields each call once, with its least distance below the top, while more are added."""

    def __init__(self, most: float) -> None:
        self.most = most
        self.waiting: defaultdict[int, list[_Call]] = defaultdict(list)  # by distance

    def __iter__(self) -> Iterator[tuple[int, _Call]]:
        met = set()
        while self.waiting:
            for call in self.waiting.pop(distance := min(self.waiting)):
                if call not in met:
                    met.add(call)
                    yield distance, call
            report(f"following the schedule, {distance} levels below the top")
            if len(met) > self.most:
                raise TooManyCallsError


class Tower:
    def __init__(self, model: Model) -> None:
        self.model, self.seats, self.work = model, Seats(model), 0
        self.down, self.up = model.reach
        self._effects = {0: dict.fromkeys(model.procedures, Effect())}
        self._body, self._move_effect = cache(self._new_body), cache(self._new_move_effect)
        self.start = cache(lambda top: self.seats.state(model.start(top + 1).items()))

    def body(self, name: str, level: int) -> list[Shift | Call]:
        return self._body(name, min(level, self.model.last_base_level + 1))

    def effects(self, level: int) -> dict[str, Effect]:
        """Of each procedure on that level."""
        for at in range(len(self._effects), level + 1):
            report(f"finding each procedure's effect on level {at}")
            self._effects[at] = {name: self._effect(name, at) for name in self.model.procedures}
        return self._effects[max(0, level)]

    def scenes(self, view: View) -> Iterator[Scene]:
        """Each comes at least once with the smallest m that has it."""
        model, self.work = self.model, 0
        loop = self._loop(view)
        calls = _Calls(view.most_calls * len(model.procedures) * loop.stop)
        for top in range(max(view.lowest, view.tops.start, model.least_gadgets - 1), loop.stop):
            state, seen_top = self.start(top) & view.clusters, self.seen_top(top, view.highest)
            calls.waiting[0].append((top, model.entry, state, seen_top))
            points, ends, _ = self.effects(top)[model.entry]
            yield (state & ~points | ends) & view.clusters, seen_top, top + 1, None, top
        for distance, (level, name, state, top) in calls:
            gadgets, bits = level + distance + 1, level * self.seats.width
            for step in self._counted_body(name, level):
                if isinstance(step, Shift):
                    yield state, top, gadgets, step, level
                    points, ends = step.effect.points << bits, step.effect.ends << bits
                else:
                    below = level + step.level
                    points, ends, _ = effect = self._effects[max(0, below)][step.procedure]
                    if below >= view.lowest:
                        seen = state if view.bystanders else self.touched(state, effect)
                        # A level of the loop also stands for those whole periods above it.
                        for at in range(below, loop.stop, len(loop)) if level in loop else [below]:
                            near = top if view.bystanders else self.seen_top(top, at + self.up)
                            calls.waiting[distance - step.level].append(
                                (at, step.procedure, seen, near)
                            )
                    elif points:
                        yield state, top, gadgets, None, level
                state = (state & ~points | ends) & view.clusters

    def touched(self, state: State, effect: Effect) -> State:
        """A point leaves a cluster that held it before a call, or one that the call sent it to."""
        if held := state & effect.points & ~effect.destinations:
            return state & (effect.destinations | self.seats.around(held))
        return state & effect.destinations

    def seen_top(self, top: int, level: int) -> int:
        """The top, or a lower one that gives the clusters up to a level the same own positions."""
        own = self.model.own_top
        return min(top, level + self.down + own) if own else 0

    def _loop(self, view: View) -> range:
        """One period of levels, which stand for all higher ones; empty if the tops end sooner."""
        model, depth = self.model, self.model.call_depth
        # Above this, a procedure's own moves and the top's start miss the watched clusters.
        clear = view.highest + self.down + max(model.mover_depth, model.top_depth, model.own_top)
        steady = max(clear, model.first_regular_level) + depth
        first_seen: dict[tuple[int, ...], int] = {}
        for level in range(steady, view.tops.stop):
            rows = (self.effects(level - k).values() for k in range(depth))
            key = tuple(mask & view.clusters for row in rows for effect in row for mask in effect)
            if (first := first_seen.setdefault(key, level)) < level:
                return range(first + 1, level + 1)
        return range(view.tops.stop, view.tops.stop)

    def _effect(self, name: str, level: int) -> Effect:
        bits, all_points, all_ends, destinations = level * self.seats.width, 0, 0, 0
        for step in self._counted_body(name, level):
            if isinstance(step, Shift):
                points, ends, visited = step.effect
                points, ends, visited = points << bits, ends << bits, visited << bits
            else:
                points, ends, visited = self._effects[max(0, level + step.level)][step.procedure]
            all_points |= points
            all_ends = all_ends & ~points | ends
            destinations |= visited
        return Effect(all_points, all_ends, destinations)

    def _counted_body(self, name: str, level: int) -> list[Shift | Call]:
        body = self.body(name, level)
        self.work += (1 + len(body)) * (1 + level * self.seats.width // 256)
        if self.work > MAX_WORK or level >= MAX_LEVELS:
            raise InputError(
                f"schedule: too intricate to derive within the limits of {MAX_WORK:,} steps and "
                f"{MAX_LEVELS:,} levels; use fewer procedures or a shorter reach"
            )
        return body

    def _new_body(self, name: str, level: int) -> list[Shift | Call]:
        return [
            Shift(step, place, self.seats.of_point(step.point), self._move_effect(step))
            if isinstance(step, Move)
            else step
            for step, place in self.model.body(name, level)
        ]

    def _new_move_effect(self, move: Move) -> Effect:
        seats, ends = self.seats, dict(move.placements)
        destinations = {seats.of_cluster(to) for _, to in move.placements}
        return Effect(sum(map(seats.of_point, ends)), seats.state(ends.items()), sum(destinations))


@lru_cache(maxsize=8)
def _tower(skeleton: Model) -> Tower:
    return Tower(skeleton)


def tower(model: Model) -> Tower:
    """One for all models with this schedule, so that its effects are computed once."""
    return _tower(model.skeleton)
