import re
from pathlib import Path

import pytest
from helpers import (
    HOMING,
    PAPER_TUPLE,
    accepted,
    model_of,
    nasty_gadget,
    needs,
    proof,
    with_schedule,
)

from gadget_design import InputError, export, make_gadget, solve, verify


@needs("coqc")
def test_coq_accepts_the_paper_s_gadget_whatever_its_names():
    assert accepted(proof(nasty_gadget()))
    assert proof(nasty_gadget()) == proof("paper")


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize("name", ["two-points", "short-proof", "record", "forced-plane"])
def test_coq_accepts_the_shipped_solutions(name):
    text = proof(name)
    top, bottom = map(int, re.search(r"lambda : Q := \((\d+) # (\d+)\)", text).groups())
    assert 0.999 * verify(name).growth < top / bottom <= verify(name).growth
    assert ("local_optimum" in text) == verify(name).forced
    assert accepted(text)


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[(13 # 1)]", "[(12 # 1)]"),
        ("(5 # 1) * nth", "(4 # 1) * nth"),
        ("Down 0 ", "Down 1 "),
        ("Use 1]", "Use 0]"),
        ("lambda : Q := (2 # 1)", "lambda : Q := (2001 # 1000)"),
        ("c : Q := (", "c : Q := (9"),
        ("(4 * m", "(3 * m"),
    ],
    ids=["position", "scale", "move", "call", "lambda", "constant", "size"],
)
def test_coq_rejects_a_change(old, new):
    assert old in proof("paper")
    assert not accepted(proof("paper").replace(old, new))


@needs("coqc")
@pytest.mark.slow
def test_a_run_that_does_not_grow_has_a_theorem_too():
    model = model_of(with_schedule({"main": ["p -> C1[-1]"]}))
    assert accepted(proof(make_gadget(PAPER_TUPLE, model)))


def homing(values):
    """The top's y goes home. Whether that is all that can happen depends on the values."""
    return make_gadget(values, model_of(HOMING), 3)


@needs("coqc")
@pytest.mark.slow
def test_coq_proves_a_run_forced_only_if_it_is():
    text = proof(homing((8, 3, 0, 6)))
    assert ("n = moves" in text.partition("(* ====")[0], accepted(text)) == (True, True)
    unforced = verify(homing((20, 3, 0, 6)))
    assert (unforced.valid, unforced.forced, text.count("[(8 # 1)]")) == (True, False, 1)
    assert not accepted(text.replace("[(8 # 1)]", "[(20 # 1)]"))


def test_where_the_forced_theorem_is_out_of_reach_the_file_says_so():
    text = proof(solve(model_of(HOMING), "-1/2", (-2, 2)))
    assert ("needs levels that grow" in text, "local_optimum" in text) == (True, False)


def test_the_statement_is_short_and_stands_on_its_own():
    statement, _, rest = proof(homing((8, 3, 0, 6))).partition("(* ====")
    statement = statement[statement.index("Require") :].strip()
    assert len(statement.splitlines()) <= 40
    assert not re.search("Axiom|Admitted|Parameter|Unset", statement + rest)
    assert rest.endswith("Print Assumptions long_runs.\n")


def test_refusals():
    model = model_of(with_schedule({"main": ["main[-1]", "q -> C1"]}))
    with pytest.raises(InputError, match="needs a listed induction"):
        proof(make_gadget((13, 6, 5, 13, 0, 8), model))
    with pytest.raises(InputError, match="Coq needs a name"):
        export("paper", "coq", "short-proof.v")


def test_the_command_says_what_the_file_leaves_out(cli):
    err = cli("export lloyd-space --to coq -o proof.v").err
    assert "That the run is forced is not proved here" in err
    assert "That the run is forced is not proved here" in Path("proof.v").read_text()
    assert "forced" not in cli("export paper --to coq -o proof.v").err
