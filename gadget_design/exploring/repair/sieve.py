"""The cheap tests of a model's neighbours, and which neighbours are worth them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from gadget_design.check.repeating.growth import growth
from gadget_design.exploring.repair.edits import Blame, Edit, Editor, Sketch
from gadget_design.exploring.repair.screen import Forms, Screen
from gadget_design.exploring.repair.trial import Situation, Trial, trials_for
from gadget_design.exploring.repair.undoing import undoing
from gadget_design.model.errors import InputError
from gadget_design.model.parsing.schedule import check_calls_on_one_level
from gadget_design.model.steps import Call

Edited = tuple[tuple[Edit, ...], Sketch]


class Candidate(NamedTuple):
    base: Fraction
    situations: int  # of its trial; the fewer, the simpler it is
    edits: tuple[Edit, ...]
    sketch: Sketch
    keeps_the_middle: bool


class Sieve:
    """It remembers much, as neighbours are alike."""

    def __init__(
        self,
        editor: Editor[Any],
        scales: Sequence[Fraction],
        forms: Callable[[Trial, Fraction], Forms],
    ) -> None:
        self.editor = editor
        self.trials, self.screened = trials_for(editor)
        self.screen = Screen(scales, partial(forms, self.screened))
        self.floor = Fraction(1)  # a candidate's base must be above it
        self._bases: dict[object, Fraction] = {}
        self._passed: set[Sketch] = set()

    def failure(self, sketch: Sketch, met: set[Situation] | None = None) -> Blame | None:
        """If a move is impossible."""
        for trial in self.trials:
            if blame := trial.failure(sketch, met if trial is self.screened else None):
                return blame
        return None

    def blame(self, sketch: Sketch) -> Blame | None:
        """For a move that is impossible, or else for moves that conflict at every scale."""
        met: set[Situation] = set()
        if blame := self.failure(sketch, met):
            return blame
        met = self.screened.told_apart(met)
        conflict = undoing(met)
        if not conflict and self.editor.model.linear and met:
            conflict = self.screen.conflict(met)
        return self.screened.until(sketch, conflict) if conflict else None

    def last_edits(self, edits: int) -> Iterator[tuple[Edited, Edit]]:
        """The neighbours, each as the one before it and an edit that is not yet applied."""
        for before in self.neighbours(edits - 1):
            for edit in self.editor.edits(before[1], self.blame(before[1])):
                yield before, edit

    def neighbours(self, edits: int) -> Iterator[Edited]:
        if edits == 0:
            yield (), self.editor.original
            return
        for (earlier, sketch), edit in self.last_edits(edits):
            yield (*earlier, edit), self.editor.applied(sketch, edit)

    def sifted(self, edits: tuple[Edit, ...], sketch: Sketch) -> Candidate | None:
        met: set[Situation] = set()
        if sketch in self._passed or self.failure(sketch, met):
            return None
        self._passed.add(sketch)
        met = self.screened.told_apart(met)
        if undoing(met) or (base := self._base(sketch)) <= self.floor:
            return None
        if not any(self._scales(met)):
            return None
        return Candidate(base, len(met), edits, sketch, all(map(self.editor.is_at_an_end, edits)))

    def scales(self, sketch: Sketch) -> Iterator[Fraction]:
        """Those that the screen lets through, for a sketch that has passed it."""
        met: set[Situation] = set()
        self.failure(sketch, met)
        return self._scales(self.screened.told_apart(met))

    def _scales(self, met: set[Situation]) -> Iterator[Fraction]:
        screens = self.editor.model.linear and met
        return self.screen.promising(met) if screens else iter(self.screen.scales)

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
