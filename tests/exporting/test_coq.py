import random
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import (
    HOMING,
    PAPER_TUPLE,
    ROOT,
    TWO,
    accepted,
    model_of,
    nasty_gadget,
    needs,
    proof,
    unix_only,
    with_schedule,
)

from gadget_design import (
    InputError,
    export,
    load_solution,
    make_gadget,
    save,
    simulate,
    solve,
    verify,
)
from gadget_design.exporting.coq_check import coq_objection
from gadget_design.model.files import shipped
from gadget_design.model.method import HARTIGAN


@needs("coqc")
def test_coq_accepts_the_paper_s_gadget_whatever_its_names():
    assert accepted(proof(nasty_gadget()))
    assert proof(nasty_gadget()) == proof("paper")


@needs("coqc")
@pytest.mark.parametrize(
    "text",
    [
        "Definition improves := (.",
        "Check improves.",
        "Lemma other : Nat.eqb 0 1 = true. Proof. exact (eq_refl true). Qed.",
    ],
    ids=["syntax", "unknown name", "another claim"],
)
def test_a_broken_file_does_not_pass_for_a_refuted_claim(text):
    with pytest.raises(AssertionError, match="Error"):
        accepted(text, "improves")


# The row that names a script has its own proof, which tests/examples checks.
RECORDS = re.findall(r"ⁿ \| `([\w-]+)` \|", (ROOT / "README.md").read_text())
CHECKED = [*RECORDS, "forced-space", "two-points", "short-proof", "three-points", "record"]
LONGEST = dict.fromkeys(["window-10"], pytest.mark.early)
# Coq needs minutes for this record, so it gets forced-space here; 'gallery --coq' takes both.
ONLY_EXPORTED = "forced-space-8"


def test_the_readme_s_records_are_found():
    assert len(RECORDS) >= 5
    assert {*LONGEST, ONLY_EXPORTED} <= set(RECORDS)


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize("name", [pytest.param(n, marks=LONGEST.get(n, ())) for n in CHECKED])
def test_coq_accepts_the_shipped_solutions(name):
    text, verdict = proof(name), verify(name)
    top, bottom = map(int, re.search(r"lambda : Q := \((\d+) # (\d+)\)", text).groups())
    levels = int(re.search(r"construction has (\d*) ?m", text)[1] or 1)  # for each step of m
    assert 0.999 * verdict.growth < (top / bottom) ** (1 / levels) <= verdict.growth
    assert ("local_optimum" in text) == verdict.forced
    assert "is not proved here" not in text
    if name != ONLY_EXPORTED:
        assert accepted(text)


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "claim"),
    [
        ("[(13 # 1)]", "[(12 # 1)]", "improves positions"),
        ("(5 # 1) * nth", "(4 # 1) * nth", "ring equation"),
        ("Down 0 ", "Down 1 ", "induction_holds"),
        ("Use 1]", "Use 0]", "induction_holds"),
        ("lambda : Q := (2 # 1)", "lambda : Q := (2001 # 1000)", "induction_holds"),
        ("c : Q := (", "c : Q := (9", "Qle_bool c"),
        ("(4 * m", "(3 * m", "3 * m"),
    ],
    ids=["position", "scale", "move", "call", "lambda", "constant", "size"],
)
def test_coq_rejects_a_change(old, new, claim):
    assert old in proof("paper")
    assert not accepted(proof("paper").replace(old, new), claim)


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
    assert not accepted(text.replace("[(8 # 1)]", "[(20 # 1)]"), "forcing_holds")


