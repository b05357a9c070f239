"""The search for forced runs on the line, where each schedule is decided exactly at each scale.

The cases come in a fixed order. A refutation uses only moves and rivals among regular levels, so
no choice of ends can save that schedule.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from gadget_design.check.certificate import Certificate
from gadget_design.check.tower.checks import required
from gadget_design.exploring.forced.bit_schedule import PATTERNS, every_schedule
from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.finds import Wanted
from gadget_design.exploring.forced.model import swing_model
from gadget_design.exploring.forced.pairing import pairings
from gadget_design.exploring.search import Search
from gadget_design.model.errors import UndecidedError
from gadget_design.model.method import METHODS
from gadget_design.model.numbers import bounded
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower
from gadget_design.solving.api import solve
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import RealSearch

BITS = 5
# Each a count of clusters, and of bits that may repeat another's pair.
SHAPES = ((3, 0), (2, 1))
SCALES = tuple(map(Fraction, (3, -3, 2, -2, 6, -6)))
ANCHOR_WEIGHTS = (1, 2, 4)
_BOX = (-(10**6), 10**6)


class Trial(NamedTuple):
    """One of the cases: a design at a scale."""

    number: int
    design: Design
    scale: Fraction

    @property
    def model(self) -> Tower:
        ends = Ends(lowest=1, moving=2**BITS - 1, leaf_weights=self.design.anchor_weights)
        return swing_model(self.design, ends)


def refuted_without_ends(model: Tower, scale: Fraction) -> Certificate | None:
    """By moves and rivals among regular levels alone. None says nothing."""
    problem = Problem(model, scale, model.domain)
    problem.requirements.add(required(model, model.reach.span).values())
    regular = {
        number
        for number, each in enumerate(problem.requirements.transfers)
        if len(each.source) > 1
        and all(point.name in model.gadget.points for point in each.source + each.target)
    }
    question = RealSearch(problem)
    try:
        found = question.run(regular)
        return None if isinstance(found, tuple) else question.certificate(found)
    except UndecidedError:
        return None


class ForcedOnTheLine(Search[Trial, int]):
    """It keeps the numbers of the cases that stay *open*."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self.kept = {"open": []}
        self.name = wanted.name
        self.settings = wanted._asdict()
        self.options = {"forced": True} | self.settings

    @cached_property
    def cases(self) -> list[Trial]:
        """Every schedule at one weight and scale, and then at the next."""
        cases: list[Trial] = []
        for weight, scale, design in product(ANCHOR_WEIGHTS, SCALES, self._designs()):
            weighted = replace(design, weights=(weight,) * design.clusters + (1,) * BITS)
            if weighted.points <= (self.wanted.points or math.inf):
                cases.append(Trial(len(cases), weighted, scale))
        return cases

    def _designs(self) -> Iterator[Design]:
        method = METHODS[self.wanted.method]
        for clusters, repeats in SHAPES:
            if self.wanted.clusters not in (None, clusters):
                continue
            weights = (1,) * (clusters + BITS)
            for schedule in every_schedule(BITS, PATTERNS[0]):
                for pairs in pairings(schedule, clusters, repeats):
                    design = Design(1, method, schedule, pairs, weights, mirrored=False, x=())
                    if design.may_work():
                        yield from _every_start(design)

    def propose(self, number: int, seed: str, draw: random.Random) -> Trial | None:
        return self.cases[number] if number < len(self.cases) else None

    @staticmethod
    def score(task: Trial) -> tuple[int, list[int]]:
        return 1, [] if refuted_without_ends(task.model, task.scale) else [task.number]

    def keep(self, finds: list[int]) -> None:
        self.kept["open"] += finds

    def standing(self, candidates: int) -> str:
        undecided = len(self.kept["open"])
        return (
            f"{candidates - undecided:,} of {len(self.cases):,} cases are certified impossible, "
            f"and {undecided:,} of those tried are not"
        )

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        for case in (self.cases[number] for number in self.kept["open"]):
            model = replace(case.model, name="forced-line")
            if solution := solve(model, case.scale, _BOX, time_limit=seconds()).solution:
                yield solution
                return

    def written(self, find: int) -> object:
        return find

    def read(self, name: str, written: Any) -> int:
        return bounded(written, name, 0, len(self.cases) - 1)


def _every_start(design: Design) -> Iterator[Design]:
    """Each bit may begin in either of its clusters."""
    for pairs in product(*((pair, pair[::-1]) for pair in design.pairs)):
        yield replace(design, pairs=pairs)
