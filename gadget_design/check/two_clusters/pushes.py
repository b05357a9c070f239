"""Single moves of single instances: by their numbers, or those that come nearest to failing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from operator import add
from typing import ClassVar, NamedTuple

from gadget_design.check.forms import Condition, Form, primitive
from gadget_design.check.inequality import Transfer
from gadget_design.check.repeating.inequality import LevelInequality
from gadget_design.check.symbolic.facts import SymbolicCondition, SymbolicForm, combination
from gadget_design.check.symbolic.numbers import scale_to_the
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.model import limits
from gadget_design.model.gadget import Gadget, RepeatingGadget, TwoClusterGadget
from gadget_design.model.geometry import Number, simplified
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Call, Move, Place, Ref, Step
from gadget_design.model.two_clusters import TwoClusters

_NAME = re.compile(r"Δ\(move (?P<move>[1-9][0-9]{0,999}) of m = (?P<gadgets>[1-9][0-9]{0,3})\)")

_Terms = list[tuple[Ref, int]]
"""A sum of copies of variables, each with its sign."""


@dataclass(frozen=True, slots=True)
class Push(LevelInequality):
    """The move with that number in the run with ``first_gadgets`` levels. Levels are absolute.

    Solvers and certificates get this one moment, by its name. ``condition`` is for people, and
    says what the step must meet at every moment.
    """

    LEGEND: ClassVar[str] = "Each must hold for every z that its move meets, divided by s^level."

    IS_A_GAIN: ClassVar[bool] = False

    number: int = field(compare=False)
    inwards: bool = field(compare=False)  # it goes into the first cluster

    def __str__(self) -> str:
        return f"Δ(move {self.number} of m = {self.first_gadgets})"

    @property
    def condition(self) -> str:
        name = self.point.name
        return f"|z {'+' if self.inwards else '-'} w_{name} - t_{name}| > |z - t_{name}|"

    def described(self, gadget: RepeatingGadget) -> str:
        step, threshold = gadget.vector(self.point)
        z = sum(sign * gadget.vector(point)[0] for point, sign in _entered(gadget.model, self))
        after = z + step if self.inwards else z - step
        return f"move {self.number} takes z from {z} to {after}, and the threshold is {threshold}"


class Tally(NamedTuple):
    """What some moves add up to."""

    z: Number = 0
    h: Number = 0
    moves: int = 0
    members: int = 0  # the change to the first cluster, written with a bit for each point

    def plus(self, other: "Tally") -> "Tally":
        return Tally._make(map(add, self, other))


class Margin(NamedTuple):
    """Of a move. It improves if these are above (0, 0), the first deciding unless it is 0."""

    push: Fraction  # (z' - T)² - (z - T)², as on level 0
    tie_break: Number  # the change of H²


class _Arrival(NamedTuple):
    """A moment of the run with so many gadgets."""

    gadgets: int
    before: Tally  # of all moves up to there


class _Occasion(NamedTuple):
    """On which a move of the schedule is made. The least is the nearest to failing."""

    margin: Margin
    arrival: _Arrival
    level: int
    move: Move


class Runs:
    """Of all instances of one gadget."""

    def __init__(self, gadget: TwoClusterGadget) -> None:
        self.gadget = gadget
        self.model = gadget.model
        self.scale = simplified(gadget.scale)
        self._totals: list[dict[str, Tally]] = []  # by level and procedure
        self._start = cache(self.model.start)
        self._move_tally = cache(self._new_move_tally)
        check_turns(self.model)

    def tally(self, step: Step, level: int) -> Tally:
        """Of a step that a procedure on that level makes."""
        if isinstance(step, Move):
            return self._move_tally(step, level)
        called = level + step.level
        for own in range(len(self._totals), called + 1):
            self._totals.append({name: self._total(name, own) for name in self.model.procedures})
        return self._totals[called][step.procedure] if called >= 0 else Tally()

    def steps(self, name: str, level: int, before: Tally) -> Iterator[tuple[Step, Place, Tally]]:
        """Each with the tally before it."""
        for step, place in self.model.schedule.body(name, level):
            yield step, place, before
            before = before.plus(self.tally(step, level))

    def numbered(self, gadgets: int, number: int) -> Push | None:
        """Go down the calls that hold the move."""
        step: Step = Call(self.model.entry, 0)
        level = gadgets - 1
        before = Tally()
        if number > self.tally(step, level).moves:
            return None
        while isinstance(step, Call):
            level += step.level
            body = self.steps(step.procedure, level, before)
            begun = [(each, place, tally) for each, place, tally in body if tally.moves < number]
            step, place, before = begun[-1]
        return self._push(step, place, level, _Arrival(gadgets, before))

    def tightest(self, last: int) -> list[tuple[Push, Margin]]:
        """For each move of the schedule, the least margin that any m up to ``last`` gives it.

        It falls or rises with z, and then with H. So of the calls of a procedure on one level,
        those with the extreme z, and among them the extreme H, stand for all.
        """
        calls: defaultdict[int, dict[str, list[_Arrival]]] = defaultdict(dict)  # by level
        least: dict[Place, _Occasion] = {}
        for level in reversed(range(last)):
            calls[level].setdefault(self.model.entry, []).append(_Arrival(level + 1, Tally()))
            for name, arrivals in calls.pop(level).items():
                for gadgets, begin in _extremes(arrivals):
                    for step, place, before in self.steps(name, level, begin):
                        arrival = _Arrival(gadgets, before)
                        if isinstance(step, Call):
                            calls[level + step.level].setdefault(step.procedure, []).append(arrival)
                        else:
                            found = _Occasion(
                                self._margin(step, level, before), arrival, level, step
                            )
                            least[place] = min(found, least.get(place, found))
        rank = {name: number for number, name in enumerate(self.model.procedures)}
        tightest = []
        for place in sorted(least, key=lambda place: (rank[place.procedure], place)):
            margin, arrival, level, move = least[place]
            tightest.append((self._push(move, place, level, arrival), margin))
        return tightest

    def _total(self, name: str, level: int) -> Tally:
        tallies = (self.tally(step, level) for step, _ in self.model.schedule.body(name, level))
        return Tally._make(map(sum, zip(Tally(), *tallies, strict=True)))

    def _new_move_tally(self, move: Move, level: int) -> Tally:
        point = move.point.up(level)
        if point.level < 0:  # no run makes this move
            return Tally()
        sign = 1 if move.to == self.model.first_cluster else -1
        w, t = self.gadget.coordinates[point.name]
        size = self.scale**point.level
        bit = point.level * len(self.model.points) + self.model.points.index(point.name)
        return Tally(z=sign * w * size, h=-sign * w * t * size**2, moves=1, members=sign << bit)

    def _margin(self, move: Move, level: int, before: Tally) -> Margin:
        change = self._move_tally(move, level)
        push = 2 * change.h + change.z * (2 * before.z + change.z)  # the change of 2H + z²
        size = self.scale ** (level + move.point.level)
        tie_break = 0 if push else change.h * (2 * before.h + change.h)
        return Margin(Fraction(push, size**2), tie_break)

    def _push(self, move: Move, place: Place, level: int, arrival: _Arrival) -> Push:
        first = self.model.first_cluster
        start = self._start(arrival.gadgets)  # its points come in the order of their bits
        members = sum(1 << bit for bit, cluster in enumerate(start.values()) if cluster == first)
        members += arrival.before.members
        inside = tuple(point for bit, point in enumerate(start) if members & (1 << bit))
        outside = tuple(point for bit, point in enumerate(start) if not members & (1 << bit))
        inwards = move.to == first
        return Push(
            point=move.point.up(level),
            source=outside if inwards else inside,
            target=inside if inwards else outside,
            move=move,
            place=place,
            first_gadgets=arrival.gadgets,
            number=arrival.before.moves + 1,
            inwards=inwards,
        )


def _extremes(arrivals: list[_Arrival]) -> list[_Arrival]:
    """Those with the least and the greatest z, each with the least and the greatest H."""

    def corner(z_sign: int, h_sign: int) -> _Arrival:
        return min(arrivals, key=lambda a: (z_sign * a.before.z, h_sign * a.before.h, a))

    return list(dict.fromkeys(corner(z_sign, h_sign) for z_sign in (1, -1) for h_sign in (1, -1)))


@lru_cache(maxsize=16)
def bare_runs(model: TwoClusters) -> Runs:
    """For what does not depend on the values."""
    return Runs(Gadget(model, Fraction(1), (0,) * len(model.variables)))


def ample_gadgets(model: TwoClusters) -> int:
    """Each move of the schedule that is ever made is made with so many levels or fewer."""
    schedule = model.schedule
    up_to_a_regular_level = schedule.last_base_level + 2
    # So far below the top, each procedure has run; and from there, a call reaches each base case.
    return up_to_a_regular_level + max(schedule.recurring.values()) + schedule.call_depth


@lru_cache(maxsize=16)
def first_pushes(model: TwoClusters) -> tuple[Push, ...]:
    """Each move of the schedule, where it is first made."""
    return tuple(push for push, _ in bare_runs(model).tightest(ample_gadgets(model)))


def named_push(model: TwoClusters, name: str) -> Push | None:
    match = _NAME.fullmatch(name)
    if not match or int(match["gadgets"]) > limits.GADGETS:
        return None
    return bare_runs(model).numbered(int(match["gadgets"]), int(match["move"]))


def conditions(model: TwoClusters, scale: Fraction, pushes: Sequence[Transfer]) -> list[Condition]:
    """|z' - T| > |z - T|, in the steps and thresholds."""

    def at_scale(terms: _Terms) -> tuple[Form, Fraction]:
        form: dict[str, Number] = dict.fromkeys(model.variables, 0)
        for variable, sign in terms:
            form[variable.name] += sign * simplified(scale) ** variable.level
        return primitive(form.values())

    def condition(push: Transfer) -> Condition:
        (u, u_factor), (v, v_factor) = map(at_scale, _offsets(model, push))
        return Condition(u, v, (v_factor / u_factor) ** 2)

    return list(map(condition, pushes))


