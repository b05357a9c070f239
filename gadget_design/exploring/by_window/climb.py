"""One worker's task: a seeded local search among spirals, each rated exactly in one window."""

import cmath
import math
import random
from typing import NamedTuple

from gadget_design.exploring.by_window.partitions import Window
from gadget_design.exploring.by_window.runs import Runs, Spiral

_STEPS = 30
_STEPS_IF_WIDE = {9: 3, 10: 1}  # by the window's width
LEAST_RATIO, MOST_RATIO = 1.01, 30.0


class Find(NamedTuple):
    width: int
    growth: float  # estimated
    spiral: Spiral

    def is_like(self, other: "Find") -> bool:
        pairs = zip(self.spiral.ratios, other.spiral.ratios, strict=True)
        return all(abs(a / b - 1) < 0.08 for a, b in pairs)


class Task(NamedTuple):
    window: Window
    dimension: int
    seed: str
    start: Find | None


def climb(task: Task) -> tuple[int, list[Find]]:
    """The number of geometries evaluated, and the best."""
    draw = random.Random(task.seed)
    width = task.window.width
    steps = _STEPS_IF_WIDE.get(width, _STEPS)

    def moved(ratio: complex, spread: float) -> complex:
        size = abs(ratio) * math.exp(draw.gauss(0, spread))
        size = min(max(size, LEAST_RATIO), MOST_RATIO)
        turn = cmath.rect(1, draw.gauss(0, spread)) if task.dimension > 1 else 1
        return ratio / abs(ratio) * size * turn

    best = task.start
    for step in range(steps):
        if best is None or (task.start is None and step < steps / 3):
            ratios = [moved(draw.choice((-1.9, 1.9)), 0.35) for _ in range(task.window.points)]
        elif best.width < width and draw.random() < 0.5:  # the same spiral, in this wider window
            ratios = list(best.spiral.ratios)
        else:
            spread = 0.02 * 10 ** draw.random()
            ratios = [moved(ratio, spread) for ratio in best.spiral.ratios]
        spiral = Spiral(tuple(map(complex, ratios)))
        growth, _ = Runs(task.window, spiral).longest()
        tried = Find(width, round(growth, 4), spiral)
        if best is None or best.width < width or tried.growth >= best.growth:
            best = tried
    assert best is not None
    return steps, [best]
