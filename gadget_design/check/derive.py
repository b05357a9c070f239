"""The finitely many inequalities that cover every move of every instance.

Fix the level of the moving point. Its gain depends only on the points within ``span`` levels of
it, the *window*. What a procedure does to the window is an *effect*: the last destination of each
point that it moves. Far above the window, the effects of one level follow from those of the levels
just below by one fixed rule, and there are finitely many, so they repeat with some period. The
endless tower of levels thus folds into a loop, and a search through the triples (level, procedure,
state of the window) meets every move that any m can make, and no other.

Once the window lies above the leaf and the base cases, raising it a level changes nothing but a
factor scale² in each gain. So finitely many windows suffice as well.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache

from gadget_design.check.faults import check_start, move_fault, schedule_error
from gadget_design.check.inequality import Inequality
from gadget_design.model.errors import InputError, located
from gadget_design.model.model import Body, Call, Model, Move, Place, Ref, Step
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model

MAX_LEVELS = 2_000
MAX_WORK = 100_000_000
_ELSEWHERE = Ref("")

Window = tuple[Ref | None, ...]
"""A cluster for each point of the window. None: above the top, or, in an effect, not moved."""


def inequalities(model: ModelLike = DEFAULT_MODEL) -> tuple[Inequality, ...]:
    """The inequalities of a model, a model file, or the shipped model of that name."""
    return derive(load_model(model))


@lru_cache(maxsize=16)
def derive(model: Model) -> tuple[Inequality, ...]:
    """All inequalities in the schedule's order, those of the leaf last.

    Raises ``InputError`` if, for some m, the start or a move is impossible wherever the points lie.
    """
    with located(model.source):
        tower = _Tower(model)
        for gadgets in range(2, 2 * (tower.span + model.top_depth) + 4):
            check_start(model, gadgets)
        for level in range(model.last_base_level + tower.span + 2):
            tower.visit(level)
        if tower.faults:
            gadgets, place, fault = min(tower.faults)
            raise schedule_error(model, gadgets, place, fault)
    rank = {name: index for index, name in enumerate(model.procedures)}

    def order(found: Inequality) -> tuple[object, ...]:
        at_leaf = any(point.name in model.leaf.points for point in found.source + found.target)
        place = found.place
        return at_leaf, rank[place.procedure], place[1:], found.source, found.target

    return tuple(sorted(tower.found.values(), key=order))


def _after(state: Window, effect: Window | None) -> Window:
    if effect is None:
        return state
    return tuple([moved or old for moved, old in zip(effect, state, strict=True)])


class _Tower:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.moves = {step for step in model.steps() if isinstance(step, Move)}
        self.down, self.up = model.reach
        self.span = self.down + self.up
        self.found: dict[Inequality, Inequality] = {}
        self.faults: set[tuple[int, Place, str]] = set()
        self.work = 0

    def visit(self, level: int) -> None:
        """Record every move of the points of one level."""
        levels = range(max(0, level - self.span), level + self.span + 1)
        window = [Ref(name, near) for near in levels for name in self.model.level(near).points]
        seen = set()
        for move, place, at, state, gadgets in self._moves(level, window):
            if (key := (move, at, state, gadgets)) not in seen:
                seen.add(key)
                self._record(move, place, at, dict(zip(window, state, strict=True)), gadgets)

    def _seen_from(self, level: int, cluster: Ref | None) -> Ref | None:
        """Clusters that no point of ``level`` ever enters need not be told apart."""
        if cluster is None or level - self.down <= cluster.level <= level + self.up:
            return cluster
        return _ELSEWHERE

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
        self, level: int, window: list[Ref]
    ) -> tuple[dict[tuple[Step, int], Window], int, int]:
        """The effect of each step on each level, and two levels from which on all is alike."""
        effects: dict[tuple[Step, int], Window] = {}
        nothing: Window = (None,) * len(window)
        for move in self.moves:
            for point in window:
                if point.name == move.point.name:
                    at = point.level - move.point.level
                    to = self._seen_from(level, move.to.up(at))
                    effects[move, at] = tuple(to if other == point else None for other in window)
        highest = level + self.span + self.model.mover_depth + self.model.top_depth
        steady = max(highest, self.model.last_base_level) + self.model.call_depth
        rows: list[tuple[Window, ...]] = []
        first_seen: dict[tuple[tuple[Window, ...], ...], int] = {}
        at = max(0, window[0].level - 1)
        while True:
            at += 1
            row = []
            for name in self.model.procedures:
                effect = nothing
                for step, _ in self._body(name, at, len(window)):
                    effect = _after(effect, effects.get((step, at)))
                row.append(effect)
                if effect != nothing:
                    for depth in range(1, self.model.call_depth + 1):
                        effects[Call(name, -depth), at + depth] = effect
            rows.append(tuple(row))
            if at >= steady:
                first = first_seen.setdefault(tuple(rows[-self.model.call_depth :]), at)
                if first < at:
                    return effects, first, at

    def _moves(
        self, level: int, window: list[Ref]
    ) -> Iterator[tuple[Move, Place, int, Window, int]]:
        """Each move of a point of ``level``, its procedure's level, the state before it, and m."""
        effects, loop_start, loop_end = self._effects(level, window)
        period, lowest = loop_end - loop_start, max(1, level)
        # Contexts by their distance below the top, so that each is met with its smallest m.
        waiting: defaultdict[int, list[tuple[int, str, Window]]] = defaultdict(list)
        for top in range(lowest, loop_end + 1):
            start = self.model.start(min(top, level + self.span + self.model.top_depth + 1) + 1)
            state = tuple(self._seen_from(level, start.get(point)) for point in window)
            waiting[0].append((top, self.model.entry, state))
        seen = set()
        while waiting:
            distance = min(waiting)
            for context in waiting.pop(distance):
                if context in seen:
                    continue
                seen.add(context)
                at, name, state = context
                for step, place in self._body(name, at, len(window)):
                    if isinstance(step, Move):
                        if max(0, at + step.point.level) == level:
                            yield step, place, at, state, at + distance + 1
                    elif (below := at + step.level) >= lowest:
                        # A level in the loop also stands for those whole periods above it.
                        last = loop_end if at > loop_start else below
                        for alike in range(below, last + 1, period):
                            waiting[distance - step.level].append((alike, step.procedure, state))
                    state = _after(state, effects.get((step, at)))

    def _record(
        self, move: Move, place: Place, at: int, state: Mapping[Ref, Ref | None], gadgets: int
    ) -> None:
        point, to = move.point.up(at), move.to.up(at)
        if fault := move_fault(state, point, to):
            self.faults.add((gadgets, place, fault))
            return
        unit = max(1, point.level)
        source, target = (
            tuple(other.up(-unit) for other in state if state[other] == cluster)
            for cluster in (state[point], to)
        )
        new = Inequality(point.up(-unit), source, target, move, place, gadgets)
        if gadgets < self.found.setdefault(new, new).first_gadgets:
            self.found[new] = new
