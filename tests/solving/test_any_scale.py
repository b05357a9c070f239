"""Exact roots, every scale, and what a plain solve says of other scales."""

import random
from fractions import Fraction

import pytest
from agreement import reals, tally
from helpers import ROOT, lines
from oracles.definition import gain

from gadget_design import InputError, check_certificate, load_model, make_model, run, save, solve
from gadget_design.check.kinds import checks, in_scale
from gadget_design.check.symbolic.numbers import sum_of_products
from gadget_design.check.symbolic.scales import EVERY_SCALE
from gadget_design.solving import any_scale
from gadget_design.solving.cones.cases import Case, Closed, Split, search
from gadget_design.solving.questions import every_scale
from gadget_design.solving.questions.cancelling import cancelling

FIFTH = ROOT / "tests/formats/5"
GRAY = {
    "name": "gray",
    "gadget": {"points": ["a", "x"], "clusters": ["K"], "start": {"a": "K", "x": "K"}},
    "leaf": {"points": ["z"], "clusters": ["K"], "start": {"z": "K"}},
    "schedule": {
        "entry": "on",
        "procedures": {
            "on": ["on[-1]", "x -> K[-1]", "off[-1]"],
            "off": ["on[-1]", "x -> K", "off[-1]"],
        },
    },
    "domain": {"scale": 3},
}
SIX_MOVES = {
    "start": {"a": "A", "b": "A", "c": "A", "d": "A", "e": "B"},
    "moves": ["a -> B", "b -> B", "c -> B", "a -> A", "b -> A", "a -> B"],
}
HOPELESS = "solve --require 'a[+1] < 3*a + t' --require 'a[+1] > a + t'"  # for 1 < s < 3


def test_a_run_that_only_exact_roots_rule_out_has_a_certificate():
    certificate = solve(SIX_MOVES).scales[0].impossible.certificate
    assert "'root'" in str(certificate.tree)
    assert certificate.to_table()["format"] == 5
    assert check_certificate(save(certificate)) is None


def test_a_rational_certificate_keeps_its_old_format():
    assert solve(scale=3).scales[0].impossible.certificate.to_table()["format"] == 1


@pytest.mark.parametrize("scale", ["3", "2..9", "any"])
@pytest.mark.parametrize("dimension", [1, 2])
def test_a_move_and_its_reverse_are_named_at_once(cli, scale, dimension):
    save(make_model(GRAY, dimension=dimension), "gray.toml")
    status, out, _ = cli(f"solve gray.toml --scale {scale}")
    assert (status, out.count("the other's reverse"), "every real scale" in out) == (1, 1, True)
    first = lines(cli(f"solve gray.toml --scale {scale} --json").out)[0]
    assert (first["scale"], len(first["conflict"])) == (scale[:3].strip(".9"), 2)
    assert cli("verify", first["certificate"]).status == 0


def test_a_longer_cycle_of_gains_is_found_and_sums_to_zero():
    start = {"a": "A", "b": "B", "x": "A", "y": "B"}
    model = make_model(start=start, moves=["x -> B", "y -> A", "x -> A", "y -> B"], dimension=3)
    weights = cancelling(checks(model).inequalities(model))
    at = dict(zip(start, (3, 14, 159, 26), strict=True))

    def of(move):
        others = [at[p.name] for p in move.source if p != move.point]
        return gain(at[move.point.name], others, [at[p.name] for p in move.target])

    assert (len(weights), sum(weight * of(move) for move, weight in weights.items())) == (4, 0)
    assert solve(model).status == "infeasible"


def test_any_scale_takes_a_plain_one_and_widens_a_box_that_is_too_small():
    assert solve(scale="any").solution.scale == 5
    narrow = solve(scale="any", require=["a[+1] < 3.9*a + t", "a[+1] > a + t"]).solution
    assert 3.73 < narrow.scale < 3.9
    assert (narrow.scale.denominator < 10, narrow.domain.max > 100) == (True, True)


def test_a_model_without_moves_is_decided_too():
    idle = make_model(GRAY, schedule={"entry": "on", "procedures": {"on": ["on[-1]"]}})
    assert solve(idle, "any", require="a[+1] > 40*a + t", fix={"a": 1}).solution.scale > 40


