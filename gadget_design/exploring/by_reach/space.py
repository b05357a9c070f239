"""What a search ranges over, and how a configuration is packed into one integer.

A procedure on level 0 may move points of levels up to 0 among clusters of levels up to 0. It
*sees* the levels from ``+down`` (whose points may sit in its clusters) to
``-depth - up`` (below which everything rests). Each point that it sees is one digit: ``AWAY``
if it sits in a cluster above level 0, otherwise a code for its cluster, relative to the point's
own level. The lowest level takes the lowest bits, so a call one level down is a shift.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from gadget_design.model.errors import InputError
from gadget_design.model.repeating import check_gadget_size

AWAY = 0
STATE_BITS = 63
LARGEST_SCALE = 1000.0


class RelativeCluster(NamedTuple):
    """A cluster as a point sees it."""

    offset: int  # levels up from the point
    number: int  # among that level's clusters


@dataclass(frozen=True)
class Candidate:
    """A geometry (translation 0), and the part of its procedures that is looked at."""

    positions: tuple[float, ...]
    scale: float
    rest: tuple[int, ...]  # the digit at which each point of a deep level rests
    entries: tuple[int, ...] = ()  # the states at which procedures may begin
    stops: tuple[int, ...] = ()  # the states to which their moves may lead


@dataclass(frozen=True)
class Space:
    """The shape of the gadgets searched, and how far their points and procedures reach."""

    points: int
    clusters: int = 1
    down: int = 1
    up: int = 0
    depth: int = 1

    def __post_init__(self) -> None:
        check_gadget_size(self.points, self.clusters)
        if min(self.down, self.up) < 0 or self.down + self.up == 0:
            raise InputError("the reach must include a neighbouring level, as -1..0 and -1..1 do")
        if self.depth < 1:
            raise InputError(f"the depth must be at least 1, not {self.depth}")
        if self.slots * self.bits > STATE_BITS:
            raise InputError(
                "this search is too large: lower the points, clusters, reach or depth "
                f"(its states take {self.slots * self.bits} bits; the limit is {STATE_BITS})"
            )

    @property
    def bottom(self) -> int:
        """The lowest level that a procedure sees."""
        return -self.depth - self.up

    @property
    def slots(self) -> int:
        """The number of points that a procedure sees."""
        return (self.down - self.bottom + 1) * self.points

    @property
    def bits(self) -> int:
        """The width of a digit."""
        return ((self.down + self.up + 1) * self.clusters).bit_length()

    def digit(self, offset: int, cluster: int) -> int:
        return 1 + (offset + self.down) * self.clusters + cluster

    def cluster_of(self, digit: int) -> RelativeCluster:
        row, number = divmod(digit - 1, self.clusters)
        return RelativeCluster(row - self.down, number)

    def point(self, slot: int) -> tuple[int, int]:
        """The (level, index) of the point in a slot."""
        row, index = divmod(slot, self.points)
        return row + self.bottom, index

    def digits(self, state: int) -> list[int]:
        mask = (1 << self.bits) - 1
        return [(state >> (slot * self.bits)) & mask for slot in range(self.slots)]

    def resting_digits(self) -> range:
        """Points rest at most one level from home, so level 1 has a cluster to start in."""
        lowest, highest = -min(self.down, 1), min(self.up, 1)
        return range(self.digit(lowest, 0), self.digit(highest + 1, 0))

    def settled(self, level: int, rest: int, boundary: int) -> int:
        """Where a point waits once the levels up to ``boundary`` are at rest.

        One that would rest in a cluster above the boundary is free to leave it, and waits at home.
        """
        offset, cluster = self.cluster_of(rest)
        return rest if level + offset <= boundary else self.digit(0, cluster)

    def state(self, digits: Iterable[int]) -> int:
        return sum(digit << (slot * self.bits) for slot, digit in enumerate(digits))

    def lift(self, candidate: Candidate, smaller: "Space") -> Candidate:
        """A candidate of a space with less reach or depth, with its schedule, in this space."""

        def lifted_digit(digit: int) -> int:
            return AWAY if digit == AWAY else self.digit(*smaller.cluster_of(digit))

        rest = tuple(map(lifted_digit, candidate.rest))
        new_levels = rest * (smaller.bottom - self.bottom)

        def lifted(state: int) -> int:
            return self.state([*new_levels, *map(lifted_digit, smaller.digits(state))])

        entries = tuple(map(lifted, candidate.entries))
        stops = tuple(map(lifted, candidate.stops))
        return replace(candidate, rest=rest, entries=entries, stops=stops)

    def ladder(self) -> list["Space"]:
        """Ever larger spaces that end with this one, gaining depth and reach in turn."""
        rungs = [replace(self, down=min(self.down, 1), up=min(self.up, 1), depth=1)]
        for step in range(2, max(self.down, self.up, self.depth) + 1):
            deeper = replace(rungs[-1], depth=min(self.depth, step))
            wider = replace(deeper, down=min(self.down, step), up=min(self.up, step))
            rungs += [deeper, wider]
        return list(dict.fromkeys(rungs))
