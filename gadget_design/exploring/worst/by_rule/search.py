"""Annealing inputs for one rule, again and again from fresh ones and from the best so far."""

import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, Ending, run_search
from gadget_design.exploring.search import Search, one_of
from gadget_design.exploring.worst.by_rule import RULES, check_rule
from gadget_design.exploring.worst.by_rule.anneal import NOISE_COLUMNS, Bench, Input, anneal
from gadget_design.exploring.worst.by_rule.confirm import confirmed
from gadget_design.exploring.worst.by_rule.runs import LARGEST_COORDINATE, new_state
from gadget_design.exploring.worst.question import Question
from gadget_design.lab.settle import sorted_line
from gadget_design.model.solution import Solution
from gadget_design.progress import report
from gadget_design.stopping import check_deadline, stoppable

ELITE = 12
_BATCH = 8
_HEATS = -1.8, -1.0  # the first temperature is the most moves so far, times 10 to such a power
_TERMS_A_TASK = 10**7  # of squared distances; under a tenth of a second
_MOST_STEPS = 50_000
_SHRINKING_SHARE = 0.1  # of a task's work, for each smaller grid
_QUICKLY_CONFIRMED = 300  # moves
_GROWTH_UNCONFIRMED = 1.3


class Find(NamedTuple):
    moves: int
    lineage: int  # the number of the task that began afresh
    input: Input
    grid: int


class Task(NamedTuple):
    question: Question
    rule: str
    seed: str
    start: Find
    heat: float = 0.0  # the first temperature, in moves
    share: float = 1.0  # of the usual work


def climb(task: Task) -> tuple[int, list[Find]]:
    points, clusters, dimension = (
        task.question.points,
        task.question.clusters,
        task.question.dimension,
    )
    generator = np.random.default_rng(random.Random(task.seed).getrandbits(64))
    best = task.start.input.copy()
    bench = Bench(
        rule=RULES.index(task.rule),
        grid=float(task.start.grid),
        state=new_state(points, clusters, dimension),
        line=sorted_line(np.zeros(points), best.labels, np.zeros((0, 3))),
        current=best.copy(),
        changed=best.copy(),
    )
    work = 1 + int(task.share * _TERMS_A_TASK / (points * clusters * dimension))
    steps = 1 + min(int(task.share * _MOST_STEPS), work // 2)
    noise = generator.random((steps, NOISE_COLUMNS + dimension))
    tolerances = generator.exponential(np.geomspace(1, 0.2, steps)) * task.heat
    moves, tried = anneal(bench, best, noise, tolerances, work)
    return tried, [task.start._replace(moves=moves, input=best)]


def _fresh(question: Question, lineage: int, draw: random.Random) -> Find:
    generator = np.random.default_rng(draw.getrandbits(64))
    gaps = np.exp(generator.normal(size=(question.points, question.dimension)))
    positions = generator.permuted(gaps.cumsum(axis=0), axis=0)
    labels = generator.permutation(np.arange(question.points) % question.clusters)
    return Find(0, lineage, Input(positions / positions.max(), labels), LARGEST_COORDINATE)


class RuleSearch(Search[Task, Find]):
    """It keeps the best find of each of a few lineages, so that they stay different."""

    score = staticmethod(climb)

    def __init__(self, question: Question, rule: str) -> None:
        self.question = question
        self.rule = rule
        self.name = "worst"
        self.settings = self.options = question._asdict() | {"rule": rule}
        self.kept = {"elite": []}
        self.solution: Solution | None = None

    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        elite = self.kept["elite"]
        if elite and elite[0].moves == self.question.clusterings - 1:
            return None
        if elite and draw.random() < 0.6:
            start = one_of(elite, draw, 0.85)
        else:
            start = _fresh(self.question, number, draw)
        heat = (elite[0].moves if elite else self.question.points) * 10 ** draw.uniform(*_HEATS)
        return Task(self.question, self.rule, seed, start, heat)

    def keep(self, finds: list[Find]) -> None:
        best_of: dict[int, Find] = {}
        # Among equals the newer wins, so that a lineage drifts along a plateau.
        for find in sorted(finds + self.kept["elite"], key=lambda find: -find.moves):
            best_of.setdefault(find.lineage, find)
        self.kept["elite"] = list(best_of.values())[:ELITE]
        # A long run could not be confirmed in the second that is left after a stop.
        best, sure = self.kept["elite"][0], self.solution.plan().length if self.solution else 0
        if best.moves > max(_QUICKLY_CONFIRMED, _GROWTH_UNCONFIRMED * sure):
            self._confirm(best)

    def standing(self, candidates: int) -> str | None:
        elite = self.kept["elite"]
        return f"best so far, not yet confirmed: {elite[0].moves:,} moves" if elite else None

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        """What is confirmed stands, if the time ends before something better or smaller is."""
        with stoppable() as stop:
            for best in self.kept["elite"][:1]:
                self._confirm(best)
                report("making the positions small")
                self._confirm(self._tidied(self._shrunk(best)))
        if self.solution:
            yield self.solution
        elif stop.error:
            raise stop.error

    def _confirm(self, find: Find) -> None:
        report("confirming in exact arithmetic")
        whole = np.rint(find.input.positions * find.grid).astype(int).tolist()
        self.solution = confirmed(self.question, self.rule, whole, find.input.labels.tolist())

    def _again(self, find: Find, share: float) -> Find:
        """With a share of 0 it is only rated."""
        _, (found,) = climb(Task(self.question, self.rule, str(find.grid), find, share=share))
        return found

    def _shrunk(self, find: Find) -> Find:
        """Try ever coarser grids, and on each win back the moves that rounding took."""
        grid = find.grid
        while (grid := grid // 2 if grid > 100 else grid * 3 // 4) > 1:
            check_deadline()
            coarser = self._again(find._replace(grid=grid), _SHRINKING_SHARE)
            if coarser.moves >= find.moves:
                find = coarser
        return find

    def _tidied(self, find: Find) -> Find:
        """Sort the points, and number the clusters as they come, unless the rule minds."""
        positions, labels = find.input
        for order in (np.lexsort(positions.T[::-1]), np.arange(len(labels))):
            appearing = list(dict.fromkeys(labels[order]))
            tidy = Input(positions[order], np.argsort(appearing)[labels[order]])
            if (rated := self._again(find._replace(input=tidy), 0)).moves >= find.moves:
                return rated
        return find


def worst_for_rule(
    question: Question, rule: str, budget: Budget, seed: int
) -> tuple[Solution | None, int, Ending]:
    """The run of the worst input that was found, the number of candidates, and how it ended."""
    check_rule(question, rule)
    state = Checkpoint(RuleSearch(question, rule), None, seed, _BATCH)
    found: list[Solution] = []
    ending = run_search(state, budget, found.append)
    return found[0] if found else None, state.candidates, ending
