"""Whether, for every m, the moves go into the first cluster and out of it by turns.

That must hold for the moves of each single point, beginning from its start, and for all moves
together. To check it, a procedure needs only the first and the last direction of each of these
sequences, and has them from the procedures that it calls.

A point above the base cases moves as the point one level lower does in the next smaller instance.
So it is enough to watch the low points. High above them, each level's directions follow by one
fixed rule from those just below. They are finitely many, so they repeat.
"""

from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

from gadget_design.check.impossible import ALREADY_THERE
from gadget_design.check.repeating.mishaps import impossible_step, no_such_point
from gadget_design.model import limits
from gadget_design.model.errors import InputError
from gadget_design.model.lines import located_in
from gadget_design.model.steps import Call, Move, Place, Ref, Step
from gadget_design.model.two_clusters import TwoClusters

_ALL = 1  # the bit of all moves together; each watched point has a higher one


class _Turns(NamedTuple):
    """Of some moves. Each number has a bit for each sequence."""

    moved: int = 0  # the sequences that have a move here
    first: int = 0  # those whose first move goes into the first cluster
    last: int = 0  # those whose last move does
    faulty: bool = False

    def repeats(self, later: "_Turns") -> int:
        """The sequences that go the same way twice in a row, where the later moves begin."""
        same_direction = ~(self.last ^ later.first)
        return self.moved & later.moved & same_direction

    def then(self, later: "_Turns") -> "_Turns":
        return _Turns(
            moved=self.moved | later.moved,
            first=self.first | (later.first & ~self.moved),
            last=(self.last & ~later.moved) | later.last,
            faulty=self.faulty or later.faulty or bool(self.repeats(later)),
        )


def check_turns(model: TwoClusters) -> range:
    """Raises ``InputError`` at the first fault. Returns one period of levels."""
    with located_in(model.source):
        return _checked(model.skeleton)


@lru_cache(maxsize=16)
def _checked(model: TwoClusters) -> range:
    schedule = model.schedule
    watch = _Watch(model)
    first_seen: dict[tuple[_Turns, ...], int] = {}
    for level in range(limits.GADGETS):
        watch.add(level)
        if watch.start.then(watch.rows[level][model.entry]).faulty:
            raise watch.first_fault(level)
        if level >= watch.highest + schedule.mover_depth + schedule.call_depth:
            last_rows = watch.rows[-schedule.call_depth :]  # they settle all later ones
            earlier = first_seen.setdefault(
                tuple(t for row in last_rows for t in row.values()), level
            )
            if earlier < level:
                return range(earlier, level)
    raise InputError.at("schedule", f"its moves do not repeat within {limits.GADGETS:,} levels")


def _objection(where: Mapping[Ref, Ref], move: Move, previous: Move | None) -> str | None:
    """The same faults, for a run that is made move by move."""
    if move.point not in where:
        return no_such_point(move.point)
    if where[move.point] == move.to:
        return ALREADY_THERE
    return _out_of_turn(move) if previous and previous.to == move.to else None


def _out_of_turn(move: Move) -> str:
    return f"the move before it also goes to {move.to}; the two clusters must take turns"


class _Watch:
    def __init__(self, model: TwoClusters) -> None:
        self.model = model
        self.highest = model.schedule.last_base_level + 1  # level of the watched points
        watched = model.points_on(range(self.highest + 1))
        self.bits = {point: _ALL << number for number, point in enumerate(watched, 1)}
        # The start counts as a move of each point into the cluster where it begins.
        inside = sum(self.bits[p] for p in watched if model.usual_start(p) == model.first_cluster)
        self.start = _Turns(moved=sum(self.bits.values()), first=inside, last=inside)
        self.rows: list[dict[str, _Turns]] = []  # by level and procedure

    def add(self, level: int) -> None:
        row = {}
        for name in self.model.procedures:
            steps = (self._of(step, level) for step, _ in self.model.schedule.body(name, level))
            row[name] = reduce(_Turns.then, steps, _Turns())
        self.rows.append(row)

    def _of(self, step: Step, level: int) -> _Turns:
        if isinstance(step, Call):
            below = level + step.level
            return self.rows[below][step.procedure] if below >= 0 else _Turns()
        point = step.point.up(level)
        sequences = _ALL | self.bits.get(point, 0)
        inwards = sequences if step.to == self.model.first_cluster else 0
        return _Turns(sequences, inwards, inwards, faulty=point.level < 0)

    def first_fault(self, top: int) -> InputError:
        """Go down the calls that hold it."""
        step: Step = Call(self.model.entry, 0)
        level = top
        before = self.start
        while isinstance(step, Call):
            level += step.level
            step, place, before = self._faulty_step(step.procedure, level, before)
        point = step.point.up(level)
        if point.level < 0:
            cause = no_such_point(point)
        elif before.repeats(self._of(step, level)) & ~_ALL:
            cause = ALREADY_THERE
        else:
            cause = _out_of_turn(step)
        return impossible_step(self.model, top + 1, _objection, (place, level, cause))

    def _faulty_step(self, name: str, level: int, before: _Turns) -> tuple[Step, Place, _Turns]:
        """The first of a faulty call's steps that holds a fault, and the turns before it."""
        for step, place in self.model.schedule.body(name, level):
            after = before.then(self._of(step, level))
            if after.faulty:
                return step, place, before
            before = after
        raise AssertionError("a faulty call has a faulty step")
