"""The search through one stage: sift its neighbours, and then prove the most promising."""

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from gadget_design.exploring.repair.known import Known
from gadget_design.exploring.repair.proving import any_solution
from gadget_design.exploring.repair.sieve import Candidate
from gadget_design.exploring.repair.sifting import Sifted, Sifter, SifterProcess
from gadget_design.exploring.repair.stages import Stage, Variant
from gadget_design.exploring.search import Search
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.model_file import make_model
from gadget_design.model.numbers import counted
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.solution import Solution
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.progress import report
from gadget_design.solving.completing.api import complete, works_at
from gadget_design.stopping import limited, seconds_left

_STEPS_A_TASK = 20_000  # its neighbours, times the steps of each
_TASKS_ALONE = 8  # a shorter search is over before another process has started
_SECONDS_A_PROOF = 5.0
_EFFORT_FOR_ENDS = 150
_SCALES_LEFT_OPEN = 3  # after so many, a plan is given up

Task = tuple[Sifter | SifterProcess, Stage, range]


class Sifters:
    """One in this process, and more once the search proves long. They serve all stages."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.own = Sifter()
        self.others: list[SifterProcess] = []
        self._tasks = 0

    def for_task(self, number: int) -> Sifter | SifterProcess | None:
        """Each gets at most one task of a generation."""
        if place := number % self.count:
            is_ready = self.others and self.others[place - 1].is_ready
            return self.others[place - 1] if is_ready else None
        self._tasks += 1
        if self._tasks == _TASKS_ALONE:
            self.others += (SifterProcess() for _ in range(self.count - 1))
        return self.own

    def close(self) -> None:
        for each in self.others:
            each.close()


class RepairSearch(Search[Task, Sifted]):
    def __init__(self, stage: Stage, edits: int, sifters: Sifters, known: Known) -> None:
        self.stage = stage
        self.edits = edits
        self.sifters = sifters
        self.known = known
        self.name = "repair"
        self.settings = self.options = {"edits": edits}
        self.kept = {}
        self.promising: dict[object, tuple[Variant, Candidate]] = {}
        self.handed_out = 0
        self.task_size = 1 + _STEPS_A_TASK // (1 + len(list(stage.model.schedule.steps())))
        self.sifted_all = False
        self.left_open = 0  # promising candidates that were neither proved nor refuted
        self.sentences: tuple[str, ...] = ()  # of the solution that was made last

    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        if self.sifted_all or not (sifter := self.sifters.for_task(number)):
            return None
        first = self.handed_out
        self.handed_out += self.task_size
        return sifter, self.stage, range(first, self.handed_out)

    @staticmethod
    def score(task: Task) -> tuple[int, list[Sifted]]:
        sifter, stage, numbers = task
        sifted = sifter.sift(stage, numbers)
        return sifted.tested, [sifted]

    def keep(self, finds: list[Sifted]) -> None:
        for sifted in finds:
            self.sifted_all |= sifted.is_last
            for variant, candidate in sifted.promising:
                key = variant.before, variant.after, candidate.sketch
                self.promising.setdefault(key, (variant, candidate))

    def standing(self, candidates: int) -> str:
        return f"{counted(self.edits, 'edit')}: {len(self.promising):,} promising"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        best_first = sorted(self.promising.values(), key=lambda each: _rank(*each))
        for number, (variant, candidate) in enumerate(best_first):
            if self.known.is_full:
                return
            if not seconds_left():
                self.left_open += len(best_first) - number
                return
            report(f"{counted(self.edits, 'edit')}: solving {number + 1:,} of {len(best_first):,}")
            sieve = self.sifters.own.sieve(self.stage, variant)
            with suppress(InputError):  # a fault that only a larger instance has
                model = with_levels(make_model(sieve.editor.model_of(candidate.sketch)), "repair")
                if solution := self._solution(model, sieve.scales(candidate.sketch), seconds):
                    own = sieve.editor.sentences(candidate.edits)
                    self.sentences = (*variant.before, *own, *variant.after)
                    yield solution

    def _solution(
        self, model: Repeating, scales: Iterator[Fraction], seconds: Callable[[], float]
    ) -> Solution | None:
        if self.known.covers(model):
            return None
        undecided = 0
        for scale in scales:
            try:
                if solution := _solved(model, scale, min(_SECONDS_A_PROOF, seconds())):
                    self.known.add(with_levels(solution.model, "repair"))
                    return solution
            except UndecidedError:
                undecided += 1
                is_hard = isinstance(model, TowerPlan) and undecided == _SCALES_LEFT_OPEN
                if is_hard or not seconds_left():
                    break
        self.left_open += bool(undecided)
        return None


def _rank(variant: Variant, candidate: Candidate) -> tuple[object, ...]:
    """What changes only the ends keeps all of the user's idea, and so comes first."""
    changes_the_idea = bool(variant.before) or not candidate.keeps_the_middle
    return changes_the_idea, -candidate.base, bool(variant.after), candidate.situations


def _solved(model: Repeating, scale: Fraction, seconds: float) -> Solution | None:
    """Like ``any_solution``, and a plan is completed first."""
    if not isinstance(model, TowerPlan):
        return any_solution(model, scale, seconds)
    with limited(seconds):
        if not works_at(model, scale, model.domain):
            return None
        tower = complete(model, scale, effort=_EFFORT_FOR_ENDS)
    if tower is None:
        raise UndecidedError("no ends were found")
    return any_solution(tower, scale, seconds)