def symbolic_variable(model: TwoClusters, variable: Ref) -> SymbolicForm:
    copy = scale_to_the(variable.level)
    return tuple(copy if name == variable.name else 0 for name in model.variables)


def symbolic_condition(model: TwoClusters, push: Transfer) -> SymbolicCondition:
    u, v = (
        combination([(sign, symbolic_variable(model, variable)) for variable, sign in terms])
        for terms in _offsets(model, push)
    )
    return SymbolicCondition(u, v, Fraction(1))


def _entered(model: Repeating, push: Push) -> Iterator[tuple[Ref, int]]:
    """The points whose steps make up z before the move, each with its sign."""
    inside = set(push.target if push.inwards else push.source)
    for point in model.points_on(range(push.first_gadgets)):
        began_inside = model.usual_start(point) == Ref(model.gadget.clusters[0])
        if sign := (point in inside) - began_inside:
            yield point, sign


def _offsets(model: TwoClusters, push: Transfer) -> tuple[_Terms, _Terms]:
    """z' - T, which is the push's u, and z - T, which is its v."""
    assert isinstance(push, Push)
    name, level = push.point
    before = [(Ref(f"w_{point.name}", point.level), sign) for point, sign in _entered(model, push)]
    before.append((Ref(f"t_{name}", level), -1))
    return [*before, (Ref(f"w_{name}", level), 1 if push.inwards else -1)], before
