"""The geometries that a search by windows has tried, what it tries next, and its checkpoint.

Narrow windows are cheap, and show where wider ones are worth their time.
"""

import cmath
import json
import math
import random
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import write_text
from gadget_design.model.numbers import bounded, rational
from gadget_design.windowing.partitions import CHEAP_WIDTH, Window
from gadget_design.windowing.runs import Runs, Spiral

ELITE = 16
_STEPS = {9: 3, 10: 1}  # of a climb; in a cheap window, 30
_FIRST_CLIMB = {9: 48, 10: 96}
_LEAST_RATIO, _MOST_RATIO = 1.01, 30.0


@dataclass(frozen=True)
class WindowSettings:
    """All that the course of a search depends on."""

    window: Window
    dimension: int
    seed: int
    batch: int

    @property
    def checkpoint_name(self) -> str:
        window = self.window
        return (
            f"p{window.points}-c{window.clusters}-w{window.width}-dim{self.dimension}"
            f"-b{self.batch}-s{self.seed}.checkpoint"
        )


class Rated(NamedTuple):
    width: int
    growth: float  # estimated
    spiral: Spiral


class Task(NamedTuple):
    window: Window
    dimension: int
    seed: str
    start: Rated | None


def climb(task: Task) -> tuple[int, Rated]:
    """The number of geometries evaluated, and the best."""
    draw, width, best = random.Random(task.seed), task.window.width, task.start
    steps = _STEPS.get(width, 30)

    def moved(ratio: complex, spread: float) -> complex:
        size = min(max(abs(ratio) * math.exp(draw.gauss(0, spread)), _LEAST_RATIO), _MOST_RATIO)
        turn = cmath.rect(1, draw.gauss(0, spread)) if task.dimension > 1 else 1
        return ratio / abs(ratio) * size * turn

    for step in range(steps):
        if best is None or (task.start is None and step < steps / 3):
            ratios = [moved(draw.choice((-1.9, 1.9)), 0.35) for _ in range(task.window.points)]
        elif best.width < width and draw.random() < 0.5:
            ratios = list(best.spiral.ratios)
        else:
            spread = 0.02 * 10 ** draw.random()
            ratios = [moved(ratio, spread) for ratio in best.spiral.ratios]
        spiral = Spiral(tuple(map(complex, ratios)))
        tried = Rated(width, round(Runs(task.window, spiral).longest()[0], 4), spiral)
        best = tried if best is None or tried[:2] >= best[:2] else best
    assert best is not None
    return steps, best


@dataclass
class Spirals:
    settings: WindowSettings
    generation: int = 0
    candidates: int = 0
    elite: list[Rated] = field(default_factory=list)  # the best of each width, the strongest first

    def add(self, finds: Iterable[Rated]) -> None:
        ranked, self.elite = sorted([*finds, *self.elite], key=lambda find: -find.growth), []
        for find in ranked:
            rivals = [other for other in self.elite if other.width == find.width]
            if len(rivals) < ELITE and not any(_near(find.spiral, r.spiral) for r in rivals):
                self.elite.append(find)

    def tasks(self) -> list[Task]:
        first = self.generation * self.settings.batch
        return [self._task(number) for number in range(first, first + self.settings.batch)]

    def _task(self, number: int) -> Task:
        settings, seed = self.settings, f"{self.settings.seed}/{number}"
        draw, widest = random.Random(f"plan/{seed}"), settings.window.width
        opened = max([CHEAP_WIDTH, *(w for w, first in _FIRST_CLIMB.items() if number >= first)])
        width = min(widest, opened, max([0, *(find.width for find in self.elite)]) + 1)
        width = max(width, min(widest, CHEAP_WIDTH), 2 * settings.window.points)
        own, below = ([f for f in self.elite if f.width == w] for w in (width, width - 1))
        if below:
            parents = below if not own or draw.random() < 0.3 else own
        else:
            parents = own if draw.random() < 0.4 else []
        weights = [0.6**rank for rank in range(len(parents))]
        start = draw.choices(parents, weights)[0] if parents else None
        return Task(settings.window.resized(width), settings.dimension, seed, start)

    def save(self, path: Path) -> None:
        elite = [
            [width, growth, [[ratio.real, ratio.imag] for ratio in spiral.ratios]]
            for width, growth, spiral in self.elite
        ]
        write_text(path, json.dumps({"format": 2} | asdict(self) | {"elite": elite}) + "\n")


def _near(first: Spiral, second: Spiral) -> bool:
    return all(abs(a / b - 1) < 0.08 for a, b in zip(first.ratios, second.ratios, strict=True))


def load_spirals(path: Path, settings: WindowSettings) -> Spirals:
    document = documents.read_json(path, limits.CHECKPOINT_BYTES)
    with located(path):
        documents.check_checkpoint(document, asdict(settings), vars(Spirals(settings)))
        counts = (bounded(document[key], key, 0, 10**18) for key in ("generation", "candidates"))
        try:
            elite = [_rated(each, settings) for each in document["elite"]]
        except (TypeError, ValueError):
            raise InputError("elite: it is damaged; move the file away to start afresh") from None
        return Spirals(settings, next(counts), next(counts), elite)


def _rated(written: list[object], settings: WindowSettings) -> Rated:
    width, growth, pairs = written
    ratios = tuple(
        complex(*(float(rational(x, "elite")) for x in pair))
        for pair in documents.items(pairs, "elite")
    )
    window = settings.window
    if len(ratios) != window.points or not all(
        1 < abs(ratio) <= 2 * _MOST_RATIO and (settings.dimension > 1 or not ratio.imag)
        for ratio in ratios
    ):
        raise ValueError
    width = bounded(width, "elite", 2 * window.points, window.width)
    return Rated(width, float(rational(growth, "elite")), Spiral(ratios))
