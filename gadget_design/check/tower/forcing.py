"""Whether a run is forced: no rival improves, in any state, for any m.

Near rivals are listed, one distance after another. The far ones go all at once. Let o be the map's
fixed point, and G a distance beyond any that a designed move spans. Two clusters more than G levels
apart each look like a cluster of a pair at distance G, with the upper one mapped further up. That
multiplies its distances from o by a power of the scale. A point x is at least

    | |x - o| - |c - o| |

away from a centre c, and this only grows as c shrinks towards o from inside x's sphere, or expands
from outside it. So if joining at that least distance costs as much as leaving saves, for one more
level, it does for all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from gadget_design.check.inequality import WholePositions, terms
from gadget_design.check.repeating.inequality import LevelRival
from gadget_design.check.tower.rivals import rivals_at
from gadget_design.check.verdict import Forcing
from gadget_design.model import limits
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.geometry import Number, simplified, squared_distance
from gadget_design.progress import stage


class FarSide(NamedTuple):
    """Rivals one level beyond the listed ones, upwards or downwards.

    Each radius, a distance from the fixed point, is kept squared so that it is rational.
    """

    movers: set[tuple[Number, Fraction]]  # a point's radius, and the most that its leaving saves
    centres: dict[int, tuple[Number, ...]]  # by the cluster's size: the least and greatest radius
    outwards: bool  # further levels take the centres away from the fixed point


@lru_cache(maxsize=64)
def forcing(gadget: TowerGadget) -> Forcing:
    """The schedule must be a possible one, as ``derive`` checks."""
    model = gadget.model
    # Most gadgets have a rival in their smallest instances, where it is quickly found.
    if rival := _first_rival(gadget, model.least_gadgets):
        return _not_forced(gadget, rival)
    listed = 0
    for distance in range(limits.RIVAL_DISTANCE + 1):
        with stage(f"listing other moves, {distance} levels apart"):
            rivals = rivals_at(model, distance)
        listed += len(rivals)
        whole = WholePositions(gadget, rivals)
        if improving := list(filter(whole.improves, rivals)):
            # One from further away may come in a smaller instance.
            last_top = min(each.first_gadgets for each in improving) - 1
            return _not_forced(gadget, _first_rival(gadget, last_top) or improving[0])
        if distance > model.reach.span and _none_beyond(gadget, far_sides(gadget, rivals, whole)):
            return Forcing(proved=True, listed=listed, distance=distance)
    return Forcing(
        doubt=f"no rival improves within {limits.RIVAL_DISTANCE} levels, and those further away "
        "cannot be bounded"
    )


def _not_forced(gadget: TowerGadget, rival: LevelRival) -> Forcing:
    """With the gain at its true size, in the smallest instance that has the rival."""
    (on_level_one,) = terms(gadget, [rival])
    return Forcing(rival=rival, gain=on_level_one.gain * gadget.step.factor ** (rival.unit - 1))


def _first_rival(gadget: TowerGadget, last_top: int) -> LevelRival | None:
    """One that improves: of the instances up to that top level, in the smallest that has any."""
    improving: list[LevelRival] = []
    for distance in range(last_top + 1):
        rivals = rivals_at(gadget.model, distance, last_top)
        improving += filter(WholePositions(gadget, rivals).improves, rivals)
    early = (rival for rival in improving if rival.first_gadgets <= last_top + 1)
    return min(early, key=lambda rival: rival.first_gadgets, default=None)


def far_sides(
    gadget: TowerGadget, rivals: Sequence[LevelRival], whole: WholePositions | None = None
) -> Iterator[FarSide]:
    """From all rivals at one distance. Lengths are scaled to put the mover's cluster on level 1."""
    whole = whole or WholePositions(gadget, rivals)
    factor = gadget.step.factor
    origin = tuple(simplified(x * whole.unit) for x in gadget.step.fixed_point)

    @cache
    def lowering(levels: int) -> Fraction:
        """What a squared length is multiplied by, so many levels down."""
        return factor**-levels

    for direction in (1, -1):
        side = [each for each in rivals if (each.joins.level - each.leaves.level) * direction > 0]
        most_saved: dict[Number, Fraction] = {}
        for point, source, level in {(each.point, each.source, each.leaves.level) for each in side}:
            if saved := whole.term(point, source) * lowering(level):
                square = squared_distance(whole.vectors[point], origin)
                radius = square * lowering(level) / whole.unit**2
                most_saved[radius] = max(saved, most_saved.get(radius, saved))
        radii_by_size: defaultdict[int, list[Number]] = defaultdict(list)
        for target, level in {(each.target, each.leaves.level) for each in side}:
            mass = whole.masses[target]
            radius = Fraction(mass.offset(origin), (mass.size * whole.unit) ** 2)
            one_level_further = radius * lowering(level - direction)
            radii_by_size[mass.size].append(one_level_further)
        centres = {size: _extremes(radii) for size, radii in sorted(radii_by_size.items())}
        yield FarSide(set(most_saved.items()), centres, outwards=factor**direction > 1)


def _extremes(radii: list[Number]) -> tuple[Number, ...]:
    """A centre on the fixed point stays there, so it does not stand for the others."""
    others = [radius for radius in radii if radius]
    return tuple(sorted({min(radii), min(others, default=0), max(radii)}))


def _none_beyond(gadget: TowerGadget, sides: Iterable[FarSide]) -> bool:
    """Whether every mover is too far from every centre to gain, by their radii alone."""
    if gadget.step.factor == 1:
        return False
    for movers, centres, outwards in sides:
        for size, radii in centres.items():
            # Joining costs the squared distance from the centre, divided by this.
            divisor = Fraction(gadget.model.method.joining(size), size**2)
            for (mover, saved), centre in product(movers, radii):
                centre_is_outside = outwards and centre > 0
                outer, inner = (centre, mover) if centre_is_outside else (mover, centre)
                if not _root_exceeds(outer, inner, saved * divisor):
                    return False
    return True


def _root_exceeds(a: Number, b: Number, c: Number) -> bool:
    """Whether √a ≥ √b + √c."""
    return a >= b + c and (a - b - c) ** 2 >= 4 * b * c