def forced_kinds():
    """A gadget of each kind whose one move is forced."""
    swapped = with_schedule(
        {"main": ["y -> K[-1]; K = y x[-1]; K[-1] = x"]},
        HOMING,
        base={"1": {"main": ["y -> K[-1]"]}},
    )
    yield "shrinking", model_of(HOMING), "-1/2"
    yield "lloyd", model_of(HOMING | {"method": "lloyd"}), 5
    yield "renamed", model_of(swapped), 3


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "scale"), [pytest.param(*rest, id=kind) for kind, *rest in forced_kinds()]
)
def test_coq_proves_each_kind_of_forced_run_and_rejects_a_nudged_one(model, scale):
    best = solve(model, scale, (-30, 30), distinct=True).solution
    larger = make_gadget([10 * x + (n == 0) for n, x in enumerate(best.values)], model, scale)
    text = proof(gadget := larger if verify(larger) else best)
    assert ("n = moves" in text.partition("(* ====")[0], accepted(text)) == (True, True)
    draw, size = random.Random(0), max(map(abs, gadget.values))
    tuples = ([x + draw.randint(-size, size) for x in gadget.values] for _ in range(500))
    nudged = (make_gadget(values, model, scale) for values in tuples)
    wrong = next(each for each in nudged if verify(each).valid and verify(each).rival)
    assert not accepted(moved(text, wrong), "forcing_holds")


def moved(text, other):
    """The file with the other's positions."""
    old, new = (
        re.search(r"positions : list point := \[.*?\n\]", t, re.DOTALL)[0]
        for t in (
            text,
            proof(replace(other, model=replace(other.model, forced=False, method=HARTIGAN))),
        )
    )
    assert old != new
    return text.replace(old, new)


@needs("coqc")
@pytest.mark.slow
def test_coq_proves_points_distinct_only_if_they_are():
    model = model_of(with_schedule({"main": ["p -> C1[-1]"]}))
    good, bad = (make_gadget((a, 6, 5, 13, 0, 8), model) for a in (9, 33))
    assert [(verify(each).valid, verify(each).distinct) for each in (good, bad)] == [
        (True, True),
        (True, False),
    ]
    assert ("distinct P" in proof(bad).partition("(* ====")[0], accepted(proof(bad))) == (
        False,
        True,
    )
    assert not accepted(moved(proof(good), bad), "all_apart")


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("[(-1 # 1); (2 # 1)]", "[(-1 # 1); (1 # 1)]"),
        ("Go 2 0 true; Go 0 0 false", "Go 2 0 true; Go 3 0 true"),
        ("lambda : Q := (2 # 1)", "lambda : Q := (2001 # 1000)"),
    ],
    ids=["as it is", "threshold", "turns", "lambda"],
)
def test_two_clusters(old, new):
    text = proof("two-clusters")
    assert (
        "length P = (2)%nat /\\ (* two clusters *)\n    distinct P" in text.partition("(* ====")[0]
    )
    assert (old in text, accepted(text.replace(old, new), "all_push")) == (True, old == new)


@needs("coqc")
@pytest.mark.slow
def test_two_clusters_with_idle_points_base_cases_and_shrinking_levels():
    gadget = {
        "points": ["a", "b", "c"],
        "clusters": ["A", "B"],
        "start": {"a": "A", "b": "B", "c": "B"},
    }
    tables = with_schedule(
        {"run": ["a[-1] -> B", "b -> A", "run[-2]"]},
        TWO | {"gadget": gadget},
        base={"1": {"run": []}},
    )
    assert accepted(proof(solve(model_of(tables), "-1/2", distinct=True)))


@needs("coqc")
@pytest.mark.slow
def test_the_gallery_asks_coq_and_reports_a_refusal(cli, small_gallery, monkeypatch):
    status, out, _ = cli("gallery --coq")
    assert (status, "Coq accepts all claims for 1 of them" in out) == (0, True)
    monkeypatch.setattr(
        "gadget_design.exporting.coq_check.write_export",
        lambda *a: a[2].write_text("Axiom a : False. Print Assumptions a.") and (),
    )
    assert cli("gallery --coq").status == 3


