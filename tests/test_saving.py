import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import ROOT

from gadget_design import (
    InputError,
    check_certificate,
    load_solution,
    save,
    solve,
    verify,
)
from gadget_design.solving.problem import Problem


def test_a_wrong_certificate_is_not_saved():
    certificate = solve(scale=3).scales[0].impossible.certificate
    with pytest.raises(InputError, match="proves nothing"):
        save(replace(certificate, scale=Fraction(5)), "wrong.json")
    assert not Path("wrong.json").exists()


def test_a_gadget_that_the_search_wrongly_accepts_is_not_returned(monkeypatch):
    monkeypatch.setattr(Problem, "accepts", lambda self, point: True)
    monkeypatch.setattr("gadget_design.solving.milp.encoding.FIRST_MOVES", 1)
    with pytest.raises(InputError, match="not valid"):
        solve()


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"margin": "1/2"}, "short of the margin 1/2"),
        ({"max": 12}, "outside 0..12"),
        ({"min": 1}, "outside 1..100"),
        ({"fix": {"a": 8}}, "a = 8 does not hold"),
        ({"order": ["a", "b"]}, "a < b does not hold"),
    ],
)
def test_a_solution_that_breaks_its_own_domain_is_warned_of_and_not_saved(change, warning):
    document = json.loads((ROOT / "solutions/paper.json").read_text())
    Path("s.json").write_text(json.dumps(document | {"domain": document["domain"] | change}))
    assert [warning in each for each in verify("s.json").warnings] == [True]
    with pytest.raises(InputError, match=warning):
        save(load_solution("s.json"), "copy.json")


def test_a_name_or_a_path_will_do():
    assert load_solution(save("two-clusters", "copy.json")) == load_solution("two-clusters")
    assert check_certificate(save(ROOT / "tests/formats/1/certificate.json", "copy.json")) is None
