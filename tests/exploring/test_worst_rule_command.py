"""``worst --rule``, and ``run --rule`` on the file that it writes."""

import json
from pathlib import Path

import pytest
from helpers import lines

import gadget_design as gd
from gadget_design.exploring.worst.by_rule import RULES, search
from gadget_design.lab.algorithm import rules_in


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """To compile the search takes long; test_worst_by_rule.py does it once."""
    monkeypatch.setattr(search, "anneal", getattr(search.anneal, "py_func", search.anneal))
    monkeypatch.setattr(search, "_MOST_STEPS", 20)


@pytest.mark.parametrize(
    ("rule", "dimension"), [(rule, d) for d in (1, 2) for rule in RULES if rule in rules_in(d)]
)
def test_run_makes_the_saved_moves(cli, rule, dimension):
    size = f"--points 6 --clusters 3 --dimension {dimension}"
    found = json.loads(cli(f"worst {size} --rule {rule} --candidates 1 -o w.json --json").out)
    assert cli(f"run w.json --rule {rule} --trace moves.jsonl").status == 0
    start, *made = lines(Path("moves.jsonl").read_text())
    model = gd.load_solution("w.json").model
    saved = [(move.point.name, move.to.name) for move in model.moves]
    assert [(model.points[m["point"]], start["clusters"][m["to"]]) for m in made] == saved
    assert (found["moves"], found["optimal"], model.dimension) == (len(saved), False, dimension)
    assert len(saved) > 3
    assert cli("verify w.json").status == 0


def test_a_rule_s_search_is_not_limited_by_the_number_of_clusterings(cli):
    status, out, _ = cli("worst --points 13 --clusters 3 --rule settle --candidates 1")
    assert (status, "The rule settle makes" in out, "only a lower bound" in out) == (0, True, True)
    assert cli("worst --points 13 --clusters 3 --candidates 1").status == 2
    assert "3 to 26" in cli("worst --points 27 --clusters 3 --rule settle").err


def test_no_proof_is_offered_for_a_rule(cli):
    status, _, err = cli("worst --points 4 --clusters 2 --rule first --certify")
    assert (status, "not which of them a rule makes" in err) == (2, True)
