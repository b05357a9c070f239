"""What the search by reach tries next, and what it keeps.

It begins in the smallest space of a *ladder*, where geometries are cheap to compare. The larger
spaces, or higher *rungs*, open one by one, and take over the best finds of the rung below.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from gadget_design.exploring.by_reach.climb import Task, climb
from gadget_design.exploring.by_reach.extract import extract
from gadget_design.exploring.by_reach.finds import Find, pareto, read_find
from gadget_design.exploring.by_reach.model import constructions
from gadget_design.exploring.by_reach.space import Space
from gadget_design.exploring.records.realise import realise
from gadget_design.exploring.records.trade_offs import records, size
from gadget_design.exploring.search import Search, one_of
from gadget_design.model.solution import Solution

ELITE = 8
CLIMBS_PER_RUNG = 160
# The shares of the climbs. The rest go on with one of the best finds.
FRESH_SHARE, LIFT_SHARE, SIMPLIFY_SHARE = 0.65, 0.07, 0.04
HIGHEST_FRESH_RUNG = 2  # further up, random states are too unlikely to fit together


class ByReach(Search[Task, Find]):
    """It keeps an *elite* of each rung, and the *front* of those with no simpler equal."""

    format = 1
    score = staticmethod(climb)

    def __init__(self, space: Space, growth: float | None) -> None:
        """More than ``growth`` is worth nothing, so that the simplest schedule wins."""
        self.ladder, self.growth, self.kept = space.ladder(), growth, {"elite": [], "front": []}
        points, clusters, down, up, depth = asdict(space).values()
        self.name = f"p{points}-c{clusters}-r{down}-{up}-d{depth}" + (
            f"-g{growth}" if growth else ""
        )
        self.settings = {"space": asdict(space), "growth": growth}
        shape = {"points": points, "clusters": clusters}
        self.options = shape | {"reach": f"{-down}..{up}", "depth": depth, "growth": growth}

    def _elite(self, rung: int) -> list[Find]:
        return [find for find in self.kept["elite"] if find.rung == rung]

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        ladder, enough, kind = self.ladder, self.growth, draw.random()
        highest = min(len(ladder) - 1, number // CLIMBS_PER_RUNG)
        if kind > 1 - FRESH_SHARE:
            highest = min(highest, HIGHEST_FRESH_RUNG)
        rung = highest if draw.random() < 0.75 else draw.randint(0, highest)
        space, elite, below = ladder[rung], self._elite(rung), self._elite(rung - 1)
        if kind < SIMPLIFY_SHARE and self.kept["front"]:
            find = draw.choice(self.kept["front"])
            less = enough or find.growth * draw.choice((1, draw.uniform(0.93, 1)))
            return Task(ladder[find.rung], find.rung, find.family, seed, find.candidate, less)
        if kind > 1 - FRESH_SHARE or not (elite or below):
            to_beat = min(elite[0].growth, enough or math.inf) if elite else 0.0
            return Task(space, rung, number, seed, None, enough, to_beat=to_beat)
        if below and (kind < SIMPLIFY_SHARE + LIFT_SHARE or not elite):
            find = one_of(below, draw)
            lifted = space.lift(find.candidate, ladder[rung - 1])
            return Task(space, rung, find.family, seed, lifted, enough)
        find = one_of(elite, draw)
        # A large schedule cannot recover from a jump within one climb.
        jump = find.procedures < 80 and draw.random() < 0.25
        return Task(space, rung, find.family, seed, find.candidate, enough, jump)

    def keep(self, finds: list[Find]) -> None:
        """Of equal finds the later stays, so that a search can drift along a plateau."""
        finds, kept = finds[::-1], self.kept
        ranked = sorted(finds + kept["elite"], key=lambda f: f.fitness(self.growth), reverse=True)
        kept["elite"], kept["front"] = [], pareto(finds + kept["front"])
        for find in ranked:
            others = self._elite(find.rung)
            if len(others) < ELITE and not any(map(find.is_like, others)):
                kept["elite"].append(find)

    def standing(self, candidates: int) -> str | None:
        for best in self.kept["front"][:1]:
            base = best.growth ** (1 / self.ladder[0].points)
            return f"best so far, not yet proved: base {base:.4f}, {best.procedures} procedures"
        return None

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        options = []
        for find in dict.fromkeys(self.kept["front"] + self.kept["elite"]):
            if draft := extract(self.ladder[find.rung], find.candidate):
                strength = min(round(draft.growth, 4), self.growth or math.inf)
                if strength >= (self.growth or 1.1):
                    options += [(strength, m, find.candidate.scale) for m in constructions(draft)]
        options.sort(
            key=lambda each: (-each[0], size(each[1]), sum(1 for _ in each[1].schedule.steps()))
        )
        ranked = (option[1:] for option in options)
        return records(ranked, lambda model, scale: realise(model, scale, seconds()), self.growth)

    def written(self, find: Find) -> object:
        return vars(find) | {"candidate": vars(find.candidate)}

    def read(self, name: str, written: Any) -> Find:
        return read_find(written, self.ladder)
