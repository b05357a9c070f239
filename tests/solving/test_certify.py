"""Certificates that a gadget is optimal, that a box is empty, and that none is forced."""

import copy
import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from pathlib import Path

import pytest
from agreement import certificates, tally
from helpers import HOMING, PAPER, PAPER_TUPLE, TINY, lines, model_of, nodes
from hypothesis import given
from hypothesis import strategies as st
from oracles import unrolling
from oracles.enumeration import by_brute_force

from gadget_design import (
    check_certificate,
    load_solution,
    solve,
)
from gadget_design.check.cases import misses_ball, region
from gadget_design.check.certificate import BoxCertificate, Certificate, ScaleTree
from gadget_design.check.facts import Fact, on_integers
from gadget_design.check.forms import dot
from gadget_design.model.domain import Domain
from gadget_design.solving.certificates import certify
from gadget_design.solving.cones import rows
from gadget_design.solving.milp import cpsat
from gadget_design.solving.problem import FoundError, Problem
from gadget_design.solving.questions import box as branching
from gadget_design.solving.questions.box import Branching


@pytest.fixture(scope="module")
def optimal():
    return solve(certify=True).certificate


@pytest.mark.parametrize(
    ("options", "objective"),
    [("", 375), ("--min -100", 23), ("record", 30), ("--objective max", 12)],
)
def test_solve_writes_a_certificate_that_says_what_it_proves(cli, options, objective):
    (solution,) = lines(cli(f"solve {options} --certify --json").out)
    status, out, _ = cli("verify --json", solution["certificate"])
    (line,) = lines(out)
    assert (status, line["valid"], line["objective"], line["empty_domain"]) == (
        0,
        True,
        objective,
        False,
    )
    assert [line[key] for key in ("model", "scale", "domain")] == [
        solution["model"]["name"],
        solution["scale"],
        solution["domain"],
    ]
    assert f"below {objective}" in line["claim"]
    Path("printed.json").write_text(json.dumps(solution))
    assert load_solution("printed.json").objective == objective


def test_only_a_certificate_makes_it_proved(cli):
    assert "Proved optimal among all values >= 0." in cli("solve --certify").out
    assert "proved" not in cli("solve --cross-check").out.lower()
    assert cli("solve --certify --count 2").out.count("Proved") == 1


def test_an_empty_box_is_certified(cli):
    status, out, _ = cli("solve --scale 15/4 --certify --json")
    text = cli("verify", lines(out)[0]["certificate"]).out
    assert status == 1
    assert (
        "holds. For the model 'paper' at scale 15/4 there is no gadget with whole values "
        "from 0 to 100." in text
    )


@pytest.mark.parametrize(
    "options", ["--fix a=-1", "--fix a=2,b=1 --order a,b", "--fix a=101 --certify"]
)
def test_an_empty_domain_is_called_so(cli, options):
    path = lines(cli(f"solve {options} --json").out)[0]["certificate"]
    assert lines(cli("verify --json", path).out)[0]["empty_domain"]
    assert "This domain is empty" in cli("verify", path).out


def test_certified_optima_are_those_of_brute_force():
    draw, model, statuses = random.Random(4), model_of(TINY), set()
    for _ in range(25):
        scales = draw.sample([-3, 3, Fraction(7, 2)], draw.choice([1, 2]))
        bounds = draw.choice([(-3, 3), (-2, 3), (-3, 1), (0, 3), (1, 3), (-3, 0)])
        options = {
            "distinct": draw.random() < 0.4,
            "fix": draw.choice([{}, {}, {"z": 0}, {"t": 1}]),
            "order": draw.choice([[], [], ["y", "x"], ["x", "z", "y"]]),
            "margin": draw.choice([0, 0, Fraction(1, 20)]),
            "objective": draw.choice(["squares", "max"]),
            "up_to_symmetry": False,
            "smallest_scale": draw.random() < 0.4,
        }
        result = solve(model, scales, bounds, certify=True, **options)
        best, expected = result.certificate.best, by_brute_force(scales, bounds, options)[:1]
        assert ([(best.scale, best.values)] if best else []) == expected
        assert check_certificate(result.certificate) is None
        statuses.add(result.status)
        if best:  # one step further out, the search must meet a gadget
            within = region(model, best.domain, best.objective + 1)
            with pytest.raises(FoundError):
                Branching(Problem(model, best.scale, best.domain), within).tree()
    assert statuses == {"optimal", "infeasible"}


