"""The most moves that ``worst --rule`` finds for each rule, on 4 to 8 points of the line.

The words after the script's name are the seeds. A range shows that they found different values.
"""

import sys
import time
from itertools import product

from gadget_design.exploring.loop import Budget
from gadget_design.exploring.worst.by_rule import RULES
from gadget_design.exploring.worst.by_rule.search import worst_for_rule
from gadget_design.exploring.worst.question import read_question

CANDIDATES = {4: 300_000, 5: 300_000, 6: 1_000_000, 7: 2_000_000, 8: 4_000_000}


def most_moves(points: int, clusters: int, rule: str, seed: int, candidates: int) -> int:
    question = read_question(points, clusters, "longest", 1)
    solution, _, _ = worst_for_rule(question, rule, Budget.of(None, candidates, 1, None, 0), seed)
    return solution.plan().length


def main() -> None:
    seeds = list(map(int, sys.argv[1:] or "01"))
    most_moves(4, 2, "best", 0, 1)  # compiling is not timed
    print("points, clusters", *(f"{rule:>8}" for rule in RULES), "  CPU s")
    for clusters, points in product((2, 3), CANDIDATES):
        begun, cells = time.process_time(), []
        for rule in RULES:
            found = [most_moves(points, clusters, rule, seed, CANDIDATES[points]) for seed in seeds]
            cells.append("..".join(map(str, sorted({min(found), max(found)}))))
        seconds = time.process_time() - begun
        print(
            f"{points:6},{clusters:9}", *(f"{c:>8}" for c in cells), f"{seconds:7.0f}", flush=True
        )


if __name__ == "__main__":
    main()
