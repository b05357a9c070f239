import sys
from collections import Counter

from agreement import (
    certificates,
    distinct,
    finite,
    forced,
    moves,
    reals,
    solvers,
    tally,
    two_clusters,
)

COMPARISONS = {
    "moves": lambda seed: moves.compare(seed, renaming=seed % 4 == 3),
    "rivals": lambda seed: moves.compare_rivals(seed, renaming=seed % 2 == 1),
    "renamed": moves.compare_renamed,
    "forced": forced.compare,
    "distinct": distinct.compare,
    "two-clusters": two_clusters.compare,
    "finite": finite.compare_verdict,
    "finite-optimal": finite.compare_optimum,
    "optimal": certificates.compare_optimum,
    "listing": solvers.compare_listing,
    "highs": lambda seed: solvers.compare_backend("highs", seed),
    "z3-finite": reals.compare_finite,
    "z3-towers": reals.compare_tower,
    "z3-moves": reals.compare_moves,
    "forged": certificates.compare_forgery,
}

name, count, kinds = sys.argv[1], int(sys.argv[2]), Counter()
for first in range(0, count, 500):
    kinds += tally(COMPARISONS[name], range(first, min(first + 500, count)))
    print(name, kinds.total(), dict(sorted(kinds.items())), flush=True)
