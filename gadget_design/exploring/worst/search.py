"""Annealing positions, again and again from fresh ones and from the best so far."""

import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.search import Search, one_of
from gadget_design.exploring.worst.exact import worst_run
from gadget_design.exploring.worst.graph import graph
from gadget_design.exploring.worst.kernel import Floats, anneal, new_scratch, rate, shrink
from gadget_design.exploring.worst.question import Question
from gadget_design.model.solution import Solution
from gadget_design.progress import report
from gadget_design.stopping import check_deadline, stoppable

ELITE = 12
_WORK_A_TASK = 60_000_000  # in edges; about a fifth of a second
_FEW_CLUSTERINGS = 1_000  # so many stay nearly sorted from step to step
_WORK_TO_SORT = 100  # for each further one
_MOST_STEPS = 40_000
_LARGEST = 1e9  # whole position
_SHRINKING_CALLS = 4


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
    work = edges + _WORK_TO_SORT * max(0, question.clusterings - _FEW_CLUSTERINGS)
    return min(_MOST_STEPS // question.dimension, _WORK_A_TASK // work)


def _noise(question: Question, generator: np.random.Generator, steps: int) -> Floats:
    return generator.random((steps, 4 + question.points * question.dimension))


def _fresh(question: Question, generator: np.random.Generator) -> Floats:
    """In the unit cube."""
    gaps = np.exp(generator.normal(size=(question.points, question.dimension)))
    x: Floats = generator.permuted(gaps.cumsum(axis=0) - gaps[0], axis=0)
    return x / float(x.max())


def climb(task: Task) -> tuple[int, list[Find]]:
    question = task.question
    generator = np.random.default_rng(random.Random(task.seed).getrandbits(64))
    moves = graph(question.points, question.clusters)
    scratch = new_scratch(moves, question.dimension)
    x = _fresh(question, generator) if task.start is None else task.start
    steps = _steps(question)
    first_temperature = task.heat * rate(moves, x, question.shortest, scratch)
    tolerances = generator.exponential(np.geomspace(1, 0.2, steps)) * first_temperature
    noise = _noise(question, generator, steps)
    promise, x = anneal(moves, x, question.shortest, scratch, noise, tolerances)
    return steps, [Find(rate(moves, x, question.shortest, scratch), promise, task.lineage, x)]


class WorstSearch(Search[Task, Find]):
    """It keeps the best find of each of a few lineages, so that they stay different."""

    score = staticmethod(climb)

    def __init__(self, question: Question) -> None:
        self.question = question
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
        """Always one run, however little time there was."""
        elite = self.kept["elite"]
        best = [find.positions for find in elite if find.moves == elite[0].moves][:3]
        yield confirmed(
            self.question, best or [_fresh(self.question, np.random.default_rng(0))], seconds()
        )


def confirmed(question: Question, finds: list[Floats], seconds: float) -> Solution:
    """The run of one of some equally good finds in the unit cube, made small for so long."""
    report("making the positions small and whole")
    smallest = np.rint(finds[0] * _LARGEST)
    with stoppable(seconds):
        for x in finds:
            for whole in _ever_smaller(question, x):
                smallest = min(smallest, whole, key=np.max)
    report("confirming in exact arithmetic")
    return worst_run(question, sorted(smallest.astype(int).tolist()))


def _ever_smaller(question: Question, x: Floats) -> Iterator[Floats]:
    moves = graph(question.points, question.clusters)
    scratch = new_scratch(moves, question.dimension)
    noise = _noise(question, np.random.default_rng(0), _steps(question))
    whole = np.rint(x * _LARGEST)
    for part in np.array_split(noise, _SHRINKING_CALLS):
        check_deadline()
        x, whole = shrink(moves, x, whole, question.shortest, scratch, part)
        yield whole
