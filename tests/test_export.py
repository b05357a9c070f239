import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pulp
import pytest
from helpers import NASTY, PAPER_TUPLE, ROOT, model_of, nasty_gadget, needs, with_schedule
from ortools.linear_solver.python import model_builder

from gadget_design import InputError, export, figure, load_solution, make_gadget, run, solve
from gadget_design.exporting.axis import Axis
from gadget_design.model.model_file import model_to_toml


def compiled(source):
    """The text of the PDF, which must come out with no error and nothing in the margin."""
    export(source, "latex", "proof.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "proof"]
    subprocess.run(command, check=True, capture_output=True)
    assert "Overfull" not in Path("proof.log").read_text(errors="replace")
    return subprocess.run(
        ["pdftotext", "proof.pdf", "-"], check=True, capture_output=True, text=True
    ).stdout


def test_the_proof_has_every_gain_and_its_workings_add_up():
    text = export("paper", "latex", "proof.tex").read_text()
    plain = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text)
    term = r"(\S+)\\,\((\S+) - (\S+)\)\^2"
    rows = [
        list(map(Fraction, row)) for row in re.findall(f"= {term} - {term} = (\\S+) > 0", plain)
    ]
    assert [str(row[-1]) for row in rows][:3] == ["89/150", "88/25", "1/2"]
    assert len(rows) == 10
    assert all(s * (x - c) ** 2 - t * (y - d) ** 2 == gain for s, x, c, t, y, d, gain in rows)


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize("name", ["paper", "paper-signed", "two-points", "record"])
def test_proofs_compile(name):
    text = compiled(name)
    assert all(part in text for part in ("Theorem 1", "The induction", "This proves the theorem"))


@needs("pdflatex", "pdftotext")
def test_text_stays_text_in_latex():
    assert "input{/nowhere}" in compiled(nasty_gadget()).replace(" ", "")


@needs("pdflatex", "pdftotext")
def test_a_schedule_that_changes_every_level_gets_the_general_argument():
    model = model_of(with_schedule({"main": ["main[-1]", "q -> C1"]}, base={"2": {}}))
    assert "must be recomputed" in " ".join(
        compiled(make_gadget((13, 6, 5, 13, 0, 8), model)).split()
    )


def test_an_invalid_gadget_gets_no_proof(cli):
    text = (ROOT / "solutions/paper.json").read_text()
    Path("bad.json").write_text(text.replace('"q": 13', '"q": 12'))
    status, _, err = cli("export bad.json --to latex -o proof.tex")
    assert (status, "not valid" in err, Path("proof.tex").exists()) == (1, True, False)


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
    ("source", "m"), [("paper", 3), ("paper", 26), ("short-proof", 9), (nasty_gadget(), 3)]
)
def test_run_reads_the_csv_back(source, m):
    from_file = run(export(source, "csv", "points.csv", m), rule="first")
    direct = run(source, gadgets=m, rule="first")
    assert (from_file.moves, from_file.labels) == (direct.moves, direct.labels)
    assert float(from_file.cost) == pytest.approx(float(direct.cost))


@pytest.mark.parametrize(
    ("kind", "suffix", "magic"),
    [("storyboard", "svg", b"<?xml"), ("timeline", "pdf", b"%PDF"), ("growth", "png", b"\x89PNG")],
)
def test_figures_come_out_the_same_each_time(kind, suffix, magic):
    first, second = (
        figure(kind, nasty_gadget(), output=f"{n}.{suffix}").read_bytes() for n in "ab"
    )
    assert first.startswith(magic)
    assert first == second


def test_a_storyboard_shows_the_moves_asked_for():
    text = figure("storyboard", "paper", output="s.svg", gadgets=3, moves=(5, 6)).read_text()
    assert re.findall(r"<!-- gain (\S+) -->", text) == ["89/6", "12"]


def test_the_axis_keeps_order_and_spaces_the_levels_evenly():
    gadget = make_gadget(PAPER_TUPLE, scale=-5)
    x = gadget.instance(600)
    axis = Axis.of(gadget, x.values())
    places = [axis(value) for value in sorted(set(x.values()))]
    assert places == sorted(set(places))
    assert axis(x["a", 599]) - axis(x["a", 597]) == pytest.approx(
        axis(x["a", 11]) - axis(x["a", 9])
    )


def test_text_stays_text_in_the_terminal(cli):
    Path("m.toml").write_text(model_to_toml(nasty_gadget().model))
    out = cli("verify --model m.toml --gadget 9,6,5,13,0,8").out
    assert "\x1b" not in out
    assert NASTY.replace("\x1b", "\\x1b") in out
