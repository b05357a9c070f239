"""One worker's task: a seeded local search from one candidate.

A step changes the geometry a little, or lets a random sample of new states in, and keeps what the
best schedule then uses. So a candidate carries its schedule along, and an evaluation costs about
as much as that schedule is large, however large the space is.
"""

import math
import random
from dataclasses import dataclass, replace

from gadget_design.exploring.by_reach.evaluate import (
    LARGEST_CAPACITY,
    NO_WIDENING,
    best_policy,
    build_graph,
    trimmed,
)
from gadget_design.exploring.by_reach.finds import Find, pareto
from gadget_design.exploring.by_reach.rules import first_entries
from gadget_design.exploring.by_reach.space import LARGEST_SCALE, Candidate, Space
from gadget_design.exploring.by_reach.tabulate import Widening

# A climb ends after so many candidates or so many edges, never by the clock: it must repeat.
STEPS = 400
WORK = 3_000_000
FRESH_EFFORT = 0.1
FRESH_ENTRIES = 64
SMALL_GRAPH = 10_000
WIDER = 4  # a widened graph should be about this many times the plain one


@dataclass(frozen=True)
class Task:
    space: Space
    rung: int
    family: int
    seed: str
    start: Candidate | None  # None: begin with random geometries
    enough: float | None  # the growth beyond which only simplicity counts
    jump: bool = False  # leave the start's geometry, even at a loss
    to_beat: float = 0.0  # the growth that a new geometry is measured against


def climb(task: Task) -> tuple[int, list[Find]]:
    """The number of candidates evaluated, and the finds: the trade-offs met, then the last."""
    climber = _Climber(task)
    climber.run()
    last = [climber.best] if climber.best else []
    return climber.steps, pareto(climber.met) + last


class _Climber:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.random = random.Random(task.seed)
        self.steps = self.work = self.plain_work = 0
        self.plain_size = self.widened_size = 0  # of the last graph of each sort
        # Of the new states that a widening lets in. The smallest space is cheap enough for all.
        self.share = 1.0 if task.rung == 0 and task.start is None else 0.05
        self.best: Find | None = None
        self.met: list[Find] = []

    def run(self) -> None:
        start = self.task.start
        if start is None:
            while self._effort() < FRESH_EFFORT:
                self._widen(self._fresh())
        elif self.task.jump:
            self._widen(self._moved(start, 0.01, 0.2))
        else:
            self._try(start, NO_WIDENING)
        while self.best and self._effort() < self._allowance(self.best):
            self._step(self.best)

    def _step(self, best: Find) -> None:
        choice = self.random.random()
        if self._has_enough(best) and choice < 0.6:
            self._try(self._thinned(best.candidate), NO_WIDENING)
        elif self.share < 1 and choice > 0.7:
            self._widen(best.candidate)
        else:
            # The more a schedule has to lose, the smaller the steps that keep it.
            largest = min(0.4, 8 / best.procedures)
            moved = self._moved(best.candidate, largest / 100, largest)
            if self.share == 1 or self._nearly_holds(moved):
                self._widen(moved)

    def _nearly_holds(self, candidate: Candidate) -> bool:
        """Whether it comes near the best growth with no new states, which is cheap to find out."""
        growth = self._try(candidate, NO_WIDENING)
        assert self.best is not None
        return growth > 0.9 * self.best.growth

    def _has_enough(self, find: Find) -> bool:
        return find.growth >= (self.task.enough or math.inf)

    def _effort(self) -> float:
        return max(self.steps / STEPS, self.work / WORK)

    def _allowance(self, best: Find) -> float:
        """A new geometry gets more effort the nearer it comes to the best one known."""
        if not self.task.to_beat:
            return 1.0
        nearness = best.growth / self.task.to_beat
        if nearness > 0.85:
            return 3.0
        return 1.0 if nearness > 0.72 else 0.3

    def _widen(self, candidate: Candidate) -> None:
        """Try a candidate with new states, as many as keep the graph in proportion."""
        stop_share = entry_share = 1.0
        if self.share < 1:
            stop_share = self.share * self._between(0.5, 1.5)
            entry_share = self._between(0.2, 1.0)
        most_entries = FRESH_ENTRIES + 4 * len(candidate.entries)
        widening = Widening(self.random.getrandbits(60), entry_share, most_entries, stop_share)
        wanted_work = SMALL_GRAPH + WIDER * self.plain_work
        before = self.work
        self._try(candidate, widening)
        correction = (wanted_work / (1 + self.work - before)) ** 0.25
        self.share = min(1.0, self.share * min(1.3, correction))

    def _try(self, candidate: Candidate, widening: Widening) -> float:
        """Evaluate a candidate, keep it unless it is worse, and return its growth."""
        task = self.task
        plain = widening is NO_WIDENING
        last_size = self.plain_size if plain else self.widened_size
        graph = build_graph(task.space, candidate, widening, last_size or WIDER * self.plain_size)
        self.steps += 1
        self.work += len(graph.found) if graph else 2 * LARGEST_CAPACITY
        if graph is None or not len(graph.edges):
            return 0.0
        if plain:
            self.plain_size = graph.size
            self.plain_work = max(self.plain_work, len(graph.found))
        else:
            self.widened_size = graph.size
        policy = best_policy(graph)
        growth = round(policy.growth, 4)
        find = Find(candidate, task.rung, task.family, growth, len(policy.procedures))
        if self._is_no_worse(find):
            self.best = replace(find, candidate=trimmed(candidate, graph, policy))
            self.met.append(self.best)
        return growth

    def _is_no_worse(self, find: Find) -> bool:
        best = self.best
        if best is None:
            return True
        if not self._has_enough(find):
            # On the way up, a larger schedule of equal growth is welcome: it has more to build on.
            return find.growth >= best.growth
        return not self._has_enough(best) or find.procedures <= best.procedures

    def _between(self, low: float, high: float) -> float:
        """At random, evenly on a logarithmic scale."""
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _fresh(self) -> Candidate:
        space, draw = self.task.space, self.random
        size = self._between(1.8, min(2.6**space.points, LARGEST_SCALE))
        positions = [draw.choice((-1, 1)) * size ** draw.gauss(0, 0.3) for _ in range(space.points)]
        rest = tuple(draw.choice(space.resting_digits()) for _ in range(space.points))
        pool = first_entries(space, rest)
        entries = tuple(draw.sample(pool, min(len(pool), FRESH_ENTRIES)))
        return Candidate(tuple(positions), draw.choice((-1, 1)) * size, rest, entries)

    def _moved(self, candidate: Candidate, least: float, most: float) -> Candidate:
        spread = self._between(least, most)
        scale, *positions = (
            x * math.exp(self.random.gauss(0, spread)) if self.random.random() < 0.7 else x
            for x in (candidate.scale, *candidate.positions)
        )
        size = min(max(abs(scale), 1.05), LARGEST_SCALE)
        scale = math.copysign(size, scale)
        unit = positions[0]
        return replace(candidate, positions=tuple(x / unit for x in positions), scale=scale)

    def _thinned(self, candidate: Candidate) -> Candidate:
        """Without a few of its entries, or of its stops."""
        states = self.random.choice((candidate.entries, candidate.stops))
        count = int(self._between(1, 1.5 + len(states) / 30))
        dropped = set(self.random.sample(states, count))
        return replace(
            candidate,
            entries=tuple(state for state in candidate.entries if state not in dropped),
            stops=tuple(state for state in candidate.stops if state not in dropped),
        )
