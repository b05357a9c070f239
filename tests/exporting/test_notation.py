from fractions import Fraction
from pathlib import Path

import pytest
from helpers import ROOT

from gadget_design import export, figure
from gadget_design.exporting.latex import tex
from gadget_design.exporting.notation import point_symbol, short_gain, subscripted
from gadget_design.model.steps import Ref, Single


@pytest.mark.parametrize(
    ("point", "in_page", "in_figure", "in_proof"),
    [
        (Ref("p", 2), "p₂", r"$\mathit{p}_{2}$", "p_{2}"),
        (Ref("p1", 0), "p₁,₀", r"$\mathit{p}_{1,0}$", "p_{1,0}"),
        (Ref("p1@top", 4), "p₁,₄", r"$\mathit{p}_{1,4}$", r"p^{\mathrm{top}}_{1,4}"),
        (Single("p"), "p", r"$\mathit{p}$", "p"),
        (Single("p17"), "p₁₇", r"$\mathit{p}_{17}$", "p_{17}"),
        (Single("p_17"), "p_17", "p_17", r"\text{\itshape p\_17}"),
    ],
)
def test_a_name_has_the_same_subscript_everywhere(point, in_page, in_figure, in_proof):
    assert subscripted(point) == in_page
    assert point_symbol(point) == in_figure
    assert tex.placed(point) == in_proof


@pytest.mark.parametrize(("source", "subscript"), [("paper", "_{1,0}"), ("run.jsonl", "_{1}")])
def test_a_figure_and_a_proof_agree_on_a_cluster(source, subscript):
    trace = (ROOT / "tests/formats/4/run.jsonl").read_text()
    Path("run.jsonl").write_text(trace.replace('["a", "b"]', '["0", "1"]'))
    drawn = figure("storyboard", source, output="s.svg", moves=(1, 1)).read_text()
    assert r"\mathrm{\mathsf{C}}" + subscript in drawn
    assert r"\sffamily C}" + subscript in export(source, "latex", "proof.tex").read_text()


@pytest.mark.parametrize(
    ("gain", "written"),
    [
        ("1/2", "1/2"),
        ("89/150", "89/150"),
        ("12000", "12,000"),
        ("1775/6", "≈ 296"),
        ("100000/7", "≈ 14,286"),
        ("7743390/7", "≈ 1.11·10⁶"),
        ("0.037354", "≈ 0.0374"),
        ("0.001", "0.001"),
        ("3e-9", "3·10⁻⁹"),
        ("2e900", "2.00·10⁹⁰⁰"),
    ],
)
def test_a_gain_is_short_and_says_when_it_is_rounded(gain, written):
    assert short_gain(Fraction(gain)) == written
