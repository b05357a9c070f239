"""Linear side conditions, against trying every tuple."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER, PAPER_TEXT, PAPER_TUPLE, PLANE, TINY, TWO, lines
from oracles.enumeration import small_gadgets

from gadget_design import (
    InputError,
    bracket_scale,
    check_certificate,
    load_model,
    load_solution,
    make_model,
    save,
    solve,
    verify,
)

MEANINGS = {
    "x + y = 1": lambda x, y, z, t, s: x + y == 1,
    "2*y >= t/2 + 3": lambda x, y, z, t, s: 4 * y >= t + 6,
    "-(x - 2z) / 3 > 0.5": lambda x, y, z, t, s: 2 * (2 * z - x) > 3,
    "x[+1] > 4*y + 1": lambda x, y, z, t, s: s * x + t > 4 * y + 1,
    "y[+2] == z - 7": lambda x, y, z, t, s: s * (s * y + t) + t == z - 7,
    "x[-1] ≤ -1": lambda x, y, z, t, s: Fraction(x - t, s) <= -1,
    "1 < z <= translation": lambda x, y, z, t, s: 1 < z <= t,
    "2*x = 1": lambda *_: False,
    "x > 3": lambda *_: False,
    "x - x < 0": lambda *_: False,
}


@pytest.mark.parametrize("solver", ["cpsat", "cbc"])
@pytest.mark.parametrize("condition", MEANINGS)
def test_the_optimum_is_that_of_brute_force_and_is_certified(condition, solver):
    for scale in (3, -2):
        allowed = [p for p in small_gadgets(scale, 0) if MEANINGS[condition](*p, scale)]
        best = min(allowed, key=lambda p: (sum(v * v for v in p), [-v for v in p]), default=None)
        result = solve(TINY, scale, (-3, 3), solver, require=condition, certify=True)
        assert (result.solution and result.solution.values) == best
        assert check_certificate(save(result.certificate)) is None


def test_fix_and_order_are_spellings_of_it():
    spelt = solve(fix={"f": 1}, order=["f", "p", "b"])
    assert solve(require=["f = 1", "f < p < b"]).solution.values == spelt.solution.values


def test_two_clusters_and_finite_models_take_it():
    w_x, t_x, *_ = solve(TWO, require="w_x[+1] + t_x >= 7").solution.values
    assert 3 * w_x + t_x >= 7
    finite = {"start": {"a": "A", "b": "A", "c": "B"}, "moves": ["b -> B"]}
    a, _, c = solve(finite, require="c - a = 9").solution.values
    assert c - a == 9


def test_it_is_kept_in_the_files_which_then_have_format_4(cli):
    Path("m.toml").write_text(PAPER_TEXT + 'require = ["a + b = 16"]\n')
    assert cli("solve m.toml -o file.json").status == 0
    assert cli("solve paper --require 'a + b = 16' -o flag.json").status == 0
    for name in ("file.json", "flag.json"):
        assert json.loads(Path(name).read_text())["format"] == 4
        assert sum(load_solution(name).values[:2]) == 16
    assert load_model(save(load_model("m.toml"))).domain.require == ("a + b = 16",)


def test_a_solution_that_breaks_it_is_not_saved():
    found = solve(require="a + b = 15").solution
    assert found.values == PAPER_TUPLE
    forged = replace(found, domain=replace(found.domain, require=("a + b > 15",)))
    assert verify(forged).warnings
    with pytest.raises(InputError, match="a \\+ b > 15"):
        save(forged)


def test_a_conflict_names_the_condition_that_it_needs_and_no_other(cli):
    line = "solve paper --require 'p = q' --require 'f <= 50'"
    status, out, _ = cli(line)
    assert (status, "\n  p = q\n" in out, "\n  f <= 50\n" in out) == (1, True, False)
    (keys,) = lines(cli(line, "--json").out)
    assert keys["conditions"] == keys["conflict"][-1:] == ["p = q"]
    certificate = json.loads(Path(keys["certificate"]).read_text())
    for weaker in ([], ["p <= q", "f <= 50"], ["p = q + 1", "f <= 50"]):
        certificate["domain"]["require"] = weaker
        Path("forged.json").write_text(json.dumps(certificate))
        assert check_certificate("forged.json")


def test_threshold_takes_it():
    solution = bracket_scale(between="3..9", precision=1, require="q >= 3*p").solution
    assert solution.positions["q"] >= 3 * solution.positions["p"]


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("a + b", "expected sums that are compared"),
        ("a != b", "cannot read"),
        ("a * b > 1", "not linear"),
        ("1 / a > 1", "not linear"),
        ("a ** 2 > 1", "missing"),
        ("a / (1 - 1) > 1", "divides by zero"),
        ("(a > 1", "not closed"),
        ("a >", "missing"),
        ("c > 1", "no name 'c'|unknown name"),
        ("f[+1] > 1", "no copies"),
        ("a[+9] > 1", "reaches too far"),
        ("a > 1e99", "digits"),
        ("(" * 2000 + "a > 1", "too many brackets"),
        ("__import__('os').mkdir('ran') > 0", "__import__"),
        (["a > 0"] * 1001, "limit is 1,000"),
        ([3], "expected"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_faulty_condition_is_refused_with_its_cause(condition, cause):
    with pytest.raises(InputError, match=cause):
        make_model(PAPER, domain={"require": condition})
    assert not Path("ran").exists()


def test_a_fault_in_a_file_has_its_line(cli):
    Path("m.toml").write_text(PAPER_TEXT + 'require = [\n  "a > 0",\n  "a > c",\n]\n')
    assert f"line {PAPER_TEXT.count(chr(10)) + 3}: " in cli("solve m.toml").err


def test_it_is_refused_off_the_line():
    with pytest.raises(InputError, match="on the line only"):
        solve(PLANE, require="1 > 0")
