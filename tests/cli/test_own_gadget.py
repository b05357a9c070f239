import os
from itertools import product
from pathlib import Path

import pytest
from helpers import PAPER_TEXT, PAPER_TUPLE, SMALL, lines, model_of
from oracles import definition

from gadget_design import load_model, load_solution, solve
from gadget_design.solving.milp import SOLVERS


@pytest.mark.parametrize(
    "line",
    [
        "simulate {} --gadgets 3 --json",
        "export {} --to csv -o out.svg",
        "figure timeline {} --gadgets 3 -o out.svg",
        "compare {} --gadgets 3 --json",
        "paths {} --gadgets 2 --json",
        "smooth {} --gadgets 2 --sigma 0.01 --trials 2 --json",
        "run {} --gadgets 3 --json",
    ],
)
def test_a_tuple_does_what_its_solution_does(cli, line):
    def outcome(source):
        return cli(line.format(source))[:2], [path.read_bytes() for path in Path().glob("out.*")]

    assert outcome("--gadget 9,6,5,13,0,8 --model paper --scale 5") == outcome("paper")
    assert [
        cli(line.format(s)).status for s in ("paper", "", "paper --scale 4", "paper --gadget 1")
    ] == [0, 2, 2, 2]


def test_only_a_valid_tuple_is_saved(cli):
    assert cli("verify --gadget 9,6,5,12,0,8 -o mine.json").status == 1
    assert not Path("mine.json").exists()
    status, _, err = cli("verify --gadget 90.5,60,50,130,0,80 -o mine.json")
    assert (status, "multiplied by 2" in err) == (0, True)
    saved = load_solution("mine.json")
    assert (saved.values, saved.status) == ((181, 120, 100, 260, 0, 160), "feasible")
    assert cli("verify mine.json")[::2] == (0, "")
    assert cli("verify paper -o other.json").status == 2


def test_an_invalid_tuple_gets_its_move_its_gain_and_a_mended_one(cli, still_clock):
    out = cli("verify --gadget 9,6,5,12,0,8").out
    assert "p -> C1[-1] (day, step 2) gains -11/6" in out
    assert "nearest valid gadget is 9,6,5,13,0,8" in out
    assert lines(cli("solve --near 9,6,5,12,0,8 --json").out)[0]["status"] == "feasible"
    assert "No gadget near it" in cli("verify --gadget 9,6,5,13,0,8 --scale 3").out
    assert cli("solve --near 9,6,5,12,0,8 --certify").status == 2


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_nearest_gadget_is_that_of_brute_force(solver):
    valid = [v for v in product(range(-3, 4), repeat=4) if definition.works(SMALL, v, 3, 7)]
    for centre in [(0, 0, 0, 0), (3, 3, -1, 2), (-2, 1, 3, -3), valid[0]]:

        def distance(values, centre=centre):
            return sum(abs(a - b) for a, b in zip(values, centre, strict=True))

        found = solve(model_of(SMALL), bounds=(-3, 3), solver=solver, near=centre).solution.values
        assert (found in valid, distance(found)) == (True, min(map(distance, valid)))


def test_the_answer_comes_first_and_the_tables_on_request(cli):
    short, long = (cli(f"verify record {flag}").out.splitlines() for flag in ("", "--details"))
    assert (short[0].startswith("Valid"), len(short) < 15, long[: len(short)]) == (
        True,
        True,
        short,
    )
    assert len(long) > 75
    short, long = (
        cli(f"inequalities record {flag}").out.splitlines() for flag in ("", "--details")
    )
    assert (len(short) < 26, len(long) > 75) == (True, True)


@pytest.mark.parametrize("source", ["paper", "short-15", "two-clusters", "forced-plane"])
def test_a_new_model_is_its_source_with_comments(cli, source):
    assert cli(f"new mine.toml --from {source}").status == 0
    assert load_model("mine.toml").anonymous == load_model(source).anonymous
    assert (load_model("mine.toml").name, Path("mine.toml").read_text().count("\n# ") > 4) == (
        "mine",
        True,
    )


def test_new_overwrites_nothing_and_solve_takes_its_model(cli):
    assert [cli(f"new {name}").status for name in ("mine.toml", "mine.toml", "mine.txt")] == [
        0,
        2,
        2,
    ]
    assert solve("mine.toml").solution.values == PAPER_TUPLE


def test_both_spellings_of_centres(cli):
    cli("export forced-space --to csv --gadgets 3 -o points.csv")
    cli("export forced-space --to centers --gadgets 3 -o centres.csv")
    first, second = (
        cli(f"run points.csv --{word} centres.csv --json") for word in ("centres", "centers")
    )
    assert (first.status, first.out) == (0, second.out)


def test_compare_takes_r_s_limit(cli):
    def converged(more):
        return lines(cli(f"compare paper --gadgets 5..5 --json {more}").out)[0]["runs"]["macqueen"][
            "converged"
        ]

    assert (converged("--iter-max 1"), converged("")) == (False, True)


def test_solve_says_if_points_coincide(cli):
    assert [
        "coincide; --distinct" in cli(f"solve --min -9 {more}").out for more in ("", "--distinct")
    ] == [True, False]


@pytest.mark.parametrize(
    "line", ["verify --gadget 9,6,5,13,0,8 --model {}", "threshold {} --precision 0.5"]
)
def test_a_model_may_come_through_a_pipe(cli, line):
    reading, writing = os.pipe()
    os.write(writing, PAPER_TEXT.encode())
    os.close(writing)
    with os.fdopen(reading):
        assert cli(line.format(f"/dev/fd/{reading}")).status == 0
