"""The back end for OR-Tools CP-SAT."""

from functools import partial

from ortools.sat.python import cp_model

from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend, Outcome, Program, Status
from gadget_design.stopping import seconds_left, waited_for

_INT64_MAX = 2**63 - 1


def run(program: Program) -> Outcome:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1  # several give different answers from run to run
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    # Wrong answers are reported against the presolve (google/or-tools 5274 and 5293).
    settings.cp_model_presolve = False
    settings.cp_model_probing_level = settings.symmetry_level = 0  # they cost more than they save
    if program.effort is not None:
        settings.max_number_of_conflicts = program.effort

    status = waited_for(partial(solver.solve, _model(program)), solver.stop_search)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = tuple(solver.response_proto.solution) if found else None
    if not seconds_left():
        return Outcome(Status.STOPPED, values)
    if status == cp_model.OPTIMAL:
        return Outcome(Status.OPTIMAL, values)
    if status == cp_model.INFEASIBLE:
        return Outcome(Status.INFEASIBLE)
    if program.effort is not None and solver.num_conflicts >= program.effort:
        return Outcome(Status.EFFORT_SPENT, values)
    raise UndecidedError(f"CP-SAT gave up: {solver.solution_info() or status}")


def _model(program: Program) -> cp_model.CpModel:
    """Filled in directly: expression objects are slower, and their coefficients wrap silently."""
    model = cp_model.CpModel()
    for variable in program.variables:
        model.proto.variables.add().domain.extend((variable.low, variable.high))
    for terms, bound, when in program.rows:
        row = model.proto.constraints.add()
        row.linear.vars.extend(terms.keys())
        row.linear.coeffs.extend(terms.values())
        row.linear.domain.extend((bound, _INT64_MAX))
        if when is not None:
            row.enforcement_literal.append(when[0] if when[1] else ~when[0])
    model.proto.objective.vars.extend(program.objective.keys())
    model.proto.objective.coeffs.extend(program.objective.values())
    return model


BACKEND = Backend("cpsat", run, largest_value=10**7, largest_row=2**58)
