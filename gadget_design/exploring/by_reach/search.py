"""What the search by reach tries next, and what it keeps.

It begins in the smallest space of a *ladder*, where geometries are cheap to compare. The larger
spaces, or higher *rungs*, open one by one, and take over the best finds of the rung below.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any, NamedTuple

from gadget_design.exploring.by_reach.climb import Task, climb
from gadget_design.exploring.by_reach.extract import extract
from gadget_design.exploring.by_reach.finds import Find, pareto, read_find
from gadget_design.exploring.by_reach.model import constructions
from gadget_design.exploring.by_reach.space import Space
from gadget_design.exploring.records.realise import realise
from gadget_design.exploring.records.trade_offs import LEAST_GROWTH, records, size
from gadget_design.exploring.search import Search, one_of
from gadget_design.model.solution import Solution
from gadget_design.model.tower import Tower

ELITE = 8
CLIMBS_PER_RUNG = 160
# The shares of the climbs. The rest go on with one of the best finds.
FRESH_SHARE, LIFT_SHARE, SIMPLIFY_SHARE = 0.65, 0.07, 0.04
HIGHEST_FRESH_RUNG = 2  # further up, random states are too unlikely to fit together


class _Option(NamedTuple):
    """A model that may become a record."""

    growth: float  # as far as it counts
    model: Tower
    scale: float

    def rank(self) -> tuple[float, int, int]:
        steps = len(list(self.model.schedule.steps()))
        return -self.growth, size(self.model), steps


class ByReach(Search[Task, Find]):
    """It keeps an *elite* of each rung, and the *front* of those with no simpler equal."""

    format = 1
    score = staticmethod(climb)

    def __init__(self, space: Space, growth: float | None) -> None:
        """More than ``growth`` is worth nothing, so that the simplest schedule wins."""
        self.ladder = space.ladder()
        self.growth = growth
        self.kept = {"elite": [], "front": []}
        self.name = f"p{space.points}-c{space.clusters}-r{space.down}-{space.up}-d{space.depth}"
        if growth:
            self.name += f"-g{growth}"
        self.settings = {"space": asdict(space), "growth": growth}
        self.options = {
            "points": space.points,
            "clusters": space.clusters,
            "reach": f"{-space.down}..{space.up}",
            "depth": space.depth,
            "growth": growth,
        }

    def _elite(self, rung: int) -> list[Find]:
        return [find for find in self.kept["elite"] if find.rung == rung]

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        ladder, enough = self.ladder, self.growth
        choice = draw.random()
        fresh = choice > 1 - FRESH_SHARE
        highest = min(len(ladder) - 1, number // CLIMBS_PER_RUNG)
        if fresh:
            highest = min(highest, HIGHEST_FRESH_RUNG)
        rung = highest if draw.random() < 0.75 else draw.randint(0, highest)
        space = ladder[rung]
        elite, below = self._elite(rung), self._elite(rung - 1)
        if choice < SIMPLIFY_SHARE and self.kept["front"]:
            return self._simplifying(seed, draw)
        if fresh or not (elite or below):
            to_beat = min(elite[0].growth, enough or math.inf) if elite else 0.0
            return Task(space, rung, number, seed, None, enough, to_beat=to_beat)
        if below and (choice < SIMPLIFY_SHARE + LIFT_SHARE or not elite):
            find = one_of(below, draw)
            lifted = space.lift(find.candidate, ladder[rung - 1])
            return Task(space, rung, find.family, seed, lifted, enough)
        find = one_of(elite, draw)
        # A large schedule cannot recover from a jump within one climb.
        jump = find.procedures < 80 and draw.random() < 0.25
        return Task(space, rung, find.family, seed, find.candidate, enough, jump)

    def _simplifying(self, seed: str, draw: random.Random) -> Task:
        """A climb to fewer procedures, which may give up a little growth for them."""
        find = draw.choice(self.kept["front"])
        enough = self.growth or find.growth * draw.choice((1, draw.uniform(0.93, 1)))
        return Task(self.ladder[find.rung], find.rung, find.family, seed, find.candidate, enough)

    def keep(self, finds: list[Find]) -> None:
        """Of equal finds the later stays, so that a search can drift along a plateau."""
        newest_first = finds[::-1]
        self.kept["front"] = pareto(newest_first + self.kept["front"])
        ranked = newest_first + self.kept["elite"]
        ranked.sort(key=lambda find: find.fitness(self.growth), reverse=True)
        self.kept["elite"] = []
        for find in ranked:
            others = self._elite(find.rung)
            if len(others) < ELITE and not any(map(find.is_like, others)):
                self.kept["elite"].append(find)

    def standing(self, candidates: int) -> str | None:
        if not self.kept["front"]:
            return None
        best = self.kept["front"][0]
        base = best.growth ** (1 / self.ladder[0].points)
        return f"best so far, not yet proved: base {base:.4f}, {best.procedures} procedures"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        options = sorted(self._options(), key=_Option.rank)
        ranked = ((option.model, option.scale) for option in options)
        return records(ranked, lambda model, scale: realise(model, scale, seconds()), self.growth)

    def _options(self) -> Iterator[_Option]:
        for find in dict.fromkeys(self.kept["front"] + self.kept["elite"]):
            draft = extract(self.ladder[find.rung], find.candidate)
            if draft is None:
                continue
            growth = min(round(draft.growth, 4), self.growth or math.inf)
            if growth >= (self.growth or LEAST_GROWTH):
                for model in constructions(draft):
                    yield _Option(growth, model, find.candidate.scale)

    def written(self, find: Find) -> object:
        return vars(find) | {"candidate": vars(find.candidate)}

    def read(self, name: str, written: Any) -> Find:
        return read_find(written, self.ladder)
