"""How soon ``worst`` reaches the best known values, from several seeds.

The values were found apart from this project, by annealing the logarithms of the gaps. The words
after the script's name are the seeds.
"""

import re
import sys
import time

from gadget_design import worst

SECONDS = 45
KNOWN = {
    "longest": {(4, 2): 6, (5, 2): 12, (6, 2): 22, (8, 2): 44}
    | {(5, 3): 20, (6, 3): 49, (7, 3): 88, (8, 3): 135},
    "shortest": {(5, 2): 3, (6, 2): 4, (8, 2): 6, (5, 3): 4, (6, 3): 5, (7, 3): 6, (8, 3): 7},
}


def seconds_to_reach(aim: str, size: tuple[int, int], known: int, seed: int) -> str:
    """With the confirmation. The search is stopped as by Ctrl-C once it has got there."""

    def stop_when_there(text: str) -> None:
        if (best := re.search(r"confirmed: (\d+) moves", text)) and int(best[1]) >= known:
            raise KeyboardInterrupt

    begun = time.perf_counter()
    found = worst(*size, aim=aim, time_limit=SECONDS, seed=seed, progress=stop_when_there)
    moves = "" if found.moves == known else f" ({found.moves} moves)"
    return f"{time.perf_counter() - begun:5.1f}{moves} to {max(found.solution.values):<7}"


def main() -> None:
    worst(4, 2)  # compiling is not timed
    print("aim, points, clusters, known moves; for each seed, seconds and the largest value")
    for aim, table in KNOWN.items():
        for size, known in table.items():
            times = (seconds_to_reach(aim, size, known, int(s)) for s in sys.argv[1:] or "012")
            print(f"{aim:9}{size} {known:4}", *times, flush=True)


if __name__ == "__main__":
    main()
