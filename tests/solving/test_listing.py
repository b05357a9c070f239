"""After the best gadget, and where a cone is too thin for a solver, the listing takes over."""

import csv
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from agreement import solvers, tally
from helpers import PAPER_TUPLE, TINY, model_of
from oracles.enumeration import by_brute_force

from gadget_design import solve
from gadget_design.solving.cones import whole_points
from gadget_design.solving.milp import cpsat
from gadget_design.solving.milp.optimum import BRANCHING
from gadget_design.solving.milp.program import Outcome, Status
from gadget_design.solving.questions import listing


@pytest.fixture
def tired(monkeypatch):
    """The solver gives up whenever it may."""

    def run(program):
        return Outcome(Status.EFFORT_SPENT) if program.effort else cpsat.run(program)

    monkeypatch.setattr(cpsat, "BACKEND", replace(cpsat.BACKEND, run=run))


def test_its_optima_and_tie_breaks_are_those_of_brute_force(tired):
    draw, model, statuses = random.Random(5), model_of(TINY), set()
    for _ in range(20):
        scales = [draw.choice([-3, 3, Fraction(7, 2)])]
        bounds = draw.choice([(-3, 3), (-3, 3), (-2, 3), (-3, 1), (0, 3), (1, 3)])
        options = {
            "distinct": draw.random() < 0.4,
            "fix": draw.choice([{}, {}, {"x": -1}]),
            "order": draw.choice([[], [], ["y", "x"], ["x", "y"]]),
            "margin": draw.choice([0, 0, Fraction(1, 20)]),
            "objective": draw.choice(["squares", "max"]),
            "up_to_symmetry": False,
            "smallest_scale": False,
        }
        result = solve(model, scales, bounds, **options)
        found = [(each.scale, each.values) for each in result.solutions]
        assert found == by_brute_force(scales, bounds, options)[:1]
        assert all(each.claim.solver == BRANCHING for each in result.solutions)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_it_widens_its_ball_until_that_holds_a_gadget(tired):
    assert solve(scale=4).objective == 6393


def test_a_cross_check_stays_with_the_solvers(tired):
    claims = [each.claim.solver for each in solve(cross_check=True, count=2).solutions]
    assert claims == ["cpsat and cbc"] * 2


def test_each_gadget_names_on_whose_word_its_rank_rests():
    assert [s.claim.solver for s in solve(solver="cbc", count=2).solutions] == ["cbc", BRANCHING]
    assert solve(scale=4, solver="cbc").solution.claim.solver == "cbc"
    assert solve(scale="15/4", bounds=(0, 1000)).solution.claim.solver == BRANCHING


@pytest.mark.slow
def test_it_agrees_with_every_tuple_and_with_a_solver():
    assert {"all tuples", "finite", "paper"} <= set(tally(solvers.compare_listing, range(24)))


def test_a_body_with_too_many_points_is_cut_up(monkeypatch):
    expected = [each.values for each in solve(count=30).solutions]
    monkeypatch.setattr(whole_points, "MOST_POINTS", 8)
    found = solve(count=30).solutions
    assert [each.values for each in found] == expected
    assert found[-1].claim.solver == BRANCHING


def test_the_hundred_best_are_one_table_and_one_file(cli):
    """The figures are those of Gurobi's pool."""
    status, out, _ = cli("solve --count 100 -o best.csv")
    rows = list(csv.DictReader(Path("best.csv").read_text().splitlines()))
    assert (status, len(rows), rows[-1]["objective"]) == (0, 100, "1500")
    assert 100 < len(out.splitlines()) < 110
    result = solve(bounds=(0, 20), count=100)
    assert len(result.rows()) == 22
    assert tuple(result.rows()[0].values())[-6:] == PAPER_TUPLE


def test_a_point_that_is_called_like_a_column_keeps_its_own():
    keys = {"start": {"rank": "A", "b": "A", "c": "B"}, "moves": ["b -> B"]}
    (row,) = solve(keys, fix={"rank": 7}).rows()
    assert (row["rank"], row["rank."]) == (1, 7)


def test_a_listing_that_overlooks_the_solver_s_gadget_makes_no_claim(monkeypatch):
    def hurried(program):
        return cpsat.run(program)._replace(status=Status.EFFORT_SPENT)

    monkeypatch.setattr(cpsat, "BACKEND", replace(cpsat.BACKEND, run=hurried))
    monkeypatch.setattr(listing, "whole_points", lambda rows, *_: np.zeros((0, 6), int))
    result = solve()
    assert (result.status, "overlooked" in result.stopped) == ("feasible", True)


def test_if_the_listing_fails_the_solver_goes_on(tired, monkeypatch):
    monkeypatch.setattr(listing, "MOST_CASES", 1)
    solution = solve().solution
    assert (solution.values, solution.claim.solver) == (PAPER_TUPLE, "cpsat")


def broken(*_):
    raise np.linalg.LinAlgError


@pytest.mark.parametrize("centre", [lambda rows, x: (0 * x, 1e-6 * np.eye(len(x))), broken])
def test_floating_point_cannot_hide_a_gadget(tired, monkeypatch, centre):
    monkeypatch.setattr(listing, "centre_and_axes", centre)
    assert solve(model_of(TINY), 3, (1, 30)).solution.values == (2, 1, 1, 1)


@pytest.mark.slow
def test_four_points_has_a_proved_optimum():
    result = solve("four-points", certify=True)
    assert (result.objective, result.certificate is not None) == (18964, True)
