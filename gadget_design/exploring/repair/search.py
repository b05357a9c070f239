"""The search among the models that are so many edits away."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from gadget_design.check.repeating.growth import growth
from gadget_design.exploring.repair.edits import Edit, Editor, Sketch
from gadget_design.exploring.repair.known import Known
from gadget_design.exploring.repair.proving import any_solution
from gadget_design.exploring.repair.screen import Forms, Screen
from gadget_design.exploring.repair.trial import Situation, Trial
from gadget_design.exploring.search import Search
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.model_file import make_model
from gadget_design.model.numbers import counted
from gadget_design.model.parsing.schedule import check_calls_on_one_level
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.solution import Solution
from gadget_design.model.steps import Call
from gadget_design.progress import report
from gadget_design.stopping import seconds_left

_STEPS_A_TASK = 4_000  # its candidates, times the steps of each
_LEVELS_BEYOND_THE_SCREEN = 3
_SECONDS_A_PROOF = 5.0

Edited = tuple[tuple[Edit, ...], Sketch]


class Candidate(NamedTuple):
    base: Fraction
    situations: int  # of its trial; the fewer, the simpler it is
    edits: tuple[Edit, ...]
    sketch: Sketch
    scales: Iterator[Fraction]  # those that the screen lets through


class Sieve:
    """The cheap tests, with all that they remember."""

    def __init__(
        self,
        editor: Editor[Any],
        scales: Sequence[Fraction],
        forms: Callable[[Trial, Fraction], Forms],
    ) -> None:
        model: Repeating = editor.model
        self.editor = editor
        # Enough levels for a regular one to be called, and to call others.
        screened = model.least_gadgets + max(model.base_cases, default=0) + 3
        sizes = range(model.least_gadgets, screened + _LEVELS_BEYOND_THE_SCREEN + 1)
        self.trials = [Trial(editor, gadgets) for gadgets in sizes]
        self.screened = self.trials[sizes.index(screened)]
        self.screen = Screen(scales, partial(forms, self.screened))
        self.floor = Fraction(1)  # a candidate's base must be above it
        self._bases: dict[object, Fraction] = {}
        self._passed: set[Sketch] = set()

    def failure(self, sketch: Sketch, met: set[Situation] | None = None) -> list[int] | None:
        """If a move is impossible: the places of each row that its run has come to by then."""
        for trial in self.trials:
            reached = [0] * len(sketch.rows)
            if not trial.possible(sketch, reached, met if trial is self.screened else None):
                return reached
        return None

    def neighbours(self, edits: int) -> Iterator[Edited]:
        if edits == 0:
            yield (), self.editor.original
            return
        for earlier, sketch in self.neighbours(edits - 1):
            for edit in self.editor.edits(sketch, self.failure(sketch)):
                yield (*earlier, edit), self.editor.applied(sketch, edit)

    def sifted(self, edits: tuple[Edit, ...], sketch: Sketch) -> Candidate | None:
        met: set[Situation] = set()
        if sketch in self._passed or self.failure(sketch, met) is not None:
            return None
        self._passed.add(sketch)
        if (base := self._base(sketch)) <= self.floor:
            return None
        screens = self.editor.model.linear and met
        scales = self.screen.promising(met) if screens else iter(self.screen.scales)
        first = next(scales, None)
        return Candidate(base, len(met), edits, sketch, chain([first], scales)) if first else None

    def _base(self, sketch: Sketch) -> Fraction:
        """Neither the order of the steps matters to it, nor which points move."""
        steps = self.editor.steps
        calls = (
            sorted(n if isinstance(steps[n], Call) else -1 for n in row) for row in sketch.rows
        )
        key = *map(tuple, calls), sketch.starts if self.screened.shared else None
        if key not in self._bases:
            self._bases[key] = Fraction(0)
            with suppress(InputError):
                model = self.editor.model_of(sketch)
                check_calls_on_one_level(model.schedule)
                self._bases[key] = growth(model).base
        return self._bases[key]


Task = tuple[Sieve, list[Edited]]


class RepairSearch(Search[Task, Candidate]):
    """Its tasks share one sieve, so they are for a single worker."""

    def __init__(self, sieve: Sieve, edits: int, known: Known) -> None:
        self.sieve = sieve
        self.edits = edits
        self.known = known
        self.waiting = sieve.neighbours(edits)
        self.name = "repair"
        self.settings = self.options = {"edits": edits}
        self.kept = {"promising": []}
        self.sifted_all = False
        self.left_open = 0  # promising candidates that were neither proved nor refuted
        self.sentences: tuple[str, ...] = ()  # of the solution that was made last

    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        steps = sum(map(len, self.sieve.editor.original.rows))
        batch = list(islice(self.waiting, 1 + _STEPS_A_TASK // (1 + steps)))
        self.sifted_all = not batch
        return (self.sieve, batch) if batch else None

    @staticmethod
    def score(task: Task) -> tuple[int, list[Candidate]]:
        sieve, batch = task
        return len(batch), [found for each in batch if (found := sieve.sifted(*each))]

    def keep(self, finds: list[Candidate]) -> None:
        self.kept["promising"] += finds

    def standing(self, candidates: int) -> str:
        return f"{counted(self.edits, 'edit')}: {len(self.kept['promising']):,} promising"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        best_first = sorted(self.kept["promising"], key=lambda each: (-each.base, each.situations))
        for number, candidate in enumerate(best_first):
            if self.known.is_full:
                return
            if not seconds_left():
                self.left_open += len(best_first) - number
                return
            report(f"{counted(self.edits, 'edit')}: solving {number + 1:,} of {len(best_first):,}")
            with suppress(InputError):  # a fault that only a larger instance has
                if solution := self._solution(candidate, seconds):
                    self.sentences = tuple(self.sieve.editor.sentences(candidate.edits))
                    yield solution

    def _solution(self, candidate: Candidate, seconds: Callable[[], float]) -> Solution | None:
        model = with_levels(make_model(self.sieve.editor.model_of(candidate.sketch)), "repair")
        if self.known.covers(model):
            return None
        undecided = False
        for scale in candidate.scales:
            try:
                if solution := any_solution(model, scale, min(_SECONDS_A_PROOF, seconds())):
                    self.known.add(model)
                    return solution
            except UndecidedError:
                undecided = True
                if not seconds_left():
                    break
        self.left_open += undecided
        return None
