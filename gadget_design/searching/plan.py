"""The climbs of the next generation: a function of the population alone.

The search begins in the smallest space of a ladder, where geometries are cheap to compare. The
larger spaces open one by one, and take over the best finds of the rung below.
"""

import math
import random

from gadget_design.searching.climb import Task
from gadget_design.searching.population import Find, Population

CLIMBS_PER_RUNG = 160
# The shares of the climbs. The rest go on with one of the best finds.
FRESH_SHARE, LIFT_SHARE, SIMPLIFY_SHARE = 0.65, 0.07, 0.04
HIGHEST_FRESH_RUNG = 2  # further up, random states are too unlikely to fit together


def plan(population: Population) -> list[Task]:
    first = population.generation * population.settings.batch
    return [_task(population, number) for number in range(first, first + population.settings.batch)]


def _task(population: Population, number: int) -> Task:
    settings, ladder = population.settings, population.settings.space.ladder()
    seed, enough = f"{settings.seed}/{number}", settings.growth
    draw = random.Random(f"plan/{seed}")
    highest = min(len(ladder) - 1, number // CLIMBS_PER_RUNG)
    kind = draw.random()
    if kind > 1 - FRESH_SHARE:
        highest = min(highest, HIGHEST_FRESH_RUNG)
    rung = highest if draw.random() < 0.75 else draw.randint(0, highest)
    space, elite, below = ladder[rung], population.on_rung(rung), population.on_rung(rung - 1)

    def one_of(finds: list[Find]) -> Find:
        return draw.choices(finds, [0.6**rank for rank in range(len(finds))])[0]

    if kind < SIMPLIFY_SHARE and population.front:
        find = draw.choice(population.front)
        less = enough or find.growth * draw.choice((1, draw.uniform(0.93, 1)))
        return Task(ladder[find.rung], find.rung, find.family, seed, find.candidate, less)
    if kind > 1 - FRESH_SHARE or not (elite or below):
        rival = min(elite[0].growth, enough or math.inf) if elite else 0.0
        return Task(space, rung, number, seed, None, enough, rival=rival)
    if below and (kind < SIMPLIFY_SHARE + LIFT_SHARE or not elite):
        find = one_of(below)
        lifted = space.lift(find.candidate, ladder[rung - 1])
        return Task(space, rung, find.family, seed, lifted, enough)
    find = one_of(elite)
    # A large schedule cannot recover from a jump within one climb.
    jump = find.procedures < 80 and draw.random() < 0.25
    return Task(space, rung, find.family, seed, find.candidate, enough, jump)
