"""Both back ends beside the direct quadratic model, in CP-SAT and, if installed, in Gurobi.

Our times include derivation, encoding, tie-breaking and the proof; the others' only building and
solving. A direct model that meets the time limit counts as that limit, which flatters it.
"""

import statistics
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib.util import find_spec

from measure import seconds
from ortools.sat.python import cp_model

from gadget_design import load_model, solve
from gadget_design.check import derive, growth, proof
from gadget_design.check.forms import conditions

CASES = [
    (5, 0, 100, 375),
    (5, 0, 1000, 375),
    (5, -100, 100, 23),
    (4, 0, 100, 6393),
    (4, 0, 1000, 6393),
    (2, -100, 100, 78),
]
LIMIT = 20
MODEL = load_model("paper")

Case = tuple[int, int, int, int]


def ours(solver: str, case: Case) -> None:
    scale, low, high, optimum = case
    for cached in (derive.derive, growth.growth, proof._judge):
        cached.cache_clear()
    result = solve(MODEL, scale, (low, high), solver)
    assert (result.status, result.objective) == ("optimal", optimum)


def direct_cpsat(case: Case) -> None:
    scale, low, high, optimum = case
    model, radius = cp_model.CpModel(), max(-low, high)
    xs = [model.new_int_var(low, high, name) for name in MODEL.unknowns]

    def square(form: tuple[int, ...]) -> cp_model.IntVar:
        bound = radius * sum(map(abs, form))
        value, result = model.new_int_var(-bound, bound, ""), model.new_int_var(0, bound**2, "")
        model.add(value == cp_model.LinearExpr.weighted_sum(xs, form))
        model.add_multiplication_equality(result, [value, value])
        return result

    for u, v, ratio, _ in conditions(MODEL, Fraction(scale)):
        model.add(ratio.denominator * square(u) >= ratio.numerator * square(v) + 1)
    model.minimize(sum(square(tuple(int(x is y) for y in xs)) for x in xs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = LIMIT
    assert solver.solve(model) != cp_model.OPTIMAL or round(solver.objective_value) == optimum


def direct_gurobi(case: Case) -> None:
    import gurobipy

    scale, low, high, optimum = case
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
        model.Params.TimeLimit, model.Params.MIPGap = LIMIT, 0
        xs = [model.addVar(low, high, vtype="I") for _ in MODEL.unknowns]
        for *forms, ratio, _ in conditions(MODEL, Fraction(scale)):
            u, v = (gurobipy.LinExpr(form, xs) for form in forms)
            model.addConstr(ratio.denominator * u * u >= ratio.numerator * v * v + 1)
        model.setObjective(gurobipy.quicksum(x * x for x in xs))
        model.optimize()
        if model.Status == gurobipy.GRB.OPTIMAL and round(model.ObjVal) != optimum:
            print(f"  (Gurobi says {model.ObjVal:.0f} where the optimum is {optimum})")


def main() -> None:
    runners: dict[str, Callable[[Case], None]] = {
        name: partial(ours, name) for name in ("cpsat", "cbc")
    }
    for runner in runners.values():
        runner(CASES[0])  # imports are not timed
    runners["direct"] = direct_cpsat
    if find_spec("gurobipy"):
        runners["gurobi"] = direct_gurobi
    for factor in (1, 10):
        print(f"\n{'scale, box':18}" + "".join(f"{name:>9}" for name in runners))
        times: dict[str, list[float]] = {name: [] for name in runners}
        for scale, low, high, optimum in CASES:
            case = scale, factor * low, factor * high, optimum
            for name, runner in runners.items():
                first = seconds(partial(runner, case), 1)
                more = [seconds(partial(runner, case), 1) for _ in range(2 * (first < LIMIT / 4))]
                times[name].append(statistics.median([first, *more]))
            label = f"{scale}, {case[1]}..{case[2]}"
            print(
                f"{label:18}" + "".join(f"{each[-1]:9.3f}" for each in times.values()), flush=True
            )
        mean = {name: statistics.geometric_mean(each) for name, each in times.items()}
        print(f"{'geometric mean':18}" + "".join(f"{each:9.3f}" for each in mean.values()))
        for slow, fast in (("direct", "cpsat"), ("gurobi", "cpsat"), ("gurobi", "cbc")):
            if slow in mean:
                print(f"{slow} / {fast}: {mean[slow] / mean[fast]:.1f}")


if __name__ == "__main__":
    main()
