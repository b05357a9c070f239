"""Verifying a long finite run, beside simulating it. Each figure is one whole command."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import command

from gadget_design import load_solution

EXAMPLE = Path(__file__).resolve().parents[1] / "examples/four_clusters.py"


def main() -> None:
    print(" points    moves digits  verify s  simulate s  ratio   MB")
    with tempfile.TemporaryDirectory() as folder:
        paths = {m: Path(folder, f"{m}.json") for m in (12, 20, 28)}
        times = {}
        for m, path in paths.items():
            subprocess.run(
                [sys.executable, EXAMPLE, str(m), "-o", path], check=True, capture_output=True
            )
            times[m] = [
                min(command(name, path) for _ in range(3)) for name in ("verify", "simulate")
            ]
        # Only now, since a child's peak memory starts at its parent's.
        for m, ((verifying, memory), (simulating, _)) in times.items():
            run = load_solution(paths[m])
            sizes = f"{len(run.values):7}{run.plan().length:9,}{len(str(max(run.values))):7}"
            seconds = f"{verifying:10.2f}{simulating:12.2f}{verifying / simulating:7.1f}"
            print(f"{sizes}{seconds}{memory:5.0f}")


if __name__ == "__main__":
    main()
