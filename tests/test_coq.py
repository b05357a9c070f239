import re
import subprocess
from pathlib import Path

import pytest
from helpers import PAPER_TUPLE, model_of, nasty_gadget, needs, with_schedule

from gadget_design import InputError, export, make_gadget, verify
from gadget_design.model.files import shipped


def accepted(text):
    Path("checked.v").write_text(text)
    done = subprocess.run(["coqc", "checked.v"], capture_output=True, text=True)
    assert done.returncode or done.stdout.strip() == "Closed under the global context"
    return done.returncode == 0


def proof(source):
    return export(source, "coq", "proof.v").read_text()


@needs("coqc")
def test_coq_accepts_the_paper_s_gadget_whatever_its_names():
    assert accepted(proof(nasty_gadget()))
    assert proof(nasty_gadget()) == proof("paper")


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    "name", sorted(shipped("solutions", ".json").keys() - {"paper", "three-points"})
)
def test_coq_accepts_the_shipped_solutions(name):
    text = proof(name)
    top, bottom = map(int, re.search(r"lambda : Q := \((\d+) # (\d+)\)", text).groups())
    assert 0.999 * verify(name).growth < top / bottom <= verify(name).growth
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


def test_the_statement_is_short_and_stands_on_its_own():
    statement, _, rest = proof("record").partition("(* ====")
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
