"""Shortcuts: a few moves that do all that a procedure does, without a call.

Many procedures put the lower levels back as they found them. All that such a call changes is near
its own level, and it lowers the cost. Often a few improving moves make the same change. As a base
case they end the recursion, and no other level can tell the difference.
"""

from collections.abc import Iterator

from gadget_design.check.tower.runs import AllRuns
from gadget_design.check.tower.states import State
from gadget_design.model.steps import Call, Move, Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.completing.ends import Body
from gadget_design.solving.completing.guide import Guide
from gadget_design.stopping import check_deadline

_HEIGHTS = 8  # of the entry above a call, to find the states in which it is made
_MOST_STATES = 2_000

Where = dict[Ref, Ref]


def shortcuts(tower: Tower, guide: Guide) -> dict[str, Body]:
    """For a tower with a top and no base cases: those that improve at the guide's positions."""
    runs = AllRuns(tower)
    depth = tower.schedule.mover_depth + tower.reach.span + 2  # that a change may have
    level = 2 * depth + tower.reach.span

    def seen_from_the_call(state: State) -> Where:
        placements = runs.seats.placements(state)
        return {p.up(-level): to.up(-level) for p, to in placements if p.level >= 1}

    found = {}
    for name, states in _states_of_calls(runs, level).items():
        effect = runs.effects(level)[name]
        pairs = [
            (seen_from_the_call(state), seen_from_the_call(state & ~effect.points | effect.ends))
            for state in sorted(states)
        ]
        has_calls = any(isinstance(step, Call) for step in tower.procedures[name])
        if has_calls and (path := _Paths(guide, pairs).shortest(depth)) is not None:
            found[name] = path
    return found


def _states_of_calls(runs: AllRuns, level: int) -> dict[str, set[int]]:
    """Of the clusters that each procedure on that level can touch."""
    tower = runs.model
    watched = runs.seats.of_levels(-tower.reach.down, level + tower.reach.up)
    heights = range(_HEIGHTS + min(len(tower.procedures), 2 * _HEIGHTS))
    calls = [(level + each, tower.entry, runs.start(level + each) & watched) for each in heights]
    met = set(calls)
    states: dict[str, set[int]] = {}
    for own, name, state in calls:
        check_deadline()
        if own == level:
            states.setdefault(name, set()).add(runs.touched(state, runs.effects(own)[name]))
            continue
        for step in runs.body(name, own):
            if isinstance(step, Call):
                effect = runs.effects(own + step.level)[step.procedure]
                call = own + step.level, step.procedure, runs.touched(state, effect)
                if call[0] >= level and call not in met:
                    met.add(call)
                    calls.append(call)
                points, ends = effect.points, effect.ends
            else:
                points, ends = (runs.seats.raised(mask, own) for mask in step.effect[:2])
            state = (state & ~points | ends) & watched
    return states


class _Paths:
    """One list of moves must serve in each state in which the procedure is called."""

    def __init__(self, guide: Guide, pairs: list[tuple[Where, Where]]) -> None:
        self.guide, self.pairs = guide, pairs
        changes = [
            (point, before[point], after[point])
            for before, after in pairs
            for point in before
            if before[point] != after[point]
        ]
        self.changed = sorted({point for point, _, _ in changes})
        self.clusters = sorted({cluster for _, *both in changes for cluster in both})

    def shortest(self, depth: int) -> Body | None:
        """Of the points that change their cluster; or else of their company too."""
        if any(point.level < -depth for point in self.changed):
            return None
        before, _ = self.pairs[0]
        company = [p for p, own in before.items() if own in self.clusters and p.level <= 0]
        path = self._shortest(self.changed)
        return self._shortest(company) if path is None else path

    def _shortest(self, movers: list[Ref]) -> Body | None:
        paths: list[tuple[Move, ...]] = [()]
        met = set()
        for path in paths:
            placed = {move.point: move.to for move in path}
            key = frozenset(placed.items() - self.pairs[0][0].items())
            if key in met:
                continue
            met.add(key)
            check_deadline()
            if (finished := self._finished(path, placed)) is not None:
                return finished
            if len(met) > _MOST_STATES:
                break
            paths += ((*path, move) for move in self._improving(movers, placed))
        return None

    def _finished(self, path: tuple[Move, ...], placed: Where) -> Body | None:
        """The path, if it leads to the right clusters; its last move gives them the right names."""
        renamings = set()
        for before, after in self.pairs:
            now = before | placed
            names = {(now[point], after[point]) for point in now}
            if not len(names) == len(set(now.values())) == len(set(after.values())):
                return None
            wrong = [point for point in now if now[point] != after[point]]
            renamings.add(tuple((p, after[p]) for p in sorted(wrong, key=after.__getitem__)))
        if len(renamings) > 1:
            return None
        (renamed,) = renamings
        if not path:
            return None if renamed else ()
        return (*path[:-1], path[-1]._replace(renamed=renamed))

    def _improving(self, movers: list[Ref], placed: Where) -> Iterator[Move]:
        states = [before | placed for before, _ in self.pairs]
        for point in movers:
            for cluster in self.clusters:
                if all(self.guide.improves(point, cluster, where) for where in states):
                    yield Move(point, cluster)
