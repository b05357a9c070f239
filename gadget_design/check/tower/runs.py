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

from gadget_design.check.tower.states import Mask, Seats, State
from gadget_design.model.errors import InputError
from gadget_design.model.steps import Call, Move, Place
from gadget_design.model.tower import Tower
from gadget_design.progress import report

MAX_LEVELS = 2_000
MAX_WORK = 100_000_000
ANY_TOP = range(MAX_LEVELS + 1)


class TooManyCallsError(Exception):
    """More than the view allows."""


class Effect(NamedTuple):
    """It takes a state to ``state & ~points | ends``."""

    points: Mask = 0  # all seats of the points that are moved
    ends: State = 0  # where these points end
    destinations: Mask = 0  # all clusters that they are sent to on the way


class MaskedMove(NamedTuple):
    """A move of the schedule, with its masks as they are on level 0."""

    move: Move
    place: Place
    point: Mask
    effect: Effect


class Scene(NamedTuple):
    """A moment of some run."""

    state: State  # of the watched clusters
    seen_top: int  # stands for all top levels that give the same positions; see ``seen_top``
    gadgets: int  # the m of this run
    move: MaskedMove | None  # None if the run ends here, or goes on below the followed levels
    level: int  # of the procedure that makes the move


class View(NamedTuple):
    """What a search looks at."""

    clusters: Mask  # the watched ones
    highest: int  # level among them
    lowest: int  # level of the procedures that are followed; lower ones count by their effect
    tops: range = ANY_TOP  # the top levels of the instances
    untouched: bool = True  # if not, a call keeps only the clusters that it touches, and their top
    most_calls: float = float("inf")  # for each procedure and level, on average


class CallOnLevel(NamedTuple):
    level: int
    procedure: str
    state: State  # in which it begins
    seen_top: int  # as in a scene


class CallQueue:
    """Yields each call once, with its least depth below the top, while more are added."""

    def __init__(self, most: float) -> None:
        self.most = most
        self.by_depth: defaultdict[int, list[CallOnLevel]] = defaultdict(list)

    def __iter__(self) -> Iterator[tuple[int, CallOnLevel]]:
        met = set()
        while self.by_depth:
            depth = min(self.by_depth)
            for call in self.by_depth.pop(depth):
                if call not in met:
                    met.add(call)
                    yield depth, call
            report(f"following the schedule, {depth} levels below the top")
            if len(met) > self.most:
                raise TooManyCallsError


