"""The witness for towers, whose runs are far too long to make move by move.

``replayer`` finds the moves that differ, once for all gadgets of a model. Each level's gains are
then computed from its own positions. Nothing here uses the proof or its inequalities, and how far
it goes comes from the model's text alone.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from operator import add, mul

from gadget_design.check.tower.replayer import Points, Replayed, Replayer
from gadget_design.model.gadget import TowerGadget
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
    costs = _Costs(gadget, last, replayer)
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

    def all_improve(self, run: Replayed) -> bool:
        if self.gadget.model.own_top:  # then a bit stands for another position in each instance
            self.masses.clear()
            self.top = run.top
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


@lru_cache(maxsize=2)
def _replayer(model: Tower, most_work: int) -> Replayer:
    return Replayer(model, most_work)
