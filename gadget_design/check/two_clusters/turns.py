"""Whether, for every m, the moves go into the first cluster and out of it by turns.

That must hold for the moves of each single point, beginning from its start, and for all moves
together. To check it, a procedure needs only the first and the last direction of each of these
sequences, and has them from the procedures that it calls.

A point above the base cases moves as the point one level lower does in the next smaller instance.
So it is enough to watch the low points. High above them, each level's directions follow by one
fixed rule from those just below. They are finitely many, so they repeat.
"""

from functools import lru_cache, reduce
from typing import NamedTuple

from gadget_design.check.faults import fault_at
from gadget_design.model import limits
from gadget_design.model.errors import InputError
from gadget_design.model.lines import located_in
from gadget_design.model.model import Call, Model, Ref, Step

_ALL = 1  # the bit of all moves together; each watched point has a higher one


class _Turns(NamedTuple):
    """Of some moves. Each number has a bit for each sequence, and 1 is into the first cluster."""

    moved: int = 0
    first: int = 0
    last: int = 0
    faulty: bool = False

    def repeats(self, later: "_Turns") -> int:
        return self.moved & later.moved & ~(self.last ^ later.first)

    def then(self, later: "_Turns") -> "_Turns":
        return _Turns(
            self.moved | later.moved,
            self.first | later.first & ~self.moved,
            self.last & ~later.moved | later.last,
            self.faulty or later.faulty or bool(self.repeats(later)),
        )


def check_turns(model: Model) -> range:
    """Raises ``InputError`` at the first fault. Returns one period of levels."""
    with located_in(model.source):
        return _checked(model.skeleton)


def directions(model: Model, name: str, levels: int) -> list[list[tuple[int, int] | None]]:
    """By level: the first and last of all a procedure's moves, then of each point of level 0."""
    watch = _Watch(model)
    for level in range(levels):
        watch.add(level)
    places = range(1 + len(model.points))
    turns = (row[name] for row in watch.rows)
    return [
        [(t.first >> n & 1, t.last >> n & 1) if t.moved >> n & 1 else None for n in places]
        for t in turns
    ]


@lru_cache(maxsize=16)
def _checked(model: Model) -> range:
    watch, met = _Watch(model), dict[tuple[_Turns, ...], int]()
    for level in range(limits.GADGETS):
        watch.add(level)
        if watch.start.then(watch.rows[level][model.entry]).faulty:
            raise watch.first_fault(level)
        if level >= watch.highest + model.mover_depth + model.call_depth:
            block = tuple(each for row in watch.rows[-model.call_depth :] for each in row.values())
            if (earlier := met.setdefault(block, level)) < level:
                return range(earlier, level)
    raise InputError(f"schedule: its moves do not repeat within {limits.GADGETS:,} levels")


class _Watch:
    def __init__(self, model: Model) -> None:
        self.model, self.highest = model, model.last_base_level + 1
        self.inside = model.clusters(1)[0]
        self.bits = {p: 2 << n for n, p in enumerate(model.points_on(range(self.highest + 1)))}
        begun = sum(bit for p, bit in self.bits.items() if model.usual_start(p) == self.inside)
        self.start = _Turns(sum(self.bits.values()), begun, begun)
        self.rows: list[dict[str, _Turns]] = []

    def add(self, level: int) -> None:
        row = {}
        for name in self.model.procedures:
            steps = (self._of(step, level) for step, _ in self.model.body(name, level))
            row[name] = reduce(_Turns.then, steps, _Turns())
        self.rows.append(row)

    def _of(self, step: Step, level: int) -> _Turns:
        if isinstance(step, Call):
            return (
                self.rows[below][step.procedure] if (below := level + step.level) >= 0 else _Turns()
            )
        point = step.point.up(level)
        bits = _ALL | self.bits.get(point, 0)
        direction = bits * (step.to == self.inside)
        return _Turns(bits, direction, direction, point.level < 0)

    def first_fault(self, top: int) -> InputError:
        """Go down the calls that hold it."""
        before, (name, level) = self.start, Ref(self.model.entry, top)
        while True:
            for step, place in self.model.body(name, level):  # noqa: B007
                if (after := before.then(self._of(step, level))).faulty:
                    break
                before = after
            if not isinstance(step, Call):
                break
            name, level = step.procedure, level + step.level
        if (point := step.point.up(level)).level < 0:
            fault = f"there is no point {point.name} on level {point.level}; add a base case"
        elif before.repeats(self._of(step, level)) > _ALL:
            fault = "the point is already there; drop the step, or move it away first"
        else:
            fault = f"the move before it also goes to {step.to}; the two clusters must take turns"
        return fault_at(self.model, top + 1, place, fault)
