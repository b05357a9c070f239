"""Whether every move pushes z away from its threshold, for every m.

A move that raises z does so if z begins above some bound, and one that lowers z if it begins below
one. So a procedure on a level has a *range*: an open interval, such that all its moves push if and
only if z begins inside. It is what the ranges of its steps have in common, each shifted by what the
steps before it add to z. The run with m levels works if the entry's range on level m - 1 holds 0.

On high levels, a range's ends and what it adds to z have the form a·S + b. Here S = s^level, and a
and b repeat with some period. That is read off the first levels, and then proved by induction. An
end is a maximum or a minimum of such forms from the levels below, and so is convex or concave in S.
If it agrees with a·S + b at two values of S, and in the limit that S tends to, it does so for all
further values. In the same way, an end that has the right sign once and in the limit keeps it.

All numbers here are doubled, so that whole ones stay whole.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, reduce
from typing import NamedTuple

from gadget_design.check.growth import reachable
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.model import limits
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number, simplified
from gadget_design.model.model import Call
from gadget_design.model.progress import report


class Range(NamedTuple):
    adds: Number = 0
    low: Number | None = None  # None: there is no such end
    high: Number | None = None

    def then(self, later: "Range") -> "Range":
        adds, low, high = self
        if later.low is not None and (low is None or later.low - adds > low):
            low = later.low - adds
        if later.high is not None and (high is None or later.high - adds < high):
            high = later.high - adds
        return Range(adds + later.adds, low, high)

    def less(self, factor: Number, other: "Range") -> "Range | None":
        """Each number less that multiple of the other's. None if they have different ends."""
        pairs = list(zip(self, other, strict=True))
        if any((a is None) != (b is None) for a, b in pairs):
            return None
        adds, low, high = (None if a is None or b is None else a - factor * b for a, b in pairs)
        return Range(adds or 0, low, high)


@lru_cache(maxsize=16)
def ranges(gadget: Gadget) -> "Ranges":
    return Ranges(gadget)


class Ranges:
    """With ``failing``, the smallest m with a move that does not push; or else with ``period``."""

    def __init__(self, gadget: Gadget) -> None:
        self.gadget, self.model, self.scale = gadget, gadget.model, simplified(gadget.scale)
        self.recurring = list(reachable(self.model))
        self.rows: list[dict[str, Range]] = []  # by level
        self.failing: int | None = None
        self.period = range(0)  # levels; each stands for those whole periods above it
        self.power: Callable[[int], Number] = cache(lambda level: self.scale**level)
        check_turns(self.model)
        for level in range(limits.GADGETS):
            report(f"finding each procedure's range on level {level}")
            _, low, high = self.on(self.model.entry, level)
            if (low is not None and low >= 0) or (high is not None and high <= 0):
                self.failing = level + 1
                return
            if self._settled(level + 1):
                return
        raise UndecidedError(f"the run's moves show no pattern within {limits.GADGETS:,} levels")

    def on(self, name: str, level: int) -> Range:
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
        for step, _ in self.model.body(name, level):
            if isinstance(step, Call):
                yield below(step.procedure, level + step.level)
            elif (own := level + step.point.level) >= 0:  # else no run makes this call
                w, t = self.gadget.coordinates[step.point.name]
                w *= 1 if step.to.name == self.model.gadget.clusters[0] else -1
                bound, rise = (2 * t - w) * size(own), w * self.power(own)
                yield Range(
                    2 * w * size(own), bound if rise >= 0 else None, bound if rise <= 0 else None
                )

    def _settled(self, stop: int) -> bool:
        """Whether the levels below ``stop`` end with two periods that prove all higher ones."""
        model, even = self.model, 1 + (self.scale < 0)
        least = max(model.last_base_level + 1, model.mover_depth, model.call_depth)
        for length in range(even, (stop - least) // 2 + 1, even) if abs(self.scale) != 1 else ():
            period = range(stop - 2 * length, stop - length)
            if self._continues(period) and self._holds_in_the_limit(period):
                self.period = period
                return True
        return False

    def _continues(self, period: range) -> bool:
        """Whether the levels just below the period have the same forms as those a period up."""
        factor = self.power(len(period))
        for level in range(period.start - self.model.call_depth, period.start):
            for name in self.recurring:
                first, second, third = (self.on(name, level + n * len(period)) for n in range(3))
                if (rest := second.less(factor, first)) is None or third.less(
                    factor, second
                ) != rest:
                    return False
        return True

    def _holds_in_the_limit(self, period: range) -> bool:
        """Up to a positive factor, the limit of a·S + b is a·S if S grows, and otherwise b."""
        factor = min(self.power(len(period)), 1)
        limit = {
            (name, level): self.on(name, level + len(period)).less(factor, self.on(name, level))
            for level in range(period.start - self.model.call_depth, period.stop)
            for name in self.recurring
        }
        known = {key: each for key, each in limit.items() if each is not None}

        def size(level: int) -> Number:
            return self.power(level + len(period)) - factor * self.power(level)

        return len(known) == len(limit) and all(
            _common(self.steps(name, level, lambda *key: known[key], size)) == known[name, level]
            and (name != self.model.entry or _reaches_zero(known[name, level]))
            for level in period
            for name in self.recurring
        )


def _common(steps: Iterable[Range]) -> Range:
    return reduce(Range.then, steps, Range())


def _reaches_zero(closed: Range) -> bool:
    return (closed.low or 0) <= 0 <= (closed.high or 0)