def test_one_certificate_rules_out_every_scale(cli):
    status, out, _ = cli(f"{HOPELESS} --scale any --json")
    (line,) = lines(out)
    assert (status, line["scale"], line["status"]) == (1, "any", "infeasible")
    status, out, _ = cli("verify --json", line["certificate"])
    assert (status, lines(out)[0]["scale"], "every real scale" in out) == (0, "any", True)


def test_what_is_not_decided_is_named(cli, monkeypatch):
    undecided = every_scale.SymbolicSearch.run

    def tired_above_one(self, facts, scales, most):
        return undecided(self, facts, scales, 0 if scales.low == 1 else most)

    monkeypatch.setattr(every_scale.SymbolicSearch, "run", tired_above_one)
    status, out, _ = cli(f"{HOPELESS} --scale any --json")
    assert (status, lines(out)[0]["open"], lines(out)[0]["certificate"]) == (3, [["1", None]], None)
    assert "scales above 1" in cli(f"{HOPELESS} --scale any").out


def test_real_positions_without_whole_ones_are_never_a_no(monkeypatch):
    monkeypatch.setattr(any_scale, "integer_point", lambda *_: None)
    monkeypatch.setattr(any_scale, "usual_scales", lambda _: [])
    result = solve(scale="any")
    assert (result.status, result.open) == ("undecided", (EVERY_SCALE,))


def test_a_plain_solve_says_whether_another_scale_works(cli):
    line = lines(cli("solve --scale 3 --json").out)[0]
    assert (line["working_scale"], line["any_scale_certificate"]) == ("5", None)
    status, out, _ = cli(HOPELESS)
    assert (status, "No other scale works either" in out) == (1, True)


@pytest.mark.parametrize("more", [{"near": "9,6,5,13,0,8"}, {"smallest_scale": True}])
def test_any_scale_is_refused_where_it_has_no_meaning(more):
    with pytest.raises(InputError, match="'any'"):
        solve(scale="any", **more)
    with pytest.raises(InputError, match="no levels"):
        solve(SIX_MOVES, scale="any")


@pytest.mark.parametrize("name", ["paper", "short-proof", "two-clusters"])
def test_a_condition_in_the_scale_is_that_of_each_single_scale(name):
    model, draw = load_model(name), random.Random(0)
    moves = checks(model).inequalities(model)
    for scale in (Fraction(-7, 2), Fraction(2, 5), Fraction(3)):
        for move, single in zip(moves, checks(model).conditions(model, scale, moves), strict=True):
            u, v, ratio, _ = in_scale(model).condition(model, move)
            for _ in range(5):
                x = [draw.randint(-9, 9) for _ in model.variables]
                at_u, at_v = (sum_of_products(zip(f, x, strict=True)).at(scale) for f in (u, v))
                assert (at_u.rational**2 > ratio * at_v.rational**2) == single.holds(x, 0)


def test_a_split_that_a_refutation_does_not_need_is_dropped():
    def decide(case: Case):
        name = "xy"[len(case.path)] if len(case.path) < 2 else None
        if name is None:
            return Closed({case.facts[-1]: 1})
        return Split({"on": name}, lambda sign: [(name, sign)])

    tree = search([], decide, 10)
    assert (tree.split.node, tree.needs) == ({"on": "y"}, frozenset())


def test_a_model_from_a_real_run_has_a_gadget_before_any_solver_answers(cli, monkeypatch):
    draw = random.Random(2)
    points = [[round(draw.gauss(0, 10), 3)] for _ in range(20)]
    run(points, labels=[n % 4 for n in range(20)], rule="least", exact=True, trace="run.jsonl")
    assert cli("new mine.toml --from run.jsonl").status == 0

    def out_of_time(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gadget_design.solving.milp.optimum.Search._find_any", out_of_time)
    result = solve("mine.toml")
    assert (len(result.solution.model.moves) > 100, result.status) == (True, "feasible")


def test_a_large_model_keeps_its_first_gadget_without_a_guess(monkeypatch):
    def out_of_time(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gadget_design.solving.milp.optimum.Search._find_any", out_of_time)
    assert solve("four-points", bounds=(-(10**6), 10**6)).status == "feasible"


def test_z3_agrees_on_finite_models():
    assert {"works", "rational", "root"} <= set(tally(reals.compare_finite, range(15)))


def test_z3_agrees_on_every_scale():
    assert {"works", "border"} <= set(tally(reals.compare_moves, range(15)))
    assert {"works", "rational"} <= {
        kind.split(",")[0] for kind in tally(reals.compare_tower, range(10))
    }
