import copy
import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import lines, nodes
from scipy.optimize import linprog

from gadget_design import bracket_scale, check_certificate, inequalities, solve, verify
from gadget_design.check.facts import Fact
from gadget_design.check.forms import dot
from gadget_design.solving.certificates.cones import _Cones
from gadget_design.solving.certificates.simplex import decide
from gadget_design.solving.problem import Problem


@pytest.fixture(scope="module")
def impossible():
    return solve(scale=3).scales[0].impossible


def test_solve_writes_a_certificate_that_verify_accepts(cli):
    status, out, _ = cli("solve --scale 3 --json")
    path = Path(lines(out)[0]["certificate"])
    assert (status, cli("verify", path).status) == (1, 0)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"scale": "5"}))
    status, out, _ = cli("verify", path)
    assert (status, "rejected" in out) == (1, True)


def test_the_conflict_is_minimal(impossible):
    certificate = impossible.certificate
    problem = Problem(certificate.model, certificate.scale, certificate.domain)
    conflict = {inequalities().index(each) for each in impossible.conflict}
    assert impossible.minimal
    assert 1 < len(conflict) < 10
    for move in conflict:
        point = _Cones(problem, conflict - {move}, lambda: None).search()[:-1]
        gains = verify(point, scale=3).gains
        assert min(point) >= 0
        assert all(gains[other] > 0 for other in conflict - {move})


def test_every_tampered_node_is_rejected(impossible):
    certificate = impossible.certificate
    assert check_certificate(certificate) is None
    for index, node in enumerate(nodes(certificate.tree)):
        if "weights" in node:
            term, weight = next(iter(node["weights"].items()))
            edits = [
                node["weights"] | {term: bad} for bad in (str(int(weight) + 1), f"-{weight}", 1)
            ]
            edits += [{}, dict.fromkeys(node["weights"], "0"), {"999": "1"}]
            forgeries = [{"weights": weights} for weights in edits]
        else:
            half = {key: value for key, value in node.items() if key != "negative"}
            forgeries = [
                half,
                node | {"slope": "1000"},
                node | {"move": "Δ_p({p}, {q})"},
                node["positive"],
            ]
        for forgery in forgeries:
            tree = copy.deepcopy(certificate.tree)
            target = list(nodes(tree))[index]
            target.clear()
            target.update(forgery)
            assert check_certificate(replace(certificate, tree=tree)), forgery


def test_a_certificate_for_one_sign_says_nothing_about_both(impossible):
    certificate = impossible.certificate
    assert check_certificate(replace(certificate, domain=replace(certificate.domain, min=-1)))


@pytest.mark.parametrize(
    ("conditions", "without"),
    [
        ({"margin": 1}, {"margin": 0}),
        ({"order": ["q", "b", "p", "f", "a"]}, {"order": ()}),
        ({"fix": {"p": 0, "q": 0}}, {"fix": {}}),
        ({"bounds": (-9, 9), "fix": {"a": 0, "f": 0}, "distinct": True}, {"distinct": False}),
    ],
)
def test_a_side_condition_is_used_only_where_it_is_stated(conditions, without):
    certificate = solve(**conditions).scales[0].impossible.certificate
    assert check_certificate(certificate) is None
    assert check_certificate(replace(certificate, domain=replace(certificate.domain, **without)))


@pytest.mark.parametrize(("low", "expected"), [(0, 3.732), (-1, 1.592)])
def test_the_smallest_workable_scale(cli, low, expected):
    status, out, _ = cli(f"threshold --min {low} --precision 0.0002 --json")
    (line,) = lines(out)
    below, above = Fraction(line["impossible"]), Fraction(line["workable"])
    assert 0 < above - below <= Fraction("0.0002")
    assert (status, round(float(below), 3), round(float(above), 3)) == (0, expected, expected)
    assert cli("verify", line["certificate"], line["solution"]).status == 0


def test_a_bracket_can_lack_an_end_or_be_negative():
    assert bracket_scale(between="2..3").solution is None
    assert bracket_scale(between="5..6").certificate is None
    bracket = bracket_scale(between="-17..-1", precision="0.1", bounds=(-1, 1))
    assert 0 < bracket.certificate.scale - bracket.solution.scale <= Fraction(1, 10)


def test_a_scale_with_real_positions_but_no_whole_ones_is_never_called_impossible(cli):
    status, out, err = cli("threshold --fix a=9 --between 3.9..3.9")
    assert (status, "No scale" in out, "39/10" in err) == (3, False, True)
    assert bracket_scale(between="5..5", fix={"a": 9}).solution.values == (9, 6, 5, 13, 0, 8)


def test_the_exact_simplex_agrees_with_highs():
    draw, outcomes = random.Random(0), set()
    for _ in range(200):
        facts = [
            Fact(tuple(draw.randint(-3, 3) for _ in range(4)), n == 0 or draw.random() < 0.6)
            for n in range(draw.randint(1, 9))
        ]
        feasible, numbers = decide(facts, lambda: None)
        rows, bounds = [[-c for c in fact.form] for fact in facts], [-fact.strict for fact in facts]
        assert feasible == (linprog([0] * 4, rows, bounds, bounds=(None, None)).status == 0)
        if feasible:
            assert all(dot(fact.form, numbers) >= fact.strict for fact in facts)
        else:
            assert min(numbers) >= 0 < dot(numbers, [fact.strict for fact in facts])
            assert not any(
                dot(numbers, column) for column in zip(*(f.form for f in facts), strict=True)
            )
        outcomes.add(feasible)
    assert outcomes == {True, False}
