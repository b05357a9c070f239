"""For each shipped solution: the time to write its Coq file, the size, and the time of coqc."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import seconds

from gadget_design import export
from gadget_design.model.files import shipped


def main() -> None:
    print(f"{'solution':22}{'export s':>10}{'kB':>7}{'coqc s':>8}")
    for name in sys.argv[1:] or shipped("solutions", ".json"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof.v")
            writing = seconds(partial(export, name, "coq", path), 1)
            checking = seconds(partial(subprocess.check_output, ["coqc", path], cwd=folder), 1)
            size = path.stat().st_size / 1000
        print(f"{name:22}{writing:10.1f}{size:7.0f}{checking:8.1f}", flush=True)


if __name__ == "__main__":
    main()
