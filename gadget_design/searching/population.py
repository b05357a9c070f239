"""What a search has found so far. The order in which finds are added is all that shapes it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from gadget_design.searching.space import Candidate, Space

ELITE = 8


@dataclass(frozen=True)
class Settings:
    """All that the course of a search depends on."""

    space: Space
    seed: int
    batch: int  # climbs in a generation
    growth: float | None  # more than this is worth nothing, so the simplest schedule wins


@dataclass(frozen=True)
class Find:
    candidate: Candidate
    rung: int  # of the space's ladder
    family: int  # the climb that chose the geometry
    growth: float  # estimated
    procedures: int  # before equal ones are merged

    def fitness(self, enough: float | None) -> tuple[float, int, int]:
        return min(self.growth, enough or math.inf), -self.procedures, -len(self.candidate.stops)


@dataclass
class Population:
    settings: Settings
    generation: int = 0
    candidates: int = 0
    elite: list[Find] = field(default_factory=list)  # per rung, the best of the best families
    front: list[Find] = field(default_factory=list)  # none has more growth with fewer procedures

    def on_rung(self, rung: int) -> list[Find]:
        return [find for find in self.elite if find.rung == rung]

    def add(self, finds: Iterable[Find]) -> None:
        """Of equal finds the later stays, so that a search can drift along a plateau."""
        finds = list(finds)[::-1]
        enough = self.settings.growth
        ranked = sorted(finds + self.elite, key=lambda find: find.fitness(enough), reverse=True)
        self.elite = []
        for find in ranked:
            rivals = self.on_rung(find.rung)
            if len(rivals) < ELITE and not any(_alike(find, rival) for rival in rivals):
                self.elite.append(find)
        self.front = pareto(finds + self.front)


def _alike(first: Find, second: Find) -> bool:
    same_figures = (first.growth, first.procedures) == (second.growth, second.procedures)
    return first.family == second.family or same_figures


def pareto(finds: Iterable[Find]) -> list[Find]:
    """The exponential finds that none beats in growth and size at once, the strongest first."""
    front: list[Find] = []
    for find in sorted(finds, key=lambda find: find.fitness(None), reverse=True):
        # The estimate is slightly above 1 where the growth is polynomial.
        if find.growth > 1.1 and (not front or find.procedures < front[-1].procedures):
            front.append(find)
    return front
