"""The climbs of the next generation: a function of the population alone.

The search begins in the smallest space of a ladder, where geometries are cheap to compare. The
larger spaces open one by one, and take over the best finds of the rung below.
"""

import random

from gadget_design.explore.climb import Task
from gadget_design.explore.population import Find, Population

CLIMBS_PER_RUNG = 160


def plan(population: Population) -> list[Task]:
    first = population.generation * population.settings.batch
    return [_task(population, number) for number in range(first, first + population.settings.batch)]


def _task(population: Population, number: int) -> Task:
    settings, ladder = population.settings, population.settings.space.ladder()
    seed, enough = f"{settings.seed}/{number}", settings.growth
    draw = random.Random(f"plan/{seed}")
    highest = min(len(ladder) - 1, number // CLIMBS_PER_RUNG)
    rung = highest if draw.random() < 0.6 else draw.randint(0, highest)
    space, kind = ladder[rung], draw.random()
    elite, below = population.on_rung(rung), population.on_rung(rung - 1)

    def one_of(finds: list[Find]) -> Find:
        return draw.choices(finds, [0.6**rank for rank in range(len(finds))])[0]

    if kind < 0.08 and population.front:
        find = draw.choice(population.front)
        less = enough or find.growth * draw.choice((1, draw.uniform(0.93, 1)))
        return Task(ladder[find.rung], find.rung, find.family, seed, find.candidate, less)
    if below and (kind < 0.22 or not elite):
        find = one_of(below)
        lifted = space.lift(find.candidate, ladder[rung - 1])
        return Task(space, rung, find.family, seed, lifted, enough)
    if not elite or kind > (0.55, 0.75, 0.95)[min(rung, 2)]:
        return Task(space, rung, number, seed, None, enough)
    find = one_of(elite)
    # A large schedule cannot recover from a jump within one climb.
    jump = find.procedures < 80 and draw.random() < 0.25
    return Task(space, rung, find.family, seed, find.candidate, enough, jump)
