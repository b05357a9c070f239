"""A certificate as LaTeX and as Coq."""

import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from helpers import ROOT, nasty_gadget, needs

from gadget_design import InputError, export, load_model, solve
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.exporting.refutation import latex
from gadget_design.exporting.refutation.coq_terms import root_products
from gadget_design.solving.questions.every_scale import decide_scales

FORMATS = ROOT / "tests/formats"
RUN = {"start": {"a": "A", "b": "A", "c": "B", "d": "B"}, "moves": ["b -> B", "c -> A"]}


def up_to_three(**conditions):
    model = load_model("paper")
    domain = model.domain_with(conditions, replace(model.domain, scale=None))
    return decide_scales(model, domain, ScaleRange.closed(Fraction(2), Fraction(3)))


CERTIFICATES = {
    "border": lambda: FORMATS / "5/border.json",
    "cancel": lambda: FORMATS / "5/cancel.json",
    "rational": lambda: FORMATS / "1/certificate.json",
    "roots": lambda: FORMATS / "5/exact-roots.json",
    "range": lambda: up_to_three(order=["f", "p", "b", "a", "q"]),
    "margin": lambda: solve(margin=9),
    "rivals": lambda: solve(forced=True),
    "apart": lambda: solve(RUN, distinct=True, fix={"a": 0, "b": 0}),
    "optimal": lambda: solve(RUN, bounds=(0, 9), certify=True).certificate,
}


def coq_accepts(text):
    Path("no.v").write_text(text)
    return subprocess.run(["coqc", "no.v"], capture_output=True).returncode == 0


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize("kind", CERTIFICATES)
def test_coq_accepts_each_kind(kind):
    text = export(CERTIFICATES[kind](), "coq", "no.v").read_text()
    assert not re.search("Admitted|Axiom|Hypothesis|Variable", text)
    assert coq_accepts(text)


@needs("coqc")
@pytest.mark.slow
def test_coq_refuses_the_proof_for_a_scale_that_works():
    text = export(solve(scale=3), "coq", "no.v").read_text()
    assert "0 < gain p [b; q] [(below 3 t a); (below 3 t q)]" in text
    assert not coq_accepts(text.replace("below 3 t", "below 5 t").replace("above 3 t", "above 5 t"))


@needs("coqc")
@pytest.mark.slow
def test_coq_reduces_products_of_roots():
    lemmas = (
        f"Goal {claim}. {proof} Qed."
        for _, claim, proof in root_products("sqrt 2, sqrt 6, sqrt 30")
    )
    assert coq_accepts("Require Import Reals Lra. Open Scope R. " + " ".join(lemmas))


def test_each_printed_case_is_an_identity():
    """Read back as a referee would, from the text alone."""
    text = export(solve(scale=3), "latex", "no.tex").read_text()

    def read(formula):
        products = re.sub(r"(\d)\\,", r"\1*", formula)
        return sympy.sympify(re.sub(r"_\{(\d+)\}", r"\1", products))

    forms = {
        read(name): read(form) for name, form in re.findall(r"\$([LR]_\{\d+\}) = .* = (.*)\$", text)
    }
    sums = re.findall(r"\\quad \$(.*) = 0\$", text)
    assert len(sums) > 5
    assert {sympy.expand(read(each).subs(forms)) for each in sums} == {0}


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize("kind", ["cancel", "range", "optimal", "names"])
def test_the_latex_is_typeset(cli, kind):
    source = solve(nasty_gadget().model, scale=3) if kind == "names" else CERTIFICATES[kind]()
    export(source, "latex", "no.tex")
    assert (
        subprocess.run(["pdflatex", "-halt-on-error", "no.tex"], capture_output=True).returncode
        == 0
    )
    assert b"Theorem 1" in subprocess.check_output(["pdftotext", "no.pdf", "-"])


def test_too_many_cases_are_left_to_the_file_and_that_is_said(cli, monkeypatch):
    monkeypatch.setattr(latex, "MOST_CASES", 1)
    status, _, err = cli("export --to latex -o no.tex", FORMATS / "5/range.json")
    assert (status, "too many to print" in err, "too many" in Path("no.tex").read_text()) == (
        0,
        True,
        True,
    )


def test_only_a_certificate_that_holds_is_exported_and_only_as_a_proof():
    certificate = solve(scale=3).scales[0].impossible.certificate
    with pytest.raises(InputError, match="proves nothing"):
        export(replace(certificate, scale=Fraction(5)), "coq", "no.v")
    with pytest.raises(InputError, match="latex or coq"):
        export(certificate, "html", "no.html")
    assert not list(Path().iterdir())
