"""The induction of both proofs: for each procedure, the states that it starts and ends in.

A *lemma* says what a procedure does from one state, on every level. A schedule may leave changes at
every depth, so states are the patterns of ``trails``. The lemmas must use exactly the derived
inequalities.

Patterns are read off the states on some high levels. That proves them for all higher ones: a step
treats each point alone, and these levels show each depth of a trail and each of its bottoms.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gadget_design.check.tower.derive import Use, derive, inequality_of, last_mover_level
from gadget_design.check.tower.runs import MaskedMove, View, all_runs
from gadget_design.check.tower.states import State
from gadget_design.exporting.theorem.changes import Change, Changes
from gadget_design.exporting.theorem.trails import Pattern, Trail, fitted
from gadget_design.model.errors import UndecidedError
from gadget_design.model.steps import Call, Move
from gadget_design.model.tower import Tower
from gadget_design.progress import report

MAX_CASES = 200_000
_DISAGREEMENT = "the induction and the derivation disagree; please report this bug"


class Lemma(NamedTuple):
    procedure: str
    before: Pattern
    room: int  # levels between the procedure and the top, as far as own top positions matter


Reasoned = tuple[Move, int] | tuple[Call, Lemma | None]
"""A move with the number of its inequality, or a call with its lemma, or None if it is idle."""


class ClaimCase(NamedTuple):
    steps: tuple[Reasoned, ...]
    states: tuple[Pattern, ...]  # before each step, and after the last

    @property
    def after(self) -> Pattern:
        return self.states[-1]


@dataclass(frozen=True)
class Induction:
    height: int  # a procedure on level i only touches clusters up to level i + height
    last_level: int  # stands for all higher ones too
    entries: dict[Lemma, list[int]]  # the run itself, with the top levels
    lemmas: dict[Lemma, dict[ClaimCase, list[int]]]  # the levels on which each case occurs
    entry: Lemma  # of all high tops
    recurring: dict[Lemma, ClaimCase]  # what it needs on all high levels, with its regular case
    ample_room: int  # stands for any more too
    period: int  # of every trail
    case: Callable[[Lemma, int], ClaimCase]  # on any level
    changes: Changes

    @cached_property
    def trails(self) -> dict[Trail, int]:
        """With their numbers, from 1."""
        numbers: dict[Trail, int] = {}
        for case in self.recurring.values():
            for trail in (state.trail for state in case.states):
                while trail and trail not in numbers:
                    numbers[trail] = len(numbers) + 1
                    trail = trail.rest
        return numbers

    @cached_property
    def depth(self) -> int:
        """Further below a procedure than this, its regular case has only trails."""
        return max(state.depth for case in self.recurring.values() for state in case.states)

    @cached_property
    def settled_level(self) -> int:
        """From here up, each recurring lemma has its regular case."""
        regular = [self.lemmas[lemma][case] for lemma, case in self.recurring.items()]
        level = self.last_level
        while all(level - 1 in levels for levels in regular):
            level -= 1
        return level


class _TooHighError(Exception):
    pass


class _TooManyError(Exception):
    pass


class _NotSteadyError(Exception):
    pass


def induction(model: Tower, height: int = 0) -> Induction | None:
    """None if the schedule has too many cases to list.

    States include the clusters up to ``height`` levels above a procedure, or more if need be.
    """
    try:
        for steady, period in _guesses(model, height):
            try:
                return _Prover(model, height, steady, period).prove()
            except _NotSteadyError:
                continue
    except _TooHighError:
        return induction(model, height + 1)
    except _TooManyError:
        return None
    raise UndecidedError(_DISAGREEMENT)


def _guesses(model: Tower, height: int) -> Iterator[tuple[int, int]]:
    """A level from which all is regular, and a period: a cheap guess, and then a safe one."""
    schedule, runs = model.schedule, all_runs(model)
    steady = last_mover_level(model) + schedule.mover_depth + model.top_depth + model.own_top
    steady += height + 2
    yield steady, 1
    # What happens to the first level above the floor happens to each higher one.
    highest = schedule.last_base_level + 1 + model.reach.up
    repeating = runs.period(View(runs.seats.of_levels(0, highest), highest, lowest=1))
    yield steady + repeating.stop + 2 * schedule.call_depth, len(repeating)


class _Prover:
    def __init__(self, model: Tower, height: int, steady: int, period: int) -> None:
        self.model, self.height, self.period = model, height, period
        self.floor = model.schedule.last_base_level
        self.samples = range(steady, steady + model.schedule.call_depth + period)
        self.tower, self.changes = all_runs(model), Changes(model, height)
        self.ample_room = height + model.reach.down + model.own_top if model.own_top else 0
        self.numbers = {each: number for number, each in enumerate(derive(model), 1)}
        self.known: dict[tuple[object, ...], int] = {}
        self.regular: dict[Lemma, ClaimCase] = {}
        self.cases: dict[tuple[Lemma, int], ClaimCase] = {}

    def prove(self) -> Induction:
        last = self.samples[-1]
        self._find_regular_cases(self._entry(last))
        entries: dict[Lemma, list[int]] = {}
        for top in range(self.model.least_gadgets - 1, last + 1):
            report(f"listing the induction, level {top} of {last}")
            entries.setdefault(entry := self._entry(top), []).append(top)
            self._case(entry, top)
        for lemma in self.regular:
            for level in self.samples:
                self._case(lemma, level)
        lemmas: dict[Lemma, dict[ClaimCase, list[int]]] = {
            lemma: {} for lemma in [*entries, *self.regular]
        }
        for (lemma, level), case in sorted(self.cases.items(), key=lambda item: -item[0][1]):
            lemmas.setdefault(lemma, {}).setdefault(case, []).insert(0, level)
        used = {n for case in self.cases.values() for _, n in case.steps if isinstance(n, int)}
        if used != set(self.numbers.values()):
            raise UndecidedError(_DISAGREEMENT)
        return Induction(
            self.height,
            last,
            entries,
            lemmas,
            entry,
            self.regular,
            self.ample_room,
            self.period,
            self._case,
            self.changes,
        )

    def _entry(self, top: int) -> Lemma:
        return Lemma(self.model.entry, Pattern(self.changes.of(self.tower.start(top), top)), 0)

    def _find_regular_cases(self, entry: Lemma) -> None:
        wanted, seen = [entry], {entry}
        for lemma in wanted:
            report(f"listing the induction, claim {len(self.regular) + 1}")
            if len(wanted) * len(self.samples) > MAX_CASES:
                raise _TooManyError
            self.regular[lemma] = self._regular_case(lemma)
            for _, called in self.regular[lemma].steps:
                if isinstance(called, Lemma) and called not in seen:
                    seen.add(called)
                    wanted.append(called)

    def _regular_case(self, lemma: Lemma) -> ClaimCase:
        """One case that fits all the sampled levels."""
        last = self.samples[-1]
        walks = {level: self._walk(lemma, level) for level in self.samples}

        def pattern(moment: int, lower: int = 0) -> Pattern:
            """Of the state before a step, as a procedure so many levels lower sees it."""
            return self._fitted(
                {
                    level - lower: self.changes.of(walk[moment], level - lower)
                    for level, walk in walks.items()
                }
            )

        steps: list[Reasoned] = []
        for moment, step in enumerate(self.tower.body(lemma.procedure, last)):
            if isinstance(step, MaskedMove):
                number = self._number(step, walks[last][moment], last, lemma.room)
                steps.append((step.move, number))
            else:
                steps.append((step, self._called(lemma, step, pattern(moment, -step.level))))
        return ClaimCase(tuple(steps), (lemma.before, *map(pattern, range(1, len(steps) + 1))))

    def _fitted(self, states: dict[int, Change]) -> Pattern:
        """Even the lowest state must show a whole period below the near changes."""
        pattern = fitted(states, self.floor, self.period)
        if pattern is None or min(states) - pattern.depth <= self.floor + self.period:
            raise _NotSteadyError
        return pattern

    def _case(self, lemma: Lemma, level: int) -> ClaimCase:
        """Each state is written as in the regular case, where that is right on this level."""
        if known := self.cases.get((lemma, level)):
            return known
        if len(self.cases) > MAX_CASES:
            raise _TooManyError
        body, walk = self.tower.body(lemma.procedure, level), self._walk(lemma, level)
        regular = self.regular.get(lemma)
        if body != self.tower.body(lemma.procedure, self.samples.start):
            regular = None
        steps: list[Reasoned] = []
        states = [lemma.before]
        for moment, step in enumerate(body):
            if isinstance(step, MaskedMove):
                steps.append((step.move, self._number(step, walk[moment], level, lemma.room)))
            elif (below := level + step.level) < 1:
                steps.append((step, None))
            else:
                usual = regular and regular.steps[moment][1]
                before = usual.before if isinstance(usual, Lemma) else None
                called = self._called(lemma, step, self._written(walk[moment], below, before))
                self._case(called, below)
                steps.append((step, called))
            after = regular.states[moment + 1] if regular else None
            states.append(self._written(walk[moment + 1], level, after))
        self.cases[lemma, level] = ClaimCase(tuple(steps), tuple(states))
        return self.cases[lemma, level]

    def _written(self, state: State, level: int, preferred: Pattern | None) -> Pattern:
        change = self.changes.of(state, level)
        return preferred if preferred and preferred.on(level) == change else Pattern(change)

    def _called(self, caller: Lemma, call: Call, before: Pattern) -> Lemma:
        return Lemma(call.procedure, before, min(caller.room - call.level, self.ample_room))

    def _walk(self, lemma: Lemma, level: int) -> list[State]:
        """The state before each step, and after the last."""
        state, bits = state_on(self.changes, lemma.before, level), level * self.tower.seats.width
        states = [state]
        for step in self.tower.body(lemma.procedure, level):
            if isinstance(step, MaskedMove):
                points, ends = step.effect.points << bits, step.effect.ends << bits
            else:
                points, ends, _ = self.tower.effects(level + step.level)[step.procedure]
            state = state & ~points | ends
            states.append(state)
        return states

    def _number(self, shift: MaskedMove, state: State, level: int, room: int) -> int:
        """Of a move's inequality, or 0 if there is no such."""
        model = self.model
        seen = self.tower.touched(self.tower.seats.lowered(state, level), shift.effect)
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


def state_on(changes: Changes, pattern: Pattern, level: int) -> State:
    change = pattern.on(level)
    if change is None:
        raise UndecidedError(_DISAGREEMENT)
    return changes.state(change, level)
