"""Models with a dimension, weights and own levels, through every command."""

import csv
import json
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER, PLANE_TEXT, lines, model_of

from gadget_design import (
    InputError,
    compare,
    export,
    inequalities,
    load_model,
    load_solution,
    make_gadget,
    paths,
    run,
    simulate,
    smooth,
    solve,
    verify,
)
from gadget_design.exporting.figures.plane import cell
from gadget_design.exporting.instance_csv import decimal_text
from gadget_design.model import limits
from gadget_design.model.model_file import model_to_toml
from gadget_design.solving.fitting import off_line


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0, -1]]", "[1, -1]]", "matrix: it is no similarity"),
        ("[0, -1]]", "[0, 2]]", "matrix: it is no similarity"),
        ("[[1, 0], [0, -1]]", "[[0, 0], [0, 0]]", "matrix: it is no similarity"),
        ("[0, -1]]", "[0, -1, 0]]", "matrix, row 2: the dimension is 2, and this has 3"),
        ("dimension = 2", "dimension = 3", "matrix: the dimension is 3, and this has 2 rows"),
        ("dimension = 2", "dimension = 1", "matrix: on the line"),
        ("dimension = 2", "dimension = 9", "dimension: expected 1 to 8"),
        ("A = 33", "A = 0", "gadget.weights.A: expected 1 to"),
        ("A = 33", "A = 1.5", "gadget.weights.A: expected a whole number"),
        ("A = 33", "A = 20000", "a level may weigh 20,000"),
        ("A = 33", "Z = 33", "gadget.weights: unknown key 'Z'"),
        ("A = 33", "p0 = 2", "moves a weighted point"),
        ("top = 1", "top = 9", "gadget.own.top: expected 0 to 8"),
        ("[43, 100]", "[43]", "guess.C: the dimension is 2, and this has 1"),
        ("forced = true", 'method = "lloyd"\nforced = false', "only forced runs"),
        ("forced = true", 'method = "loyd"', "did you mean 'lloyd'"),
        ("format = 2", "format = 1", "need format = 2"),
        ('p2 = "B[-1]", p3', "p3", r"up, step 4: \+p2 needs a second cluster"),
        ("+p4", "-p4", "already there"),
        ('scale = "15/2"', 'order = ["A", "B"]', "on the line only"),
        ("dimension = 2", "dimension\xa0= 2", "line 4.*no-break space"),
    ],
)
def test_a_wrong_model_names_the_place_and_the_cause(old, new, message):
    assert old in PLANE_TEXT
    Path("wrong.toml").write_text(PLANE_TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"^wrong.toml: .*{message}"):
        inequalities("wrong.toml")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"translation": 0}, "translation: the dimension is 2"),
        ({"scale": "-1"}, "grow or shrink"),
        ({"positions": {}}, "'A' is missing"),
    ],
)
def test_a_wrong_solution(change, message):
    Path("s.json").write_text(json.dumps(load_solution("forced-plane").to_table() | change))
    with pytest.raises(InputError, match=message):
        verify("s.json")


def test_the_short_schedule_means_the_long_one():
    model = load_model("forced-plane")
    assert list(map(str, model.procedures["down"])) == [
        "p0 -> B[-1]",
        "p2 -> C",
        "up[-1]",
        "p3 -> A[-1]",
        "p1 -> A[-1]",
        "down[-1]",
        "p4 -> A",
    ]
    assert model_of(tomllib.loads(model_to_toml(model))) == model


def test_the_limits_themselves_work():
    d, heavy = limits.DIMENSION, limits.WEIGHT - 1
    own = dict.fromkeys(("lowest", "top"), limits.OWN_LEVELS)
    tables = {
        "format": 2,
        "name": "large",
        "dimension": d,
        "gadget": {
            "points": [*"ap"],
            "clusters": ["A"],
            "start": {"a": "A", "p": "A[-1]"},
            "weights": {"a": heavy},
            "own": own,
        },
        "leaf": {"points": ["f"], "clusters": ["A"], "start": {"f": "A"}},
        "schedule": {"entry": "main", "procedures": {"main": ["p -> A"]}},
    }
    model = model_of(tables)
    values = [{"a": 10, "p": 9}.get(name[0], 0) for name in model.unknowns for _ in range(d)]
    verdict = verify(make_gadget(values, model, 3))
    assert (verdict.valid, verdict.rival.first_gadgets) == (True, 17)
    assert simulate(verdict.gadget, 17).points == 16 * limits.WEIGHT + 1


def test_every_hartigan_wong_rule_makes_exactly_the_designed_moves():
    rows = compare("forced-plane", 5)
    assert [(row.points, row.designed) for row in rows] == [(217, 15), (291, 35), (365, 75)]
    for row in rows:
        assert {
            row.runs[rule].moves for rule in ("best", "least", "first", "sweep", "random", "r")
        } == {row.designed}
    found = paths("forced-plane", 4)
    assert (found.shortest, found.longest, found.states) == (35, 35, 36)


