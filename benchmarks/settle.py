"""The rule settle: its speed beside sweep, and a search for inputs with many jumps.

python benchmarks/settle.py speed
python benchmarks/settle.py jumps [POINTS ...]
"""

import sys
import time
from itertools import product

import numba
import numpy as np

from gadget_design import run
from gadget_design.compiled import compiled_step
from gadget_design.exploring.worst.by_rule import runs
from gadget_design.lab.settle import sorted_line

POINTS, CLUSTERS = 10**6, 20
SIZES = (5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 40, 48)
RESTARTS, STEPS = 16, 200_000
REACH = 8.0  # of the logarithm of a gap, to either side
WIDTH = 2.0**44  # whole positions up to this have exact sums


def speed() -> None:
    """Sorting the points, drawing the start and judging the end are all timed."""
    for rule in ("settle", "sweep"):
        run([0, 1, 2, 5], 2, rule=rule)  # compiling is not timed
    print("data       start      rule    CPU s       moves  jumps  cost")
    for data, start in product(("normal", "uniform", "lognormal"), ("k-means++", "labels")):
        generator = np.random.default_rng(0)
        points = getattr(generator, data)(size=POINTS)
        labels = generator.integers(CLUSTERS, size=POINTS) if start == "labels" else None
        for rule in ("settle", "sweep"):
            begun = time.process_time()
            end = run(points, CLUSTERS, labels=labels, rule=rule, max_steps=10**9)
            seconds = time.process_time() - begun
            assert end.converged
            jumps = "-" if end.jumps is None else end.jumps
            counts = f"{end.moves:12,}{jumps:>7}"
            print(f"{data:11}{start:11}{rule:7}{seconds:6.1f}{counts}  {end.cost:.6g}", flush=True)


settle = compiled_step(runs.settle)


@numba.njit
def place(values, parts, labels, gaps, cuts):
    """Each point has the logarithm of the gap before it, and whether a cluster begins with it."""
    values[0] = labels[0] = 0
    for point in range(1, len(gaps)):
        values[point] = values[point - 1] + np.exp(gaps[point])
        labels[point] = labels[point - 1] + cuts[point]
    scale = WIDTH / values[-1]
    for point in range(len(gaps)):
        values[point] = parts[point, 0] = np.rint(values[point] * scale)


@numba.njit
def change(gaps, cuts):
    point, other = np.random.randint(1, len(gaps)), np.random.randint(1, len(gaps))
    kind, amount = np.random.random(), np.random.normal() * 10 ** np.random.uniform(-1.5, 0.5)
    step = 1 if other > point else -1
    if kind < 0.6:
        gaps[point] += amount
    elif kind < 0.75:
        for each in range(point, other + step, step):
            gaps[each] += amount
    elif kind < 0.85:
        cuts[point], cuts[other] = cuts[other], cuts[point]
    else:  # a gap closes here, and one opens there
        for each in range(point, other, step):
            gaps[each] = gaps[each + step]
            cuts[each], cuts[each + step] = cuts[each + step], cuts[each]
        gaps[other] += 3 * amount
    for each in range(len(gaps)):
        gaps[each] = min(max(gaps[each], -REACH), REACH)


@numba.njit
def anneal(line, gaps, cuts, heat, seed):
    np.random.seed(seed)
    jumps, best = 0, (-1, gaps, cuts)
    for _ in range(STEPS):
        new_gaps, new_cuts = gaps.copy(), cuts.copy()
        change(new_gaps, new_cuts)
        place(line.values, line.parts, line.labels, new_gaps, new_cuts)
        new_jumps = settle(line)[1]
        if new_jumps >= jumps - heat * np.random.exponential():
            jumps, gaps, cuts = new_jumps, new_gaps, new_cuts
        if jumps >= best[0]:
            best = jumps, gaps, cuts
    return best


def most_jumps(count: int, known: list) -> tuple:
    """The first stages make any start contiguous, so only such starts are tried.

    Every other restart begins with two smaller finds side by side, or with the best so far.
    """
    generator, best = np.random.default_rng(count), (-1, None, None)
    for restart in range(RESTARTS):
        gaps = generator.normal(size=count)
        cuts = (generator.random(count) < generator.uniform(0.2, 0.7)).astype(np.int64)
        if restart % 4 == 3:
            _, gaps, cuts = best
        elif restart % 2 and known:
            pieces = [known[-1], known[generator.integers(len(known))], (0, gaps, cuts)]
            pieces[:2] = pieces[:2][:: generator.choice((-1, 1))]
            gaps, cuts = (np.concatenate([each[n] for each in pieces])[:count] for n in (1, 2))
        cuts = np.concatenate([[1], cuts[1:]])
        line = sorted_line(np.zeros(count), np.cumsum(cuts) - 1, np.zeros((0, 3)))
        found = anneal(line, gaps, cuts, generator.uniform(0.08, 0.2), restart)
        if found[0] >= best[0]:
            best = found
    return best


def jumps(sizes: list[int]) -> None:
    print("points  clusters  jumps  moves  CPU s")
    known = []
    for count in sizes:
        begun = time.process_time()
        known.append(most_jumps(count, known))
        found, gaps, cuts = known[-1]
        line = sorted_line(np.zeros(count), np.cumsum(cuts) - 1, np.zeros((0, 3)))
        place(line.values, line.parts, line.labels, gaps, cuts)
        points, labels = line.values.astype(int).tolist(), line.labels.tolist()
        end = run(points, labels=labels, rule="settle", exact=True)
        assert end.jumps == found
        seconds = time.process_time() - begun
        print(f"{count:6}{cuts.sum():10}{end.jumps:7}{end.moves:7}{seconds:7.0f}", flush=True)
        print("   ", points, labels, file=sys.stderr, flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["speed"]:
            speed()
        case ["jumps", *sizes]:
            jumps(list(map(int, sizes or SIZES)))
        case _:
            sys.exit(__doc__)
