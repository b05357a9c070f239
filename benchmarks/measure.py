"""Timing and memory, for all benchmarks."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median time."""
    times = []
    for _ in range(repeats):
        begun = time.perf_counter()
        work()
        times.append(time.perf_counter() - begun)
    return statistics.median(times)


def command(*arguments: object, folder: os.PathLike[str] | None = None) -> tuple[float, float]:
    """The seconds and the peak megabytes of one gadget-design command, start-up included."""
    begun = time.perf_counter()
    line = [sys.executable, "-m", "gadget_design", *map(str, arguments)]
    process = subprocess.Popen(
        line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=folder
    )
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - begun, usage.ru_maxrss / 1024