@pytest.mark.slow
def test_the_csv_has_each_copy_and_floats_follow_the_run():
    rows = list(csv.DictReader(export("forced-plane", "csv", "p.csv", 11).read_text().splitlines()))
    assert (len(rows), rows[0]["x"], rows[0]["y"], rows[0]["cluster"]) == (
        74 * 11 - 5,
        "42019",
        "32672",
        "0",
    )
    assert {(row["x"], row["y"]) for row in rows if row["point"] == "A_2"} == {
        ("2300040", "1741717.5")
    }
    result = run("p.csv")
    assert (result.moves, result.converged, type(result.cost)) == (5115, True, float)
    from_centres = run("p.csv", centres=export("forced-plane", "centres", "c.csv", 11))
    assert 5115 - 100 < from_centres.moves <= 5115
    assert from_centres.labels == result.labels


@pytest.mark.parametrize("number", ["0", "-45/2", "1/1024", f"{3**200}/{5**90}", str(2**70)])
def test_decimals_are_exact_where_they_end(number):
    assert Fraction(decimal_text(Fraction(number))) == Fraction(number)
    assert decimal_text(Fraction(2, 3)) == "0." + "6" * 39 + "7"


def test_noise_keeps_the_run_or_ends_it():
    quiet, loud = smooth("forced-plane", 3, "1e-12, 0.01", trials=2).levels
    assert {each.mean for each in quiet.moves.values()} == {15}
    assert loud.moves["surviving"].mean < 10
    assert loud.log10_bound is not None


def test_a_trace_has_vectors_and_weights(cli):
    cli("simulate forced-plane --gadgets 3 --trace t.jsonl")
    head, *moves = lines(Path("t.jsonl").read_text())
    assert (head["points"]["a_0"], head["weights"]["B_2"], len(moves)) == (
        ["42019", "32672"],
        20,
        15,
    )


@pytest.mark.parametrize(
    "line",
    [
        "export forced-plane --to lp -o x",
        "threshold forced-plane",
        "solve forced-plane --certify",
        "solve forced-plane --count 2",
    ],
)
def test_what_needs_the_line_says_so(cli, line):
    status, _, err = cli(line)
    assert (status, "only on the line" in err) == (2, True)


def test_a_cell_holds_the_points_nearest_to_its_centre():
    square = [(-2, -2), (2, -2), (2, 2), (-2, 2)]
    assert set(cell((0, 0), [(2, 0), (0, -1)], square)) == {(1, -0.5), (1, 2), (-2, 2), (-2, -0.5)}
    assert cell((9, 9), [(0, 0)], square) == []


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["cpsat", "cbc"])
def test_solve_finds_a_forced_gadget_from_a_rough_guess(cli, solver):
    (line,) = lines(cli(f"solve forced-plane --solver {solver} --json -o s.json").out)
    assert (line["status"], line["claim"], verify("s.json").forced) == (
        "feasible",
        {"solver": solver},
        True,
    )
    assert max(map(abs, line["positions"]["A"])) < 100_000


def paper_in_the_plane(**more):
    return model_of(PAPER | {"format": 2, "dimension": 2, "domain": {"scale": 3}} | more)


@pytest.mark.slow
def test_solve_needs_no_guess_and_keeps_to_its_domain():
    result = solve(paper_in_the_plane(), distinct=True, margin="1/100")
    assert (
        result.status,
        verify(result).valid,
        verify(result).distinct,
        verify(result).warnings,
    ) == ("feasible", True, True, ())
    assert solve(paper_in_the_plane(), bounds=(0, 1)).status == "undecided"


def test_a_guess_that_works_is_not_fitted_away(monkeypatch):
    found = solve(paper_in_the_plane()).solution
    guess = {name: list(found.coordinates[name]) for name in found.model.position_names}
    monkeypatch.setattr(off_line, "settle", lambda *arguments: -1.0)
    assert solve(paper_in_the_plane(guess=guess)).status == "feasible"


def test_a_failure_off_the_line_is_undecided(cli, monkeypatch):
    monkeypatch.setattr(off_line, "STARTS", 2)
    Path("m.toml").write_text(model_to_toml(paper_in_the_plane(forced=True)))
    status, out, err = cli("solve m.toml --json")
    assert (status, lines(out)[0]["status"], "no real positions were found" in err) == (
        3,
        "undecided",
        True,
    )


def test_floats_only_propose(monkeypatch):
    monkeypatch.setattr(off_line, "roundings", lambda *_: [[1] * 10])
    assert solve(paper_in_the_plane()).status == "undecided"
