"""An explicit exponential lower bound on a run's length, from a vector v with Av ≥ λv.

If each procedure makes at least v·λ^j moves j levels above some level, for as many levels in a row
as calls reach down, and its calls together are worth its own v, then by induction it always does.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, TypeVar

from gadget_design.check.repeating.growth import growth
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Call

Key = TypeVar("Key", bound=Hashable)

RATE_PLACES = 4
_MOST_ROUNDS = 3_000
_LEVELS_TRIED = 40


class LowerBound(NamedTuple):
    rate: Fraction  # λ
    level: int
    worth: dict[str, Fraction]  # v, for the procedures where it is not 0
    constant: Fraction  # M(m) ≥ constant · λ^m for m above the level


def rate(model: Repeating) -> Fraction:
    """The growth, rounded down a little so that v needs few digits."""
    return Fraction(math.floor(growth(model).growth * 10**RATE_PLACES), 10**RATE_PLACES)


def sustained(
    most: Mapping[Key, Fraction],
    calls: Mapping[Key, Sequence[tuple[Key, Fraction]]],
    wanted: Key,
    own: Mapping[Key, int] | None = None,
) -> dict[Key, Fraction] | None:
    """Nearly the largest v ≤ ``most`` with each v at most ``own`` plus the weighted v of its calls.

    It is in decimals, as few as will do. None if that leaves nothing for the one that is wanted.
    """
    common = math.lcm(*(share.denominator for listed in calls.values() for _, share in listed))
    shares = {key: [(other, int(share * common)) for other, share in calls[key]] for key in most}
    for unit in (10**places for places in (0, 3, 6, 9, 12)):
        worth = {key: math.floor(value * unit) for key, value in most.items()}
        for _ in range(_MOST_ROUNDS):
            before = dict(worth)
            for key, listed in shares.items():
                earned = sum(share * worth[other] for other, share in listed) // common
                worth[key] = min(worth[key], earned + (own[key] * unit if own else 0))
            if worth == before:
                # Rounding down wears a coarse v away; a quarter of the ceiling shows it has not.
                if worth[wanted] and (4 * worth[wanted] >= most[wanted] * unit or unit >= 10**6):
                    return {key: Fraction(value, unit) for key, value in worth.items()}
                break
    return None


def lower_bound(model: Repeating) -> LowerBound | None:
    """From the lowest level that gives a constant not far from the best. None if none is found."""
    if not growth(model).exponential or (factor := rate(model)) <= 1:
        return None
    depth, first = (
        model.schedule.call_depth,
        max(model.schedule.last_base_level, model.least_gadgets - 1),
    )
    rows = list(islice(model.schedule.counts(), first + depth + _LEVELS_TRIED))
    calls = {
        name: [
            (s.procedure, factor**s.level)
            for s, _ in model.schedule.body(name, first + 1)
            if isinstance(s, Call)
        ]
        for name in model.procedures
    }

    def at(level: int) -> LowerBound | None:
        most = {
            name: min(rows[level - k][name] * factor**k for k in range(depth)) for name in calls
        }
        if not (worth := sustained(most, calls, model.entry)):
            return None
        used = {name: value for name, value in worth.items() if value}
        return LowerBound(factor, level, used, worth[model.entry] / factor ** (level + 1))

    if not (best := at(len(rows) - 1)):
        return None
    tried = map(at, range(max(first, depth), len(rows)))
    return next((each for each in tried if each and 4 * each.constant >= best.constant), best)


def root_below(value: Fraction, index: int, digits: int) -> Fraction:
    """The ``index``-th root, rounded down to so many significant digits."""
    size = (math.log10(value.numerator) - math.log10(value.denominator)) / index
    unit = Fraction(10) ** (math.floor(size) + 1 - digits)
    count = math.ceil(10 ** (size - math.floor(size) + digits - 1))
    while (count * unit) ** index > value:
        count -= 1
    return count * unit
