"""The Coq proof that four clusters on the line allow exponentially long runs."""

import re
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT, accepted, needs

from gadget_design import export

TEXT = (ROOT / "examples/four_clusters.v").read_text()


def definitions(text):
    """All from the dimension to the end of a run's definition, so that nothing can come between."""
    return re.search(r"^Definition dimension .*?^Inductive run .*?\.$", text, re.S | re.M)[0]


def rejection(text):
    """The lemma in whose proof Coq stops, if it stops in one, and what it says."""
    Path("changed.v").write_text(text)
    done = subprocess.run(["coqc", "changed.v"], capture_output=True, text=True)
    assert done.returncode
    line, message = re.search(r"line (\d+), [^\n]*\nError:(.*)", done.stderr, re.S).groups()
    since_last_proof = "\n".join(text.splitlines()[: int(line) - 1]).rpartition("Qed.")[2]
    return re.findall(r"^Lemma (\w+)", since_last_proof, re.M), " ".join(message.split())


@needs("coqc")
def test_coq_accepts_the_theorem_without_axioms():
    assert "\nTheorem long_runs : long_runs_with_four_clusters_exist.\n" in TEXT
    assert TEXT.endswith("\nPrint Assumptions long_runs.\n")
    assert accepted(TEXT)  # only with "Closed under the global context"


def test_the_cost_and_a_move_are_those_of_an_export():
    exported = definitions(export("paper", "coq", "paper.v").read_text())
    assert "Definition cost " in exported
    assert "Definition improving_move " in exported
    assert definitions(TEXT) == exported


@needs("coqc")
@pytest.mark.parametrize(
    ("old", "new", "lemma", "message"),
    [
        ("[\n  (Spend, A, B)", "[\n  (Restore, A, B)", "round_playable", "No applicable tactic"),
        ("(Restore, A, D)", "(Restore, A, B)", "round_playable", "No applicable tactic"),
        ("(Spend, B, A)", "(Spend, B, C)", "plays_trades", "Cannot find witness"),
    ],
    ids=["not downhill", "wrong sender next", "not back at rest"],
)
def test_coq_rejects_a_changed_move(old, new, lemma, message):
    assert TEXT.count(old) == 1
    lemmas, said = rejection(TEXT.replace(old, new))
    assert lemmas == [lemma]
    assert message in said
