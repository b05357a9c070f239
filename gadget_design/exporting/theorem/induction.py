"""The induction of the typeset proof: for each procedure, the states that it starts and ends in.

A *lemma* says what a procedure does from one state, on every level. This needs a schedule that puts
the deep levels back as it found them, as the paper's and every discovered one do. The lemmas must
use exactly the derived inequalities.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gadget_design.check.tower.derive import Use, derive, inequality_of, last_mover_level
from gadget_design.check.tower.runs import MaskedMove, all_runs
from gadget_design.check.tower.states import State
from gadget_design.exporting.theorem.changes import Change, Changes
from gadget_design.model.errors import UndecidedError
from gadget_design.model.steps import Call, Move
from gadget_design.model.tower import Tower
from gadget_design.progress import report

MAX_CASES = 200_000


class Lemma(NamedTuple):
    procedure: str
    before: Change
    room: int  # levels between the procedure and the top, as far as own top positions matter


class Case(NamedTuple):
    """Each move has the number of its inequality, and each call its lemma, or None if idle."""

    steps: tuple[tuple[Move, int] | tuple[Call, Lemma | None], ...]
    states: tuple[Change, ...]  # before each step, and after the last

    @property
    def after(self) -> Change:
        return self.states[-1]


@dataclass(frozen=True)
class Induction:
    height: int  # a procedure on level i only touches clusters up to level i + height
    last_level: int  # stands for all higher ones too
    entries: dict[Lemma, list[int]]  # the run itself, with the top levels
    lemmas: dict[Lemma, dict[Case, list[int]]]  # the levels on which each case occurs
    entry: Lemma  # of all high tops
    recurring: list[Lemma]  # what it needs on all high levels
    ample_room: int  # stands for any more too
    case: Callable[[Lemma, int], Case]  # on any level
    changes: Changes


class _TooHighError(Exception):
    pass


class _TooManyError(Exception):
    pass


def induction(model: Tower, height: int = 0) -> Induction | None:
    """None if the schedule leaves changes at every depth, or has too many cases to list.

    States include the clusters up to ``height`` levels above a procedure, or more if need be.
    """
    steady = (
        last_mover_level(model)
        + model.schedule.mover_depth
        + model.top_depth
        + model.own_top
        + height
        + 2
    )
    while True:
        try:
            return _Prover(model, height).prove(steady) or _Prover(model, height).prove(steady + 40)
        except _TooHighError:
            height += 1
        except _TooManyError:
            return None


class _Prover:
    def __init__(self, model: Tower, height: int) -> None:
        self.model, self.height = model, height
        self.tower, self.changes = all_runs(model), Changes(model, height)
        self.ample_room = height + model.reach.down + model.own_top if model.own_top else 0
        self.numbers = {each: number for number, each in enumerate(derive(model), 1)}
        self.known: dict[tuple[object, ...], int] = {}
        self.cases: dict[tuple[Lemma, int], Case] = {}

    def prove(self, steady: int) -> Induction | None:
        """Succeeds if the lemmas that recur have one case on all levels from ``steady`` on."""
        last = steady + self.model.schedule.call_depth
        entries: dict[Lemma, list[int]] = {}
        for top in range(self.model.least_gadgets - 1, last + 1):
            report(f"listing the induction, level {top} of {last}")
            entries.setdefault(entry := self._entry(top), []).append(top)
            self._case(entry, top)
        recurring, seen = [entry], {entry}
        for lemma in recurring:
            case, *others = (self._case(lemma, level) for level in range(steady, last + 1))
            lowest = min((point.level for state in case.states for point, _ in state), default=0)
            if (
                any(other != case for other in others)
                or steady + lowest <= self.model.schedule.call_depth
            ):
                return None
            for _, called in case.steps:
                if isinstance(called, Lemma) and called not in seen:
                    seen.add(called)
                    recurring.append(called)
        lemmas: dict[Lemma, dict[Case, list[int]]] = {lemma: {} for lemma in [*entries, *recurring]}
        for (lemma, level), case in sorted(self.cases.items(), key=lambda item: -item[0][1]):
            lemmas.setdefault(lemma, {}).setdefault(case, []).insert(0, level)
        used = {n for case in self.cases.values() for _, n in case.steps if isinstance(n, int)}
        if used != set(self.numbers.values()):
            raise UndecidedError(
                "the induction and the derivation disagree; please report this bug"
            )
        return Induction(
            self.height,
            last,
            entries,
            lemmas,
            entry,
            recurring,
            self.ample_room,
            self._case,
            self.changes,
        )

    def _entry(self, top: int) -> Lemma:
        return Lemma(self.model.entry, self.changes.of(self.tower.start(top), top), 0)

    def _case(self, lemma: Lemma, level: int) -> Case:
        if known := self.cases.get((lemma, level)):
            return known
        if len(self.cases) > MAX_CASES:
            raise _TooManyError
        state, bits = self.changes.state(lemma.before, level), level * self.tower.seats.width
        steps: list[tuple[Move, int] | tuple[Call, Lemma | None]] = []
        states = [lemma.before]
        for step in self.tower.body(lemma.procedure, level):
            if isinstance(step, MaskedMove):
                steps.append((step.move, self._number(step, state >> bits, level, lemma.room)))
                state = state & ~(step.effect.points << bits) | step.effect.ends << bits
            elif (below := level + step.level) < 1:
                steps.append((step, None))
            else:
                room = min(lemma.room - step.level, self.ample_room)
                called = Lemma(step.procedure, self.changes.of(state, below), room)
                self._case(called, below)
                steps.append((step, called))
                points, ends, _ = self.tower.effects(below)[step.procedure]
                state = state & ~points | ends
            states.append(self.changes.of(state, level))
        self.cases[lemma, level] = Case(tuple(steps), tuple(states))
        return self.cases[lemma, level]

    def _number(self, shift: MaskedMove, state: State, level: int, room: int) -> int:
        """Of a move's inequality, or 0 if there is no such. The state is lowered by ``level``."""
        seen, model = self.tower.touched(state, shift.effect), self.model
        key = shift.place, seen, (model.own_lowest or model.own_top) and (level, room)
        if key not in self.known:
            if (
                not seen & shift.point
                or max(to.level for _, to in shift.move.placements) > self.height
            ):
                raise _TooHighError
            found = inequality_of(self.tower, Use(0, level, shift, seen, level + room))
            self.known[key] = self.numbers.get(found, 0)
        return self.known[key]
