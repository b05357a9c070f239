import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pulp
import pytest
from helpers import nasty_gadget
from ortools.linear_solver.python import model_builder

from gadget_design import InputError, export, load_model, load_solution, save, solve
from gadget_design.exporting.linear_program import linear_program


def test_the_program_has_the_smallest_box_that_holds_the_optimum():
    text = export("three-points-near", "mps", "program.mps").read_text()
    assert ("values within 18 of 0" in text, "free-format" in text) == (True, True)
    assert optimum_by_cbc("program.mps") == pytest.approx(358)


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(("name", "large"), [("paper", False), ("four-points", True)])
def test_large_rows_get_a_warning_in_the_file_and_in_the_notes(kind, name, large):
    text, notes, _ = linear_program(load_solution(name), kind)
    warning = "Floating-point solvers may err"
    assert (warning in text.splitlines()[0], warning in " ".join(notes)) == (large, large)


def test_a_forced_gadget_gets_no_program():
    forced = replace(
        load_solution("paper"), model=replace(load_solution("paper").model, forced=True)
    )
    with pytest.raises(InputError, match="endless rivals"):
        export(forced, "lp", "program.lp")


def optimum_by_cbc(path):
    command = [
        pulp.PULP_CBC_CMD.pulp_cbc_path,
        path,
        "-cuts",
        "off",
        "-heuristics",
        "off",
        "-solve",
    ]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "Optimal solution found" in log
    return float(re.search(r"Objective value: +(\S+)", log)[1])


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_a_solver_reads_the_program_back(kind):
    distinct = solve(bounds=(-6, 6), distinct=True)
    wide = solve(bounds=(0, 10**9))
    cases = [
        ("paper", 375),
        (distinct, 30),
        (wide, 375),
        (nasty_gadget(), 375),
        ("two-points", load_solution("two-points").objective),
    ]
    for source, objective in cases:
        assert optimum_by_cbc(export(source, kind, f"program.{kind}")) == pytest.approx(objective)


def test_another_reader_takes_the_mps_file():
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(export(solve(bounds=(-5, 5)), "mps", "program.mps")))
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    assert solver.objective_value == pytest.approx(23)


def test_a_program_that_the_file_would_round_is_refused():
    with pytest.raises(InputError, match="would round"):
        export(replace(load_solution("paper"), scale=5 + Fraction(1, 10**20)), "lp", "program.lp")


@pytest.mark.parametrize(
    "demands", [{"distinct": True}, {"fix": {"d": 3}}, {"require": "a + 2*b = 7"}]
)
def test_the_program_of_a_finite_model_has_all_its_conditions(demands):
    model = {"start": {"a": "A", "b": "A", "c": "B", "d": "B"}, "moves": ["b -> B"]}
    found = solve(model, bounds=(0, 30), **demands)
    assert found.objective > solve(model, bounds=(0, 30)).objective
    assert optimum_by_cbc(export(found, "lp", "program.lp")) == pytest.approx(found.objective)


def test_a_model_has_a_program_before_it_is_solved(cli):
    assert cli("new mine.toml").status == 0
    assert cli("export mine.toml --to lp --scale 9/2 -o program.lp").status == 0
    by_name = export("paper", "lp", "named.lp", scale="9/2")
    assert by_name.read_text() == Path("program.lp").read_text()
    small = load_model("paper").to_dict() | {"domain": {"min": 0, "max": 20}}
    assert optimum_by_cbc(export(small, "lp", "small.lp", scale="9/2")) == pytest.approx(933)
    with pytest.raises(InputError, match="has its own"):
        export("paper", "latex", "proof.tex", scale=4)


def test_a_box_that_the_file_would_round_is_narrowed_and_says_so(cli):
    save(load_model("paper").to_dict() | {"domain": {"scale": 5, "max": 10**6}}, "wide.toml")
    status, _, err = cli("export wide.toml --to mps -o program.mps")
    assert (status, "narrowed" in err, "narrowed" in Path("program.mps").read_text()) == (0, 1, 1)
