"""One suite for both back ends."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import count, product
from pathlib import Path

import pytest
from helpers import PAPER_TEXT, PAPER_TUPLE, ROOT, SMALL, TINY, lines, model_of
from oracles.enumeration import by_brute_force

from gadget_design import UndecidedError, load_solution, solve, verify
from gadget_design.solving import request
from gadget_design.solving.milp import SOLVERS, cbc, cpsat, load_backend
from gadget_design.solving.milp.program import Outcome, Program, Status

both = pytest.mark.parametrize("solver", SOLVERS)


@both
@pytest.mark.parametrize(
    ("scale", "bounds", "distinct", "objective", "values"),
    [
        (3, (0, 100), False, None, None),
        ("15/4", (0, 100), False, None, None),
        pytest.param(
            "15/4", (0, 1000), False, 115943, (165, 111, 83, 208, 0, 162), marks=pytest.mark.slow
        ),
        (4, (0, 100), False, 6393, (39, 26, 20, 50, 0, 36)),
        (4.5, (0, 100), False, 933, (15, 10, 8, 20, 0, 12)),
        (5, (0, 100), False, 375, PAPER_TUPLE),
        (6, (0, 100), False, 327, (9, 6, 5, 13, 0, 4)),
        (7, (0, 100), False, 149, (5, 3, 3, 9, 0, 5)),
        (1, (-100, 100), False, None, None),
        (2, (-100, 100), False, 78, (2, 4, 3, -7, 0, 0)),
        (5, (-100, 100), False, 23, (0, 2, 1, -4, -1, 1)),
        (5, (-100, 100), True, 30, (1, 3, 2, -4, 0, 0)),
        ("−3", (-100, 100), False, 51, None),
    ],
)
def test_the_table_of_optima(solver, scale, bounds, distinct, objective, values):
    result = solve("paper", scale, bounds, solver, distinct=distinct)
    assert (result.objective, result.status) == (
        objective,
        "optimal" if objective else "infeasible",
    )
    assert values is None or result.solution.values == values
    assert (result.scales[0].impossible is not None) == (scale in (1, 3))


@both
def test_the_best_three(cli, solver):
    found = lines(cli(f"solve --solver {solver} --count 3 --json -o best.json").out)
    assert [(line["objective"], line["status"], line["claim"]["rank"]) for line in found] == [
        (375, "optimal", 1),
        (398, "feasible", 2),
        (463, "feasible", 3),
    ]
    assert load_solution("best-3.json").values == (11, 8, 7, 15, 2, 0)


@both
def test_options_agree_with_brute_force(solver):
    draw, model, sizes = random.Random(3), model_of(TINY), []
    for _ in range(20):
        scales = draw.sample([-3, 3, Fraction(7, 2)], draw.choice([1, 1, 2]))
        bounds = draw.choice([(-3, 3), (-3, 3), (-2, 3), (-3, 1), (0, 3), (1, 3), (-3, 0)])
        options = {
            "distinct": draw.random() < 0.4,
            "fix": draw.choice([{}, {}, {"z": 0}, {"t": 1}]),
            "order": draw.choice([[], [], ["y", "x"], ["x", "z", "y"]]),
            "margin": draw.choice([0, 0, Fraction(1, 20)]),
            "objective": draw.choice(["squares", "max"]),
            "up_to_symmetry": draw.random() < 0.4,
            "smallest_scale": draw.random() < 0.3,
        }
        result = solve(model, scales, bounds, solver, count=5, **options)
        assert result.stopped is None
        expected = by_brute_force(scales, bounds, options)[:5]
        assert [(s.scale, s.values) for s in result.solutions] == expected, (
            scales,
            bounds,
            options,
        )
        sizes.append(len(expected))
    assert {0, 5} <= set(sizes)


@both
@pytest.mark.parametrize("name", ["two-points", "three-point-doubling", "record"])
def test_discovered_models_give_their_shipped_gadgets(solver, name):
    assert solve(name, solver=solver).solution.values == load_solution(name).values


@pytest.mark.parametrize(
    ("bounds", "among"),
    [
        ((0, 100), "all values >= 0"),
        ((0, 13), "the box"),
        ((1, 100), "the box"),
        ((-4, 4), "all integers"),
        ((-3, 9), "the box"),
    ],
)
def test_a_claim_reaches_no_further_than_the_search(bounds, among):
    assert solve(bounds=bounds).solution.claim.among == among


def test_a_range_of_scales_has_a_table_and_can_take_in_fractions(cli):
    out = cli("solve --scale 3..5 --denominator 2").out
    assert all(word in out for word in ("7/2", "nothing at any size", "6393", "933", "375"))
    result = solve(scale="3..6", denominator=2, smallest_scale=True)
    assert (result.solution.scale, result.solution.claim.among) == (4, "all values >= 0")


def test_the_box_that_would_work_does(cli):
    status, out, _ = cli("solve --scale 15/4 --json")
    assert (status, lines(out)[0]["certificate"]) == (1, None)
    assert solve(scale="15/4", bounds=lines(out)[0]["working_box"]).objective == 115943
    (fixed,) = solve(bounds=(0, 10), fix={"p": 5}).scales
    assert solve(bounds=fixed.working_box, fix={"p": 5}).solution.positions["p"] == 5


def test_a_model_s_domain_holds_conditions_and_the_solution_records_them(cli):
    conditions = 'min = -20\ndistinct = true\nfix = { f = 0 }\norder = ["q", "a"]\nmargin = 0.01'
    Path("m.toml").write_text(PAPER_TEXT.replace("min = 0", conditions))
    (line,) = lines(cli("solve m.toml --json").out)
    assert line["domain"] == {
        "min": -20,
        "max": 100,
        "distinct": True,
        "fix": {"f": 0},
        "order": ["q", "a"],
        "margin": "1/100",
    }
    assert line["objective"] == 30
    assert "distinct" not in lines(cli("solve m.toml --json --no-distinct").out)[0]["domain"]


@both
def test_huge_bounds_and_scales_are_exact_or_refused(solver):
    assert solve(bounds=(-(10**50), 10**50), solver=solver).objective == 23
    # At scale 5 itself this tuple has a gain of exactly 0.
    just_above = solve(scale=5 + Fraction(1, 10**30), solver=solver).solution
    assert (just_above.values, min(verify(just_above.values).gains)) == ((9, 6, 5, 13, 0, 7), 0)
    far = solve(bounds=(10**20, 10**20 + 100), solver=solver)
    assert (far.status, "too large" in far.stopped) == ("undecided", True)


@both
@pytest.mark.parametrize("answers", [0, 1, 2])
def test_a_time_limit_is_never_optimal_or_infeasible(monkeypatch, solver, answers):
    """The solver runs out of time on one of its first questions, whatever the clock says."""
    backend, asked = load_backend(solver), count()

    def hurried(program):
        outcome = backend.run(program)
        return outcome if next(asked) < answers else Outcome(Status.STOPPED, outcome.values)

    monkeypatch.setattr(
        f"gadget_design.solving.milp.{solver}.BACKEND", replace(backend, run=hurried)
    )
    result = solve(scale=4, solver=solver, time_limit=1000)
    assert result.status in ("feasible", "undecided")
    assert "time limit" in result.stopped


@both
def test_a_back_end_agrees_with_enumeration_on_random_programs(solver):
    draw, backend, statuses = random.Random(5), load_backend(solver), set()
    for _ in range(60):
        program = Program()
        for name in "xyz":
            program.variable(name, -3, 3)

        def row():
            return {k: draw.randint(-9, 9) for k in range(3)}, draw.randint(-4, 14)

        program.require(*row())
        program.require_any("or", [[row(), row()], [row(), row()]])
        program.objective = row()[0]
        rows = list(program.plain_rows())
        values = {
            point: sum(c * point[k] for k, c in program.objective.items())
            for point in product(*[range(-3, 4)] * 3, (0, 1))
            if all(sum(c * point[k] for k, c in terms.items()) >= bound for terms, bound in rows)
        }
        status, point = backend.run(program)
        statuses.add(status)
        assert values.get(point) == min(values.values(), default=None)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE}


@pytest.mark.parametrize(("scale", "x"), [("7/2", 460), ("10/3", 1202)])
def test_the_solvers_agree_on_large_fixed_values(scale, x):
    result = solve(model_of(SMALL), scale, (-3 * x, 3 * x), fix={"x": x}, cross_check=True)
    assert (result.status, result.stopped) == ("optimal", None)


def test_a_cross_check_names_both_solvers():
    assert solve(cross_check=True).solution.claim.solver == "cpsat and cbc"


def test_a_cross_check_fails_loudly_on_a_false_optimum(monkeypatch):
    def blind_to_the_optimum(program):
        program.require({0: 1}, 10)
        return cbc.run(program)

    monkeypatch.setattr(cbc, "BACKEND", replace(cbc.BACKEND, run=blind_to_the_optimum))
    with pytest.raises(UndecidedError, match="DISAGREE"):
        solve(cross_check=True)


@pytest.mark.parametrize(
    "outcome", [Outcome(Status.OPTIMAL, (9, 6, 5, 12, 0, 8)), Outcome(Status.INFEASIBLE)]
)
def test_a_lying_solver_is_caught(monkeypatch, outcome):
    monkeypatch.setattr(cbc, "BACKEND", replace(cbc.BACKEND, run=lambda *_: outcome))
    result = solve(solver="cbc")
    assert result.stopped
    assert result.status in ("undecided", "feasible")


def test_the_default_name_never_overwrites_another_gadget(cli):
    for line in ("solve", "solve", "solve --min -100", "solve --scale 6"):
        assert cli(line).status == 0
    assert sorted(load_solution(path).objective for path in Path("solutions").iterdir()) == [
        23,
        327,
        375,
    ]


@pytest.mark.parametrize(("name", "flags"), [("paper", ""), ("paper-signed", "--min -100")])
def test_the_shipped_files_are_what_solve_writes(cli, name, flags):
    out = cli(f"solve {flags} -o new.json --json").out
    assert Path("new.json").read_bytes() == (ROOT / f"solutions/{name}.json").read_bytes()
    assert lines(out) == [{"kind": "tower"} | json.loads(Path("new.json").read_text())]
    Path("printed.json").write_text(out)
    assert verify("printed.json").valid


@pytest.mark.parametrize("blind_for", [2, 5, 8])
def test_answers_that_contradict_each_other_make_no_claim(monkeypatch, blind_for):
    """The solver misses the optimum for its first few answers, and then sees it."""
    asked, ranked = count(), []

    def sometimes_blind(program):
        if next(asked) < blind_for:
            program.require({0: 1}, 10)
        return cpsat.run(program)

    monkeypatch.setattr(cpsat, "BACKEND", replace(cpsat.BACKEND, run=sometimes_blind))
    result = solve(count=8)
    ranked += [each.claim.rank for each in result.solutions]
    assert "overlooked the gadget (9, 6, 5, 13, 0, 8)" in result.stopped
    assert (set(ranked), result.status, result.scales[0].status) == ({None}, "feasible", "feasible")
    assert result.objective == 375


def test_a_claim_names_only_the_solvers_that_ran(monkeypatch):
    monkeypatch.setattr(request, "SOLVERS", (*SOLVERS, "another"))
    assert solve(solver="cbc", cross_check=True).solution.claim.solver == "cpsat and cbc"
