"""Every rival between two clusters a given number of levels apart, wherever the points lie.

``tower`` follows the two levels through all runs, also while they are idle and after the last
move. Each point of a cluster there is a rival with each other cluster, unless that is the very
move that comes next.

As in ``derive``, low windows stand for all higher ones. One more thing matters here: whether a
call below the window makes any move, for then the window's next move is not yet due. That
repeats with some period, and the windows cover one whole period.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations

from gadget_design.check.growth import counts
from gadget_design.check.inequality import Rival
from gadget_design.check.tower import ELSEWHERE, MAX_LEVELS, Seating, Tower
from gadget_design.model.errors import InputError, located
from gadget_design.model.model import Model, Move, Ref

_Pairing = tuple[Ref, tuple[Ref, ...], Ref, tuple[Ref, ...], Ref | None]
"""Two clusters, each with its placed members, and the point that goes from one to the other."""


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
    found: dict[Rival, Rival] = {}
    for lower in range(min(last_lower_level(model), last_top - distance) + 1):
        for new in _between(model, lower, lower + distance, last_top):
            if new.first_gadgets < found.setdefault(new, new).first_gadgets:
                found[new] = new
    return list(found.values())


@lru_cache(maxsize=512)
def _between(model: Model, lower: int, upper: int, last_top: int) -> tuple[Rival, ...]:
    first: dict[_Pairing, int] = {}
    with located(model.source):
        for pairing, gadgets in _pairings(Tower(model), lower, upper, last_top):
            first[pairing] = min(gadgets, first.get(pairing, gadgets))
    return tuple(
        _rival(point, pairing, gadgets)
        for pairing, gadgets in first.items()
        for point in pairing[1]
        if point != pairing[4]
    )


def _pairings(
    tower: Tower, lower: int, upper: int, last_top: int
) -> Iterator[tuple[_Pairing, int]]:
    model, watched = tower.model, {lower, upper}
    window, tops = tower.window(watched), range(upper, last_top + 1)
    first: dict[tuple[Seating, int, Move | None], int] = {}
    for seating, top, gadgets, move, _, at in tower.scenes(watched, window[0].level, tops):
        due = None
        if move and at + move.to.level in watched:
            due = Move(model.placed(move.point.up(at), top), move.to.up(at))
        first[seating, top, due] = min(gadgets, first.get((seating, top, due), gadgets))
    for (seating, top, due), gadgets in first.items():
        members = defaultdict(list)
        for point, cluster in zip(window, seating, strict=True):
            if cluster and cluster != ELSEWHERE:
                members[cluster].append(model.placed(point, top))
        for (leaves, source), (joins, target) in permutations(members.items(), 2):
            if {leaves.level, joins.level} == watched:
                mover = due.point if due and due.to == joins else None
                yield (leaves, tuple(source), joins, tuple(target), mover), gadgets


def _rival(point: Ref, pairing: _Pairing, gadgets: int) -> Rival:
    leaves, source, joins, target, _ = pairing
    unit = max(1, point.level)
    source, target = (tuple(each.up(-unit) for each in points) for points in (source, target))
    return Rival(point.up(-unit), source, target, leaves.up(-unit), joins.up(-unit), gadgets, unit)
