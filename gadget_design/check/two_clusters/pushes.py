"""Single moves of single instances: by their numbers, or those that come nearest to failing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from operator import add
from typing import ClassVar, NamedTuple

from gadget_design.check.forms import Condition, primitive
from gadget_design.check.growth import reachable
from gadget_design.check.inequality import Inequality, Transfer
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.model import limits
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number, simplified
from gadget_design.model.model import Call, Model, Move, Place, Ref, Step

_NAME = re.compile(r"Δ\(move ([1-9][0-9]{0,999}) of m = ([1-9][0-9]{0,3})\)")


@dataclass(frozen=True, slots=True)
class Push(Inequality):
    """The move with that number in the run with ``first_gadgets`` levels. Levels are absolute."""

    LEGEND: ClassVar[str] = "Each must hold for every z that its move meets, divided by s^level."

    number: int = field(compare=False)
    inwards: bool = field(compare=False)

    def __str__(self) -> str:
        return f"Δ(move {self.number} of m = {self.first_gadgets})"

    @property
    def condition(self) -> str:
        name, sign = self.point.name, "+" if self.inwards else "-"
        return f"|z {sign} w_{name} - t_{name}| > |z - t_{name}|"

    def described(self, gadget: Gadget) -> str:
        (step, threshold), sums = gadget.vector(self.point), _sums(gadget.model, gadget.scale, self)
        z = sum(sums[name] * x[0] for name, x in gadget.coordinates.items())
        after = z + (step if self.inwards else -step)
        return f"move {self.number} takes z from {z} to {after}, and the threshold is {threshold}"


class Tally(NamedTuple):
    """What some moves add up to."""

    z: Number = 0
    h: Number = 0
    moves: int = 0
    state: int = 0  # with a bit for each point, of the first cluster's members

    def plus(self, other: "Tally") -> "Tally":
        return Tally._make(map(add, self, other))


class Margin(NamedTuple):
    """Of a move. It improves if these are above (0, 0), the first deciding unless it is 0."""

    push: Fraction  # (z' - T)² - (z - T)², as on level 0
    tie_break: Number  # the change of H²


class Runs:
    """Of all instances of one gadget."""

    def __init__(self, gadget: Gadget) -> None:
        self.gadget, self.model, self.rows = gadget, gadget.model, list[dict[str, Tally]]()
        self.inside, self.scale = self.model.clusters(1)[0], simplified(gadget.scale)
        self._start, self._move = cache(self.model.start), cache(self._new_move)
        check_turns(self.model)

    def tally(self, step: Step, level: int) -> Tally:
        if isinstance(step, Move):
            return self._move(step, level)
        for own in range(len(self.rows), level + step.level + 1):
            self.rows.append({name: self._total(name, own) for name in self.model.procedures})
        return self.rows[level + step.level][step.procedure] if level + step.level >= 0 else Tally()

    def steps(self, name: str, level: int, at: Tally) -> Iterator[tuple[Step, Place, Tally]]:
        """Each with the tally before it."""
        for step, place in self.model.body(name, level):
            yield step, place, at
            at = at.plus(self.tally(step, level))

    def numbered(self, gadgets: int, number: int) -> Push | None:
        level, step, at = gadgets - 1, Call(self.model.entry, 0), Tally()
        if number > self.tally(step, level).moves:
            return None
        while True:
            level += step.level
            earlier = [s for s in self.steps(step.procedure, level, at) if s[2].moves < number]
            found, place, at = earlier[-1]
            if isinstance(found, Move):
                return self._push(found, place, level, gadgets, at)
            step = found

    def tightest(self, last: int) -> list[tuple[Push, Margin]]:
        """For each move of the schedule, the least margin that any m up to ``last`` gives it.

        It falls or rises with z, and then with H. So of the calls of a procedure on one level,
        those with the extreme z, and among them the extreme H, stand for all.
        """
        calls = defaultdict[int, defaultdict[str, list[tuple[int, Tally]]]](
            lambda: defaultdict(list)
        )
        least: dict[Place, tuple[Margin, int, Tally, int, Move]] = {}
        for level in reversed(range(last)):
            calls[level][self.model.entry].append((level + 1, Tally()))
            for name, arrivals in calls.pop(level).items():
                for gadgets, begin in _extremes(arrivals):
                    for step, place, at in self.steps(name, level, begin):
                        if isinstance(step, Call):
                            calls[level + step.level][step.procedure].append((gadgets, at))
                        else:
                            found = self._margin(step, level, at), gadgets, at, level, step
                            least[place] = min(found, least.get(place, found))
        rank = {name: number for number, name in enumerate(self.model.procedures)}
        ordered = sorted(least.items(), key=lambda item: (rank[item[0].procedure], item[0]))
        return [
            (self._push(move, place, level, gadgets, at), margin)
            for place, (margin, gadgets, at, level, move) in ordered
        ]

    def _total(self, name: str, level: int) -> Tally:
        tallies = (self.tally(step, level) for step, _ in self.model.body(name, level))
        return Tally._make(map(sum, zip(Tally(), *tallies, strict=True)))

    def _new_move(self, move: Move, level: int) -> Tally:
        point, sign = move.point.up(level), 1 if move.to == self.inside else -1
        if point.level < 0:  # no run makes this move
            return Tally()
        w, t = (x * self.scale**point.level for x in self.gadget.coordinates[point.name])
        bit = point.level * len(self.model.points) + self.model.points.index(point.name)
        return Tally(sign * w, -sign * w * t, 1, sign << bit)

    def _margin(self, move: Move, level: int, at: Tally) -> Margin:
        dz, dh, *_ = self._move(move, level)
        size = self.scale ** (2 * (level + move.point.level))
        push = 2 * dh + dz * (2 * at.z + dz)
        return Margin(Fraction(push, size), 0 if push else dh * (2 * at.h + dh))

    def _push(self, move: Move, place: Place, level: int, gadgets: int, at: Tally) -> Push:
        start, inwards = self._start(gadgets), move.to == self.inside
        state = at.state + sum((to == self.inside) << bit for bit, to in enumerate(start.values()))
        source, target = (
            tuple(point for bit, point in enumerate(start) if state >> bit & 1 == side)
            for side in (not inwards, inwards)
        )
        return Push(
            move.point.up(level), source, target, move, place, gadgets, at.moves + 1, inwards
        )


def _extremes(arrivals: list[tuple[int, Tally]]) -> list[tuple[int, Tally]]:
    def corner(a: int, b: int) -> tuple[int, Tally]:
        return min(arrivals, key=lambda each: (a * each[1].z, b * each[1].h, each))

    return list(dict.fromkeys(corner(a, b) for a in (1, -1) for b in (1, -1)))


@lru_cache(maxsize=16)
def bare_runs(model: Model) -> Runs:
    """For what does not depend on the values."""
    return Runs(Gadget(model, Fraction(1), (0,) * len(model.variables)))


def ample_gadgets(model: Model) -> int:
    """Each move of the schedule that is ever made is made with so many levels or fewer."""
    return model.last_base_level + 2 + max(reachable(model).values()) + model.call_depth


@lru_cache(maxsize=16)
def first_pushes(model: Model) -> tuple[Push, ...]:
    """Each move of the schedule, where it is first made."""
    return tuple(push for push, _ in bare_runs(model).tightest(ample_gadgets(model)))


def named_push(model: Model, name: str) -> Push | None:
    match = _NAME.fullmatch(name)
    if not match or int(match[2]) > limits.GADGETS:
        return None
    return bare_runs(model).numbered(int(match[2]), int(match[1]))


def conditions(model: Model, scale: Fraction, transfers: Sequence[Transfer]) -> list[Condition]:
    """|z' - T| > |z - T|, in the steps and thresholds."""
    return [
        _condition(model, simplified(scale), each) for each in transfers if isinstance(each, Push)
    ]


def _sums(model: Model, scale: Number, push: Push) -> dict[str, Number]:
    """What each point's step is multiplied by in z, before the move."""
    inside, sums = set(push.target if push.inwards else push.source), dict[str, Number]()
    for point in model.points_on(range(push.first_gadgets)):
        began = model.usual_start(point) == Ref(model.gadget.clusters[0])
        sums[point.name] = (
            sums.get(point.name, 0) + ((point in inside) - began) * scale**point.level
        )
    return sums


def _condition(model: Model, scale: Number, push: Push) -> Condition:
    before: dict[str, Number] = dict.fromkeys(model.variables, 0)
    before |= {f"w_{name}": factor for name, factor in _sums(model, scale, push).items()}
    name, size = push.point.name, scale**push.point.level
    before[f"t_{name}"] = -size
    after = before | {f"w_{name}": before[f"w_{name}"] + (size if push.inwards else -size)}
    (u, u_factor), (v, v_factor) = primitive(after.values()), primitive(before.values())
    return Condition(u, v, (v_factor / u_factor) ** 2)
