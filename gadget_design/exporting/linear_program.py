"""The integer program of a model on the line, as an LP or MPS file for other solvers."""

import tempfile
import textwrap
from dataclasses import replace
from pathlib import Path

from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError, located
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import at_scale
from gadget_design.model.solution import Solution
from gadget_design.solving.backends.program import Program
from gadget_design.solving.encoding import Encoding
from gadget_design.solving.kinds import solving
from gadget_design.solving.problem import Problem, require_linear

LARGEST_NUMBER = 10**12  # LP files carry 12 digits
MAX_RADIUS = 2_000
_NEVER_ROUNDED = 10**10_000
# GLPK takes a value within 1/100,000 of a whole number for whole. In a row whose coefficients add
# up to this, that is enough to pass for a solution what is none.
_DELICATE_ROW = 10**5


def linear_program(gadget: Gadget, kind: str) -> Written:
    """The exact program at the gadget's scale, as an LP or MPS file."""
    from gadget_design.solving.backends.pulp_problem import pulp_problem

    domain = (
        gadget.domain if isinstance(gadget, Solution) else replace(gadget.model.domain, scale=None)
    )
    require_linear(gadget.model, kind)
    with located(kind):
        conditions = solving(gadget.model).all_conditions(gadget.model)
    problem = Problem(gadget.model, gadget.scale, domain)
    problem.requirements.add(conditions)
    radius = max(-domain.min, domain.max)
    if problem.accepts(gadget.values):  # a wider box only makes the coefficients harder on solvers
        radius = min(radius, domain.reach(gadget.values))
    if not (program := _exact(problem, radius)):
        raise InputError(
            f"the exact program needs values beyond ±{MAX_RADIUS:,} or coefficients of over 12 "
            "digits, which LP and MPS files would round; 'solve' handles such models exactly"
        )
    linear = pulp_problem(program)[0]
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "program")
            (linear.writeLP if kind == "lp" else linear.writeMPS)(str(path))
            text = path.read_text()
    except OSError as error:
        raise InputError(f"cannot write a temporary file: {error.strerror}") from None
    names = ", ".join(variable.name for variable in program.variables[: len(gadget.values)])
    warnings = _warnings(program)
    comments = [
        *(line for warning in warnings for line in textwrap.wrap(warning)),
        *(["This is free-format MPS; for GLPK, use --freemps."] if kind == "mps" else []),
        f"The model{at_scale(gadget.scale)}, with values within {radius} of 0. The tuple is:",
        *textwrap.wrap(names),
    ]
    mark = "*" if kind == "mps" else "\\"
    return Written("".join(f"{mark} {line}\n" for line in comments) + text, warnings)


def _warnings(program: Program) -> tuple[str, ...]:
    size = max((sum(map(abs, terms.values())) for terms, _ in program.plain_rows()), default=0)
    if size < _DELICATE_ROW:
        return ()
    return (
        f"Floating-point solvers may err on this file, since a row's coefficients add up to "
        f"{size:,} in size. They may miss the optimum, find no solution, or give a false one. "
        "Check an answer with 'gadget-design verify', and an optimum with 'solve --certify'.",
    )


def _exact(problem: Problem, radius: int) -> Program | None:
    if radius > MAX_RADIUS:
        return None
    encoding = Encoding(problem, _NEVER_ROUNDED)
    encoding.make_exact(radius)
    program = encoding.program(radius)
    numbers = (n for terms, bound in program.plain_rows() for n in (*terms.values(), bound))
    return program if all(abs(n) < LARGEST_NUMBER for n in numbers) else None