def test_the_gallery_says_if_coq_is_missing(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert cli("gallery --coq")[::2] == (3, "undecided: coqc is not on the PATH; install Coq\n")


def only_rocq(monkeypatch, script):
    Path("rocq").write_text(f"#!/bin/sh\n{script}\n")
    Path("rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))


@unix_only
def test_rocq_is_asked_where_there_is_no_coqc(monkeypatch):
    only_rocq(monkeypatch, '[ "$*" = "compile proof.v" ] && echo Closed under the global context')
    assert coq_objection(load_solution("paper")) is None


@unix_only
def test_an_objection_gives_the_error_and_not_the_warnings_before_it(monkeypatch):
    said = 'File "proof.v", line 8:\nWarning: old.\nFile "proof.v", line 9:\nError: wrong.'
    only_rocq(monkeypatch, f"echo '{said}' >&2; exit 1")
    assert coq_objection(load_solution("paper")) == 'File "proof.v", line 9: Error: wrong.'


def tied():
    """Under Lloyd's method, a point ends as near to another centre as to its own."""
    model = model_of(HOMING | {"method": "lloyd"})
    return make_gadget((5, 2, 3, 0), model, 5)


def test_where_the_forced_theorem_is_out_of_reach_the_file_says_so():
    text = proof(tied())
    assert ("as near to another centre" in text, "local_optimum" in text) == (True, False)


def test_the_statement_is_short_and_stands_on_its_own():
    statement, _, rest = proof(homing((8, 3, 0, 6))).partition("(* ====")
    statement = statement[statement.index("Require") :].strip()
    assert len(statement.splitlines()) <= 40
    assert not re.search("Axiom|Admitted|Parameter|Unset", statement + rest)
    assert rest.endswith("Print Assumptions long_runs.\n")


@pytest.mark.parametrize("name", ["paper", "two-clusters"])
def test_the_file_s_head_names_the_versions_of_coq(name):
    head = proof(name).partition("*)")[0]
    assert re.search(r"Coq 8\.12.*8\.16.*8\.20.*Rocq 9", head)


def test_no_proof_leans_on_a_deprecated_or_a_generated_name():
    templates = (ROOT / "gadget_design/exporting/coq/templates").glob("*.v")
    files = [*templates, *(ROOT / "examples").glob("*.v")]
    unstable = re.compile(r"\b(?:app|map|prod|seq)_length\b|\w+_instance_\d")
    assert len(files) > 2
    assert [name for path in files for name in unstable.findall(path.read_text())] == []


def test_refusals(monkeypatch):
    with pytest.raises(InputError, match="Coq needs a name"):
        export("paper", "coq", "short-proof.v")
    monkeypatch.setattr("gadget_design.exporting.theorem.induction.MAX_CASES", 5)
    with pytest.raises(InputError, match="too many to list"):
        proof("paper")


def test_a_run_that_is_empty_for_large_m_has_no_bound():
    model = model_of(with_schedule({"main": []}, base={"1": {"main": ["p -> C1[-1]"]}}))
    with pytest.raises(InputError, match="no lower bound"):
        proof(make_gadget(PAPER_TUPLE, model))


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n in shipped("solutions", ".json") if n not in CHECKED])
def test_every_other_shipped_solution_is_exported_with_all_its_claims(name):
    export(name, "coq", "proof.v")
    assert "is not proved here" not in Path("proof.v").read_text()


def test_the_command_says_what_the_file_leaves_out(cli):
    err = cli("export --to coq -o proof.v", save(tied(), "tied.json")).err
    assert "That the run is forced is not proved here" in err
    assert "That the run is forced is not proved here" in Path("proof.v").read_text()
    assert "forced" not in cli("export paper --to coq -o proof.v").err


@needs("coqc")
def test_coq_makes_the_moves_of_a_finite_run_and_refuses_a_changed_position():
    text = proof("five-points")
    assert accepted(text)
    Path("checked.v").write_text(text.replace("[17]%Z", "[16]%Z"))
    done = subprocess.run(["coqc", "checked.v"], capture_output=True, text=True)
    assert "all_improve start moves = true" in done.stderr


@needs("coqc")
def test_coq_takes_a_trace_with_weights_and_fractions_in_the_plane():
    simulate("forced-plane", 4, trace="t.jsonl")
    text = proof("t.jsonl")
    assert "That the run is forced" not in text
    assert accepted(text)
    simulate("lloyd-space", 3, trace="t.jsonl")
    with pytest.raises(InputError, match="only those of Hartigan-Wong"):
        proof("t.jsonl")