def with_tree(certificate, tree):
    return replace(certificate, trees=(certificate.trees[0]._replace(tree=tree),))


def test_every_tampered_node_is_rejected(optimal):
    for index, node in enumerate(nodes(optimal.trees[0].tree)):
        if "weights" in node:
            zeros = dict.fromkeys(node["weights"], "0")
            forgeries = [
                {"weights": each}
                for each in ({}, zeros, {"999": "1"}, {"0": "1"}, {"1": "-1"}, {"1*2": "1"})
            ]
        else:
            forgeries = [
                {key: value for key, value in node.items() if key != "negative"},
                node["positive"],
            ]
            forgeries += (
                [node | {"slope": "1000"}]
                if "move" in node
                else [node | {"form": node["form"][1:]}, node | {"at": "1/2"}]
            )
        for forgery in forgeries:
            tree = copy.deepcopy(optimal.trees[0].tree)
            target = list(nodes(tree))[index]
            target.clear()
            target.update(forgery)
            assert check_certificate(with_tree(optimal, tree)), forgery


def test_a_tampered_claim_is_rejected(optimal):
    best, domain, (tree,) = optimal.best, optimal.domain, optimal.trees
    forgeries = [
        {"best": replace(best, values=(10, 7, 6, 14, 1, 4))},  # valid, and second best
        {"best": replace(best, values=(9, 6, 5, 12, 0, 8))},  # smaller, and invalid
        {"best": load_solution("paper-signed")},  # valid, and outside the box
        {"best": replace(best, scale=Fraction(6))},
        {"best": None},
        {"domain": replace(domain, min=-100)},
        {"domain": replace(domain, objective="max")},
        {"trees": ()},
        {"trees": (), "best": None},
        {"trees": (tree, tree._replace(scale=Fraction(7)))},
        {"trees": (tree._replace(any_size=True),)},
    ]
    assert check_certificate(optimal) is None
    assert [each for each in forgeries if not check_certificate(replace(optimal, **each))] == []


def test_the_smallest_scale_first_is_a_claim_of_its_own():
    result = solve(scale="3..6", certify=True)
    assert (result.solution.scale, result.certificate.scales) == (6, [3, 4, 5, 6])
    assert check_certificate(replace(result.certificate, smallest_scale=True))
    first = solve(scale="3..6", smallest_scale=True, certify=True).certificate
    assert (first.best.scale, first.scales, check_certificate(first)) == (4, [3, 4], None)


def test_a_split_on_whole_values_proves_nothing_about_the_reals():
    domain, leaf = Domain(None, 0, 9), {"weights": {"0": "1"}}
    tree = {"form": [1, 0, 0, 0, 0, 0], "at": 0, "positive": leaf, "negative": leaf}
    assert "unknown key 'form'" in check_certificate(
        Certificate(model_of(PAPER), Fraction(5), domain, tree)
    )


def test_a_false_optimum_is_caught_and_loses_its_claim(cli, monkeypatch):
    def blind(program):
        program.require({0: 1}, 10)
        return cpsat.run(program)

    monkeypatch.setattr(cpsat, "BACKEND", replace(cpsat.BACKEND, run=blind))
    status, out, err = cli("solve --certify")
    assert (status, "Only feasible" in out, str(PAPER_TUPLE) in err) == (3, True, True)


def test_a_tree_that_does_not_check_is_no_certificate(monkeypatch):
    monkeypatch.setattr(certify.Branching, "tree", lambda self: {"weights": {"0": "1"}})
    result = solve(certify=True)
    assert (result.certificate, "did not pass" in result.stopped) == (None, True)


small = st.integers(-6, 6)


@given(st.tuples(small, small, small), st.booleans())
def test_rounding_a_fact_keeps_its_whole_points(form, strict):
    for point in product(range(-4, 5), repeat=2):
        value = dot(form, (*point, 1))
        assert (dot(on_integers(Fact(form, strict)), (*point, 1)) >= 0) == (value >= strict)


