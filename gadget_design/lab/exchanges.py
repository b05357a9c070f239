"""The improving moves between two sets of points, worked out once for each two sets.

A gadget's run comes back to the same clusters again and again, and so does a search of all runs.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from gadget_design.model.geometry import Number, Vector
from gadget_design.model.method import HARTIGAN, Mass

Members = int
"""A set of points, as a bit mask."""
_REMEMBERED = 1 << 18


def members_of(mask: Members) -> Iterable[int]:
    return (point for point, bit in enumerate(bin(mask)[:1:-1]) if bit == "1")


class Exchanges:
    def __init__(self, points: Sequence[Vector]) -> None:
        self.points = points
        self.towards = lru_cache(_REMEMBERED)(self._towards)
        self._cluster = lru_cache(_REMEMBERED // 16)(self._summary)

    def _summary(self, mask: Members) -> tuple[Mass, list[tuple[Vector, Number, list[int]]]]:
        """The mass, and each position with its |u|² and its copies, unless it is the centre."""
        copies: dict[Vector, list[int]] = {}
        for point in members_of(mask):
            copies.setdefault(self.points[point], []).append(point)
        mass = Mass.of((len(each), x) for x, each in copies.items())
        return mass, [(x, u, each) for x, each in copies.items() if (u := mass.offset(x))]

    def _towards(self, source: Members, target: Members) -> tuple[tuple[int, Fraction], ...]:
        """Each point of one set that gains by going to the other, with the gain."""
        (here, movers), there = self._cluster(source), self._cluster(target)[0]
        leave, join = HARTIGAN.leaving(here.size), HARTIGAN.joining(there.size)
        return tuple(
            (point, Fraction(gain, leave * join))
            for x, u, copies in movers
            if (gain := u * join - there.offset(x) * leave) > 0
            for point in copies
        )
