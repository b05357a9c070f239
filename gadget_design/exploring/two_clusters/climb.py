"""One worker's task: a seeded local search among whole steps and scales."""

import random
from itertools import combinations
from typing import NamedTuple

from gadget_design.exploring.two_clusters.runs import FINENESS, Geometry, Rating, Runs

SCALES = (2, -2, 3, -3)
STEPS = (1, -1, 1, -1, 2, -2)  # ±1 is drawn twice as often
LARGEST_THRESHOLD = 5 * FINENESS
_WORK = 400_000  # of a climb; a rating takes the square of the number of states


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


def starts(points: int) -> list[int]:
    """Each way to put half of a level's points in A."""
    halves = combinations(range(points), points // 2)
    return [sum(1 << point for point in half) for half in halves]


def _fresh(draw: random.Random, points: int) -> Geometry:
    # Four states a level cannot keep z small in many ways unless the scale is ±2.
    scale = draw.choice((2, -2) if points == 2 else SCALES)
    thresholds = tuple(draw.randint(-2 * FINENESS, 2 * FINENESS) for _ in range(points))
    steps = tuple(draw.choices(STEPS, k=points))
    return Geometry(scale, steps, thresholds, draw.choice(starts(points)))


def _changed(draw: random.Random, geometry: Geometry) -> Geometry:
    """With a new start, or one new point, or one threshold moved."""
    steps, thresholds = list(geometry.steps), list(geometry.thresholds)
    fresh = _fresh(draw, len(steps))
    point = draw.randrange(len(steps))
    choice = draw.random()
    if choice < 0.15:
        return geometry._replace(start=fresh.start)
    if choice < 0.3:
        steps[point] = fresh.steps[point]
        thresholds[point] = fresh.thresholds[point]
    else:
        moved = thresholds[point] + draw.choice((-1, 1)) * draw.randint(1, FINENESS)
        if abs(moved) <= LARGEST_THRESHOLD:
            thresholds[point] = moved
    return geometry._replace(steps=tuple(steps), thresholds=tuple(thresholds))


def climb(task: Task) -> tuple[int, list[Find]]:
    """It follows the longest run from any state, and in the end chooses the best start."""
    draw = random.Random(task.seed)
    states = len(starts(task.points)) << task.width
    tries = max(3, min(150, _WORK // states**2))
    ratings: dict[Geometry, Rating] = {}

    def rating(geometry: Geometry) -> Rating:
        if geometry not in ratings:
            ratings[geometry] = Runs(geometry, task.width).rating()
        return ratings[geometry]

    best = task.start or _fresh(draw, task.points)
    for number in range(tries):
        fresh = task.start is None and number < tries / 3
        tried = _fresh(draw, task.points) if fresh else _changed(draw, best)
        if rating(tried).longest >= rating(best).longest:
            best = tried
    started = [best._replace(start=start) for start in starts(task.points)]
    best = max(started, key=lambda geometry: rating(geometry).growth)
    find = Find(round(rating(best).growth, 3), task.width, rating(best).turn, best)
    return len(ratings), [find]
