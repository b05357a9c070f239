"""A local search among whole steps and scales, each rated by its longest runs.

Narrow windows are cheap, and show where wider ones are worth their time.
"""

import math
import random
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from gadget_design.check.repeating.growth import growth
from gadget_design.check.verify import verify
from gadget_design.exploring.records.trade_offs import records, size
from gadget_design.exploring.search import Search, one_of
from gadget_design.exploring.two_clusters.model import as_found, models
from gadget_design.exploring.two_clusters.runs import FINENESS, Geometry, Runs
from gadget_design.model.errors import UndecidedError
from gadget_design.model.numbers import bounded, rational
from gadget_design.model.solution import Solution
from gadget_design.model.two_clusters import TwoClusters
from gadget_design.progress import report
from gadget_design.solving.api import solve

ELITE = 12
MOST_STATES = 1024
_USUAL_STATES, _CHEAP_STATES = 256, 128
_SCALES, _STEPS, _LARGEST_THRESHOLD = (2, -2, 3, -3), (1, -1, 1, -1, 2, -2), 5 * FINENESS


class Find(NamedTuple):
    growth: float  # estimated
    width: int
    turn: int
    geometry: Geometry


class Task(NamedTuple):
    points: int
    width: int
    seed: str
    start: Geometry | None


def _widest(points: int, states: int) -> int:
    return (states // math.comb(points, points // 2)).bit_length() - 1


def _starts(points: int) -> list[int]:
    return [sum(1 << n for n in inside) for inside in combinations(range(points), points // 2)]


def _fresh(draw: random.Random, points: int) -> Geometry:
    # Four states a level cannot keep z small in many ways unless the scale is ±2.
    scale = draw.choice(_SCALES[: 2 if points == 2 else None])
    thresholds = tuple(draw.randint(-2 * FINENESS, 2 * FINENESS) for _ in range(points))
    return Geometry(
        scale, tuple(draw.choices(_STEPS, k=points)), thresholds, draw.choice(_starts(points))
    )


def _changed(draw: random.Random, geometry: Geometry) -> Geometry:
    steps, thresholds = list(geometry.steps), list(geometry.thresholds)
    fresh, point, kind = _fresh(draw, len(steps)), draw.randrange(len(steps)), draw.random()
    if kind < 0.15:
        return geometry._replace(start=fresh.start)
    if kind < 0.3:
        steps[point], thresholds[point] = fresh.steps[point], fresh.thresholds[point]
    elif (
        abs(moved := thresholds[point] + draw.choice((-1, 1)) * draw.randint(1, FINENESS))
        <= _LARGEST_THRESHOLD
    ):
        thresholds[point] = moved
    return geometry._replace(steps=tuple(steps), thresholds=tuple(thresholds))


def climb(task: Task) -> tuple[int, list[Find]]:
    """It follows the longest run from any state, and in the end chooses the best start."""
    draw, starts = random.Random(task.seed), _starts(task.points)
    steps = max(3, min(150, 400_000 // (len(starts) << task.width) ** 2))
    best = task.start or _fresh(draw, task.points)
    rated = {best: Runs(best, task.width).rating()}
    for step in range(steps):
        fresh = task.start is None and step < steps / 3
        if (tried := _fresh(draw, task.points) if fresh else _changed(draw, best)) not in rated:
            rated[tried] = Runs(tried, task.width).rating()
        best = tried if rated[tried].promise >= rated[best].promise else best
    ends = [best._replace(start=start) for start in starts]
    rated |= {each: Runs(each, task.width).rating() for each in ends if each not in rated}
    best = max(ends, key=lambda each: rated[each].growth)
    return len(rated), [Find(round(rated[best].growth, 3), task.width, rated[best].turn, best)]


class TwoClusterSearch(Search[Task, Find]):
    """It keeps an *elite* of each width, the strongest first."""

    format = 3
    score = staticmethod(climb)

    def __init__(self, points: int, width: int | None, growth: float | None) -> None:
        self.points, self.growth = bounded(points, "points", 2, 6), growth
        usual = _widest(points, _USUAL_STATES // (points // 2))
        self.widest = bounded(
            usual if width is None else width, "window", 1, _widest(points, MOST_STATES)
        )
        self.narrowest = min(
            self.widest, max(2, _widest(points, _CHEAP_STATES // (points // 2) ** 2))
        )
        self.name, self.kept = f"two-clusters-p{points}-w{self.widest}", {"elite": []}
        self.settings = {"total-clusters": 2, "points": points, "window": self.widest}
        self.options = self.settings | {"growth": growth}

    def _elite(self, width: int) -> list[Find]:
        return [find for find in self.kept["elite"] if find.width == width]

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        widths = range(self.narrowest, min(self.widest, self.narrowest + number // 16) + 1)
        width = draw.choices(widths, [0.5**n for n in range(len(widths))])[0]
        own, below = self._elite(width), self._elite(width - 1)
        parents = below if below and (not own or draw.random() < 0.6) else own
        fresh = not parents or (not below and draw.random() < 0.6)
        return Task(
            self.points, width, seed, None if fresh else one_of(parents, draw, 0.8).geometry
        )

    def keep(self, finds: list[Find]) -> None:
        ranked = sorted(self.kept["elite"] + finds, key=lambda find: (-find.growth, find.width))
        self.kept["elite"] = []
        for find in ranked:
            others = self._elite(find.width)
            if len(others) < ELITE and all(other.growth != find.growth for other in others):
                self.kept["elite"].append(find)

    def standing(self, candidates: int) -> str | None:
        for best in self.kept["elite"][:1]:
            base = best.growth ** (1 / (self.points + self.points % 2))
            return f"best so far, not yet proved: base {base:.4f}, in a window of {best.width}"
        return None

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        def smallest(model: TwoClusters, geometry: Geometry) -> Solution | None:
            found = as_found(model, geometry)
            try:
                if not verify(found) or verify(found).warnings:
                    return None
            except UndecidedError:
                return None
            best = solve(found.model, time_limit=seconds()).solution
            # An unfinished solve is not used: its answer would depend on the machine's speed.
            return best if best and best.status == "optimal" else found

        report("drawing up schedules")
        widths = range(self.narrowest, self.widest + 1)
        finds = [find for width in widths for find in self._elite(width)[: 3 if width < 7 else 1]]
        options = [(m, f.geometry) for f in finds for m in models(f.geometry, f.width, f.turn)]
        options.sort(
            key=lambda option: (0 if self.growth else -growth(option[0]).growth, size(option[0]))
        )
        return records(options, smallest, self.growth)

    def written(self, find: Find) -> object:
        return find

    def read(self, name: str, written: Any) -> Find:
        growth, width, turn, (scale, steps, thresholds, start) = written
        numbers = [scale, *steps, *thresholds, start]
        if (
            any(type(number) is not int for number in numbers)
            or (len(steps), len(thresholds)) != (self.points, self.points)
            or not (scale in _SCALES and {*steps} <= {*_STEPS} and start in _starts(self.points))
            or max(map(abs, thresholds)) > _LARGEST_THRESHOLD
        ):
            raise ValueError
        width, turn = bounded(width, name, self.narrowest, self.widest), bounded(turn, name, 0, 1)
        return Find(
            float(rational(growth, name)),
            width,
            turn,
            Geometry(scale, (*steps,), (*thresholds,), start),
        )
