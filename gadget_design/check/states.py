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

from gadget_design.model.model import Model, Ref

State = int
Mask = int


class Seats:
    def __init__(self, model: Model) -> None:
        starts = [
            (Ref(p), to) for part in (model.gadget, model.leaf) for p, to in part.start.items()
        ]
        pairs = (*model.placements, *model.top_start.items(), *starts)
        self._seats = sorted(
            {(to.name, point.up(-to.level)) for point, to in pairs},
            key=lambda seat: (seat[0], seat[1].level, model.points.index(seat[1].name)),
        )
        self._numbers = {seat: number for number, seat in enumerate(self._seats)}
        self.width = len(self._seats)
        # A faulty step may name clusters below the leaf, so those have bits too.
        self._below = model.mover_depth + model.reach[0]
        self.of_point, self.of_cluster = cache(self._of_point), cache(self._of_cluster)
        self.seat = cache(self._seat)

    def state(self, placements: Iterable[tuple[Ref, Ref]]) -> State:
        """With each of these points in its cluster."""
        return sum(
            1 << (to.level + self._below) * self.width + self._numbers[to.name, point.up(-to.level)]
            for point, to in placements
        )

    def placements(self, state: State) -> Iterator[tuple[Ref, Ref]]:
        """The reverse. Within a cluster, the points come by level and then in the model's order."""
        while state:
            lowest = state & -state
            yield self.seat(lowest.bit_length() - 1)
            state ^= lowest

    def of_levels(self, lowest: int, highest: int) -> Mask:
        """All clusters from one level to another."""
        low, high = (max(0, level + self._below) * self.width for level in (lowest, highest + 1))
        return (1 << high) - (1 << low)

    def on_level(self, state: State, level: int) -> int:
        """The bits of one level, as a small number."""
        return state >> (level + self._below) * self.width & (1 << self.width) - 1

    def from_level(self, bits: int, level: int) -> State:
        return bits << (level + self._below) * self.width

    def around(self, seats: Mask) -> Mask:
        """The whole clusters that these seats belong to."""
        clusters = 0
        while seats:
            clusters |= self.of_cluster(self.seat(seats.bit_length() - 1)[1])
            seats &= ~clusters
        return clusters

    def _of_point(self, point: Ref) -> Mask:
        own = ((name, member.level) for name, member in self._seats if member.name == point.name)
        return self.state((point, Ref(name, point.level - height)) for name, height in own)

    def _of_cluster(self, cluster: Ref) -> Mask:
        own = (member for name, member in self._seats if name == cluster.name)
        return self.state((member.up(cluster.level), cluster) for member in own)

    def _seat(self, bit: int) -> tuple[Ref, Ref]:
        row, number = divmod(bit, self.width)
        (name, member), level = self._seats[number], row - self._below
        return member.up(level), Ref(name, level)
