"""What the search by windows tries next, and what it keeps.

Narrow windows are cheap, and show where wider ones are worth their time.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import asdict
from itertools import takewhile
from typing import Any

from gadget_design.exploring.by_window.climb import MOST_RATIO, Find, Task, climb
from gadget_design.exploring.by_window.model import window_model
from gadget_design.exploring.by_window.partitions import CHEAP_WIDTH, Window
from gadget_design.exploring.by_window.plane import in_the_plane
from gadget_design.exploring.by_window.runs import Runs, Spiral
from gadget_design.exploring.by_window.schedules import Schedules
from gadget_design.exploring.records.realise import realise
from gadget_design.exploring.records.trade_offs import records, size
from gadget_design.exploring.search import Search, one_of
from gadget_design.model.numbers import bounded, rational
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower
from gadget_design.progress import report
from gadget_design.stopping import OVERTIME_SECONDS

ELITE = 16
_FIRST_CLIMB = {9: 48, 10: 96}  # in a window of that width


class ByWindow(Search[Task, Find]):
    """It keeps an *elite* of each width, the strongest first."""

    score = staticmethod(climb)

    def __init__(self, window: Window, dimension: int, growth: float | None) -> None:
        """With ``growth``, the record is the simplest schedule that has it."""
        self.window = window
        self.dimension = dimension
        self.growth = growth
        self.kept = {"elite": []}
        self.name = f"p{window.points}-c{window.clusters}-w{window.width}-dim{dimension}"
        self.settings = {"window": asdict(window), "dimension": dimension}
        self.options = {
            "points": window.points,
            "clusters": window.clusters,
            "window": window.width,
            "dimension": dimension,
            "growth": growth,
        }

    def _elite(self, width: int) -> list[Find]:
        return [find for find in self.kept["elite"] if find.width == width]

    def _width(self, number: int) -> int:
        """For the climb with that number. A costly width opens late, and after the one below it."""
        widest_tried = max((find.width for find in self.kept["elite"]), default=0)
        opened = [width for width, first in _FIRST_CLIMB.items() if number >= first]
        costly = min(max(opened, default=0), widest_tried + 1)
        two_levels = 2 * self.window.points
        return min(self.window.width, max(CHEAP_WIDTH, costly, two_levels))

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        width = self._width(number)
        own, below = self._elite(width), self._elite(width - 1)
        if below:
            parents = below if not own or draw.random() < 0.3 else own
        else:
            parents = own if draw.random() < 0.4 else []
        start = one_of(parents, draw) if parents else None
        return Task(self.window.resized(width), self.dimension, seed, start)

    def keep(self, finds: list[Find]) -> None:
        ranked = sorted(finds + self.kept["elite"], key=lambda find: -find.growth)
        self.kept["elite"] = []
        for find in ranked:
            others = self._elite(find.width)
            if len(others) < ELITE and not any(map(find.is_like, others)):
                self.kept["elite"].append(find)

    def standing(self, candidates: int) -> str | None:
        if not self.kept["elite"]:
            return None
        best = self.kept["elite"][0]
        base = best.growth ** (1 / self.window.points)
        return f"best so far, not yet proved: base {base:.4f}, in a window of {best.width}"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        def realised(model: Tower, spiral: Spiral) -> Solution | None:
            if self.dimension > 1:
                return in_the_plane(model, spiral)
            return realise(model, spiral.scale.real, seconds())

        options = self._simplest(self.growth) if self.growth else self._ever_simpler()
        report("drawing up schedules")
        for solution in records(options, realised, self.growth):
            yield solution
            if seconds() <= OVERTIME_SECONDS:  # each simpler schedule takes a search of its own
                return

    def _schedules(self, find: Find) -> Schedules:
        return Schedules(Runs(self.window.resized(find.width), find.spiral))

    def _ever_simpler(self) -> Iterator[tuple[Tower, Spiral]]:
        if not self.kept["elite"]:
            return
        best = self.kept["elite"][0]
        schedules = self._schedules(best)
        for schedule in schedules:
            if model := window_model(schedules, schedule):
                yield model, best.spiral

    def _simplest(self, growth: float) -> Iterator[tuple[Tower, Spiral]]:
        options = []
        for find in takewhile(lambda find: find.growth >= growth, self.kept["elite"]):
            schedules = self._schedules(find)
            strong_enough = list(takewhile(lambda each: each.growth >= growth, schedules))
            for schedule in strong_enough[-2:]:
                if model := window_model(schedules, schedule):
                    options.append((model, find.spiral))
        yield from sorted(options, key=lambda option: size(option[0]))

    def written(self, find: Find) -> object:
        return [find.width, find.growth, [[ratio.real, ratio.imag] for ratio in find.spiral.ratios]]

    def read(self, name: str, written: Any) -> Find:
        width, growth, pairs = written
        ratios = tuple(complex(*(float(rational(x, name)) for x in pair)) for pair in pairs)
        if not (
            len(ratios) == self.window.points
            and all(1 < abs(ratio) <= 2 * MOST_RATIO for ratio in ratios)
            and (self.dimension > 1 or all(ratio.imag == 0 for ratio in ratios))
        ):
            raise ValueError
        width = bounded(width, name, 2 * self.window.points, self.window.width)
        return Find(width, float(rational(growth, name)), Spiral(ratios))
