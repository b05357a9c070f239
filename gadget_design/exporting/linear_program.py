"""The integer program of a model on the line, as an LP or MPS file for other solvers."""

import tempfile
import textwrap
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from gadget_design.exporting.written import Written
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, located
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model
from gadget_design.model.numbers import Rational, at_scale
from gadget_design.model.solution import Solution
from gadget_design.solving.kinds import solving
from gadget_design.solving.milp.encoding import Encoding
from gadget_design.solving.milp.program import Program
from gadget_design.solving.problem import Problem, require_linear

LARGEST_NUMBER = 10**12  # LP files carry 12 digits
MAX_RADIUS = 2_000
_LEAST_RADIUS = 16
_NEVER_ROUNDED = 10**10_000
# GLPK takes a value within 1/100,000 of a whole number for whole. In a row whose coefficients add
# up to this, that is enough to pass for a solution what is none.
_DELICATE_ROW = 10**5


def linear_program(gadget: Gadget, kind: str) -> Written:
    """At the gadget's scale. A wider box than it needs would only be harder on solvers."""
    domain = gadget.domain if isinstance(gadget, Solution) else gadget.model.domain
    problem = _problem(gadget.model, gadget.scale, domain, kind)
    return _written(
        problem, kind, domain.reach(gadget.values) if problem.accepts(gadget.values) else None
    )


def program_of_model(model: Model, scale: Rational | None, kind: str) -> Written:
    """In the model's own box."""
    return _written(_problem(model, model.chosen_scale(scale), model.domain, kind), kind, None)


def _problem(model: Model, scale: Fraction | None, domain: Domain, kind: str) -> Problem:
    require_linear(model, kind)
    with located(kind):
        conditions = solving(model).all_conditions(model)
    problem = Problem(model, scale, replace(domain, scale=None))
    problem.requirements.add(conditions)
    return problem


def _written(problem: Problem, kind: str, reach: int | None) -> Written:
    """The exact program as an LP or MPS file."""
    from gadget_design.solving.milp.pulp_problem import pulp_problem

    radius = max(-problem.domain.min, problem.domain.max)
    radius = radius if reach is None else min(radius, reach)
    asked = radius
    # A model's box is only a guess, so a narrower one is better than no file.
    while not (program := _exact(problem, radius)):
        radius = min(MAX_RADIUS, radius * 3 // 4)
        if reach is not None or radius < _LEAST_RADIUS:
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
    names = ", ".join(
        variable.name for variable in program.variables[: len(problem.model.variables)]
    )
    warnings = _warnings(program)
    if radius < asked:
        narrowed = f"The box is narrowed to values within {radius} of 0, or the file would round."
        warnings = narrowed, *warnings
    comments = [
        *(line for warning in warnings for line in textwrap.wrap(warning)),
        *(["This is free-format MPS; for GLPK, use --freemps."] if kind == "mps" else []),
        f"The model{at_scale(problem.scale)}, with values within {radius} of 0. The tuple is:",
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
