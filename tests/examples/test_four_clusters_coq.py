"""The Coq proofs that four clusters on the line allow exponentially long runs."""

import re
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT, accepted, needs

from gadget_design import export

LONG, SHORT = "four_clusters", "four_clusters_short"
NO_TACTIC, NO_WITNESS = "No applicable tactic", "Cannot find witness"

both_examples = pytest.mark.parametrize("example", [LONG, SHORT])


def source(example):
    return (ROOT / f"examples/{example}.v").read_text()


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
@both_examples
def test_coq_accepts_the_theorem_without_axioms(example):
    text = source(example)
    assert "\nTheorem long_runs : long_runs_with_four_clusters_exist.\n" in text
    assert text.endswith("\nPrint Assumptions long_runs.\n")
    assert accepted(text)  # only with "Closed under the global context"


@both_examples
def test_the_cost_and_a_move_are_those_of_an_export(example):
    exported = definitions(export("paper", "coq", "paper.v").read_text())
    assert "Definition cost " in exported
    assert "Definition improving_move " in exported
    assert definitions(source(example)) == exported


@needs("coqc")
@pytest.mark.parametrize(
    ("example", "old", "new", "lemma", "message"),
    [
        (LONG, "[\n  (Spend, A, B)", "[\n  (Restore, A, B)", "round_playable", NO_TACTIC),
        (LONG, "(Restore, A, D)", "(Restore, A, B)", "round_playable", NO_TACTIC),
        (LONG, "(Spend, B, A)", "(Spend, B, C)", "plays_trades", NO_WITNESS),
        (SHORT, "[(9, D);", "[(9, C);", "pass_leads", NO_WITNESS),
    ],
    ids=["not downhill", "wrong sender next", "not back at rest", "short, wrong target"],
)
def test_coq_rejects_a_changed_move(example, old, new, lemma, message):
    text = source(example)
    assert text.count(old) == 1
    lemmas, said = rejection(text.replace(old, new))
    assert lemmas == [lemma]
    assert message in said
