"""Models with a dimension, weights and own levels, through every command."""

from pathlib import Path

import pytest
from helpers import PAPER, lines, model_of

from gadget_design import (
    solve,
    verify,
)
from gadget_design.model.toml_text import model_to_toml
from gadget_design.solving.fitting import off_line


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
