"""The compiled evaluation beside the tests' plain one, and two workers."""

import random
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from measure import seconds

from gadget_design.exploring.by_reach.evaluate import ROUNDS, best_policy, build_graph
from gadget_design.exploring.by_reach.rules import first_entries
from gadget_design.exploring.by_reach.search import ByReach
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.by_reach.tabulate import Widening
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import advance
from gadget_design.exploring.workers import Pool

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles.evaluation import procedure_values

SPACE = Space(3)
EVERYTHING = Widening(0, 1.0, 10**6, 1.0)


def compiled(candidate: Candidate) -> float:
    graph = build_graph(SPACE, candidate, EVERYTHING)
    if graph is None or not len(graph.edges):
        return 0
    return best_policy(graph).values[graph.vertices & 1 == 1].max()


def plain(candidate: Candidate) -> float:
    return max(procedure_values(SPACE, candidate, ROUNDS).values(), default=0)


def generations(space: Space, count: int, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(workers) as threads:
        state = Checkpoint(ByReach(space, None), folder, 0, 16)
        for _ in range(count):
            advance(state, Pool(threads), lambda: False)


def main() -> None:
    draw, candidates = random.Random(0), []
    for _ in range(60):
        positions = tuple(draw.choice([-1, 1]) * draw.uniform(0.4, 1.6) for _ in range(3))
        rest = tuple(draw.choice(SPACE.resting_digits()) for _ in positions)
        scale = draw.choice([-1, 1]) * draw.uniform(3, 8)
        candidates.append(Candidate(positions, scale, rest, first_entries(SPACE, rest)))
    assert list(map(compiled, candidates)) == list(map(plain, candidates))
    slow, fast = (
        seconds(lambda f=f: list(map(f, candidates))) / len(candidates) for f in (plain, compiled)
    )
    print(f"a second: plain {1 / slow:.0f}, compiled {1 / fast:.0f}, ratio {slow / fast:.0f}")
    for space, count in ((SPACE, 3), (Space(3, up=1), 1)):
        one, two = (seconds(partial(generations, space, count, workers), 1) for workers in (1, 2))
        print(
            f"reach -1..{space.up}: 1 worker {one:.2f} s, 2 {two:.2f} s, speed-up {one / two:.2f}"
        )


if __name__ == "__main__":
    main()
