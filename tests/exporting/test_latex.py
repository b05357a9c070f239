import json
import random
import re
import subprocess
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from helpers import (
    ROOT,
    SMALL,
    model_of,
    nasty_gadget,
    needs,
    with_schedule,
)

from gadget_design import (
    UndecidedError,
    export,
    load_solution,
    make_gadget,
    verify,
)
from gadget_design.check.derive import derive
from gadget_design.check.growth import counts
from gadget_design.exporting.latex.distinctness import distinctness
from gadget_design.exporting.theorem import induction
from gadget_design.exporting.theorem.lower_bound import lower_bound
from gadget_design.model.model import Call


def compiled(source):
    """The text of the PDF, which must come out with no error and nothing in the margin."""
    export(source, "latex", "proof.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "proof"]
    subprocess.run(command, check=True, capture_output=True)
    assert "Overfull" not in Path("proof.log").read_text(errors="replace")
    return subprocess.run(
        ["pdftotext", "proof.pdf", "-"], check=True, capture_output=True, text=True
    ).stdout


def test_the_proof_has_every_gain_and_its_workings_add_up():
    text = export("paper", "latex", "proof.tex").read_text()
    plain = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text)
    term = r"(\S+)\\,\((\S+) - (\S+)\)\^2"
    rows = [
        list(map(Fraction, row)) for row in re.findall(f"= {term} - {term} = (\\S+) > 0", plain)
    ]
    assert [str(row[-1]) for row in rows][:3] == ["89/150", "88/25", "1/2"]
    assert len(rows) == 10
    assert all(s * (x - c) ** 2 - t * (y - d) ** 2 == gain for s, x, c, t, y, d, gain in rows)


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize("name", ["paper", "paper-signed", "two-points", "record", "forced-plane"])
def test_proofs_compile(name):
    text = compiled(name)
    assert all(
        part in text
        for part in ("Theorem 1", "Corollary", "One claim in full", "This proves the theorem")
    )
    assert ("No other move improves" in text) == (name == "forced-plane")
    assert "gadget-design explore" not in text.partition("provenance")[0]


@needs("pdflatex", "pdftotext")
def test_text_stays_text_in_latex():
    assert "input{/nowhere}" in compiled(nasty_gadget()).replace(" ", "")


@needs("pdflatex", "pdftotext")
def test_a_schedule_that_changes_every_level_gets_the_general_argument():
    model = model_of(with_schedule({"main": ["main[-1]", "q -> C1"]}, base={"2": {}}))
    assert "must be recomputed" in " ".join(
        compiled(make_gadget((13, 6, 5, 13, 0, 8), model)).split()
    )


@pytest.mark.parametrize("name", ["paper", "two-points", "short-proof", "record", "forced-plane"])
def test_the_explicit_bound_holds_and_its_vector_proves_it(name):
    model = load_solution(name).model
    bound, rows = lower_bound(model), list(islice(counts(model), 120))
    assert 0.999 * verify(name).growth < bound.rate <= verify(name).growth
    for m in range(bound.level + 1, 120):
        assert rows[m - 1][model.entry] >= bound.constant * bound.rate**m > 0
    for procedure, worth in bound.worth.items():
        calls = [step for step, _ in model.body(procedure, 99) if isinstance(step, Call)]
        assert sum(bound.worth.get(c.procedure, 0) * bound.rate**c.level for c in calls) >= worth
        for k in range(model.call_depth):
            assert rows[bound.level - k][procedure] >= worth / bound.rate**k


def test_the_proof_of_distinctness_misses_no_pair_at_one_distance():
    draw, model, suspects = random.Random(0), model_of(SMALL), 0
    for _ in range(300):
        gadget = make_gadget(
            [draw.randint(-8, 8) for _ in range(4)], model, draw.choice([2, -2, "1/2", -3])
        )
        if len({gadget.instance(3)[name, level] for name in "xy" for level in (1, 2)}) < 4:
            continue  # a point at the fixed point meets itself, which needs no table
        found = distinctness(gadget).suspects
        assert any(x == y for _, x, _, y in found) == (len(set(gadget.instance(12).values())) < 23)
        suspects += len(found)
    assert suspects > 50


def test_an_invalid_gadget_gets_no_proof(cli):
    text = (ROOT / "solutions/paper.json").read_text()
    Path("bad.json").write_text(text.replace('"q": 13', '"q": 12'))
    status, _, err = cli("export bad.json --to latex -o proof.tex")
    assert (status, "not valid" in err, Path("proof.tex").exists()) == (1, True, False)


def test_the_induction_is_held_to_the_derivation(monkeypatch):
    monkeypatch.setattr(induction, "derive", lambda model: derive(model)[1:])
    with pytest.raises(UndecidedError, match="induction and the derivation disagree"):
        export("paper", "latex", "proof.tex")
    assert not Path("proof.tex").exists()


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize(("name", "pages"), [("two-clusters", 2), ("two-clusters-136", 3)])
def test_the_proof_for_two_clusters_is_short(name, pages):
    text = compiled(name)
    assert (text.count("\f"), "This proves the theorem" in text) == (pages, True)


def test_the_printed_ranges_are_those_in_which_all_moves_push():
    text = export("two-clusters", "latex", "proof.tex").read_text()
    assert r"$-\frac{3}{2} < z < \frac{1}{2}$;\quad adds $-3 \cdot 3^\ell + 1$" in text
    assert r"$z > \frac{1}{2} \cdot 3^\ell$;\quad adds $3 \cdot 3^\ell - 1$" in text
    assert r"M(m) = 8 \cdot 2^m - 2m - 8" in text


@needs("pdflatex", "pdftotext")
def test_a_large_proof_leaves_its_tables_to_a_data_file(monkeypatch):
    monkeypatch.setattr("gadget_design.exporting.latex.proof._MOST_PRINTED", 30)
    text, tables = compiled("record"), json.loads(Path("proof-tables.json").read_text())
    assert ("Appendix" in text, "proof-tables.json" in text, text.count("\f") < 5) == (
        False,
        True,
        True,
    )
    assert [Fraction(each["gain"]) for each in tables["inequalities"]] == list(
        verify("record").gains
    )
    reasons = {r for claim in tables["claims"] for case in claim["cases"] for r in case["reasons"]}
    assert {r for r in reasons if r and r[0] == "("} == {f"({n + 1})" for n in range(75)}
