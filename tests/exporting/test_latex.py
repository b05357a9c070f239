import json
import math
import random
import re
import subprocess
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from helpers import (
    HOMING,
    ROOT,
    SMALL,
    TWO,
    model_of,
    nasty_gadget,
    needs,
    proof,
    with_schedule,
)
from oracles.definition import gain

from gadget_design import (
    InputError,
    UndecidedError,
    export,
    load_solution,
    make_gadget,
    simulate,
    verify,
)
from gadget_design.check.tower.derive import derive
from gadget_design.exporting.latex.closed_forms import surplus
from gadget_design.exporting.latex.distinctness import distinctness
from gadget_design.exporting.latex.turns import turns
from gadget_design.exporting.theorem import induction
from gadget_design.exporting.theorem.lower_bound import lower_bound
from gadget_design.model.steps import Call


def compiled(source):
    """The text of the PDF, which must come out with no error and nothing in the margin."""
    export(source, "latex", "proof.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "proof"]
    subprocess.run(command, check=True, capture_output=True)
    assert "Overfull" not in Path("proof.log").read_text(errors="replace")
    return subprocess.run(
        ["pdftotext", "proof.pdf", "-"], check=True, capture_output=True, text=True
    ).stdout


def is_outline(text):
    """It must say so before anything else, and then must not end as a proof does."""
    announced = "This is an outline" in text.partition("Definitions")[0]
    assert ("This proves the theorem" in text) != announced
    return announced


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
    assert all(part in text for part in ("Theorem 1", "Corollary", "One claim in full"))
    assert is_outline(text) == (name == "forced-plane")
    assert ("No other move improves" in text) == (name == "forced-plane")
    assert "gadget-design explore" not in text.partition("provenance")[0]


@needs("pdflatex", "pdftotext")
def test_text_stays_text_in_latex():
    assert "input{/nowhere}" in compiled(nasty_gadget()).replace(" ", "")


@needs("pdflatex", "pdftotext")
def test_a_schedule_that_changes_every_level_is_proved_in_full():
    model = model_of(with_schedule({"main": ["main[-1]", "q -> C1"]}, base={"2": {}}))
    text = " ".join(compiled(make_gadget((13, 6, 5, 13, 0, 8), model)).split())
    assert not is_outline(text)
    assert "may end in a trail" in text


@needs("pdflatex", "pdftotext")
def test_an_induction_with_too_many_cases_gets_the_general_argument(monkeypatch):
    monkeypatch.setattr(induction, "MAX_CASES", 5)
    text = " ".join(compiled("paper").split())
    assert is_outline(text)
    assert "The Coq export does not cover" in text


def test_an_outline_names_the_coq_file_only_if_that_proves_what_is_left_out():
    tied = make_gadget((5, 2, 3, 0), model_of(HOMING | {"method": "lloyd"}), 5)
    for gadget, covered in ((make_gadget((8, 3, 0, 6), model_of(HOMING), 3), True), (tied, False)):
        text = export(gadget, "latex", "proof.tex").read_text()
        assert (is_outline(text), "The proof is the Coq file" in text) == (True, covered)
        assert ("is not proved here" not in proof(gadget)) == covered


@pytest.mark.parametrize("name", ["paper", "two-points", "short-proof", "record", "forced-plane"])
def test_the_explicit_bound_holds_and_its_vector_proves_it(name):
    model = load_solution(name).model
    bound, rows = lower_bound(model), list(islice(model.schedule.counts(), 120))
    assert 0.999 * verify(name).growth < bound.rate <= verify(name).growth
    for m in range(bound.level + 1, 120):
        assert rows[m - 1][model.entry] >= bound.constant * bound.rate**m > 0
    for procedure, worth in bound.worth.items():
        calls = [step for step, _ in model.schedule.body(procedure, 99) if isinstance(step, Call)]
        assert sum(bound.worth.get(c.procedure, 0) * bound.rate**c.level for c in calls) >= worth
        for k in range(model.schedule.call_depth):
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
@pytest.mark.parametrize(
    ("name", "pages"), [("two-clusters", 2), ("two-clusters-triple", 3), ("two-clusters-136", 7)]
)
def test_the_proof_for_two_clusters_is_whole_and_short(name, pages):
    text = compiled(name)
    assert text.count("\f") <= pages
    assert (is_outline(text), "to print" in text, "is odd" in text) == (False, False, True)


@needs("pdflatex", "pdftotext")
def test_two_clusters_with_too_many_steps_get_an_outline(cli, monkeypatch):
    monkeypatch.setattr("gadget_design.exporting.latex.two_clusters._MOST_ROWS", 5)
    text = " ".join(compiled("two-clusters-triple").split())
    assert is_outline(text)
    assert ("The proof is the Coq file" in text, "added so far" in text) == (True, False)
    assert "This is an outline" in cli("export two-clusters-triple --to latex -o p.tex").err


def value(form, level):
    """Of a printed number, or of a form such as 3 · (-2)^ℓ + 1."""
    plain = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"F(\1, \2)", form)
    return eval(plain.replace(r"\cdot", "*").replace(r"^\ell", f"**{level}"), {"F": Fraction})


