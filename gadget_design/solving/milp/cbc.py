"""The back end for the CBC that PuLP bundles.

PuLP writes the problem and reads the answer. The process is run from here, because PuLP cannot
stop it, and breaks on a temporary folder with a space in its path.
"""

import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import pulp

from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend, Outcome, Program, Status
from gadget_design.solving.milp.pulp_problem import pulp_problem
from gadget_design.stopping import seconds_left, waited_for

# With preprocessing, CBC 2.10.3 gives false optima and false infeasibilities. Its cuts and
# heuristics only slow these small programs down. Without preprocessing, its strong branching gives
# false optima.
_OPTIONS = (
    "-preprocess off -presolve off -cuts off -heuristics off -ratio 0 -allow 0 "
    "-strong 0 -integerTolerance 1e-9"
)
# A segmentation fault, and on Windows an access violation.
_CRASHES = (-signal.SIGSEGV, 0xC0000005, 0xC0000005 - 2**32)
_EMPTY = "Problem is infeasible - tightenPrimalBounds!"
# No further integer point fits into this, and CBC no longer loses one that lies exactly on a row.
_SLACK = 1e-3


def executable() -> str:
    """The bundled CBC where it can start, since its faults are known; else one from the PATH."""
    bundled, own = str(pulp.PULP_CBC_CMD.pulp_cbc_path), shutil.which("cbc")
    return own if own and not _starts(bundled) else bundled


@cache
def _starts(path: str) -> bool:
    """It may be built for another processor, as on Apple silicon, or loader, as on NixOS."""
    try:
        done = subprocess.run([path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True)
    except OSError:
        return False
    return done.returncode == 0


def run(program: Program) -> Outcome:
    problem, variables = pulp_problem(program, _SLACK)
    cbc = pulp.COIN_CMD(path=executable())
    limit = [] if program.effort is None else ["-maxNodes", str(program.effort)]
    command = [cbc.path, "in.mps", *_OPTIONS.split(), *limit, "-solve"]
    try:
        with tempfile.TemporaryDirectory(prefix="gadget-design-") as folder:
            names = problem.writeMPS(str(Path(folder, "in.mps")), rename=True)[:3]
            code, _ = _call([*command, "-solution", "out.txt"], folder)
            stopped = not seconds_left()
            answer = Path(folder, "out.txt")
            if code != 0 or not answer.exists():
                if stopped:
                    return Outcome(Status.STOPPED)
                # When its bounds alone show infeasibility, CBC crashes while writing the answer.
                if code in _CRASHES and _EMPTY in _call(command, folder)[1]:
                    return Outcome(Status.INFEASIBLE)
                raise UndecidedError(f"CBC ended without an answer (exit status {code})")
            _, values, *_, status = cbc.readsol_MPS(str(answer), problem, *names)
            verdict = answer.read_text().partition(" -")[0]
    except OSError as error:
        raise UndecidedError(
            f"CBC could not run: {error}; install CBC, so that 'cbc' is on the PATH"
        ) from None

    found = status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    point = tuple(round(values[variable.name]) for variable in variables) if found else None
    if stopped:
        return Outcome(Status.STOPPED, point)
    if verdict == "Optimal":
        return Outcome(Status.OPTIMAL, point)
    if verdict in ("Infeasible", "Integer infeasible"):
        return Outcome(Status.INFEASIBLE)
    if limit and verdict.startswith("Stopped"):
        return Outcome(Status.EFFORT_SPENT, point)
    raise UndecidedError(f"CBC gave up: {verdict}")


def _call(command: list[str], folder: str) -> tuple[int, str]:
    """CBC's exit status, and what it printed."""
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            printed = waited_for(process.communicate, cache(partial(_ask_to_stop, process)))
        finally:
            process.kill()
    return process.returncode, printed[0] if printed else ""


def _ask_to_stop(process: "subprocess.Popen[str]") -> None:
    """CBC then writes the best point that it has."""
    with suppress(ValueError):  # Windows has no SIGINT
        process.send_signal(signal.SIGINT)


BACKEND = Backend("cbc", run, largest_value=10**4, largest_row=10**7)
