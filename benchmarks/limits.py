"""How long each command runs past its time limit, and past Ctrl-C.

Start-up is what the same command takes with a limit of 0, once its kernels are compiled.
"""

import shlex
import signal
import subprocess
import sys
import tempfile
import time

LIMIT = 3
LINES = [
    "solve four-points --count 1000 -o x.csv",
    "solve paper --require 'a = 1.5137*b' --require 'q = 2.5713*p'",
    "solve paper --max 8 --require 'a <= 8'",
    "solve paper --scale 3..9 --denominator 12 --solver cbc",
    "solve paper --scale 3..9 --denominator 12 --solver highs",
    "solve four-points-181 --certify --count 100",
    "solve forced-plane",
    "threshold four-points",
    "repair short-15 --edits 2",
    "worst --points 17 --clusters 2",
    "worst --points 7 --clusters 3 --certify",
    "worst --points 12 --clusters 3 --rule least",
    "smallest --points 2 --steps 8 --reach -2..0",
    "explore --points 3 --reach -1..1",
    "explore --points 2 --window 8",
    "explore --total-clusters 2",
    "explore --forced",
]


def seconds(line: str, limit: float, interrupt: float | None = None) -> float:
    """From its start, or from the Ctrl-C."""
    command = [sys.executable, "-m", "gadget_design", *shlex.split(line), f"--time-limit={limit}"]
    quiet = subprocess.DEVNULL
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process,
    ):
        if interrupt is not None:
            time.sleep(interrupt)
            process.send_signal(signal.SIGINT)
        begun = time.perf_counter()
        if process.wait() == 2:
            raise RuntimeError(f"{line} was refused")
        return time.perf_counter() - begun


def main(*words: str) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    print(f"{'command':66}{'start-up':>9}{'overrun':>9}{'Ctrl-C':>8}")
    for line in LINES:
        if not words or any(word in line for word in words):
            seconds(line, 0.5)  # to compile
            start = seconds(line, 0)
            overrun = seconds(line, LIMIT) - LIMIT - start
            after = seconds(line, 600, interrupt=start + LIMIT)
            print(f"{line:66}{start:9.1f}{overrun:9.1f}{after:8.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
