"""Iterations of R's kmeans and of scikit-learn's KMeans on each forced record, as m grows.

Each starts from the exported centres. It needs Rscript (Debian: r-base-core) and scikit-learn.
R's Hartigan-Wong is also restarted from its own centres after each abort, as its users do.
"""

import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

from gadget_design import export, load_solution, verify
from gadget_design.model.files import shipped

LARGEST = 14
R_SCRIPT = """
centres <- as.matrix(read.csv("centres.csv"))
x <- as.matrix(read.csv("points.csv")[colnames(centres)])
fit <- function(start, how) suppressWarnings(kmeans(x, start, 10^6, algorithm = how))
first <- last <- fit(centres, "Hartigan-Wong")
calls <- 1
while (last$ifault == 4 && calls < 10^4) {
    last <- fit(last$centers, "Hartigan-Wong")
    calls <- calls + 1
}
cat(first$iter, first$ifault, calls, fit(centres, "MacQueen")$iter, fit(centres, "Lloyd")$iter)
"""


def in_scikit_learn(folder: str, dimension: int) -> list[int]:
    from sklearn.cluster import KMeans

    points = np.loadtxt(
        Path(folder, "points.csv"), delimiter=",", skiprows=1, usecols=range(1, 1 + dimension)
    )
    centres = np.loadtxt(Path(folder, "centres.csv"), delimiter=",", skiprows=1)
    with warnings.catch_warnings(action="ignore"):
        return [
            KMeans(len(centres), init=centres, n_init=1, tol=0, max_iter=30_000, algorithm=kind)
            .fit(points)
            .n_iter_
            for kind in ("lloyd", "elkan")
        ]


def main() -> None:
    names = sys.argv[1:] or [
        n for n in shipped("solutions", ".json") if load_solution(n).model.forced
    ]
    titles = (
        "m",
        "n",
        "designed",
        "R H-W",
        "ifault",
        "calls",
        "MacQueen",
        "R Lloyd",
        "sk lloyd",
        "sk elkan",
    )
    for name in names:
        model = verify(name).gadget.model
        print(f"\n{name} ({model.method.title})\n" + "".join(f"{title:>9}" for title in titles))
        for m in range(model.least_gadgets, LARGEST + 1):
            with tempfile.TemporaryDirectory() as folder:
                export(name, "csv", Path(folder, "points.csv"), m)
                export(name, "centres", Path(folder, "centres.csv"), m)
                from_r = subprocess.check_output(["Rscript", "-e", R_SCRIPT], cwd=folder, text=True)
                size = model.leaf.size + (m - 1) * model.gadget.size
                row = (
                    m,
                    size,
                    model.schedule.length(m),
                    *from_r.split(),
                    *in_scikit_learn(folder, model.dimension),
                )
            print("".join(f"{cell:>9}" for cell in row), flush=True)


if __name__ == "__main__":
    main()
