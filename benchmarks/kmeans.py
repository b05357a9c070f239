"""``run`` beside R's kmeans (Debian: r-base-core), from the same centres.

Under the rule r both do the same work, and must end alike. The rule sweep goes on to a local
optimum, where R may abort before one. Reading files is not timed on either side.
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
once <- function() suppressWarnings(kmeans(x, start, iter.max = 1000))
times <- sapply(seq(5 + 1e5 / nrow(x)), function(i) {
    begun <- Sys.time()
    fit <<- once()
    as.numeric(Sys.time() - begun, units = "secs")
})
cat(median(times), fit$iter, fit$ifault, fit$cluster - 1)
"""


def main() -> None:
    for rule in ("r", "sweep"):
        run([0, 1, 2], centres=[0, 2], rule=rule)  # compiling is not timed
    print("data      points   d   k      R s  rule r s  R/ours  ifault  sweep s  peak/input")
    for count, (kind, dimension, k) in product(
        (1_000, 10_000, 100_000), (("blobs", 2, 10), ("blobs", 10, 25), ("uniform", 5, 10))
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
            theirs, *end = subprocess.check_output(["Rscript", "-e", R_SCRIPT], cwd=folder).split()
        as_r = partial(run, points, centres=centres, rule="r", iter_max=1000)
        ours = seconds(as_r, 5 + 10**5 // count)  # short runs are noisy, so there are more
        sweep = seconds(partial(run, points, centres=centres), 3)
        tracemalloc.start()
        our_end = as_r()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert [our_end.iter, our_end.ifault, *our_end.labels] == list(map(int, end))
        print(
            f"{kind:8}{count:8}{dimension:4}{k:4}{float(theirs):9.4f}{ours:10.4f}"
            f"{float(theirs) / ours:8.1f}{our_end.ifault:8}{sweep:9.4f}{peak / points.nbytes:12.1f}"
        )


if __name__ == "__main__":
    main()
