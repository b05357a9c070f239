"""Both back ends beside the direct quadratic model, in CP-SAT and, if installed, in Gurobi.

First the paper's model, then the other shipped ones on the line, whose points may coincide here.
Our times include derivation, encoding, tie-breaking and the proof; the others' only building and
solving. A direct model that meets the time limit counts as that limit, which flatters it.
"""

import statistics
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

from measure import seconds
from ortools.sat.python import cp_model

from gadget_design import inequalities, load_model, solve
from gadget_design.check import verify as verifying
from gadget_design.check.forms import Condition
from gadget_design.check.repeating import growth
from gadget_design.check.tower import runs
from gadget_design.check.tower.forms import conditions
from gadget_design.model import schedule
from gadget_design.model.files import shipped
from gadget_design.model.model import Model

LIMIT = 20
MOST_PROCEDURES = 300  # beyond this, nearly all the time goes into the derivation
PAPER = load_model("paper")


class Case(NamedTuple):
    model: Model
    scale: Fraction
    low: int
    high: int


REFERENCE = [
    Case(PAPER, Fraction(scale), low, high)
    for scale, low, high in [
        (5, 0, 100),
        (5, 0, 1000),
        (5, -100, 100),
        (4, 0, 100),
        (4, 0, 1000),
        (2, -100, 100),
    ]
]

Runner = Callable[[Case, list[Condition]], int | str | None]
"""It gives the optimum, or else why there is none."""


def ours(solver: str, case: Case, _: list[Condition]) -> int | None:
    for cached in (
        runs._all_runs,
        growth._growth,
        schedule.shared,
        verifying._judge,
    ):
        cached.cache_clear()
    result = solve(replace(case.model), case.scale, (case.low, case.high), solver, distinct=False)
    assert result.status == "optimal"
    return result.objective


def direct_cpsat(case: Case, required: list[Condition]) -> int | str:
    model, radius = cp_model.CpModel(), max(-case.low, case.high)
    xs = [model.new_int_var(case.low, case.high, name) for name in case.model.unknowns]

    def square(form: tuple[int, ...]) -> cp_model.IntVar:
        bound = radius * sum(map(abs, form))
        value, result = model.new_int_var(-bound, bound, ""), model.new_int_var(0, bound**2, "")
        model.add(value == cp_model.LinearExpr.weighted_sum(xs, form))
        model.add_multiplication_equality(result, [value, value])
        return result

    for u, v, ratio, _ in required:
        model.add(ratio.denominator * square(u) >= ratio.numerator * square(v) + 1)
    model.minimize(sum(square(tuple(int(x is y) for y in xs)) for x in xs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = LIMIT
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else "no proof"


def direct_gurobi(case: Case, required: list[Condition]) -> int | str:
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
        model.Params.TimeLimit, model.Params.MIPGap = LIMIT, 0
        xs = [model.addVar(case.low, case.high, vtype="I") for _ in case.model.unknowns]
        for *forms, ratio, _ in required:
            u, v = (gurobipy.LinExpr(list(map(float, form)), xs) for form in forms)
            model.addConstr(float(ratio.denominator) * u * u >= float(ratio.numerator) * v * v + 1)
        model.setObjective(gurobipy.quicksum(x * x for x in xs))
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            return f"refused: {error}"
        verdicts = {gurobipy.GRB.INFEASIBLE: "infeasible", gurobipy.GRB.TIME_LIMIT: "no proof"}
        if model.Status != gurobipy.GRB.OPTIMAL:
            return verdicts.get(model.Status, f"status {model.Status}")
        return round(model.ObjVal)


def row(label: str, case: Case, runners: dict[str, Runner]) -> list[float]:
    """Medians of three, or one run where that is slow. Answers that differ from ours are shown."""
    required, times, answers = conditions(case.model, case.scale, inequalities(case.model)), [], {}
    for name, runner in runners.items():

        def once(name: str = name, runner: Runner = runner) -> None:
            answers[name] = runner(case, required)

        first = seconds(once, 1)
        more = [seconds(once, 1) for _ in range(2 * (first < LIMIT / 10))]
        times.append(statistics.median([first, *more]))
    assert answers["cbc"] == answers["cpsat"]
    others = {name: answer for name, answer in answers.items() if answer != answers["cpsat"]}
    figures = "".join(f"{each:9.3f}" for each in times)
    print(f"{label:22}{answers['cpsat']:8}{figures}  {others or ''}", flush=True)
    return times


def main() -> None:
    runners: dict[str, Runner] = {name: partial(ours, name) for name in ("cpsat", "cbc")}
    for runner in runners.values():
        runner(REFERENCE[0], [])  # imports are not timed
    runners["direct"] = direct_cpsat
    if find_spec("gurobipy"):
        runners["gurobi"] = direct_gurobi
    print(f"{'case':22}{'optimum':>8}" + "".join(f"{name:>9}" for name in runners))
    rows = [row(f"{c.scale}, {c.low}..{c.high}", c, runners) for c in REFERENCE]
    mean = dict(zip(runners, map(statistics.geometric_mean, zip(*rows, strict=True)), strict=True))
    print(f"{'geometric mean':30}" + "".join(f"{each:9.3f}" for each in mean.values()))
    for slow, fast in (("direct", "cpsat"), ("gurobi", "cpsat"), ("gurobi", "cbc")):
        if slow in mean:
            print(f"{slow} / {fast}: {mean[slow] / mean[fast]:.1f}")
    del runners["direct"]  # its squares overflow on the larger models
    for model in map(load_model, shipped("models", ".toml")):
        if (
            model.kind == "tower"
            and model.dimension == 1
            and model != PAPER
            and len(model.procedures) <= MOST_PROCEDURES
        ):
            domain = model.domain
            row(model.name, Case(model, domain.scale, domain.min, domain.max), runners)


if __name__ == "__main__":
    main()
