"""How many plans are completed, and how fast.

    python benchmarks/plans.py [RANDOM_PLANS [SEED [MOST_STEPS]]]

First each shipped tower on the line, without its leaf, base cases, top start and entry. Then random
plans whose middle works: a walk from the smallest of those, by a few random edits at a time.
Times are in CPU seconds.
"""

import random
import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import replace

import gadget_design as gd
from gadget_design.check.plan.middle import middle, rate
from gadget_design.exploring.repair.edits import PlanEditor
from gadget_design.exploring.repair.screen import tower_forms
from gadget_design.exploring.repair.sieve import Sieve
from gadget_design.model.domain import Domain
from gadget_design.model.files import shipped
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan, without_ends
from gadget_design.solving.completing.api import complete, works_at
from gadget_design.solving.scales import usual_scales
from gadget_design.stopping import stoppable

SECONDS = 30
WALKS_FROM = ("paper", "two-points", "three-point-doubling")
THREE_MOVES = {
    "gadget": {"points": ["a", "b"], "clusters": ["C"], "start": {"a": "C", "b": "C"}},
    "schedule": {
        "entry": "Q",
        "procedures": {
            "P": "a -> C[-1], Q[-1], home[-1]",
            "Q": "Q[-1], a -> C[-2], P[-1]",
            "home": "a -> C",
        },
    },
}


def steps(tower: Tower) -> int:
    return sum(map(len, tower.procedures.values()))


def stripped(most_steps: int) -> None:
    models = map(gd.load_model, shipped("models", ".toml"))
    towers = [each for each in models if isinstance(each, Tower) and each.dimension == 1]
    print(f"{'model':22}{'steps':>6}{'growth':>10}{'completed':>11}{'seconds':>9}")
    for tower in sorted(towers, key=steps):
        if steps(tower) <= most_steps:
            plan = replace(without_ends(tower), entry="")
            began = time.process_time()
            solution = gd.solve(plan, time_limit=SECONDS).solution
            spent = time.process_time() - began
            verdict = solution and gd.verify(solution)
            again = verdict.growth if verdict else "no"
            growth = gd.verify(tower.name).growth
            print(f"{tower.name:22}{steps(tower):6}{growth:10}{again:>11}{spent:9.1f}", flush=True)


def random_plans(draw: random.Random) -> Iterator[TowerPlan]:
    """Each has a middle or a start that none before it had, and a scale at which that works."""
    firsts = [without_ends(gd.load_model(name)) for name in WALKS_FROM]
    firsts.append(gd.make_model(THREE_MOVES))
    walks = []
    for plan in firsts:
        sieve = Sieve(PlanEditor(plan, bold=True), usual_scales(plan), tower_forms)
        walks.append((sieve, [sieve.editor.original]))
    met = set()
    for sieve, sketches in iter(lambda: draw.choice(walks), None):
        for _ in range(1_000):
            sketch = draw.choice(sketches)
            for _ in range(draw.randint(1, 3)):
                edits = list(sieve.editor.edits(sketch, sieve.failure(sketch)))
                sketch = sieve.editor.applied(sketch, draw.choice(edits))
            if not sieve.sifted((), sketch):
                continue
            plan = sieve.editor.model_of(sketch)
            scale = draw.choice(list(sieve.scales(sketch)))
            try:
                key = frozenset(middle(plan)), *sketch.starts
            except gd.InputError:
                continue
            if key not in met and works_at(plan, scale, Domain()):
                met.add(key)
                sketches.append(sketch)
                yield replace(plan, domain=Domain(scale))
                break


def at_random(count: int, seed: int) -> None:
    times, completed, renumbered = [], 0, 0
    for _, plan in zip(range(count), random_plans(random.Random(seed)), strict=False):
        began, tower = time.process_time(), None
        with stoppable(SECONDS):
            tower = complete(plan, plan.domain.scale)
        times.append(time.process_time() - began)
        if tower and rate(without_ends(tower)).growth == rate(plan).growth:
            completed += 1
            renumbered += tower.gadget.start != plan.gadget.start
        else:
            print("not completed:", plan.to_table(), flush=True)
    print(
        f"{completed} of {count} random plans, {renumbered} of them renumbered; "
        f"median {statistics.median(times):.2f} s, most {max(times):.1f} s"
    )


def main(count: int = 100, seed: int = 1, most_steps: int = 200) -> None:
    stripped(most_steps)
    if count:
        at_random(count, seed)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
