"""What the search with two clusters tries next, and what it keeps.

Narrow windows are cheap, and show where wider ones are worth their time.
"""

import math
import random
from collections.abc import Callable, Iterator
from typing import Any

from gadget_design.check.repeating.growth import growth
from gadget_design.check.verify import verify
from gadget_design.exploring.records.realise import smallest
from gadget_design.exploring.records.trade_offs import records, size
from gadget_design.exploring.search import Search, one_of
from gadget_design.exploring.two_clusters.climb import (
    LARGEST_THRESHOLD,
    SCALES,
    STEPS,
    Find,
    Task,
    climb,
    starts,
)
from gadget_design.exploring.two_clusters.model import as_found, models
from gadget_design.exploring.two_clusters.runs import Geometry
from gadget_design.model.errors import UndecidedError
from gadget_design.model.numbers import bounded, rational
from gadget_design.model.solution import Solution
from gadget_design.model.two_clusters import TwoClusters
from gadget_design.progress import report

ELITE = 12
_CLIMBS_PER_WIDTH = 16  # before the next wider window opens
MOST_STATES = 1024
_USUAL_STATES, _CHEAP_STATES = 256, 128


def _widest(points: int, states: int) -> int:
    """The widest window that has at most so many states."""
    tails = math.comb(points, points // 2)
    return (states // tails).bit_length() - 1


class TwoClusterSearch(Search[Task, Find]):
    """It keeps an *elite* of each width, the strongest first."""

    format = 3
    score = staticmethod(climb)

    def __init__(self, points: int, width: int | None, growth: float | None) -> None:
        self.points = bounded(points, "points", 2, 6)
        self.growth = growth
        half = points // 2
        if width is None:
            width = _widest(points, _USUAL_STATES // half)
        self.widest = bounded(width, "window", 1, _widest(points, MOST_STATES))
        cheap = max(2, _widest(points, _CHEAP_STATES // half**2))
        self.narrowest = min(self.widest, cheap)
        self.kept = {"elite": []}
        self.name = f"two-clusters-p{points}-w{self.widest}"
        self.settings = {"total-clusters": 2, "points": points, "window": self.widest}
        self.options = self.settings | {"growth": growth}

    def _elite(self, width: int) -> list[Find]:
        return [find for find in self.kept["elite"] if find.width == width]

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        opened = min(self.widest, self.narrowest + number // _CLIMBS_PER_WIDTH)
        widths = range(self.narrowest, opened + 1)
        width = draw.choices(widths, [0.5**n for n in range(len(widths))])[0]
        own, below = self._elite(width), self._elite(width - 1)
        parents = below if below and (not own or draw.random() < 0.6) else own
        fresh = not parents or (not below and draw.random() < 0.6)
        start = None if fresh else one_of(parents, draw, 0.8).geometry
        return Task(self.points, width, seed, start)

    def keep(self, finds: list[Find]) -> None:
        ranked = sorted(self.kept["elite"] + finds, key=lambda find: (-find.growth, find.width))
        self.kept["elite"] = []
        for find in ranked:
            others = self._elite(find.width)
            if len(others) < ELITE and all(other.growth != find.growth for other in others):
                self.kept["elite"].append(find)

    def standing(self, candidates: int) -> str | None:
        if not self.kept["elite"]:
            return None
        best = self.kept["elite"][0]
        evened_points = self.points + self.points % 2
        base = best.growth ** (1 / evened_points)
        return f"best so far, not yet proved: base {base:.4f}, in a window of {best.width}"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        def proved(model: TwoClusters, geometry: Geometry) -> Solution | None:
            found = as_found(model, geometry)
            try:
                verdict = verify(found)
            except UndecidedError:
                return None
            return smallest(found, seconds()) if verdict and not verdict.warnings else None

        def rank(model: TwoClusters) -> tuple[object, int]:
            return 0 if self.growth else -growth(model).growth, size(model)

        report("drawing up schedules")
        options = []
        for width in range(self.narrowest, self.widest + 1):
            count = 3 if width < 7 else 1  # a wide window's schedules take long
            for find in self._elite(width)[:count]:
                for model in models(find.geometry, find.width, find.turn):
                    options.append((model, find.geometry))
        options.sort(key=lambda option: rank(option[0]))
        return records(options, proved, self.growth)

    def written(self, find: Find) -> object:
        return find

    def read(self, name: str, written: Any) -> Find:
        growth, width, turn, (scale, steps, thresholds, start) = written
        if not (
            all(type(number) is int for number in (scale, *steps, *thresholds, start))
            and len(steps) == len(thresholds) == self.points
            and scale in SCALES
            and set(steps) <= set(STEPS)
            and max(map(abs, thresholds)) <= LARGEST_THRESHOLD
            and start in starts(self.points)
        ):
            raise ValueError
        width = bounded(width, name, self.narrowest, self.widest)
        turn = bounded(turn, name, 0, 1)
        geometry = Geometry(scale, tuple(steps), tuple(thresholds), start)
        return Find(float(rational(growth, name)), width, turn, geometry)