def procedure_in(printed):
    return "".join(re.search(r"(\w+?)\}?_\{(\d*),?\\ell", printed).groups())


def interval(bounds, level):
    low, _, high = (part.strip(" <") for part in bounds.replace(r"\text{any }", "").partition("z"))
    low, high = (high[1:], "") if high.startswith(">") else (low, high)
    return value(low, level) if low else -math.inf, value(high, level) if high else math.inf


@pytest.mark.parametrize("name", ["two-clusters", "two-clusters-triple", "two-clusters-136"])
def test_the_printed_steps_of_the_induction_give_the_printed_claims(name):
    text, model = export(name, "latex", "proof.tex").read_text(), load_solution(name).model
    claims = re.findall(r"\\item (.*):\\quad \$(.*)\$;\\quad adds \$(.*)\$", text)
    tables = dict(re.findall(r"\n([^\n]*) & asks for[^\n]*\n(.*?)\\end", text, re.DOTALL))
    first = int(re.search(r"\\ge (\d+)\$ we use induction", text)[1])
    assert len(claims) == len(tables) > 0
    for heading, bounds, adds in claims:
        rows = re.findall(r"& \$(.*)\$ & \$(.*)\$", tables[heading])
        assert len(rows) == len(model.procedures[procedure_in(heading)])
        residue = re.search(r"equiv (\d)", heading)
        for level in (n for n in range(first, 30) if not residue or n % 2 == int(residue[1])):
            lows, highs = zip(*(interval(asked, level) for asked, _ in rows), strict=True)
            assert (max(lows), min(highs)) == interval(bounds, level)
            assert value(rows[-1][1], level) == value(adds, level)


@pytest.mark.parametrize("name", ["two-clusters-triple", "two-clusters-136"])
def test_the_printed_targets_are_those_of_the_runs(name):
    model = load_solution(name).model
    points = [None, *model.points_on(range(model.schedule.last_base_level + 2))]
    for levels, cells in turns(model, 8).tables[model.entry]:
        for level in map(int, re.findall(r"\d+", levels)):
            moves = list(model.unrolled(level + 1).moves())
            for point, cell in zip(points, cells, strict=True):
                targets = [move.to.name for move in moves if point in (None, move.point)]
                assert re.findall(r"family (\w)", cell) == targets[:1] + targets[-1:]


def test_a_procedure_whose_moves_do_not_take_turns_is_crossed():
    procedures = {"run": ["x -> A", "x -> B"], "unused": ["x -> A", "v -> A"]}
    tables = turns(model_of(with_schedule(procedures, TWO)), 2).tables
    assert tables["unused"] == [("0--2", None)]
    assert tables["run"][0][1] is not None


def test_base_cases_apply_on_levels_that_do_not_overlap():
    text = export("two-clusters-136", "latex", "proof.tex").read_text()
    assert re.findall(r"P_\{2,\\ell\}\$ for \$(.*?)\$", text) == [r"0 \le \ell \le 1", r"\ell = 2"]
    assert r"\ell-s" not in text  # s is the scale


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
    assert is_outline(text)
    assert [Fraction(each["gain"]) for each in tables["inequalities"]] == list(
        verify("record").gains
    )
    reasons = {r for claim in tables["claims"] for case in claim["cases"] for r in case["reasons"]}
    assert {r for r in reasons if r and r[0] == "("} == {f"({n + 1})" for n in range(75)}


