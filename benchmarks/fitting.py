"""The compiled fit beside SciPy's least_squares, on the same hinges.

Both begin at the same random embeddings of one pairing. SciPy gets our compiled margins and their
exact derivatives, so only the loop differs; and it stops as ours does, once every margin is half
of the wanted one, or after as many steps.
"""

import random
import statistics
import time

import numpy as np
from scipy.optimize import least_squares

from gadget_design.exploring.forced.bit_schedule import BitSchedule
from gadget_design.exploring.forced.design import Design
from gadget_design.exploring.forced.refit import scattered
from gadget_design.model.method import HARTIGAN
from gadget_design.solving.fitting.kernels import fit, measure, new_sketch, slopes

SCHEDULE = BitSchedule((0, -1, 1, 2, -2, 3, 4), (0, 2, -1, 3, 1, -2, 4))
PAIRS = ((-2, 1), (-3, -2), (2, -2), (-3, 2), (0, -3))
WANTED, ROUNDS, STARTS = 0.01, 160, 25


def with_scipy(design: Design, rough: bool) -> tuple[float, float]:
    system, mapping = design.system(rough), design.mapping
    sketch = new_sketch(system, design.dimension)

    def hinges(x: np.ndarray) -> np.ndarray:
        measure(system, mapping, x, sketch)
        return np.maximum(0, 1 - sketch.margins / WANTED)

    def derivatives(x: np.ndarray) -> np.ndarray:
        rows, result = np.flatnonzero(hinges(x)), np.zeros((len(sketch.margins), len(x)))
        result[rows] = -slopes(system, mapping, sketch, rows, len(x)) / WANTED
        return result

    def stop(x: np.ndarray) -> None:
        if hinges(x).max() < 0.5:
            raise StopIteration

    bounds = np.full((2, len(design.x)), [[-np.inf], [np.inf]])
    bounds[:, -2] = mapping.least_stretch, mapping.most_stretch
    begun = time.perf_counter()
    end = least_squares(
        hinges, design.x, derivatives, bounds, ftol=2e-3, max_nfev=2 * ROUNDS, callback=stop
    )
    return time.perf_counter() - begun, 2 * end.cost


def with_ours(design: Design, rough: bool) -> tuple[float, float]:
    system, mapping, x = design.system(rough), design.mapping, np.array(design.x)
    begun = time.perf_counter()
    cost = fit(system, mapping, x, WANTED, ROUNDS)[0]
    return time.perf_counter() - begun, cost


def main() -> None:
    draw = random.Random(0)
    print("d  comparisons  ours ms  SciPy ms  ratio  median cost: ours, SciPy")
    for dimension, weight, rough in ((3, 2, True), (3, 2, False), (2, 20, True), (2, 20, False)):
        plain = Design(dimension, HARTIGAN, SCHEDULE, PAIRS, (weight,) * 3 + (1,) * 5, False, ())
        designs = [scattered(plain, draw) for _ in range(STARTS + 1)]
        # The first of each includes loading the compiled code.
        ours, theirs = (
            [way(each, rough) for each in designs][1:] for way in (with_ours, with_scipy)
        )
        times = [1000 * statistics.mean(seconds for seconds, _ in each) for each in (ours, theirs)]
        costs = [statistics.median(cost for _, cost in each) for each in (ours, theirs)]
        print(
            f"{dimension}{len(plain.system(rough).larger):13}{times[0]:9.2f}{times[1]:10.1f}"
            f"{times[1] / times[0]:7.1f}{costs[0]:19.1f}{costs[1]:7.1f}"
        )


if __name__ == "__main__":
    main()