def test_a_tangent_must_miss_the_ball():
    assert [misses_ball([1], [(3, 4, c)], 4) for c in (-11, -10, 0, 11)] == [
        True,
        False,
        False,
        False,
    ]


@pytest.mark.parametrize("objective", ["squares", "max"])
@pytest.mark.parametrize("below", [None, 0, 1, 2, 4, 5, 9, 10, 99])
def test_a_region_holds_exactly_the_better_tuples(objective, below):
    domain = Domain(None, -2, 3, objective=objective)
    low, high, squares = region(model_of(TINY), domain, below)
    for point in product(range(-3, 5), repeat=4):
        better = (
            min(point) >= -2
            and max(point) <= 3
            and (below is None or domain.measure(point) < below)
        )
        assert (low <= min(point) and max(point) <= high and dot(point, point) <= squares) == better


@pytest.mark.parametrize("solver", ["cpsat", "cbc"])
@pytest.mark.parametrize("scale", [3, "-1/2", "1/3"])
def test_the_best_forced_gadgets_on_the_line_are_those_of_brute_force(solver, scale):
    def is_forced(point):
        given = {name: [x] for name, x in zip("xyz", point, strict=False)}
        instances = (
            (unrolling.instance(HOMING, given, point[3:], Fraction(scale), m), m)
            for m in range(2, 8)
        )
        return all(unrolling.judge(HOMING, x, m) == [] for x, m in instances)

    ranked = sorted(product(range(-2, 3), repeat=4), key=lambda p: (dot(p, p), [-x for x in p]))
    expected = list(islice(filter(is_forced, ranked), 6))
    result = solve(model_of(HOMING), scale, (-2, 2), solver, count=6, certify=True)
    assert [each.values for each in result.solutions] == expected
    assert (result.stopped, bool(expected)) == (None, scale != 3)


@pytest.mark.parametrize("solver", ["cpsat", "cbc"])
def test_the_paper_s_schedule_cannot_be_forced(cli, solver):
    status, out, _ = cli(f"solve --forced --min -100 --solver {solver} --json")
    path = Path(lines(out)[0]["certificate"])
    assert (status, "no forced gadget of any size" in cli("verify", path).out) == (1, True)
    document = json.loads(path.read_text())
    document["model"]["forced"] = False
    path.write_text(json.dumps(document))
    assert cli("verify", path).status == 1


def test_a_rival_s_facts_are_not_strict_and_take_no_margin():
    certificate = solve(forced=True).scales[0].impossible.certificate
    tree = copy.deepcopy(certificate.tree)
    node = next(node for node in nodes(tree) if node.get("move", "").endswith("0"))
    node["slope"] = str(Fraction(node["slope"]) * Fraction(11, 10))
    generous = replace(
        certificate, tree=tree, domain=replace(certificate.domain, margin=Fraction(9))
    )
    assert "asks more" in check_certificate(generous)
    assert check_certificate(replace(certificate, distance=None))


def test_no_certificate_is_about_the_plane():
    plane = load_solution("forced-plane")
    tree = ScaleTree(plane.scale, {"weights": {"0": "1"}})
    assert "about the line" in check_certificate(BoxCertificate(plane.model, plane.domain, (tree,)))


def test_certificates_of_random_problems_claim_what_enumeration_finds():
    assert tally(certificates.compare_optimum, range(10)).keys() == {"optimal", "empty"}


def test_a_changed_certificate_is_rejected_unless_its_claim_still_holds():
    assert tally(certificates.compare_forgery, range(200))["rejected, false"] > 15


def test_the_limit_on_a_certificate_s_cases_is_not_blamed_on_floating_point(monkeypatch):
    monkeypatch.setattr(branching, "MAX_CASES", 3)
    assert "found: a certificate would have over 3 cases" in solve(certify=True).stopped


def test_scipy_giving_up_leaves_a_certificate_undecided(monkeypatch):
    def give_up(*_, **__):
        raise RuntimeError("Maximum number of iterations reached.")

    monkeypatch.setattr(rows, "nnls", give_up)
    assert "floating point failed: Maximum" in solve(certify=True).stopped
