"""``run`` beside R's kmeans (Debian: r-base-core), from the same centres. Target: no slower.

R can stop before a local optimum, when its quick-transfer stage runs out of steps. It is then
restarted from its own centres. Reading files is not timed on either side.
"""

import subprocess
import tempfile
import tracemalloc
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from measure import seconds

from gadget_design import run

R_SCRIPT = """
x <- as.matrix(read.csv("points.csv", header = FALSE))
start <- as.matrix(read.csv("centres.csv", header = FALSE))
finish <- function(centres) repeat {
    fit <- suppressWarnings(kmeans(x, centres, iter.max = 10000))
    if (fit$ifault == 0) return(fit)
    centres <- fit$centers
}
times <- sapply(1:7, function(i) system.time(fit <<- finish(start))[["elapsed"]])
writeLines(as.character(fit$cluster), "labels.txt")
cat(median(times))
"""


def main() -> None:
    run([0, 1, 2], centres=[0, 2])  # compiling is not timed
    print(
        "data      points   d   k   ours s      R s  R/ours    our cost      R's cost  peak/input"
    )
    for count, (kind, dimension, k) in product(
        (10_000, 100_000), (("blobs", 2, 10), ("blobs", 10, 25), ("uniform", 5, 10))
    ):
        generator = np.random.default_rng(0)
        points = generator.uniform(size=(count, dimension))
        if kind == "blobs":
            middles = 3 * generator.normal(size=(k, dimension))
            points = middles[generator.integers(k, size=count)] + generator.normal(
                size=points.shape
            )
        centres = points[generator.choice(count, k, replace=False)]
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(Path(folder, "points.csv"), points, delimiter=",")
            np.savetxt(Path(folder, "centres.csv"), centres, delimiter=",")
            theirs = float(subprocess.check_output(["Rscript", "-e", R_SCRIPT], cwd=folder))
            their_end = run(points, labels=str(Path(folder, "labels.txt")), max_steps=0)
        ours = seconds(partial(run, points, centres=centres), 7)
        tracemalloc.start()
        our_end = run(points, centres=centres)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert our_end.hartigan_optimum
        assert their_end.hartigan_optimum
        print(
            f"{kind:8}{count:8}{dimension:4}{k:4}{ours:9.3f}{theirs:9.3f}{theirs / ours:8.1f}"
            f"{our_end.cost:12.1f}{their_end.cost:14.1f}{peak / points.nbytes:12.1f}"
        )


if __name__ == "__main__":
    main()
