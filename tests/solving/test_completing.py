import json
import tomllib
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER, lines
from oracles import definition
from plans import DOUBLING, GRAY, GRAY_PLAN, THREE_MOVES, TWO_ENTRIES, plan_of, with_entry

from gadget_design import (
    InputError,
    check_certificate,
    export,
    load_model,
    load_solution,
    make_model,
    save,
    solve,
    verify,
)
from gadget_design.model.tower_plan import without_ends
from gadget_design.solving.completing import solve_plan
from gadget_design.solving.completing.api import complete
from gadget_design.solving.completing.ends import size

LEAF = {"points": ["f", "g"], "clusters": ["C", "D"], "start": {"f": "C", "g": "D"}}


def works_by_the_definition(solution):
    tables = solution.model.to_table()
    return definition.works(tables, solution.values, solution.scale, 7)


@pytest.mark.parametrize("name", ["paper", "two-points", "three-point-doubling", "short-15"])
def test_a_shipped_tower_gets_ends_again_that_are_no_larger(name):
    tower = load_model(name)
    solution = solve(replace(without_ends(tower), entry="")).solution
    assert verify(solution).growth == verify(name).growth
    assert size(solution.model) <= size(tower)


@pytest.mark.parametrize(
    "keys",
    [
        THREE_MOVES,  # a move reaches below the leaf
        plan_of("axy", DOUBLING),
        plan_of("axy", DOUBLING, {"a": "K[-1]"}),  # the top needs a start
        # The entry's own move cannot be made, so the run must begin below it.
        with_entry(plan_of("axy", {"first": "x -> K, on[-1]"} | DOUBLING), "first"),
    ],
)
def test_a_completed_plan_keeps_its_steps_and_works(keys):
    plan = make_model(keys)
    solution = solve(plan).solution
    assert solution.model.gadget == plan.gadget
    assert solution.model.procedures.items() >= plan.procedures.items()
    assert works_by_the_definition(solution)
    assert verify(solution).growth > 1.6


def test_a_point_that_starts_two_levels_down_is_counted_to_a_lower_level(cli):
    procedures = {
        "on": "x -> K, on[-1], y -> K, off[-1]",
        "off": "y -> K[-1], on[-1], x -> K[-1], off[-1]",
    }
    save(plan_of("axy", procedures, {"x": "K[-2]", "y": "K[-1]"}), "plan.toml")
    status, out, _ = cli("solve plan.toml --scale 5 -o mine.json")
    solution = load_solution("mine.json")
    assert (status, verify(solution).growth, works_by_the_definition(solution)) == (0, 2, True)
    shown = out[out.index("format = ") : out.index("\n(")]
    assert make_model(tomllib.loads(shown)) == solution.model


def test_the_lines_that_solve_shows_make_the_plan_its_solutions_model(cli):
    text = save(THREE_MOVES, "plan.toml").read_text()
    status, out, _ = cli("solve plan.toml -o mine.json")
    Path("whole.toml").write_text(text + out[out.index("\n") : out.index("\n(")])
    assert (status, load_model("whole.toml")) == (0, load_solution("mine.json").model)
    status, out, err = cli("solve plan.toml --json")
    assert ("leaf" in lines(out)[0]["model"], "[leaf]" in err) == (True, True)


def test_the_fastest_entry_that_works_is_taken():
    slower = {"slow": "on[-1]", "fast": "fast[-1], fast[-1], x -> K[-1], fast[-1]"}
    solution = solve(plan_of("axy", slower | DOUBLING), 5).solution
    assert verify(solution).growth == 2


def test_a_range_is_completed_at_its_first_scale_that_works():
    result = solve(THREE_MOVES, "-1..2", denominator=2, smallest_scale=True)
    statuses = [(each.scale, each.status) for each in result.scales]
    assert statuses == [(Fraction(3, 2), "infeasible"), (2, "optimal")]


