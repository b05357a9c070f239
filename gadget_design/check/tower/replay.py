"""The witness for towers, whose runs are far too long to make move by move.

``replayer`` finds the moves that differ, once for all gadgets of a model. Each level's gains are
then computed from its own positions. Nothing here uses the proof or its inequalities, and how far
it goes comes from the model's text alone.

On the line, a long list of gadgets of one model and scale shares more: each move's two offsets, as
linear forms in the values. Those of most levels then turn out to be the same.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import add, mul
from typing import NamedTuple

from gadget_design.check.tower.replayer import Points, Replayed, Replayer
from gadget_design.model.gadget import Gadget, TowerGadget
from gadget_design.model.steps import Call
from gadget_design.model.tower import Tower
from gadget_design.progress import report

LEAST_GADGETS = 32
MOST_GADGETS = 150
MAX_WORK = 1_000_000


def last_gadgets(model: Tower) -> int:
    """A rule of thumb, on which no proof rests: well past every height that the model names."""
    depths = {model.entry: 0}
    names = [model.entry]
    for name in names:
        for procedures in (model.procedures, *model.base_cases.values()):
            for step in procedures.get(name, ()):
                if isinstance(step, Call) and step.procedure not in depths:
                    depths[step.procedure] = depths[name] - step.level
                    names.append(step.procedure)
    refs = [ref for placement in model.schedule.placements for ref in placement]
    refs += [*model.top_start, *model.top_start.values(), *model.gadget.start.values()]
    farthest = max(abs(ref.level) for ref in refs)
    heights = model.schedule.last_base_level + model.own_lowest + model.own_top + 2 * farthest
    return min(MOST_GADGETS, max(LEAST_GADGETS, max(depths.values()) + 2 * heights + 4))


def replay_all(gadget: TowerGadget) -> Iterator[tuple[int, int | None]]:
    """Each m in turn with its number of moves, until one fails and has None, or work runs out."""
    model = gadget.model
    last = min(last_gadgets(model), model.most_gadgets(gadget.scale))
    replayer = _replayer(model.skeleton, MAX_WORK)
    costs = _costs(gadget, last, replayer)
    for gadgets in range(model.least_gadgets, last + 1):
        report(f"replaying m = {gadgets} of {last}")
        if (run := replayer.run(gadgets)) is None:
            return
        if run.length is None or not costs.all_improve(run):
            yield gadgets, None
            return
        yield gadgets, run.length


class _Costs:
    """In whole numbers: all positions are multiplied by a common denominator."""

    def __init__(self, gadget: TowerGadget, last: int, replayer: Replayer) -> None:
        self.gadget = gadget
        self.replayer = replayer
        self.foresight = int(gadget.model.method.name != "lloyd")
        matrix = gadget.step.matrix
        self.denominator = math.lcm(*(x.denominator for row in matrix for x in row))
        self.matrix = [[int(x * self.denominator) for x in row] for row in matrix]
        unit = self.denominator**last
        self.translation = [unit * int(x) for x in gadget.step.translation]
        # By name: its position, and that position mapped once, twice, ...
        self.images = {name: [[unit * x for x in xs]] for name, xs in gadget.coordinates.items()}
        self.masses: dict[Points, tuple[int, list[int]]] = {}
        self.top = 0

    def offsets(self, run: Replayed) -> Iterator[tuple[int, int]]:
        """On the line: of each move, the two numbers whose squares ``all_improve`` compares."""
        self._go_to(run)
        for point, *clusters in run.new_moves:
            weight, (x,) = self._mass(point)
            (size, (total,)), (other_size, (other_total,)) = map(self._mass, clusters)
            yield size * x - weight * total, other_size * x - weight * other_total

    def divisors(self, source: Points, target: Points) -> tuple[int, int]:
        size, other_size = self._mass(source)[0], self._mass(target)[0]
        return size * (size - self.foresight), other_size * (other_size + self.foresight)

    def _go_to(self, run: Replayed) -> None:
        if self.gadget.model.own_top:  # then a bit stands for another position in each instance
            self.masses.clear()
            self.top = run.top

    def all_improve(self, run: Replayed) -> bool:
        self._go_to(run)
        masses, foresight = self.masses, self.foresight
        for point, source, target in run.new_moves:
            weight, copies = masses.get(point) or self._mass(point)
            size, total = masses.get(source) or self._mass(source)
            other_size, other_total = masses.get(target) or self._mass(target)
            saved = spent = 0  # both times the square of the weight
            for x, of_source, of_target in zip(copies, total, other_total, strict=False):
                saved += (size * x - weight * of_source) ** 2
                spent += (other_size * x - weight * of_target) ** 2
            leaving = size * (size - foresight)
            joining = other_size * (other_size + foresight)
            if saved * joining <= spent * leaving:
                return False
        return True

    def _mass(self, members: Points) -> tuple[int, list[int]]:
        """Their weight, and their sum."""
        if members not in self.masses:
            number = members.bit_length() - 1
            if rest := members ^ (1 << number):
                (size, total), (weight, x) = self._mass(rest), self._mass(1 << number)
                self.masses[members] = size + weight, list(map(add, total, x))
            else:
                name, steps, weight = self.replayer.place(number, self.top)
                self.masses[members] = weight, [weight * x for x in self._image(name, steps)]
        return self.masses[members]

    def _image(self, name: str, steps: int) -> list[int]:
        images = self.images[name]
        while len(images) <= steps:
            rows = zip(self.matrix, self.translation, strict=True)
            images.append(
                [sum(map(mul, row, images[-1])) // self.denominator + t for row, t in rows]
            )
        return images[steps]


class _Offsets(NamedTuple):
    """The move improves if joining · (of_source·values)² > leaving · (of_target·values)²."""

    of_source: tuple[int, ...]
    of_target: tuple[int, ...]
    leaving: int
    joining: int


class _Forms:
    """For all gadgets of a model on the line, at one scale."""

    def __init__(self, model: Tower, scale: Fraction, last: int, replayer: Replayer) -> None:
        self.uses = 0
        self.model, self.scale, self.last, self.replayer = model, scale, last, replayer
        self.by_top: dict[int, list[_Offsets]] = {}  # those that no lower instance has
        self.seen: set[_Offsets] = set()

    @cached_property
    def columns(self) -> list[_Costs]:
        """The offsets are linear, so each unit vector gives one coefficient of them."""
        size = len(self.model.variables)
        vectors = (tuple(int(k == own) for k in range(size)) for own in range(size))
        return [
            _Costs(Gadget(self.model, self.scale, x), self.last, self.replayer) for x in vectors
        ]

    def new_in(self, run: Replayed) -> list[_Offsets]:
        with self.replayer.lock:
            if run.top not in self.by_top:
                by_move = zip(*(column.offsets(run) for column in self.columns), strict=True)
                found = set(map(self._reduced, run.new_moves, by_move))
                self.by_top[run.top] = list(found - self.seen)
                self.seen |= found
            return self.by_top[run.top]

    def _reduced(
        self, move: tuple[Points, Points, Points], pairs: Iterable[tuple[int, int]]
    ) -> _Offsets:
        of_source, of_target = zip(*pairs, strict=True)
        factor = math.gcd(*of_source, *of_target) or 1
        factor *= -1 if next(filter(None, of_source), 0) < 0 else 1
        forms = (tuple(c // factor for c in form) for form in (of_source, of_target))
        return _Offsets(next(forms), next(forms), *self.columns[0].divisors(*move[1:]))


class _ByForms(NamedTuple):
    forms: _Forms
    values: tuple[int, ...]

    def all_improve(self, run: Replayed) -> bool:
        for of_source, of_target, leaving, joining in self.forms.new_in(run):
            saved = sum(map(mul, of_source, self.values)) ** 2
            spent = sum(map(mul, of_target, self.values)) ** 2
            if saved * joining <= spent * leaving:
                return False
        return True


def _costs(gadget: TowerGadget, last: int, replayer: Replayer) -> _Costs | _ByForms:
    if gadget.model.dimension == 1:
        forms = _forms(gadget.model.anonymous, gadget.scale, last, replayer)
        forms.uses += 1
        if forms.uses > len(gadget.values):  # by then, working them out pays
            return _ByForms(forms, gadget.values)
    return _Costs(gadget, last, replayer)


_forms = lru_cache(maxsize=2)(_Forms)


@lru_cache(maxsize=2)
def _replayer(model: Tower, most_work: int) -> Replayer:
    return Replayer(model, most_work)
