"""The back end for the HiGHS that SciPy ships.

HiGHS cannot be stopped from outside, overruns its time limit, and prints to standard output. So it
runs in a process of its own, ``highs_worker``, which is kept between calls and killed at a stop.
"""

import atexit
import json
import math
import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend, Outcome, Program, Status
from gadget_design.stopping import seconds_left, waited_for

if find_spec("scipy") is None:  # only the worker imports it
    raise ImportError("No module named 'scipy'")

_SCRIPT = Path(__file__).with_name("highs_worker.py")
_OPTIMAL = 0
_INFEASIBLE_OR_BAD_MODEL = 2
_GRACE_SECONDS = 0.3  # after the time limit, for HiGHS to hand over the best point that it has


class _Worker:
    def __init__(self) -> None:
        own_packages = os.pathsep.join(map(os.path.abspath, sys.path))
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", _SCRIPT],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": own_packages, "OPENBLAS_NUM_THREADS": "1"},
                cwd=_SCRIPT.parent,
                start_new_session=True,  # Ctrl-C is for us alone
            )
        except OSError as error:
            raise UndecidedError(f"HiGHS could not run: {error}") from None

    def exchange(self, question: bytes) -> bytes:
        """The answer lacks its line end if the process has died."""
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, ValueError):
            self.process.stdin.write(question)
            self.process.stdin.flush()
            return self.process.stdout.readline()
        return b""

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # this closes its pipes, and waits for it
            pass


_idle: list[_Worker] = []  # each thread that asks takes one for itself


@atexit.register
def _end_idle_workers() -> None:
    while _idle:
        _idle.pop().end()


if hasattr(os, "register_at_fork"):  # or a copy of this process could get our answers
    os.register_at_fork(after_in_child=_idle.clear)


def run(program: Program) -> Outcome:
    answer = _ask(_question(program, all_whole=False))
    if answer and "Solve error" in answer["message"]:
        # HiGHS may push a real variable to the edge of its tolerance, and then reject its own
        # point. Whole ones are slower, but stay clear of that edge.
        answer = _ask(_question(program, all_whole=True))
    if answer is None:
        return Outcome(Status.STOPPED)
    status, message = answer["status"], answer["message"]
    values = None if answer["values"] is None else tuple(answer["values"])
    if status == _OPTIMAL:
        return Outcome(Status.OPTIMAL, values)
    if status == _INFEASIBLE_OR_BAD_MODEL and message.startswith("The problem is infeasible"):
        return Outcome(Status.INFEASIBLE)
    if "time limit" in message.lower():
        return Outcome(Status.STOPPED, values)
    if program.effort is not None:
        return Outcome(Status.EFFORT_SPENT, values)
    raise UndecidedError(f"HiGHS gave up: {message}")


def _question(program: Program, all_whole: bool) -> dict[str, Any]:
    rows = list(program.plain_rows())
    seconds = seconds_left()
    limits = {"time_limit": None if math.isinf(seconds) else seconds, "node_limit": program.effort}
    return {
        "lows": [each.low for each in program.variables],
        "highs": [each.high for each in program.variables],
        "whole": [all_whole or not each.derived for each in program.variables],
        "rows": [terms for terms, _ in rows],
        "bounds": [bound for _, bound in rows],
        "objective": program.objective,
        "limits": {name: limit for name, limit in limits.items() if limit is not None},
    }


def _ask(question: dict[str, Any]) -> dict[str, Any] | None:
    """None at a stop."""
    due = time.monotonic() + seconds_left()
    line = json.dumps(question).encode() + b"\n"
    worker = _free_worker()
    killed = False

    def cancel() -> None:
        nonlocal killed
        if not due <= time.monotonic() < due + _GRACE_SECONDS:
            killed = True
            worker.process.kill()

    answer = b""
    try:
        answer = waited_for(lambda: worker.exchange(line), cancel) or b""
    finally:
        if answer.endswith(b"\n") and not killed:
            _idle.append(worker)
        else:
            worker.end()
    if answer.endswith(b"\n"):
        return dict(json.loads(answer))
    if not seconds_left():
        return None
    raise UndecidedError(f"HiGHS ended without an answer (exit status {worker.process.returncode})")


def _free_worker() -> _Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).process.poll() is not None:
            worker.end()
        return worker
    return _Worker()


BACKEND = Backend("highs", run, largest_value=10**3, largest_row=10**5)
