"""Our back ends beside the direct quadratic model, in CP-SAT and, if installed, in Gurobi.

    python benchmarks/solvers.py [paper] [models] [lists] [finite]

Points may coincide here. Our times include derivation, encoding, tie-breaking and the proof; the
others' only building and solving. A direct model that meets the time limit counts as that limit,
which flatters it. The models in runs/ are from ``worst``.
"""

import statistics
import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import NamedTuple

from measure import seconds
from ortools.sat.python import cp_model

from gadget_design import inequalities, load_model, solve
from gadget_design.check import verify as verifying
from gadget_design.check.forms import Condition
from gadget_design.check.kinds import checks
from gadget_design.check.repeating import growth
from gadget_design.check.tower import replay, runs
from gadget_design.model import schedule
from gadget_design.model.files import shipped
from gadget_design.model.model import Model

LIMIT = 20
MOST_PROCEDURES = 300  # beyond this, nearly all the time goes into the derivation
PAPER = load_model("paper")


class Case(NamedTuple):
    model: Model
    scale: Fraction | None
    low: int
    high: int
    gadgets: int = 1  # so many of the best; the answer is the last one's objective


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
        replay._replayer,
        replay._forms,
        growth._growth,
        schedule.shared,
        verifying._judge,
    ):
        cached.cache_clear()
    box = case.low, case.high
    result = solve(replace(case.model), case.scale, box, solver, distinct=False, count=case.gadgets)
    assert result.solutions[-1].claim.rank == case.gadgets
    return result.solutions[-1].objective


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
        if case.gadgets > 1:
            model.Params.PoolSearchMode, model.Params.PoolSolutions = 2, case.gadgets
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
        model.Params.SolutionNumber = case.gadgets - 1
        return round(sum(x.Xn**2 for x in xs))


def row(label: str, case: Case, runners: dict[str, Runner]) -> list[float]:
    """Medians of three, or one run where that is slow. Answers that differ from ours are shown."""
    required = checks(case.model).conditions(case.model, case.scale, inequalities(case.model))
    times, answers = [], {}
    for name, runner in runners.items():

        def once(name: str = name, runner: Runner = runner) -> None:
            answers[name] = runner(case, required)

        first = seconds(once, 1)
        more = [seconds(once, 1) for _ in range(2 * (first < LIMIT / 10))]
        times.append(statistics.median([first, *more]))
    assert answers["cbc"] == answers["highs"] == answers["cpsat"]
    others = {name: answer for name, answer in answers.items() if answer != answers["cpsat"]}
    figures = "".join(f"{each:9.3f}" for each in times)
    print(f"{label:22}{answers['cpsat']:8}{figures}  {others or ''}", flush=True)
    return times


def heading(runners: dict[str, Runner]) -> None:
    print(f"\n{'case':22}{'optimum':>8}" + "".join(f"{name:>9}" for name in runners))


def paper(runners: dict[str, Runner]) -> None:
    runners = runners | {"direct": direct_cpsat}  # its squares overflow on the larger models
    heading(runners)
    rows = [row(f"{c.scale}, {c.low}..{c.high}", c, runners) for c in REFERENCE]
    means = map(statistics.geometric_mean, zip(*rows, strict=True))
    print(f"{'geometric mean':30}" + "".join(f"{each:9.3f}" for each in means))


def models(runners: dict[str, Runner]) -> None:
    heading(runners)
    row("paper, 15/4, 0..1000", Case(PAPER, Fraction(15, 4), 0, 1000), runners)
    for model in map(load_model, shipped("models", ".toml")):
        on_the_line = model.kind == "tower" and model.dimension == 1
        if on_the_line and model != PAPER and len(model.procedures) <= MOST_PROCEDURES:
            domain = model.domain
            row(model.name, Case(model, domain.scale, domain.min, domain.max), runners)


def lists(runners: dict[str, Runner]) -> None:
    heading(runners)
    for scale, count in product((5, 6, Fraction(9, 2)), (100, 1000)):
        case = REFERENCE[0]._replace(scale=Fraction(scale), gadgets=count)
        row(f"the {count} best at {scale}", case, runners)
        tracemalloc.start()
        ours("cpsat", case, [])
        print(f"  our peak: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()


def finite(runners: dict[str, Runner]) -> None:
    heading(runners)
    for path in sorted(Path(__file__).with_name("runs").glob("*.toml")):
        row(path.stem, Case(load_model(path), None, 0, 1000), runners)


def main(*names: str) -> None:
    runners: dict[str, Runner] = {name: partial(ours, name) for name in ("cpsat", "cbc", "highs")}
    for runner in runners.values():
        runner(REFERENCE[0]._replace(gadgets=2), [])  # imports are not timed
    if find_spec("gurobipy"):
        runners["gurobi"] = direct_gurobi
    for part in (paper, models, lists, finite):
        if part.__name__ in names or not names:
            part(runners)


if __name__ == "__main__":
    main(*sys.argv[1:])
