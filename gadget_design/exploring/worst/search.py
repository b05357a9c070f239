"""Annealing positions, again and again from fresh ones and from the best so far."""

import random
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from gadget_design.exploring.search import Search, one_of
from gadget_design.exploring.worst.graph import clusterings, graph
from gadget_design.exploring.worst.kernel import Floats, anneal, new_scratch, rate, shrink
from gadget_design.exploring.worst.question import Question
from gadget_design.model.solution import Solution
from gadget_design.progress import report

ELITE = 12
_EDGES_A_TASK = 60_000_000  # about a fifth of a second
_MOST_STEPS = 40_000
_LEAST_STEPS = 100


class Find(NamedTuple):
    moves: int  # in floating point
    promise: float
    lineage: int  # the number of the task that began afresh
    positions: Floats


class Task(NamedTuple):
    question: Question
    seed: str
    lineage: int
    start: Floats | None
    heat: float  # the first temperature, as a share of the number of moves


def _steps(question: Question) -> int:
    edges = len(graph(question.points, question.clusters).neighbours)
    return max(_LEAST_STEPS, min(_MOST_STEPS // question.dimension, _EDGES_A_TASK // edges))


def _noise(question: Question, generator: np.random.Generator, steps: int) -> Floats:
    return generator.random((steps, 4 + question.points * question.dimension))


def climb(task: Task) -> tuple[int, list[Find]]:
    question = task.question
    generator = np.random.default_rng(random.Random(task.seed).getrandbits(64))
    moves = graph(question.points, question.clusters)
    scratch = new_scratch(moves, question.dimension)
    x = task.start
    if x is None:
        gaps = np.exp(generator.normal(size=(question.points, question.dimension)))
        x = generator.permuted(gaps.cumsum(axis=0), axis=0)
    steps = _steps(question)
    first_temperature = task.heat * rate(moves, x, question.shortest, scratch)
    tolerances = generator.exponential(np.geomspace(1, 0.2, steps)) * first_temperature
    noise = _noise(question, generator, steps)
    promise, x = anneal(moves, x, question.shortest, scratch, noise, tolerances)
    return steps, [Find(rate(moves, x, question.shortest, scratch), promise, task.lineage, x)]


class WorstSearch(Search[Task, Find]):
    """It keeps the best find of each of a few lineages, so that they stay different."""

    score = staticmethod(climb)

    def __init__(self, question: Question, confirm: Callable[[Any, Any], Solution]) -> None:
        """``confirm`` takes whole positions and each point's cluster."""
        self.question = question
        self.confirm = confirm
        self.name = "worst"
        self.settings = self.options = question._asdict()
        self.kept = {"elite": []}

    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        elite = self.kept["elite"]
        if elite and elite[0].moves == self.question.clusterings - 1:
            return None
        graph(self.question.points, self.question.clusters)  # once, and not by each worker
        heat = 10 ** draw.uniform(-2.1, -1.2)
        if not elite or draw.random() < 0.4:
            return Task(self.question, seed, number, None, heat)
        parent = one_of(elite, draw, 0.85)
        return Task(self.question, seed, parent.lineage, parent.positions, heat)

    def keep(self, finds: list[Find]) -> None:
        best_of: dict[int, Find] = {}
        # Among equals the newer wins, so that a lineage drifts along a plateau.
        for find in sorted(finds + self.kept["elite"], key=lambda f: (-f.moves, -f.promise)):
            best_of.setdefault(find.lineage, find)
        self.kept["elite"] = list(best_of.values())[:ELITE]

    def standing(self, candidates: int) -> str | None:
        elite = self.kept["elite"]
        return f"best so far, not yet confirmed: {elite[0].moves:,} moves" if elite else None

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        question = self.question
        elite = self.kept["elite"]
        if not elite:
            return
        report("making the positions small and whole")
        moves = graph(question.points, question.clusters)
        scratch = new_scratch(moves, question.dimension)
        noise = _noise(question, np.random.default_rng(0), 2 * _steps(question))
        best = [find for find in elite if find.moves == elite[0].moves][:3]
        shrunk = (shrink(moves, f.positions, question.shortest, scratch, noise) for f in best)
        x = min(shrunk, key=np.max)
        x = x[np.lexsort(x.T[::-1])]
        rate(moves, x, question.shortest, scratch)
        all_starts = clusterings(question.points, question.clusters)
        start = next(islice(all_starts, int(scratch.lengths.argmax()), None))
        labels = [
            next(number for number, mask in enumerate(start) if mask & (1 << point))
            for point in range(question.points)
        ]
        yield self.confirm([list(map(int, point)) for point in x], labels)
