"""Solving the hardest models, beside an earlier commit. It needs git and the clone.

    python benchmarks/against_release.py [COMMIT]

Each figure is the CPU time of one solve in a fresh process, the least of three. Imports and reading
the model are not timed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CASES = ["'three-points'", "'four-points'", "'four-points-181'", "'paper', '15/4', (0, 1000)"]
PROGRAM = """
import time
from gadget_design import load_model, solve
solve("two-points", count=2, certify=True)
name, *rest = {},
model = load_model(name)
begun = time.process_time()
assert solve(model, *rest, distinct=False).status == "optimal"
print(time.process_time() - begun)
"""


def seconds(folder: Path, case: str) -> float:
    line = [sys.executable, "-c", PROGRAM.format(case)]
    settings = os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    return min(float(subprocess.check_output(line, cwd=folder, env=settings)) for _ in range(3))


def main(commit: str = "37057c1") -> None:
    print(f"{'case':30}{commit:>9}{'now':>9}{'ratio':>7}")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for case in CASES:
            then, now = seconds(Path(folder), case), seconds(ROOT, case)
            ratios.append(then / now)
            print(f"{case:30}{then:9.2f}{now:9.2f}{ratios[-1]:7.1f}", flush=True)
    print(f"{'geometric mean':48}{statistics.geometric_mean(ratios):7.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