@needs("pdflatex", "pdftotext")
def test_a_finite_run_is_a_table_whose_rows_follow_from_each_other():
    text = compiled("five-points")
    assert "has a run of 20 moves" in " ".join(text.split())
    rows = re.findall(r"^\d+ & .*?\\\\$", Path("proof.tex").read_text(), re.MULTILINE | re.DOTALL)
    assert len(rows) == 20
    x = load_solution("five-points").positions
    for row in rows:
        _, move, source, s, left, target, t, joined, *terms = (
            cell.strip(" $\n\\") for cell in row.split("&")
        )
        sets = [[x[name] for name in re.findall(r"\b[a-e]\b", each)] for each in (source, target)]
        assert [*map(int, (s, left, t, joined))] == [f(each) for each in sets for f in (len, sum)]
        saved, spent, stated = map(Fraction, terms)
        sets[0].remove(x[move[0]])
        assert saved - spent == stated == gain(x[move[0]], *sets)


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize(("name", "gadgets"), [("two-clusters", 2), ("lloyd-space", 3)])
def test_a_finite_run_with_long_numbers_or_weights_stays_within_the_margins(name, gadgets):
    moves = simulate(name, gadgets, trace="t.jsonl").moves
    assert f"a run of {moves} moves" in " ".join(compiled("t.jsonl").split())


def test_a_finite_run_too_long_for_a_table_is_sent_to_coq():
    simulate("paper", 11, trace="t.jsonl")
    with pytest.raises(InputError, match="--to coq"):
        export("t.jsonl", "latex", "proof.tex")


def evaluated(printed, **variables):
    plain = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"F(\1, \2)", printed)
    plain = plain.replace(r"\ell", "l").replace(r"\cdot", "*").replace(r"\,", "")
    plain = re.sub(r"(\d)([lm(])", r"\1*\2", re.sub(r"\^\{(.*?)\}", r"**(\1)", plain))
    return eval(plain, {"F": Fraction} | variables)


@pytest.mark.parametrize(
    "name", ["paper", "forced-plane", "three-point-doubling", "two-clusters", "two-clusters-triple"]
)
def test_a_closed_form_is_proved_by_its_own_induction(name):
    text, model = export(name, "latex", "proof.tex").read_text(), load_solution(name).model
    assert r"\lambda" not in text
    rows = list(islice(model.schedule.counts(), 20))
    claims = re.findall(r"\$\{N\((.*?)\) = (.*?)\}\$ for \$\\ell \\ge (\d+)\$", text)
    assert {procedure_in(each) for each, _, _ in claims} == set(model.schedule.recurring)
    for procedure, form, first in claims:
        for level in range(int(first), 20):
            assert evaluated(form, l=level) == rows[level][procedure_in(procedure)]
    last = int(re.search(r"Up to level \$(\d+)\$", text)[1])
    assert last + 1 - model.schedule.call_depth >= max(int(first) for _, _, first in claims)
    steps = re.findall(r"\$\{N\((.*?)\)\} = (.*?)\$", text.partition("and induction give")[2])
    assert len(steps) == len(claims)
    for procedure, sides in steps:
        for level in range(last + 1, 20):
            values = {evaluated(side, l=level) for side in sides.split(" = ")}
            assert values == {rows[level][procedure_in(procedure)]}


@pytest.mark.parametrize("name", ["paper", "forced-plane", "three-point-doubling"])
def test_the_bound_follows_from_the_closed_form(name):
    text, length = (
        export(name, "latex", "proof.tex").read_text(),
        verify(name).gadget.model.schedule.length,
    )
    pattern = r"m \\ge (\d+)\$ it follows that \$M\(m \+ 1\) - (\d+)\\,M\(m\) = (.*?) \\ge 0"
    first, rate, printed = re.search(pattern, text).groups()
    for m in range(int(first), 20):
        assert evaluated(printed, m=m) == length(m + 1) - int(rate) * length(m) >= 0


def test_a_length_that_falls_short_of_doubling_keeps_the_vector():
    procedures = {"main": ["twice[-1]", "q -> C1"], "twice": ["twice[-1]", "twice[-1]"]}
    model = model_of(with_schedule(procedures, base={"1": {"twice": ["q -> C1"]}}))
    assert [model.schedule.length(m) for m in range(3, 7)] == [2, 3, 5, 9]
    assert surplus(model, lower_bound(model)) is None
    assert r"Put $\lambda" in export("two-points", "latex", "proof.tex").read_text()