class AllRuns:
    def __init__(self, model: Tower) -> None:
        self.model = model
        self.schedule = model.schedule
        self.seats = Seats(model)
        self._work = 0
        self._effects = {0: dict.fromkeys(model.procedures, Effect())}  # by level
        self._body = cache(self._new_body)
        self._move_effect = cache(self._new_move_effect)
        self.start = cache(self._new_start)

    # Fact 1: effects

    def effects(self, level: int) -> dict[str, Effect]:
        """Of each procedure on that level."""
        for own in range(len(self._effects), level + 1):
            report(f"finding each procedure's effect on level {own}")
            self._effects[own] = {name: self._effect(name, own) for name in self.model.procedures}
        return self._effects[max(0, level)]

    def _effect(self, name: str, level: int) -> Effect:
        """Its steps' effects, one after another. Those of the levels below must be known."""
        raising = level * self.seats.width
        moved = ends = destinations = 0
        for step in self._counted_body(name, level):
            if isinstance(step, MaskedMove):
                points = step.effect.points << raising
                new_ends = step.effect.ends << raising
                visited = step.effect.destinations << raising
            else:
                effects_below = self._effects[max(0, level + step.level)]
                points, new_ends, visited = effects_below[step.procedure]
            moved |= points
            ends = ends & ~points | new_ends
            destinations |= visited
        return Effect(moved, ends, destinations)

    # Fact 2: the period

    def period(self, view: View) -> range:
        """One period of levels, which stand for all higher ones; empty if the tops end sooner."""
        model = self.model
        depth = self.schedule.call_depth
        highest_visitor = view.highest + model.reach.down  # no higher point enters these clusters
        furthest_down = max(
            self.schedule.mover_depth,  # a procedure moves points this far below itself
            model.top_depth,  # the top's start places points this far below it
            model.own_top,  # and the top gives so many levels their positions
        )
        out_of_reach = highest_visitor + furthest_down  # from above it, none of these touches them
        first_seen: dict[tuple[Mask, ...], int] = {}
        for level in range(max(out_of_reach, model.first_regular_level) + depth, view.tops.stop):
            # The effects on these levels settle those on the next, and so on all higher ones.
            effects = (each for k in range(depth) for each in self.effects(level - k).values())
            on_watched = tuple(mask & view.clusters for effect in effects for mask in effect)
            earlier = first_seen.setdefault(on_watched, level)
            if earlier < level:
                return range(earlier + 1, level + 1)
        return range(view.tops.stop, view.tops.stop)

    # Fact 3: the search through all calls

    def scenes(self, view: View) -> Iterator[Scene]:
        """All of every run. Each comes at least once with the smallest m that has it."""
        model = self.model
        self._work = 0
        period = self.period(view)
        queue = CallQueue(view.most_calls * len(model.procedures) * period.stop)
        for top in range(max(view.lowest, view.tops.start, model.least_gadgets - 1), period.stop):
            start = self.start(top) & view.clusters
            seen_top = self.seen_top(top, view.highest)
            queue.by_depth[0].append(CallOnLevel(top, model.entry, start, seen_top))
            whole_run = self.effects(top)[model.entry]
            end = (start & ~whole_run.points | whole_run.ends) & view.clusters
            yield Scene(end, seen_top, top + 1, None, top)
        for depth, call in queue:
            yield from self._follow(call, depth, view, period, queue)

    def _follow(
        self, call: CallOnLevel, depth: int, view: View, period: range, queue: CallQueue
    ) -> Iterator[Scene]:
        """The scenes of one call's own steps. The calls that it makes join the queue."""
        level, name, state, top = call
        gadgets = level + depth + 1
        raising = level * self.seats.width
        for step in self._counted_body(name, level):
            if isinstance(step, MaskedMove):
                yield Scene(state, top, gadgets, step, level)
                points = step.effect.points << raising
                ends = step.effect.ends << raising
            else:
                below = level + step.level
                effect = self._effects[max(0, below)][step.procedure]
                points, ends, _ = effect
                if below >= view.lowest:
                    seen = state if view.untouched else self.touched(state, effect)
                    # A caller in the period stands for itself k periods up, for every k. That one
                    # calls the level k periods above ``below``, in the same state, so queue each
                    # such level. Those past the period's end are stood for in their turn.
                    arrivals = (
                        range(below, period.stop, len(period)) if level in period else [below]
                    )
                    for arrival in arrivals:
                        seen_top = top
                        if not view.untouched:
                            seen_top = self.seen_top(top, arrival + self.model.reach.up)
                        queue.by_depth[depth - step.level].append(
                            CallOnLevel(arrival, step.procedure, seen, seen_top)
                        )
                elif points:
                    yield Scene(state, top, gadgets, None, level)
            state = (state & ~points | ends) & view.clusters

    def touched(self, state: State, effect: Effect) -> State:
        """The part of a state that some steps can read: the clusters that their points visit.

        A point leaves a cluster that held it before these steps, or one that they sent it to.
        """
        if held_elsewhere := state & effect.points & ~effect.destinations:
            return state & (effect.destinations | self.seats.around(held_elsewhere))
        return state & effect.destinations

    def seen_top(self, top: int, level: int) -> int:
        """The top, or a lower one that gives the clusters up to a level the same positions.

        The top matters only through the levels near it that have positions of their own. So all
        tops far enough above are taken as one, which keeps the calls finitely many.
        """
        own_top = self.model.own_top
        return min(top, level + self.model.reach.down + own_top) if own_top else 0

    # The schedule and the start, in masks

    def body(self, name: str, level: int) -> list[MaskedMove | Call]:
        return self._body(name, min(level, self.schedule.last_base_level + 1))

    def _counted_body(self, name: str, level: int) -> list[MaskedMove | Call]:
        body = self.body(name, level)
        cost_of_a_step = 1 + level * self.seats.width // 256  # states get longer with the level
        self._work += (1 + len(body)) * cost_of_a_step
        if self._work > MAX_WORK or level >= MAX_LEVELS:
            raise InputError.at(
                "schedule",
                f"too intricate to derive within the limits of {MAX_WORK:,} steps and "
                f"{MAX_LEVELS:,} levels; use fewer procedures or a shorter reach",
            )
        return body

    def _new_body(self, name: str, level: int) -> list[MaskedMove | Call]:
        return [
            MaskedMove(step, place, self.seats.of_point(step.point), self._move_effect(step))
            if isinstance(step, Move)
            else step
            for step, place in self.schedule.body(name, level)
        ]

    def _new_move_effect(self, move: Move) -> Effect:
        """Renaming a cluster counts as sending its points to the new name."""
        last_cluster = dict(move.placements)
        points = destinations = 0
        for point, cluster in move.placements:
            points |= self.seats.of_point(point)
            destinations |= self.seats.of_cluster(cluster)
        return Effect(points, self.seats.state(last_cluster.items()), destinations)

    def _new_start(self, top: int) -> State:
        return self.seats.state(self.model.start(top + 1).items())


def all_runs(model: Tower) -> AllRuns:
    """One for all models with this start and schedule, so that its effects are computed once."""
    return _all_runs(model.skeleton)


_all_runs = lru_cache(maxsize=8)(AllRuns)
