"""Every state that a few clusters pass through, in the runs of all instances.

Fix the levels of the clusters to watch. Only points within reach of them, the *window*, are ever
their members. What a procedure does to the window is an *effect*: the last destination of each
point that it moves. Far above the window, the effects of one level follow from those of the levels
just below by one fixed rule, and there are finitely many, so they repeat with some period. The
endless tower of levels thus folds into a loop, and a search through the triples (level, procedure,
state of the window) meets every state that any m has, and no other.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from gadget_design.check.growth import counts
from gadget_design.model.errors import InputError
from gadget_design.model.model import Body, Call, Model, Move, Place, Ref, Step

MAX_LEVELS = 2_000
ANY_TOP = MAX_LEVELS + 1
MAX_WORK = 100_000_000
ELSEWHERE = Ref("")

Seating = tuple[Ref | None, ...]
"""A cluster for each point of the window. None: the point would lie above the top."""
Effect = dict[int, Ref | None]
"""The last destination of each point that is moved, by its place in the window."""


class Scene(NamedTuple):
    """A state of the window in the run with that many gadgets, and the move that comes next."""

    seating: Seating
    top: int  # the top level; or a lower one, if that too leaves the window no own top positions
    gadgets: int
    move: Move | None = None  # None: the run ends, or goes on below the levels followed
    place: Place | None = None
    at: int = 0  # the level of the move's procedure


def _after(seating: Seating, effect: Effect | None) -> Seating:
    if not effect:
        return seating
    changed = list(seating)
    for index, cluster in effect.items():
        changed[index] = cluster
    return tuple(changed)


class Tower:
    def __init__(self, model: Model) -> None:
        self.model, self.work = model, 0
        self.moves = {step for step in model.steps() if isinstance(step, Move)}
        self.start = cache(model.start)

    def window(self, watched: Collection[int]) -> list[Ref]:
        down, up = self.model.reach
        near = {level + offset for level in watched for offset in range(-up, down + 1)}
        return self.model.points_on(sorted(near))

    def scenes(
        self, watched: Collection[int], lowest: int, tops: range, bystanders: bool = True
    ) -> Iterator[Scene]:
        """Follow the procedures on level ``lowest`` and above, in the runs with these top levels.

        A scene comes at least once with the smallest m that has it. Without ``bystanders``, a
        call may lose sight of the clusters that it cannot touch, so that fewer states differ.
        """
        model, window = self.model, self.window(watched)
        highest, lowest = window[-1].level, max(1, lowest)
        effects, loop_start, loop_end = self._effects(watched, window)
        lengths = list(islice(counts(model), lowest))

        @cache
        def start(top: int) -> Seating:
            return tuple(_seen(watched, to) for to in map(self.start(top + 1).get, window))

        # Contexts by their distance below the top, so that each is met with its smallest m.
        waiting: defaultdict[int, list[tuple[int, str, Seating, int]]] = defaultdict(list)
        for top in range(
            max(lowest, tops.start, model.least_gadgets - 1), min(tops.stop, loop_end + 1)
        ):
            seating = start(min(top, highest + model.top_depth + 1))
            seen_top = min(top, highest + model.own_top)
            waiting[0].append((top, model.entry, seating, seen_top))
            end = _after(seating, effects.get((Call(model.entry, 0), top)))
            yield Scene(end, seen_top, top + 1)
        met = set()
        while waiting:
            distance = min(waiting)
            for context in waiting.pop(distance):
                if context in met:
                    continue
                met.add(context)
                at, name, seating, top = context
                for step, place in self._body(name, at, len(window)):
                    if isinstance(step, Move):
                        yield Scene(seating, top, at + distance + 1, step, place, at)
                    elif (below := at + step.level) >= lowest:
                        # A level in the loop also stands for those whole periods above it.
                        last = loop_end if at > loop_start else below
                        for alike in range(below, last + 1, loop_end - loop_start):
                            seen = seating
                            if not bystanders and alike < loop_start:
                                moved = effects.get((Call(step.procedure, 0), alike), ())
                                ceiling = alike + model.ceilings[step.procedure]
                                seen = _touched(seating, moved, ceiling)
                            waiting[distance - step.level].append(
                                (alike, step.procedure, seen, top)
                            )
                    elif lengths[max(0, below)][step.procedure]:
                        yield Scene(seating, top, at + distance + 1)
                    seating = _after(seating, effects.get((step, at)))

    def _body(self, name: str, level: int, width: int) -> Body:
        body = self.model.body(name, level)
        self.work += (1 + len(body)) * (1 + width // 8)
        if self.work > MAX_WORK or level > MAX_LEVELS:
            raise InputError(
                f"schedule: too intricate to derive within the limits of {MAX_WORK:,} steps and "
                f"{MAX_LEVELS:,} levels; use fewer procedures or a shorter reach"
            )
        return body

    def _effects(
        self, watched: Collection[int], window: list[Ref]
    ) -> tuple[dict[tuple[Step, int], Effect], int, int]:
        """The effect of each step on each level, and two levels from which on all is alike."""
        model = self.model
        effects: dict[tuple[Step, int], Effect] = {}
        copies = defaultdict(list)
        for index, point in enumerate(window):
            copies[point.name].append((index, point.level))
        for move in self.moves:
            for point, to in move.placements:
                for index, level in copies[point.name]:
                    at = level - point.level
                    effects.setdefault((move, at), {})[index] = _seen(watched, to.up(at))
        # Above this, no procedure moves a point of the window itself, and no top changes one.
        untouched = window[-1].level + max(model.mover_depth, model.top_depth, model.own_top)
        steady = max(untouched, model.first_regular_level) + model.call_depth
        rows: list[tuple[object, ...]] = []
        first_seen: dict[tuple[object, ...], int] = {}
        at = max(0, window[0].level - 1)
        while True:
            at += 1
            row = []
            for name in model.procedures:
                effect: Effect = {}
                for step, _ in self._body(name, at, len(window)):
                    effect.update(effects.get((step, at), ()))
                row.append(frozenset(effect.items()))
                if effect:
                    for depth in range(model.call_depth + 1):
                        effects[Call(name, -depth), at + depth] = effect
            rows.append(tuple(row))
            if at >= steady:
                first = first_seen.setdefault(tuple(rows[-model.call_depth :]), at)
                if first < at:
                    return effects, first, at


def _touched(seating: Seating, moved: Iterable[int], ceiling: int) -> Seating:
    """A point leaves a cluster that held it before the call, or one that the call sent it to."""
    held = {seating[index] for index in moved}
    return tuple(c if c in held or (c and c.level <= ceiling) else ELSEWHERE for c in seating)


def _seen(watched: Collection[int], cluster: Ref | None) -> Ref | None:
    """Clusters that are not watched need not be told apart."""
    return cluster if cluster is None or cluster.level in watched else ELSEWHERE
