"""States that differ from the usual start at every depth, in a finite form.

Where a point ends depends on how far below the procedure it lies, and from some depth on that
repeats. Only on the lowest levels, up to the *floor*, may points fare otherwise. So a state on all
high levels at once is a few changes near the procedure, and below them a *trail*.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gadget_design.exporting.theorem.changes import Change
from gadget_design.model.steps import Ref


class Trail(NamedTuple):
    """The changes of all points up to a level j, for each j from the floor on.

    On the floor they are the first bottom. Above it they are the first layer, put on level j, and
    then the ``rest`` up to level j - 1.
    """

    floor: int
    layers: tuple[Change, ...]  # of the points of one level, counted from that level
    bottoms: tuple[Change, ...]  # of the points up to the floor, counted from the leaf

    @property
    def rest(self) -> "Trail":
        layers, bottoms = self.layers, self.bottoms
        return Trail(self.floor, layers[1:] + layers[:1], bottoms[1:] + bottoms[:1])

    def up_to(self, level: int) -> Change:
        """Counted from the leaf."""
        period, count = len(self.layers), level - self.floor
        layers = (raised(self.layers[depth % period], level - depth) for depth in range(count))
        return self.bottoms[count % period].union(*layers)


class Pattern(NamedTuple):
    """A state on every level that leaves room for it."""

    near: Change
    trail: Trail | None = None
    gap: int = 0  # the trail begins so many levels below the procedure

    @property
    def depth(self) -> int:
        """Further down than this, there is only the trail."""
        return max([self.gap, *(-point.level for point, _ in self.near)])

    def on(self, level: int) -> Change | None:
        """None if the trail would begin below the floor."""
        if self.trail is None:
            return self.near
        if level - self.gap < self.trail.floor:
            return None
        return self.near | raised(self.trail.up_to(level - self.gap), -level)


def raised(change: Iterable[tuple[Ref, Ref | None]], levels: int) -> Change:
    return frozenset((point.up(levels), to and to.up(levels)) for point, to in change)


def fitted(states: Mapping[int, Change], floor: int, period: int) -> Pattern | None:
    """The shortest pattern that gives these states, if its trail repeats with that period.

    They are by level, for a period of levels in a row or more.
    """
    top = max(states)
    highest = states[top]
    if all(state == highest for state in states.values()):
        return Pattern(highest)
    layers = [
        raised((entry for entry in highest if entry[0].level == -depth), depth)
        for depth in range(top - floor)
    ]
    gap = len(layers) - period
    while gap > 0 and layers[gap - 1] == layers[gap - 1 + period]:
        gap -= 1
    bottoms = {
        (level - gap - floor) % period: raised(
            (entry for entry in state if level + entry[0].level <= floor), level
        )
        for level, state in states.items()
    }
    turns = _once([(layers[gap + turn], bottoms[turn]) for turn in range(period)])
    trail = Trail(floor, *zip(*turns, strict=True))
    pattern = Pattern(frozenset(entry for entry in highest if entry[0].level > -gap), trail, gap)
    return pattern if all(pattern.on(level) == states[level] for level in states) else None


def _once(turns: list[tuple[Change, Change]]) -> list[tuple[Change, Change]]:
    """The shortest beginning of which they are repetitions, so that equal trails look equal."""
    length = next(n for n in range(1, len(turns) + 1) if turns[n:] + turns[:n] == turns)
    return turns[:length]
