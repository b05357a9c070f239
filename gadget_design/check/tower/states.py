"""A clustering as one whole number, so that it is cheap to change, compare and remember.

A *seat* is a way in which a point can be in a cluster, such as "p of the level above, in C1". A
model's text allows only a few. A *state* has one bit for each seat on each level, set if that seat
is taken, and the lowest level has the lowest bits. The paper's gadget has these seats:

    C0:  b, p, q          C1:  a, p, q, f, p[+1]

So a level takes 8 bits, and shifting a state by 8 bits raises it by one level. A *mask* is a number
of the same kind that picks out some seats, such as all those of one point or of one cluster.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

State = int
Mask = int


class _Seat(NamedTuple):
    cluster: str
    member: Ref  # with its level counted from the cluster's

    @classmethod
    def of(cls, point: Ref, cluster: Ref) -> "_Seat":
        return cls(cluster.name, point.up(-cluster.level))


class Seats:
    def __init__(self, model: Tower) -> None:
        placements = [*model.schedule.placements, *model.top_start.items()]
        for part in (model.gadget, model.leaf):
            placements += [(Ref(name), cluster) for name, cluster in part.start.items()]

        def order(seat: _Seat) -> tuple[str, int, int]:
            return seat.cluster, seat.member.level, model.points.index(seat.member.name)

        self._seats = sorted({_Seat.of(*placement) for placement in placements}, key=order)
        self._numbers = {seat: number for number, seat in enumerate(self._seats)}
        self.width = len(self._seats)  # the bits of one level
        # A faulty step may name clusters below the leaf, so those have bits too.
        self._levels_below_leaf = model.schedule.mover_depth + model.reach.down
        self.of_point = cache(self._new_of_point)
        self.of_cluster = cache(self._new_of_cluster)
        self.placement = cache(self._new_placement)

    def _first_bit(self, level: int) -> int:
        return (level + self._levels_below_leaf) * self.width

    def state(self, placements: Iterable[tuple[Ref, Ref]]) -> State:
        """With each of these points in its cluster."""
        state = 0
        for point, cluster in placements:
            bit = self._first_bit(cluster.level) + self._numbers[_Seat.of(point, cluster)]
            state |= 1 << bit
        return state

    def placements(self, state: State) -> Iterator[tuple[Ref, Ref]]:
        """The reverse. Within a cluster, the points come by level and then in the model's order."""
        while state:
            lowest_bit = state & -state
            yield self.placement(lowest_bit.bit_length() - 1)
            state ^= lowest_bit

    def raised(self, seats: Mask, levels: int) -> Mask:
        return seats << (levels * self.width)

    def lowered(self, seats: Mask, levels: int) -> Mask:
        return seats >> (levels * self.width)

    def of_levels(self, lowest: int, highest: int) -> Mask:
        """All clusters from one level to another."""
        first = max(0, self._first_bit(lowest))
        beyond = max(0, self._first_bit(highest + 1))
        return (1 << beyond) - (1 << first)

    def on_level(self, state: State, level: int) -> int:
        """The bits of one level, as a small number."""
        one_level = (1 << self.width) - 1
        return (state >> self._first_bit(level)) & one_level

    def from_level(self, bits: int, level: int) -> State:
        """The reverse."""
        return bits << self._first_bit(level)

    def around(self, seats: Mask) -> Mask:
        """The whole clusters that these seats belong to."""
        clusters = 0
        while seats:
            _, cluster = self.placement(seats.bit_length() - 1)
            clusters |= self.of_cluster(cluster)
            seats &= ~clusters
        return clusters

    def _new_of_point(self, point: Ref) -> Mask:
        """All seats that it can take."""
        own = (seat for seat in self._seats if seat.member.name == point.name)
        return self.state((point, Ref(s.cluster, point.level - s.member.level)) for s in own)

    def _new_of_cluster(self, cluster: Ref) -> Mask:
        """All seats in it."""
        own = (seat for seat in self._seats if seat.cluster == cluster.name)
        return self.state((seat.member.up(cluster.level), cluster) for seat in own)

    def _new_placement(self, bit: int) -> tuple[Ref, Ref]:
        """The point and the cluster that a bit stands for."""
        row, number = divmod(bit, self.width)
        level = row - self._levels_below_leaf
        seat = self._seats[number]
        return seat.member.up(level), Ref(seat.cluster, level)
