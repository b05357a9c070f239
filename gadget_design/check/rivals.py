"""Every rival between two clusters a given number of levels apart, wherever the points lie.

``tower`` follows the two levels through all runs, also while they are idle and after the last
move. Each point of a cluster there is a rival with each other cluster, unless that is the very
move that comes next.

As in ``derive``, low levels stand for all higher ones. One more thing matters here: whether a call
below the two levels makes any move, for then their own next move is not yet due. That repeats with
some period, so the lower level is taken through one whole period.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

from gadget_design.check.growth import counts
from gadget_design.check.inequality import Rival
from gadget_design.check.states import Mask, State
from gadget_design.check.tower import MAX_LEVELS, Tower, View, tower
from gadget_design.model.errors import InputError, located
from gadget_design.model.model import Model, Ref

_Pair = tuple[State, State, Mask, int]
"""Two clusters, any point that is due to go from the first to the second, and the top."""
_Cluster = tuple[Ref, tuple[Ref, ...]]
"""A name and its placed members, with levels counted from some unit gadget."""


@lru_cache(maxsize=16)
def last_lower_level(model: Model) -> int:
    """The lower of two levels need not be taken higher than this."""
    busy: list[tuple[bool, ...]] = [(False,) * len(model.procedures)] * model.call_depth
    met = set()
    for level, lengths in zip(range(MAX_LEVELS), counts(model), strict=False):
        busy.append(tuple(map(bool, lengths.values())))
        if level + 1 >= model.first_regular_level:
            if (below := tuple(busy[-model.call_depth :])) in met:
                return level + model.reach[1]
            met.add(below)
    raise InputError(f"{model.source}: schedule: its idle calls do not repeat within the limit")


def rivals_at(model: Model, distance: int, last_top: int = MAX_LEVELS) -> list[Rival]:
    """Each once, with its smallest m. Those that need a higher top level may be left out."""
    last_lower = min(last_lower_level(model), last_top - distance)
    with located(model.source):
        return list(_rivals(tower(model), distance, last_lower, last_top))


@lru_cache(maxsize=128)
def _rivals(levels: Tower, distance: int, last_lower: int, last_top: int) -> tuple[Rival, ...]:
    model, seats = levels.model, levels.seats
    numbers: dict[object, int] = {}  # since numbers are quicker to compare than lists of points

    @cache
    def placed(point: Ref, top: int, unit: int) -> Ref:
        return model.placed(point, top).up(-unit)

    @cache
    def cluster(members: State, top: int, unit: int) -> tuple[int, _Cluster]:
        points, names = zip(*seats.placements(members), strict=True)
        found = names[0].up(-unit), tuple([placed(p, top, unit) for p in points])
        return numbers.setdefault(found, len(numbers)), found

    @cache
    def leavers(members: State, top: int, due: Mask) -> list[tuple[int, int, Ref, _Cluster]]:
        found = []
        for point, _ in seats.placements(members & ~due):
            unit = max(1, point.level)
            leaver = placed(point, top, unit), cluster(members, top, unit)[1]
            found.append((numbers.setdefault(leaver, len(numbers)), unit, *leaver))
        return found

    first: dict[tuple[int, int], Rival] = {}
    for lower in range(last_lower + 1):
        for (own, other, due, top), m in _pairs(levels, lower, lower + distance, last_top).items():
            for leaver, unit, point, (leaves, source) in leavers(own, top, due):
                number, (joins, target) = cluster(other, top, unit)
                if (known := first.get((leaver, number))) is None or m < known.first_gadgets:
                    first[leaver, number] = Rival(point, source, target, leaves, joins, m, unit)
    return tuple(first.values())


def _pairs(levels: Tower, lower: int, upper: int, last_top: int) -> dict[_Pair, int]:
    """Each with its smallest m."""
    names = levels.model.level(lower).clusters, levels.model.level(upper).clusters
    low, high = (
        [levels.seats.of_cluster(Ref(c, n)) for c in each]
        for n, each in zip((lower, upper), names, strict=True)
    )
    masks = [(a, b) for a, b in dict.fromkeys([*product(low, high), *product(high, low)]) if a != b]
    first: dict[_Pair, int] = {}
    for (state, top, point, to), gadgets in _states(levels, lower, upper, last_top):
        for own, other in masks:
            first.setdefault(
                (state & own, state & other, point & own if to == other else 0, top), gadgets
            )
    return first


def _states(
    levels: Tower, lower: int, upper: int, last_top: int
) -> Iterator[tuple[tuple[State, int, Mask, Mask], int]]:
    """Of the two levels, with the top and any move that is due between them; by rising m."""
    seats = levels.seats
    watched = seats.of_levels(lower, lower) | seats.of_levels(upper, upper)
    view = View(watched, upper, max(1, lower - levels.up), range(upper, last_top + 1))
    first: dict[tuple[State, int, Mask, Mask], int] = {}
    for state, top, gadgets, shift, level in levels.scenes(view):
        key = state, top, 0, 0
        if shift and level + shift.move.to.level in (lower, upper):
            bits = level * seats.width
            key = state, top, state & shift.point << bits, seats.of_cluster(shift.move.to) << bits
        if gadgets < first.setdefault(key, gadgets):
            first[key] = gadgets
    return iter(sorted(first.items(), key=lambda item: item[1]))