def test_a_hopeless_plan_gets_a_certificate_that_says_what_it_covers(cli):
    save(GRAY_PLAN, "gray.toml")
    status, out, _ = cli("solve gray.toml --json")
    (answer,) = lines(out)
    assert (status, answer["scale"]) == (1, "any")
    status, out, _ = cli(f"verify {answer['certificate']}")
    assert (status, "whatever the ends, if the run is exponential" in out) == (0, True)
    result = solve(with_entry(THREE_MOVES, "Q"), "3/2")
    assert "if the run is a call of Q" in result.scales[0].impossible.certificate.claim


def test_a_plan_without_ends_or_without_room_is_undecided_and_not_infeasible(monkeypatch):
    result = solve(THREE_MOVES, bounds=(-1, 1))
    assert (result.status, "would work" in result.stopped) == ("undecided", True)
    assert solve(THREE_MOVES, time_limit=0).status == "undecided"
    assert complete(make_model(THREE_MOVES), Fraction(3), effort=0) is None
    monkeypatch.setattr(solve_plan, "EFFORT", 0)
    result = solve(THREE_MOVES)
    assert (result.status, "no ends were found" in result.stopped) == ("undecided", True)


@pytest.mark.parametrize("option", [{"forced": True}, {"near": (1, -3, -1)}])
def test_what_needs_a_whole_tower_is_refused(option):
    with pytest.raises(InputError, match="leaf"):
        solve(THREE_MOVES, **option)


def test_a_whole_tower_is_told_whether_only_its_ends_fail(cli):
    def said(keys, more=""):
        save(keys, "m.toml")
        status, out, err = cli(f"solve m.toml {more}")
        return (
            status,
            "fault of the ends" in err,
            "only the ends fail" in out,
            "no other ends" in out,
        )

    whole = with_entry(THREE_MOVES, "Q") | {"leaf": LEAF}
    assert said(whole) == (2, True, False, False)
    base = {"1": {"Q": ["a -> D[-1]", "a -> C", "a -> D[-1]"]}}
    assert said(whole | {"schedule": whole["schedule"] | {"base": base}}) == (1, False, True, False)
    assert said(GRAY, "--scale 3") == (1, False, False, True)
    procedures = PAPER["schedule"]["procedures"] | {"wake": []}
    in_the_middle = PAPER | {"schedule": PAPER["schedule"] | {"procedures": procedures}}
    assert said(in_the_middle) == (2, False, False, False)


def test_new_writes_a_plan(cli):
    cli("new mine.toml")
    assert load_model("mine.toml").anonymous == without_ends(load_model("paper")).anonymous


@pytest.mark.parametrize(
    "line",
    [
        "verify --model {} --gadget 9,6,5,13,0,8 --json",
        "simulate --model {} --gadget 9,6,5,13,0,8 --levels 4 --json",
        "threshold {} --precision 0.5 --json",
    ],
)
def test_what_new_writes_still_serves_as_the_paper_s_model(cli, still_clock, line):
    cli("new mine.toml")
    own, papers = cli(line.format("mine.toml")), cli(line.format("paper"))
    assert (own.status, "is a plan" in own.err, "is a plan" in papers.err) == (0, True, False)
    for key in ("valid", "base", "moves", "workable", "impossible"):
        assert json.loads(own.out).get(key) == json.loads(papers.out).get(key)


def test_entries_that_fail_for_different_reasons_share_one_certificate():
    proof = solve(TWO_ENTRIES).scales[0].impossible
    assert {move.point.name for move in proof.conflict} == {"x", "y"}
    assert check_certificate(proof.certificate) is None
    export(proof.certificate, "latex", "no.tex")
    assert "no run is exponential" in Path("no.tex").read_text()


def test_a_plan_without_a_middle_is_refused():
    with pytest.raises(InputError, match="no middle"):
        solve(with_entry(plan_of("ax", {"go": "x -> K[-1]"}), "go"))
