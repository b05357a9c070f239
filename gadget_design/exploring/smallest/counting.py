"""How many plans a class has, without listing them.

An *outline* here is the calls, and where the moves stand between them. A ``_Series`` counts
outlines by their numbers of calls and moves; its product counts independent choices. Procedures
carry names at first. An outline is *live* if each procedure leads to a move, and *thin* if it is
live and no two cycles of calls meet. The class has those that are live and not thin.
"""

from collections.abc import Callable
from functools import cache
from itertools import product
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from gadget_design.check.census.plan_class import PlanClass
from gadget_design.exploring.smallest.blocks import starts

_Series = NDArray[np.object_]


def plan_counts(plans: PlanClass, steps: int) -> NDArray[np.object_]:
    """Of the plans in normal form: at [n, m], those with n steps, of which m are moves."""
    count = _Outlines(steps)
    outlines = sum(
        (count.reached(n, count.live) - count.reached(n, count.thin)) // factorial(n - 1)
        for n in range(1, plans.procedures + 1)
    )
    counts = np.zeros((steps + 1, steps + 1), object)
    for calls in range(2, steps):
        for moves in range(1, steps - calls + 1):
            choices = plans.depth**calls * _fillings(plans, moves)
            counts[calls + moves, moves] = np.asarray(outlines)[calls, moves] * choices
    return counts


def _fillings(plans: PlanClass, moves: int) -> int:
    """The ways to choose the moves' points and targets, and a start."""
    sizes = product(range(1, min(moves, plans.points) + 1), range(1, plans.clusters + 1))
    levels: int = (plans.span + 1) ** moves
    return levels * sum(
        _partitions(moves, moving) * _partitions(moves, named) * len(starts(plans, moving, named))
        for moving, named in sizes
    )


@cache
def _partitions(things: int, parts: int) -> int:
    """Stirling's number of the second kind."""
    if not (things and parts):
        return int(things == parts)
    return parts * _partitions(things - 1, parts) + _partitions(things - 1, parts - 1)


class _Outlines:
    """Of n procedures. They may also call ``outer`` others, each of which leads to a move."""

    def __init__(self, steps: int) -> None:
        self.size = steps + 1
        self.one = self.bodies(0, 0)
        self.live, self.thin = cache(self._live), cache(self._thin)
        self.reached, self.sources = cache(self._reached), cache(self._sources)

    def bodies(self, n: int, callees: int, may_move: bool = True) -> _Series:
        """Any n bodies at all."""
        series = np.zeros((self.size, self.size), object)
        for calls in range(self.size):
            for moves in range(self.size - calls if may_move else 1):
                steps = calls + moves
                splits = comb(steps + n - 1, steps) if n else int(not steps)
                series[calls, moves] = splits * comb(steps, calls) * callees**calls
        return series

    def times(self, left: _Series, right: _Series) -> _Series:
        result = np.zeros_like(left)
        for calls, moves in zip(*left.nonzero(), strict=True):
            room = self.size - calls - moves
            if room > 0:
                part = left[calls, moves] * right[:room, :room]
                result[calls : calls + room, moves : moves + room] += part
        return result

    def _live(self, n: int, outer: int, dead: int = 0) -> _Series:
        """All, less those in which only k are live. ``dead`` more callees lead to no move."""
        series = self.bodies(n, n + outer + dead)
        for k in range(n):
            rest = self.bodies(n - k, n - k + dead, may_move=False)
            series -= comb(n, k) * self.times(self.live(k, outer, dead + n - k), rest)
        return series

    def _thin(self, n: int, outer: int) -> _Series:
        """By inclusion and exclusion, over k procedures in components that no others call."""
        series: _Series = self.one * (n == 0)
        for k in range(1, n + 1):
            series -= comb(n, k) * self.times(
                self.sources(k, outer + n - k), self.thin(n - k, outer)
            )
        return series

    def _sources(self, n: int, outer: int) -> _Series:
        """Thin components that do not call each other, with a sign of -1 for each."""
        series: _Series = self.one * (n == 0)
        for k in range(1, n + 1):
            # A cycle of k calls has two gaps in each body, and not all are empty.
            cycle = np.zeros_like(series)
            cycle[k:] = factorial(k - 1) * (self.bodies(2 * k, outer) - self.one)[:-k]
            component = cycle + (self.bodies(1, outer) - self.one) * (k == 1)
            series -= comb(n - 1, k - 1) * self.times(component, self.sources(n - k, outer))
        return series

    def _reached(self, n: int, kind: Callable[[int, int], _Series]) -> _Series:
        """All of a kind, less those in which the first procedure leads to only k."""
        series = kind(n, 0).copy()
        for k in range(1, n):
            series -= comb(n - 1, k - 1) * self.times(self.reached(k, kind), kind(n - k, k))
        return series
