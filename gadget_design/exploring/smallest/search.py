"""The census as a search of the one loop: workers list plans, and what survives is decided here.

Tasks are numbered through all sizes, and no generation mixes two. So the same checkpoint serves for
any number of steps, and the count of candidates tells how far the census has come.
"""

import math
import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from gadget_design.check.census.conflicts import SIGNS, Beyond, Conflict
from gadget_design.check.census.plan_class import MOST_STEPS, PlanClass, ShortPlan
from gadget_design.check.repeating.growth import growth
from gadget_design.exploring.search import Search
from gadget_design.exploring.smallest.blocks import Block, blocks
from gadget_design.exploring.smallest.completing import EFFORTS, Unrefuted, completed
from gadget_design.exploring.smallest.kernel import Longs, new_room, survivors
from gadget_design.exploring.smallest.refuting import Moves, Refuter
from gadget_design.model.numbers import bounded, counted
from gadget_design.model.solution import Solution
from gadget_design.progress import report, stage, tracked
from gadget_design.stopping import check_deadline

BATCH = 16


class Task(NamedTuple):
    plans: PlanClass
    block: Block
    conflicts: list[Longs]  # for s > 1, and for s < -1


class Survivor(NamedTuple):
    """A plan that the compiled loop could not refute."""

    plan: ShortPlan
    moves: Moves


class Learnt(NamedTuple):
    steps: int  # of the plan that needed it
    conflict: Conflict


class CensusSearch(Search[Task, Any]):
    """It keeps ``conflicts``, each a ``Learnt``, and the plans that are ``unrefuted``."""

    format = 5

    def __init__(self, plans: PlanClass) -> None:
        self.plans = plans
        self.name = f"census-{plans.name}"
        self.settings = self.options = plans.to_table()
        self.kept = {"conflicts": [], "unrefuted": []}
        self.steps = 0  # the size that is being decided
        self._pieces: list[Block | None] = []  # of the sizes up to ``_listed``
        self._listed = 0
        self._refuter = cache(partial(Refuter, plans))
        self._learnt = 0  # how many of the conflicts the refuters know
        self._tables: list[Longs] = []

    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        while self._listed < self.steps:
            report("listing the calls")
            pieces = [p for block in blocks(self.plans, self._listed + 1) for p in block.pieces()]
            self._pieces += [*pieces, *[None] * (-len(pieces) % BATCH)]
            self._listed += 1
        if number % BATCH == 0:
            self._learn()
            self._tables = [self._refuter(Beyond(sign)).table() for sign in SIGNS]
        block = self._pieces[number] if number < len(self._pieces) else None
        return block and Task(self.plans, block, self._tables)

    @staticmethod
    def score(task: Task) -> tuple[int, list[Survivor]]:
        plans, block, (above, below) = task
        room = new_room(block.procedures, plans.points, plans.span, plans.depth)
        tried, numbers = survivors(block, plans.span, room, above, below)
        found, at = [], 0
        while at < len(numbers):
            *rows, count = numbers[at : at + 6]
            at += 6 + count
            found.append(Survivor(block.plan(plans, rows), frozenset(numbers[at - count : at])))
        return tried, found

    def keep(self, finds: list[Survivor]) -> None:
        """If this is cut short, doing it again finds the same, and what was proved is not lost."""
        plans_with: dict[Moves, list[ShortPlan]] = {}
        for plan, moves in finds:
            plans_with.setdefault(moves, []).append(plan)
        unrefuted = {each.plan: each for each in self.kept["unrefuted"]}
        for moves in tracked(sorted(plans_with, key=len), "refuting sets of moves"):
            signs = [sign for sign in SIGNS if not self._refutes(Beyond(sign), moves)]
            for plan in plans_with[moves] if signs else ():
                # A run needs s² ≥ its growth. A round bound lets plans share their conflicts.
                bound = max(
                    Fraction(1), Fraction(math.isqrt(math.ceil(400 * plan.growth()) - 1), 20)
                )
                ranges = [Beyond(sign, bound) for sign in signs]
                if left := [self._refuter(r) for r in ranges if not self._refutes(r, moves)]:
                    scales = [scale for each in left for scale in each.promising_scales(moves)]
                    scales.sort(key=lambda scale: scale.denominator)
                    unrefuted[str(plan)] = Unrefuted(self.steps, str(plan), tuple(scales))
        self.kept["unrefuted"] = list(unrefuted.values())

    def _refutes(self, scales: Beyond, moves: Moves) -> bool:
        check_deadline()
        refuter = self._refuter(scales)
        if refuter.knows(moves):
            return True
        if refuter.may_work(moves) or (conflict := refuter.conflict_in(moves)) is None:
            return False
        self.kept["conflicts"].append(Learnt(self.steps, conflict))
        self._learn()
        return True

    def _learn(self) -> None:
        for _, conflict in self.kept["conflicts"][self._learnt :]:
            check_deadline()
            self._refuter(conflict.scales).learn(conflict)
            self._learnt += 1

    def standing(self, candidates: int) -> str | None:
        conflicts, unrefuted = map(len, self.kept.values())
        standing = f"{counted(conflicts, 'conflict')}, {counted(unrefuted, 'plan')} unrefuted"
        return standing if candidates else None

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        """The fastest runs come first, and each plan has a quick try before any has a long one."""
        unrefuted = self.kept["unrefuted"]
        waiting = [n for n, each in enumerate(unrefuted) if each.steps == self.steps]
        waiting.sort(key=lambda n: -growth(unrefuted[n].as_model(self.plans)).growth)
        for effort in EFFORTS:
            waiting = [number for number in waiting if not unrefuted[number].solution]
            for done, number in enumerate(waiting, 1):
                with stage(f"completing plan {done:,} of {len(waiting):,}"):
                    solution = completed(self.plans, unrefuted[number], effort, seconds)
                if solution:
                    unrefuted[number] = unrefuted[number]._replace(solution=solution)
                    yield solution

    def written(self, find: Learnt | Unrefuted) -> object:
        return [find.steps, (find.conflict if isinstance(find, Learnt) else find).to_table()]

    def read(self, name: str, written: Any) -> Learnt | Unrefuted:
        steps, table = written
        steps = bounded(steps, name, 1, MOST_STEPS)
        if name == "conflicts":
            return Learnt(steps, Conflict.read(table, self.plans, name))
        return Unrefuted.read(steps, table, self.plans)
