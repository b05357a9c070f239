"""Whether every move pushes z away from its threshold, for every m.

A move that raises z does so if z begins above some bound, and one that lowers z if it begins below
one. So a procedure on a level has a *range*: an open interval, such that all its moves push if and
only if z begins inside. It is what the ranges of its steps have in common, each shifted by what the
steps before it add to z. The run with m levels works if the entry's range on level m - 1 holds 0.

On high levels, each of a range's numbers has the *form* a·S + b. Here S = s^level, and a and b
repeat with some period. The values on a level and one period up define a and b. That the forms
hold on all higher levels too is proved by induction over the levels, from three checks:

1. The levels just below the period have the same forms as those a period up (``_continues``). So
   whenever a level of the period comes round again, the levels below it have the same forms.
2. What the steps then give for an end is a maximum or a minimum of forms, and so is convex or
   concave in S. It equals the end's own form at the two values of S that define this form.
3. It also does in the limit that S tends to (``_holds_in_the_limit``). A convex or concave function
   that meets a line twice, and again in the limit, is that line from the second meeting on.

In the same way, an end of the entry that has the right sign once and in the limit keeps it.

All numbers here are doubled, so that whole ones stay whole.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, reduce
from typing import NamedTuple

from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.model import limits
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import TwoClusterGadget
from gadget_design.model.geometry import Number, simplified
from gadget_design.model.steps import Call, Move
from gadget_design.progress import report


class Range(NamedTuple):
    adds: Number = 0  # to z
    low: Number | None = None  # None: there is no such end
    high: Number | None = None

    def then(self, later: "Range") -> "Range":
        """Of these moves followed by the later ones."""
        adds, low, high = self
        if later.low is not None and (low is None or later.low - adds > low):
            low = later.low - adds
        if later.high is not None and (high is None or later.high - adds < high):
            high = later.high - adds
        return Range(adds + later.adds, low, high)

    def less(self, factor: Number, other: "Range") -> "Range | None":
        """Each number less that multiple of the other's. None if they have different ends."""
        if (self.low is None, self.high is None) != (other.low is None, other.high is None):
            return None

        def end(own: Number | None, others: Number | None) -> Number | None:
            return None if own is None or others is None else own - factor * others

        adds = self.adds - factor * other.adds
        return Range(adds, end(self.low, other.low), end(self.high, other.high))

    @property
    def holds_zero(self) -> bool:
        return (self.low is None or self.low < 0) and (self.high is None or self.high > 0)

    @property
    def reaches_zero(self) -> bool:
        """With its ends included, as in a limit."""
        return (self.low or 0) <= 0 <= (self.high or 0)


@lru_cache(maxsize=16)
def ranges(gadget: TwoClusterGadget) -> "Ranges":
    return Ranges(gadget)


class Ranges:
    """Once it is made, exactly one of ``failing`` and ``period`` is set."""

    def __init__(self, gadget: TwoClusterGadget) -> None:
        self.gadget = gadget
        self.model = gadget.model
        self.schedule = gadget.model.schedule
        self.scale = simplified(gadget.scale)
        self.recurring = list(self.schedule.recurring)
        self.rows: list[dict[str, Range]] = []  # by level
        self.failing: int | None = None  # the smallest m with a move that does not push
        self.period = range(0)  # levels; each stands for those whole periods above it
        self.power: Callable[[int], Number] = cache(lambda level: self.scale**level)
        check_turns(self.model)
        for level in range(limits.GADGETS):
            report(f"finding each procedure's range on level {level}")
            if not self.on(self.model.entry, level).holds_zero:
                self.failing = level + 1
                return
            if period := self._proving_period(level + 1):
                self.period = period
                return
        raise UndecidedError(f"the run's moves show no pattern within {limits.GADGETS:,} levels")

    def on(self, name: str, level: int) -> Range:
        """The range of a procedure on a level."""
        for own in range(len(self.rows), level + 1):
            self.rows.append(
                {p: _common(self.steps(p, own, self.on, self.power)) for p in self.model.procedures}
            )
        return self.rows[level][name] if level >= 0 else Range()

    def steps(
        self,
        name: str,
        level: int,
        below: Callable[[str, int], Range],
        size: Callable[[int], Number],
    ) -> Iterator[Range]:
        """Those of its steps, from the ranges ``below`` and the ``size`` of each level."""
        for step, _ in self.schedule.body(name, level):
            if isinstance(step, Call):
                yield below(step.procedure, level + step.level)
            elif (own := level + step.point.level) >= 0:  # else no run makes this call
                yield self._of_move(step, own, size(own))

    def _of_move(self, move: Move, level: int, size: Number) -> Range:
        """A move that adds W pushes if z begins beyond T - W/2, on the side that W points to."""
        step, threshold = self.gadget.coordinates[move.point.name]
        if move.to != self.model.first_cluster:
            step = -step
        bound = (2 * threshold - step) * size  # doubled, like all numbers here
        rise = step * self.power(level)  # ``size`` may be 0 in a limit, and would lose the sign
        # A step of 0 gets both ends, and so an empty range.
        return Range(2 * step * size, bound if rise >= 0 else None, bound if rise <= 0 else None)

    def _proving_period(self, stop: int) -> range | None:
        """The first of two periods that end below ``stop``, if they prove all higher levels."""
        if abs(self.scale) == 1:
            return None
        schedule = self.schedule
        first_regular = max(schedule.last_base_level + 1, schedule.mover_depth, schedule.call_depth)
        shortest = 2 if self.scale < 0 else 1  # so that S keeps its sign from period to period
        for length in range(shortest, (stop - first_regular) // 2 + 1, shortest):
            period = range(stop - 2 * length, stop - length)
            if self._continues(period) and self._holds_in_the_limit(period):
                return period
        return None

    def _continues(self, period: range) -> bool:
        """Whether the levels just below the period have the same forms as those a period up.

        If two values a period apart are a·S + b and a·S·f + b, the second less f times the first
        is (1 - f)·b. The next two values fit the same form exactly if they give the same.
        """
        factor = self.power(len(period))
        for level in range(period.start - self.schedule.call_depth, period.start):
            for name in self.recurring:
                first, second, third = (self.on(name, level + n * len(period)) for n in range(3))
                constant_part = second.less(factor, first)
                if constant_part is None or constant_part != third.less(factor, second):
                    return False
        return True

    def _holds_in_the_limit(self, period: range) -> bool:
        """Whether the limits obey the schedule too, and the entry's still reaches 0.

        Let a period multiply S by f. If f > 1, only a·S counts in the limit; the value one period
        up, less the value here, is (f - 1)·a·S. If f < 1, only b counts; the value one period up,
        less f times the value here, is (1 - f)·b. The positive factor in front changes nothing.
        """
        cancelling = min(self.power(len(period)), 1)
        limit: dict[tuple[str, int], Range] = {}
        for level in range(period.start - self.schedule.call_depth, period.stop):
            for name in self.recurring:
                found = self.on(name, level + len(period)).less(cancelling, self.on(name, level))
                if found is None:
                    return False
                limit[name, level] = found

        def limit_of(name: str, level: int) -> Range:
            return limit[name, level]

        def size(level: int) -> Number:
            return self.power(level + len(period)) - cancelling * self.power(level)

        obeyed = all(
            _common(self.steps(name, level, limit_of, size)) == limit[name, level]
            for level in period
            for name in self.recurring
        )
        return obeyed and all(limit[self.model.entry, level].reaches_zero for level in period)


def _common(steps: Iterable[Range]) -> Range:
    return reduce(Range.then, steps, Range())
