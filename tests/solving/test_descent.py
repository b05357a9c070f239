"""Where a solver has to branch too often, the branching that makes certificates takes over."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from helpers import PAPER_TUPLE, TINY, model_of
from oracles.enumeration import by_brute_force

from gadget_design import solve
from gadget_design.solving.backends import cpsat
from gadget_design.solving.backends.program import Outcome, Status
from gadget_design.solving.certificates import branching
from gadget_design.solving.optimum import BRANCHING


@pytest.fixture
def tired(monkeypatch):
    """The solver gives up whenever it may."""

    def run(program, seconds):
        return Outcome(Status.EFFORT_SPENT) if program.effort else cpsat.run(program, seconds)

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


@pytest.mark.parametrize(
    ("options", "solver"), [({"count": 2}, "cpsat"), ({"cross_check": True}, "cpsat and cbc")]
)
def test_a_ranking_and_a_cross_check_stay_with_the_solvers(tired, options, solver):
    assert solve(**options).solution.claim.solver == solver


def test_if_the_branching_fails_the_solver_goes_on(tired, monkeypatch):
    monkeypatch.setattr(branching, "MAX_CASES", 1)
    solution = solve().solution
    assert (solution.values, solution.claim.solver) == (PAPER_TUPLE, "cpsat")


def broken(rows, x):
    raise np.linalg.LinAlgError


@pytest.mark.parametrize("centre", [lambda rows, x: (0 * x, 1e-6 * np.eye(len(x))), broken])
def test_floating_point_cannot_hide_a_gadget(tired, monkeypatch, centre):
    monkeypatch.setattr(branching, "inner_ellipsoid", centre)
    assert solve(model_of(TINY), 3, (1, 30)).solution.values == (2, 1, 1, 1)


@pytest.mark.slow
def test_four_points_has_a_proved_optimum():
    result = solve("four-points", certify=True)
    assert (result.objective, result.certificate is not None) == (18964, True)
