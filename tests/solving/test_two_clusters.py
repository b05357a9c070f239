from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from helpers import TWO, TWO_TUPLE, model_of, nodes, with_schedule
from oracles import two_clusters as oracle

from gadget_design import InputError, bracket_scale, check_certificate, export, load_model, solve
from gadget_design.check.forms import dot
from gadget_design.solving.cancellations import cancellations
from gadget_design.solving.milp import SOLVERS

PAIR = {"points": ["a", "b"], "clusters": ["A", "B"], "start": {"a": "B", "b": "A"}}
SWEEP = with_schedule({"run": ["a -> A", "b -> B", "run[-2]"]}, TWO | {"gadget": PAIR})
RISING = with_schedule({"run": ["run[-1]", "a -> A", "b -> B"]}, TWO | {"gadget": PAIR})


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_shipped_gadget_is_the_proved_optimum(solver):
    result = solve("two-clusters", solver=solver, certify=True)
    assert (result.solution.values, result.status) == (TWO_TUPLE, "optimal")
    assert check_certificate(result.certificate) is None
    worse = replace(result.solution, values=(1, -1, -1, 0, 1, 2, -1, 2))
    assert "leave room" in check_certificate(replace(result.certificate, best=worse))


@pytest.mark.parametrize(
    ("solver", "scale"), [("cpsat", 2), ("cbc", -2), ("cpsat", Fraction(-3, 2))]
)
@pytest.mark.parametrize("tables", [SWEEP, RISING])
def test_the_best_gadgets_are_those_of_brute_force(tables, solver, scale):
    box = product(range(-3, 4), repeat=4)
    working = [v for v in box if all(oracle.pushes(tables, v, scale, m) for m in (1, 2, 3, 20, 21))]
    working.sort(key=lambda v: (dot(v, v), [-x for x in v]))
    result = solve(model_of(tables), scale, (-3, 3), solver, count=6)
    assert [each.values for each in result.solutions] == working[:6]


def test_where_nothing_works_the_certificate_names_real_moves():
    (nothing,) = solve("two-clusters", "3/2").scales
    certificate = nothing.impossible.certificate
    assert check_certificate(certificate) is None
    assert check_certificate(replace(certificate, scale=Fraction(3))) is not None
    next(node for node in nodes(certificate.tree) if "move" in node)["move"] = "Δ(move 7 of m = 1)"
    assert "has no move" in check_certificate(certificate)


def test_the_scale_can_be_an_unknown():
    assert solve("two-clusters", "-3..4", smallest_scale=True).solution.scale == 3
    bracket = bracket_scale("two-clusters", "1.7..2.9", "0.1")
    assert bracket.certificate.scale < 2 < bracket.solution.scale


def test_side_conditions_name_steps_and_thresholds():
    values = solve(
        "two-clusters", fix={"w_x": 2}, order=["t_v", "t_y"], distinct=True
    ).solution.values
    assert (values[0], values[7] < values[5]) == (2, True)


def test_the_steps_that_must_cancel():
    (form,) = {
        max(f, tuple(-c for c in f)) for f in cancellations(load_model("two-clusters"), Fraction(3))
    }
    assert form == (1, 0, -1, 0, -1, 0, 1, 0)
    assert cancellations(model_of(RISING), Fraction(3)) == []


def test_what_does_not_apply_is_refused():
    with pytest.raises(InputError, match="no forced run is exponential"):
        solve("two-clusters", forced=True)
    with pytest.raises(InputError, match="endless conditions"):
        export("two-clusters", "lp", "program.lp")


def test_each_claim_says_that_it_leaves_out_ties(cli):
    """A smaller gadget with ties improves as far as anyone has looked, and is not proved."""
    assert cli("verify --model two-clusters-136 --gadget 2,-1,-4,-2").status == 3
    assert solve("two-clusters").solution.claim.given == "no move that ties"
    for options in ("", "--certify", "--scale 3/2", "--min -1 --max 1"):
        assert "given no move that ties" in cli(f"solve two-clusters {options}").out
    assert "that ties" not in cli("solve --certify").out
