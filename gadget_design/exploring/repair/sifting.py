"""Sifting a stage's neighbours, in this process and in others.

The work is plain Python, so threads would take turns. Instead each *sifter* counts through the
same list of neighbours, and tests those whose numbers it is given.
"""

import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from gadget_design.exploring.repair.edits import Edit, PlanEditor, TowerEditor, TwoClusterEditor
from gadget_design.exploring.repair.screen import tower_forms, two_cluster_forms
from gadget_design.exploring.repair.sieve import Candidate, Edited, Sieve
from gadget_design.exploring.repair.stages import Stage, Variant
from gadget_design.model.repeating import Repeating
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.model.two_clusters import TwoClusters

_SIEVES_KEPT = 32
_STEPS_A_SIEVE = 300  # to set one up costs as much as so many neighbours

_Neighbour = tuple[Variant, Sieve, Edited, Edit | None]
"""Its last edit, if it has any, is not yet applied."""


class Sifted(NamedTuple):
    tested: int
    promising: list[tuple[Variant, Candidate]]
    is_last: bool


class Sifter:
    def __init__(self) -> None:
        self._sieve = lru_cache(maxsize=_SIEVES_KEPT)(_new_sieve)
        self._stage: Stage | None = None
        self._waiting: Iterator[_Neighbour | None] = iter(())
        self._passed = 0

    def sieve(self, stage: Stage, variant: Variant) -> Sieve:
        # Several bold edits would be too many.
        sieve = self._sieve(variant.model, variant.edits <= 1, stage.scales)
        sieve.floor = stage.floor
        return sieve

    def sift(self, stage: Stage, numbers: range) -> Sifted:
        """Within a stage, the numbers must rise from one call to the next."""
        if stage != self._stage:
            self._stage, self._waiting, self._passed = stage, self._neighbours(stage), 0
        own = list(islice(self._waiting, numbers.start - self._passed, numbers.stop - self._passed))
        self._passed = numbers.stop
        promising = []
        for variant, sieve, (edits, sketch), edit in filter(None, own):
            if edit:
                edits, sketch = (*edits, edit), sieve.editor.applied(sketch, edit)
            if candidate := sieve.sifted(edits, sketch):
                promising.append((variant, candidate))
        return Sifted(len(own) - own.count(None), promising, is_last=len(own) < len(numbers))

    def _neighbours(self, stage: Stage) -> Iterator[_Neighbour | None]:
        for variant in stage.variants():
            yield from [None] * _STEPS_A_SIEVE  # so that no range of numbers takes long
            sieve = self.sieve(stage, variant)
            if not variant.edits:
                yield variant, sieve, ((), sieve.editor.original), None
                continue
            for before, edit in sieve.last_edits(variant.edits):
                yield variant, sieve, before, edit


def _new_sieve(model: Repeating, bold: bool, scales: tuple[Fraction, ...]) -> Sieve:
    if isinstance(model, TwoClusters):
        return Sieve(TwoClusterEditor(model, bold), scales, two_cluster_forms)
    assert isinstance(model, Tower)
    editor = PlanEditor if isinstance(model, TowerPlan) else TowerEditor
    return Sieve(editor(model, bold), scales, tower_forms)


class SifterProcess:
    """A sifter in a process of its own. If that cannot start, it is just never ready.

    ``multiprocessing`` would run the user's script once more in that process.
    """

    def __init__(self) -> None:
        self.is_ready = False
        self._process: subprocess.Popen[bytes] | None = None
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SERVE, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self._greeting = threading.Thread(target=self._await_greeting, daemon=True)
            self._greeting.start()

    def _await_greeting(self) -> None:
        assert self._process and self._process.stdout
        self.is_ready = self._process.stdout.readline() == _GREETING

    def sift(self, stage: Stage, numbers: range) -> Sifted:
        assert self._process and self._process.stdin and self._process.stdout
        pickle.dump((stage, numbers), self._process.stdin)
        self._process.stdin.flush()
        sifted: Sifted = pickle.load(self._process.stdout)
        return sifted

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._greeting.join()
            with suppress(OSError), self._process:
                pass  # leaving closes its pipes, and waits for it


_GREETING = b"ready\n"
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def serve() -> None:
    """Until the process that asks is gone. Ctrl-C is that one's business."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    questions, answers = sys.stdin.buffer, sys.stdout.buffer
    sifter = Sifter()
    answers.write(_GREETING)
    with suppress(EOFError):
        while True:
            answers.flush()
            pickle.dump(sifter.sift(*pickle.load(questions)), answers)
