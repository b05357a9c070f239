"""What ``worst --certify`` proves and takes, its exact check included.

The words after the script's name are questions, such as ``longest-7-2``; by default all up to six
points. The targets: 10 s for each size up to five points, and 15 minutes for all with six, in 2 GB.
"""

import resource
import sys
import tempfile
import time

from gadget_design import worst

UP_TO_SIX = [
    f"{aim}-{points}-{clusters}"
    for points in range(3, 7)
    for clusters in range(2, points)
    for aim in ("longest", "shortest")
]


def main() -> None:
    worst(5, 2, certify=True)  # compiling is not timed
    print("question, lower and upper bound, pieces, bytes, CPU seconds, peak MB so far, positions")
    for question in sys.argv[1:] or UP_TO_SIX:
        aim, points, clusters = question.split("-")
        begun = time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            found = worst(int(points), int(clusters), aim=aim, certify=True, output=folder)
            size = found.certificate_file.stat().st_size
        print(
            f"{question:14}{found.moves:4}{found.upper_bound:4}{found.certificate.pieces:9,}"
            f"{size:11,}{time.process_time() - begun:8.1f}"
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024:6}",
            found.solution.values,
            flush=True,
        )


if __name__ == "__main__":
    main()
