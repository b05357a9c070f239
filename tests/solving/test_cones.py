import copy
import json
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import lines, nodes

from gadget_design import (
    check_certificate,
    inequalities,
    solve,
    verify,
)
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions import real_point as cones
from gadget_design.solving.questions.real_point import RealSearch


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
        point = RealSearch(problem).run(conflict - {move})[:-1]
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


def test_a_refutation_that_does_not_check_is_no_certificate(monkeypatch):
    monkeypatch.setattr(cones, "written", lambda tree, facts: {"weights": {"0": "1"}})
    assert solve(scale=3).scales[0].impossible is None
