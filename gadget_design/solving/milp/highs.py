"""The back end for the HiGHS that SciPy ships.

It cannot be stopped from outside. So it runs on a thread that Ctrl-C leaves behind, and that does
not keep the program from ending.
"""

import math
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend, Outcome, Program, Status
from gadget_design.stopping import seconds_left, waited_for

_OPTIMAL = 0
_INFEASIBLE = 2
# No further integer point fits into this, and one that lies exactly on a row is not lost.
_SLACK = 1e-3


def run(program: Program) -> Outcome:
    seconds = None if math.isinf(seconds_left()) else seconds_left()
    with _silenced():
        result = waited_for(lambda: _solve(program, seconds), lambda: None)
    if result is None:
        return Outcome(Status.STOPPED)
    values = None if result.x is None else tuple(map(round, result.x))
    if result.status == _OPTIMAL:
        return Outcome(Status.OPTIMAL, values)
    if result.status == _INFEASIBLE:
        return Outcome(Status.INFEASIBLE)
    if seconds is not None and "time limit" in result.message.lower():
        return Outcome(Status.STOPPED, values)
    if program.effort is not None:
        return Outcome(Status.EFFORT_SPENT, values)
    raise UndecidedError(f"HiGHS gave up: {result.message}")


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS now and then prints a line to standard output, which would spoil our JSON."""
    with ExitStack() as restore:
        with suppress(OSError):  # it may be closed
            saved = os.dup(1)
            restore.callback(os.close, saved)
            restore.callback(os.dup2, saved, 1)
            os.dup2(restore.enter_context(Path(os.devnull).open("w")).fileno(), 1)
        yield


def _solve(program: Program, seconds: float | None) -> OptimizeResult:
    variables = program.variables
    rows = list(program.plain_rows())
    matrix = np.zeros((len(rows) + 1, len(variables)))  # the objective comes last
    for row, terms in zip(matrix, [*(terms for terms, _ in rows), program.objective], strict=True):
        row[list(terms)] = list(terms.values())
    limits = {"time_limit": seconds, "node_limit": program.effort}
    return milp(
        matrix[-1],
        integrality=[not each.derived for each in variables],
        bounds=Bounds([each.low for each in variables], [each.high for each in variables]),
        constraints=LinearConstraint(matrix[:-1], [bound - _SLACK for _, bound in rows], np.inf),
        options={"mip_rel_gap": 0, "presolve": False}
        | {name: limit for name, limit in limits.items() if limit is not None},
    )


BACKEND = Backend("highs", run, largest_value=10**3, largest_row=10**5)
