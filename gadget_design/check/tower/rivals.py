"""Every rival between two clusters a given number of levels apart, wherever the points lie.

``runs`` follows the two levels through all runs, also while they are idle and after the last
move. Each point of a cluster there is a rival with each other cluster, unless that is the very
move that comes next.

As in ``derive``, low levels stand for all higher ones. One more thing matters here: whether a call
below the two levels makes any move. In ``go[-1], p -> B``, the move of p is a rival while go[-1]
has moves left to make, and is none if that call is idle. Which calls are idle repeats with
some period, so the lower level is taken through one whole period.
"""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from gadget_design.check.repeating.inequality import LevelRival
from gadget_design.check.tower.runs import MAX_LEVELS, AllRuns, View, all_runs
from gadget_design.check.tower.states import Mask, State
from gadget_design.model.errors import InputError, located
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower


class _Moment(NamedTuple):
    """A state of the two levels, with the move that comes next if it goes to one of them."""

    state: State
    top: int  # a scene's ``seen_top``
    mover: Mask = 0  # the seat that the moving point has
    target: Mask = 0  # the cluster that it goes to


class _Pair(NamedTuple):
    """The members of two clusters, at some moment."""

    source: State
    target: State
    due: Mask  # the point whose designed move goes from the one to the other next, if any
    top: int


class _Cluster(NamedTuple):
    """With levels counted from some unit gadget."""

    name: Ref
    members: tuple[Ref, ...]
    number: int  # the same for equal ones, and quicker to compare


class _Leaver(NamedTuple):
    point: Ref
    cluster: _Cluster
    unit: int  # the level that these count from
    number: int  # as for a cluster


@lru_cache(maxsize=16)
def last_lower_level(model: Tower) -> int:
    """The lower of two levels need not be taken higher than this."""
    depth = model.schedule.call_depth
    # By level: which procedures make any move. The last ``depth`` rows settle all later ones.
    busy = [(False,) * len(model.procedures)] * depth
    met = set()
    for level, lengths in zip(range(MAX_LEVELS), model.schedule.counts(), strict=False):
        busy.append(tuple(map(bool, lengths.values())))
        if level + 1 >= model.first_regular_level:
            last_rows = tuple(busy[-depth:])
            if last_rows in met:
                return level + model.reach.up  # procedures are followed from that far below it
            met.add(last_rows)
    raise InputError(f"{model.source}: schedule: its idle calls do not repeat within the limit")


def rivals_at(model: Tower, distance: int, last_top: int = MAX_LEVELS) -> list[LevelRival]:
    """Each once, with its smallest m. Those that need a higher top level may be left out."""
    last_lower = min(last_lower_level(model), last_top - distance)
    with located(model.source):
        return list(_rivals(all_runs(model), distance, last_lower, last_top))


@lru_cache(maxsize=128)
def _rivals(runs: AllRuns, distance: int, last_lower: int, last_top: int) -> tuple[LevelRival, ...]:
    names = _Names(runs)
    first: dict[tuple[int, int], LevelRival] = {}
    for lower in range(last_lower + 1):
        for pair, gadgets in _pairs(runs, lower, lower + distance, last_top).items():
            for point, source, unit, number in names.leavers(pair.source, pair.top, pair.due):
                target = names.cluster(pair.target, pair.top, unit)
                known = first.get((number, target.number))
                if known is None or gadgets < known.first_gadgets:
                    first[number, target.number] = LevelRival(
                        point,
                        source.members,
                        target.members,
                        source.name,
                        target.name,
                        gadgets,
                        unit,
                    )
    return tuple(first.values())


class _Names:
    """From bits back to placed points. The same bits come very often, so all is remembered."""

    def __init__(self, runs: AllRuns) -> None:
        self.runs = runs
        self.numbers: dict[object, int] = {}
        self.placed = cache(self._new_placed)
        self.cluster = cache(self._new_cluster)
        self.leavers = cache(self._new_leavers)

    def _number(self, *parts: object) -> int:
        return self.numbers.setdefault(parts, len(self.numbers))

    def _new_placed(self, point: Ref, top: int, unit: int) -> Ref:
        return self.runs.model.placed(point, top).up(-unit)

    def _new_cluster(self, members: State, top: int, unit: int) -> _Cluster:
        points, clusters = zip(*self.runs.seats.placements(members), strict=True)
        name = clusters[0].up(-unit)
        placed = tuple([self.placed(point, top, unit) for point in points])
        return _Cluster(name, placed, self._number(name, placed))

    def _new_leavers(self, members: State, top: int, due: Mask) -> list[_Leaver]:
        """Each point of a cluster but the one that is due, seen from its own level."""
        leavers = []
        for point, _ in self.runs.seats.placements(members & ~due):
            unit = max(1, point.level)
            placed = self.placed(point, top, unit)
            cluster = self.cluster(members, top, unit)
            leavers.append(_Leaver(placed, cluster, unit, self._number(placed, cluster.number)))
        return leavers


def _pairs(runs: AllRuns, lower: int, upper: int, last_top: int) -> dict[_Pair, int]:
    """A cluster of either level and one of the other, with the smallest m that has them so."""

    def clusters_on(level: int) -> list[Mask]:
        return [
            runs.seats.of_cluster(Ref(name, level)) for name in runs.model.level(level).clusters
        ]

    upwards = product(clusters_on(lower), clusters_on(upper))
    downwards = product(clusters_on(upper), clusters_on(lower))
    directions = [(a, b) for a, b in dict.fromkeys([*upwards, *downwards]) if a != b]
    first: dict[_Pair, int] = {}
    moments = _moments(runs, lower, upper, last_top)
    for moment in sorted(moments, key=moments.__getitem__):
        state, top, mover, goal = moment
        for source, target in directions:
            due = mover & source if goal == target else 0
            first.setdefault(_Pair(state & source, state & target, due, top), moments[moment])
    return first


def _moments(runs: AllRuns, lower: int, upper: int, last_top: int) -> dict[_Moment, int]:
    """Each with its smallest m."""
    seats = runs.seats
    view = View(
        clusters=seats.of_levels(lower, lower) | seats.of_levels(upper, upper),
        highest=upper,
        lowest=max(1, lower - runs.model.reach.up),
        tops=range(upper, last_top + 1),
    )
    first: dict[_Moment, int] = {}
    for state, top, gadgets, step, level in runs.scenes(view):
        if step and level + step.move.to.level in (lower, upper):
            mover = state & seats.raised(step.point, level)
            moment = _Moment(state, top, mover, seats.raised(seats.of_cluster(step.move.to), level))
        else:
            moment = _Moment(state, top)
        if gadgets < first.setdefault(moment, gadgets):
            first[moment] = gadgets
    return first
