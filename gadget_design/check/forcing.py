"""Whether a run is forced: no rival improves, in any state, for any m.

Near rivals are listed, one distance after another. The far ones go all at once. Let z be the map's
fixed point, and D a distance beyond any that a designed move spans. Two clusters more than D levels
apart each look like a cluster of a pair at distance D, with the upper one mapped further up. That
multiplies its distances from z by a power of the scale. A point x is at least

    | |x - z| - |c - z| |

away from a centre c, and this only grows as c shrinks towards z from inside x's sphere, or expands
from outside it. So if joining at that least distance costs as much as leaving saves, for one more
level, it does for all.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from gadget_design.check.inequality import Rival, WholePositions, terms
from gadget_design.check.rivals import rivals_at
from gadget_design.model import limits
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number, simplified, squared_distance
from gadget_design.model.progress import stage


class Forcing(NamedTuple):
    """With neither a rival nor a distance, the question is open."""

    rival: Rival | None = None  # one that improves, with the smallest m
    distance: int | None = None  # no rival improves: those up to here are listed, the rest bounded
    listed: int = 0
    gain: Fraction | None = None  # of the rival, in the smallest instance that has it
    doubt: str = (  # why the question is open, if it is
        f"no rival improves within {limits.RIVAL_DISTANCE} levels, and those further away cannot "
        "be bounded"
    )


class FarSide(NamedTuple):
    """Rivals one level beyond the listed ones, upwards or downwards. Radii are squared."""

    movers: set[tuple[Number, Fraction]]  # a point's radius, and the most that its leaving saves
    centres: dict[int, tuple[Number, ...]]  # by the cluster's size: the least and greatest radius
    outwards: bool  # further levels take the centres away from the fixed point


@lru_cache(maxsize=64)
def forcing(gadget: Gadget) -> Forcing:
    """The schedule must be a possible one, as ``derive`` checks."""
    model, listed = gadget.model, 0
    # Most gadgets have a rival in their smallest instances, where it is quickly found.
    if rival := _first_rival(gadget, model.least_gadgets):
        return _not_forced(gadget, rival)
    for distance in range(limits.RIVAL_DISTANCE + 1):
        with stage(f"listing other moves, {distance} levels apart"):
            rivals = rivals_at(model, distance)
        listed += len(rivals)
        whole = WholePositions(gadget, rivals)
        if found := list(filter(whole.improves, rivals)):
            first = _first_rival(gadget, min(each.first_gadgets for each in found) - 1)
            return _not_forced(gadget, first or found[0])
        if distance > sum(model.reach) and _none_beyond(gadget, far_sides(gadget, rivals, whole)):
            return Forcing(None, distance, listed)
    return Forcing()


def _not_forced(gadget: Gadget, rival: Rival) -> Forcing:
    ((saved, spent),) = terms(gadget, [rival])
    return Forcing(rival, gain=(saved - spent) * gadget.step.factor ** (rival.unit - 1))


def _improving(gadget: Gadget, rivals: Sequence[Rival]) -> list[Rival]:
    return list(filter(WholePositions(gadget, rivals).improves, rivals))


def _first_rival(gadget: Gadget, last_top: int) -> Rival | None:
    """Of the instances up to that top level, in the smallest that has any."""
    found = [
        rival
        for distance in range(last_top + 1)
        for rival in _improving(gadget, rivals_at(gadget.model, distance, last_top))
        if rival.first_gadgets <= last_top + 1
    ]
    return min(found, key=lambda rival: rival.first_gadgets, default=None)


def far_sides(
    gadget: Gadget, rivals: Sequence[Rival], whole: WholePositions | None = None
) -> Iterator[FarSide]:
    """From all rivals at one distance. Lengths are scaled to put the mover's cluster on level 1."""
    whole, factor = whole or WholePositions(gadget, rivals), gadget.step.factor
    origin = tuple(simplified(x * whole.unit) for x in gadget.step.fixed_point)
    shrink = cache(lambda level: factor**-level)
    for direction in (1, -1):
        side = [each for each in rivals if (each.joins.level - each.leaves.level) * direction > 0]
        movers, radii = dict[Number, Fraction](), dict[int, list[Number]]()
        for point, source, level in {(e.point, e.source, e.leaves.level) for e in side}:
            if saved := whole.term(point, source) * shrink(level):
                radius = (
                    squared_distance(whole.vectors[point], origin) * shrink(level) / whole.unit**2
                )
                movers[radius] = max(saved, movers.get(radius, saved))
        for target, level in {(each.target, each.leaves.level) for each in side}:
            mass = whole.masses[target]
            radius = Fraction(mass.offset(origin), (mass.size * whole.unit) ** 2)
            radii.setdefault(mass.size, []).append(radius * shrink(level - direction))
        centres = {size: _extremes(found) for size, found in sorted(radii.items())}
        yield FarSide(set(movers.items()), centres, factor**direction > 1)


def _extremes(radii: list[Number]) -> tuple[Number, ...]:
    """A centre on the fixed point stays there, so it does not stand for the others."""
    others = [radius for radius in radii if radius]
    return tuple(sorted({min(radii), min(others, default=0), max(radii)}))


def _none_beyond(gadget: Gadget, sides: Iterable[FarSide]) -> bool:
    if gadget.step.factor == 1:
        return False
    for movers, centres, outwards in sides:
        for size, radii in centres.items():
            weight = Fraction(gadget.model.method.joining(size), size**2)
            for (radius, saved), centre in product(movers, radii):
                outer, inner = (centre, radius) if outwards and centre else (radius, centre)
                if not _root_exceeds(outer, inner, saved * weight):
                    return False
    return True


def _root_exceeds(a: Number, b: Number, c: Number) -> bool:
    """Whether √a ≥ √b + √c."""
    return a >= b + c and (a - b - c) ** 2 >= 4 * b * c
