"""The induction of the typeset proof: for each procedure, the states that it starts and ends in.

A state lists the points that are not where they start, with levels counted from the procedure's.
This needs a schedule that puts the deep levels back as it found them, as the paper's and every
discovered one do. It shares no step with ``check.derive``, and must meet the same inequalities.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gadget_design.check.derive import derive, last_mover_level
from gadget_design.model.errors import UndecidedError
from gadget_design.model.model import Call, Model, Move, Ref

MAX_CASES = 200_000

State = frozenset[tuple[Ref, Ref | None]]
"""None: in a cluster too high to matter, or, for a point above the top, nowhere."""


class Lemma(NamedTuple):
    procedure: str
    before: State
    room: int  # levels between the procedure and the top, as far as own top positions matter


class Case(NamedTuple):
    """Each move has the number of its inequality, and each call its lemma, or None if idle."""

    steps: tuple[tuple[Move, int] | tuple[Call, Lemma | None], ...]
    states: tuple[State, ...]  # before each step, and after the last

    @property
    def after(self) -> State:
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


class _TooHighError(Exception):
    pass


class _TooManyError(Exception):
    pass


def induction(model: Model, height: int = 0) -> Induction | None:
    """None if the schedule leaves changes at every depth, or has too many cases to list.

    States include the clusters up to ``height`` levels above a procedure, or more if need be.
    """
    steady = (
        last_mover_level(model) + model.mover_depth + model.top_depth + model.own_top + height + 2
    )
    while True:
        try:
            return _Prover(model, height).prove(steady) or _Prover(model, height).prove(steady + 40)
        except _TooHighError:
            height += 1
        except _TooManyError:
            return None


class _Prover:
    def __init__(self, model: Model, height: int) -> None:
        self.model, self.height = model, height
        self.down, self.up = model.reach
        self.ample_room = height + self.down + model.own_top if model.own_top else 0
        self.numbers = {
            (each.point, frozenset(each.source), frozenset(each.target)): number
            for number, each in enumerate(derive(model), 1)
        }
        self.cases: dict[tuple[Lemma, int], Case] = {}

    def prove(self, steady: int) -> Induction | None:
        """Succeeds if the lemmas that recur have one case on all levels from ``steady`` on."""
        last = steady + self.model.call_depth
        entries: dict[Lemma, list[int]] = {}
        for top in range(self.model.least_gadgets - 1, last + 1):
            entries.setdefault(entry := self._entry(top), []).append(top)
            self._case(entry, top)
        recurring, seen = [entry], {entry}
        for lemma in recurring:
            case, *others = (self._case(lemma, level) for level in range(steady, last + 1))
            lowest = min((point.level for state in case.states for point, _ in state), default=0)
            if any(other != case for other in others) or steady + lowest <= self.model.call_depth:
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
            self.height, last, entries, lemmas, entry, recurring, self.ample_room, self._case
        )

    def _entry(self, top: int) -> Lemma:
        above = dict.fromkeys(
            self.model.points_on(range(top + 1, top + self.height + self.down + 1))
        )
        return Lemma(self.model.entry, self._state(above | self.model.start(top + 1), top), 0)

    def _state(self, places: dict[Ref, Ref | None], level: int) -> State:
        def seen(cluster: Ref | None) -> Ref | None:
            return cluster.up(-level) if cluster and cluster.level <= level + self.height else None

        return frozenset(
            (point.up(-level), seen(cluster))
            for point, cluster in places.items()
            if seen(cluster) != seen(self.model.usual_start(point))
        )

    def _case(self, lemma: Lemma, level: int) -> Case:
        if (lemma, level) in self.cases:
            return self.cases[lemma, level]
        if len(self.cases) > MAX_CASES:
            raise _TooManyError
        places = absolute(lemma.before, level)
        steps: list[tuple[Move, int] | tuple[Call, Lemma | None]] = []
        states = [lemma.before]
        for step, _ in self.model.body(lemma.procedure, level):
            if isinstance(step, Move):
                steps.append((step, self._move(places, step, level, level + lemma.room)))
            elif (below := level + step.level) < 1:
                steps.append((step, None))
            else:
                room = min(lemma.room - step.level, self.ample_room)
                called = Lemma(step.procedure, self._state(places, below), room)
                before = absolute(called.before, below)
                after = absolute(self._case(called, below).after, below)
                for point in before.keys() | after.keys():
                    if (now := after.get(point, self.model.usual_start(point))) != before.get(
                        point, self.model.usual_start(point)
                    ):
                        places[point] = now
                steps.append((step, called))
            states.append(self._state(places, level))
        self.cases[lemma, level] = Case(tuple(steps), tuple(states))
        return self.cases[lemma, level]

    def _move(self, places: dict[Ref, Ref | None], move: Move, level: int, top: int) -> int:
        point, target = move.point.up(level), move.to.up(level)
        source = places.get(point, self.model.usual_start(point))
        highest = level + max(to.level for _, to in move.placements)
        if source is None or max(source.level, highest) > level + self.height:
            raise _TooHighError
        unit = max(1, point.level)
        leaving, joining = (
            frozenset(
                self.model.placed(other, top).up(-unit)
                for other in self.model.points_on(
                    range(cluster.level - self.up, cluster.level + self.down + 1)
                )
                if (places[other] if other in places else self.model.usual_start(other)) == cluster
            )
            for cluster in (source, target)
        )
        places.update(move.up(level).placements)
        return self.numbers.get((self.model.placed(point, top).up(-unit), leaving, joining), 0)


def absolute(state: State, level: int) -> dict[Ref, Ref | None]:
    return {point.up(level): cluster and cluster.up(level) for point, cluster in state}
