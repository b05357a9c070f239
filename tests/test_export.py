import random
import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pulp
import pytest
from helpers import NASTY, PAPER_TUPLE, ROOT, SMALL, model_of, nasty_gadget, needs, with_schedule
from ortools.linear_solver.python import model_builder

from gadget_design import InputError, export, figure, load_solution, make_gadget, run, solve, verify
from gadget_design.check.growth import counts
from gadget_design.exporting.figures.axis import Axis
from gadget_design.exporting.figures.storyboard import _lanes
from gadget_design.exporting.latex.distinctness import distinctness
from gadget_design.exporting.theorem.lower_bound import lower_bound
from gadget_design.model.model import Call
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
@pytest.mark.parametrize("name", ["paper", "paper-signed", "two-points", "record", "forced-plane"])
def test_proofs_compile(name):
    text = compiled(name)
    assert all(
        part in text
        for part in ("Theorem 1", "Corollary", "One claim in full", "This proves the theorem")
    )
    assert ("No other move improves" in text) == (name == "forced-plane")
    assert "gadget-design explore" not in text.partition("provenance")[0]


@needs("pdflatex", "pdftotext")
def test_text_stays_text_in_latex():
    assert "input{/nowhere}" in compiled(nasty_gadget()).replace(" ", "")


@needs("pdflatex", "pdftotext")
def test_a_schedule_that_changes_every_level_gets_the_general_argument():
    model = model_of(with_schedule({"main": ["main[-1]", "q -> C1"]}, base={"2": {}}))
    assert "must be recomputed" in " ".join(
        compiled(make_gadget((13, 6, 5, 13, 0, 8), model)).split()
    )


@pytest.mark.parametrize("name", ["paper", "two-points", "short-proof", "record", "forced-plane"])
def test_the_explicit_bound_holds_and_its_vector_proves_it(name):
    model = load_solution(name).model
    bound, rows = lower_bound(model), list(islice(counts(model), 120))
    assert 0.999 * verify(name).growth < bound.rate <= verify(name).growth
    for m in range(bound.level + 1, 120):
        assert rows[m - 1][model.entry] >= bound.constant * bound.rate**m > 0
    for procedure, worth in bound.worth.items():
        calls = [step for step, _ in model.body(procedure, 99) if isinstance(step, Call)]
        assert sum(bound.worth.get(c.procedure, 0) * bound.rate**c.level for c in calls) >= worth
        for k in range(model.call_depth):
            assert rows[bound.level - k][procedure] >= worth / bound.rate**k


def test_the_proof_of_distinctness_misses_no_pair_at_one_distance():
    draw, model, suspects = random.Random(0), model_of(SMALL), 0
    for _ in range(300):
        gadget = make_gadget(
            [draw.randint(-8, 8) for _ in range(4)], model, draw.choice([2, -2, "1/2", -3])
        )
        if len({gadget.instance(3)[name, level] for name in "xy" for level in (1, 2)}) < 4:
            continue  # a point at the fixed point meets itself, which needs no table
        found = distinctness(gadget).suspects
        assert any(x == y for _, x, _, y in found) == (len(set(gadget.instance(12).values())) < 23)
        suspects += len(found)
    assert suspects > 50


def test_the_program_has_the_smallest_box_that_holds_the_optimum():
    text = export("three-points-near", "mps", "program.mps").read_text()
    assert ("values within 18 of 0" in text, "free-format" in text) == (True, True)
    assert optimum_by_cbc("program.mps") == pytest.approx(358)


def test_a_forced_gadget_gets_no_program():
    forced = replace(
        load_solution("paper"), model=replace(load_solution("paper").model, forced=True)
    )
    with pytest.raises(InputError, match="endless rivals"):
        export(forced, "lp", "program.lp")


def test_a_storyboard_in_the_plane_has_cells_weights_and_subscripts():
    text = figure("storyboard", "forced-plane", output="s.svg", moves=(1, 2)).read_text()
    assert all(
        f"<!-- {part}" in text for part in ("1.  p0₂ → B₂", "2.  p0₁ → B₁", "A₂ ×33", "A₁ ×33")
    )
    assert text.count("opacity: 0.17") > 12


def test_brackets_that_meet_get_lanes_of_their_own():
    points = dict(
        enumerate([(0, "A"), (9, "A"), (1, "B"), (3, "B"), (2, "C"), (5, "C"), (7, "D"), (8, "D")])
    )
    assert _lanes("ABCD", points) == {"D": 1, "B": 1, "C": 2, "A": 3}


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
    assert re.findall(r"<!-- gain (\S+) -->", text) == ["1.48·10¹", "1.20·10¹"]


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
