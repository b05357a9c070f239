"""Both proofs, for schedules that leave changes at every depth."""

import json
import random
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from helpers import HOMING, accepted, model_of, needs, proof, random_tables, with_schedule
from oracles.definition import place

from gadget_design import InputError, export, make_gadget, verify
from gadget_design.exporting.latex.tables import tables_json
from gadget_design.exporting.theorem.induction import induction
from gadget_design.model.steps import Move, Ref

THREE_MOVES = {
    "format": 1,
    "name": "three-moves",
    "gadget": {"points": ["a", "b"], "clusters": ["C"], "start": {"a": "C", "b": "C"}},
    "leaf": {"points": ["f", "g"], "clusters": ["C", "D"], "start": {"f": "C", "g": "D"}},
    "schedule": {
        "entry": "Q",
        "procedures": {
            "P": ["a -> C[-1]", "Q[-1]", "home[-1]"],
            "Q": ["Q[-1]", "a -> C[-2]", "P[-1]"],
            "home": ["a -> C"],
        },
        "base": {"1": {"Q": ["a -> D[-1]"]}},
    },
}


def three_moves():
    return make_gadget((1, -3, -1, 0, -1), model_of(THREE_MOVES), 3)


@needs("coqc")
def test_coq_proves_three_moves_exponential_on_distinct_points():
    text = proof(three_moves())
    statement = text.partition("(* ====")[0]
    assert "lambda : Q := (809 # 500)" in statement
    assert "distinct P" in statement
    assert accepted(text)


def slow(*values, name):
    return pytest.param(*values, id=name, marks=pytest.mark.slow)


@needs("coqc")
@pytest.mark.parametrize(
    ("old", "new", "claim"),
    [
        pytest.param(r"\[\(-3 # 1\)\]", "[(3 # 1)]", "improves positions", id="tuple"),
        pytest.param(r"(Induct .*)Down \d+ \d+ \d+; ", r"\1", "induction_holds", id="schedule"),
        slow(r"(  Trail \S+) 2 ", r"\1 1 ", "induction_holds", name="period"),
        slow(r"  Trail \[c\d+\]", "  Trail [c0]", "induction_holds", name="layer"),
        slow(r"(  Trail \S+ \d+ )\[c\d+;", r"\1[", "induction_holds", name="base"),
        slow(r"\(809 # 500\)", "(1619 # 1000)", "induction_holds", name="lambda"),
    ],
)
def test_coq_rejects_a_forgery(old, new, claim):
    text = proof(three_moves())
    forged = re.sub(old, new, text, count=1)
    assert forged != text
    assert not accepted(forged, claim)


@needs("coqc")
@pytest.mark.slow
def test_coq_proves_a_run_forced_that_leaves_a_trail():
    tables = with_schedule({"main": ["y -> K", "main[-1]"]}, HOMING | {"top": {"start": {}}})
    text = proof(make_gadget((1, -1, -4, 3), model_of(tables), "1/2"))
    assert ("n = moves" in text.partition("(* ====")[0], "  Trail [" in text) == (True, True)
    assert accepted(text)


def test_the_text_for_three_moves_is_whole_and_defines_its_trails():
    text = export(three_moves(), "latex", "proof.tex").read_text()
    assert ("outline" in text, "This proves the theorem" in text) == (False, True)
    plain = re.sub(r"\\(text|upshape|sffamily|mathcal|allowbreak|[lr]angle)|[${} ]", "", text)
    assert r"T^1_1=a_1\inC_0,andabovethatT^1_j=a_j\inC_j-1,T^2_j-1." in plain
    assert r"T^2_1=,andabovethatT^2_j=T^1_j-1." in plain
    assert r"Q_\ellfromT^1_\ell." in plain


@pytest.mark.parametrize(("most", "outline"), [(100, False), (10, True)])
def test_many_cases_go_to_an_appendix_and_too_many_to_the_data_file(monkeypatch, most, outline):
    monkeypatch.setattr("gadget_design.exporting.latex.proof._MANY_CASES", 5)
    monkeypatch.setattr("gadget_design.exporting.latex.proof._MOST_CASES_PRINTED", most)
    text = export(three_moves(), "latex", "proof.tex").read_text()
    assert ("This is an outline" in text) == Path("proof-tables.json").exists() == outline
    assert ("and above that" in text.partition("Appendix B")[2]) != outline
    assert (r"\texttt{trails}" in text) == outline


def entries(listed, level):
    return {
        Ref(*place(point, level)): cluster and Ref(*place(cluster, level))
        for point, cluster in listed.items()
    }


def written_out(tables, holder, key, level):
    """A state of the data file, by the definition that the text gives."""
    state = entries(holder[key], level)
    if link := holder.get(f"{key}_trail"):
        trail = tables["trails"][link["trail"] - 1]
        assert level + link["level"] >= trail["floor"]
        for layer in range(level + link["level"], trail["floor"], -1):
            state |= entries(trail["layer"], layer)
            trail = tables["trails"][trail["rest"] - 1]
        state |= entries(trail["bottom"], 0)
    return state


def destinations(model, procedure, level, known):
    """Where each point that the procedure moves goes last."""
    if (procedure, level) not in known:
        ends = {}
        for step, _ in model.schedule.body(procedure, level):
            if isinstance(step, Move):
                ends |= dict(step.up(level).placements)
            else:
                ends |= destinations(model, step.procedure, level + step.level, known)
        known[procedure, level] = ends
    return known[procedure, level]


def check_claims(model, higher):
    """Each printed claim ends as it says, also so many levels above those that it lists."""
    listed, known = induction(model), {}
    gadget = make_gadget(range(len(model.unknowns)), model, 3)
    tables = json.loads(tables_json(verify(gadget), listed))

    def visible(changes, level):
        usual = {p: model.usual_start(p) for p in model.points_on(range(level + 5))}
        where = usual | changes
        return {p: to for p, to in where.items() if to and to.level <= level + listed.height}

    for claim in tables["claims"]:
        for case in claim["cases"]:
            last = case["levels"][-1]
            for level in [*case["levels"], *range(last, last + higher * case["and_above"])]:
                before = written_out(tables, claim, "before", level)
                after = written_out(tables, case, "after", level)
                moved = destinations(model, claim["procedure"], level, known)
                assert visible(before | moved, level) == visible(after, level)
    return len(tables["trails"])


def test_the_claims_hold_above_the_levels_that_they_were_read_from():
    trails = Counter([check_claims(model_of(THREE_MOVES), 12)])
    for seed in range(250):
        try:
            trails[check_claims(model_of(random_tables(random.Random(seed))), 8)] += 1
        except InputError:
            continue
    assert min(trails[0], trails[1], trails[2]) > 0


def test_changes_that_end_far_down_are_not_taken_for_a_trail():
    names = [f"down{depth}" for depth in range(15)]
    chain = {name: ["q -> C1", f"{below}[-1]"] for name, below in pairwise(names)}
    assert check_claims(model_of(with_schedule(chain | {names[-1]: []})), 20) == 0


def test_a_trail_may_repeat_only_every_sixth_level():
    procedures = {
        "main": ["even", "third"],
        "even": ["p -> C1", "even[-2]"],
        "third": ["q -> C1", "third[-3]"],
    }
    assert check_claims(model_of(with_schedule(procedures)), 14) == 2 + 6  # after each call


def test_a_change_on_the_lowest_level_alone_is_a_trail():
    tables = with_schedule({"main": ["main[-1]"]}, base={"1": {"main": ["q -> C1"]}})
    assert check_claims(model_of(tables), 5) == 1
