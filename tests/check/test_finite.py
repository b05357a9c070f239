import json
import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from agreement import finite, tally
from helpers import ROOT, lines

import gadget_design as gd
from gadget_design.check.finite import verdict as judging
from gadget_design.check.verdict import Forcing

FIVE = (70, 36, 27, 17, 0)
FIVE_TEXT = (ROOT / "models/five-points.toml").read_text()
THREE = {"start": {"a": "A", "b": "A", "c": "B"}, "moves": ["b -> B"]}


def test_verdicts_agree_with_the_definition_of_the_cost():
    kinds = tally(finite.compare_verdict, range(400))
    assert min(kinds[kind] for kind in ("impossible", "invalid", "valid", "forced")) > 10


def test_optima_agree_with_brute_force():
    kinds = tally(finite.compare_optimum, range(40))
    assert kinds.keys() >= {"impossible", "optimal", "none at any size"}


@pytest.mark.parametrize("solver", ["cpsat", "cbc"])
def test_the_known_optimum(cli, solver):
    status, out, _ = cli(f"solve five-points --solver {solver} --json")
    (line,) = lines(out)
    assert (status, line["kind"], line["objective"], "scale" in line) == (0, "finite", 7214, False)
    assert tuple(line["positions"].values()) == FIVE


def test_a_box_that_is_too_small_is_proved_empty_and_a_wider_one_named():
    result = gd.solve("six-points", bounds=(0, 20), certify=True)
    assert (result.status, gd.check_certificate(result.certificate)) == ("infeasible", None)
    assert gd.solve("six-points", bounds=result.scales[0].working_box).objective == 723


@pytest.mark.parametrize("given", [(0, 0, 0, 0), (9, -7, 0, 3), (1, 2, 3, 4)])
def test_the_nearest_is_that_of_brute_force(given):
    start, moves = [0, 0, 1, 1], [(1, 1), (2, 0), (1, 0)]
    box = product(range(-2, 3), repeat=4)
    valid = [x for x in box if finite.works(x, start, moves, False)]

    def distance(x):
        return sum(abs(a - b) for a, b in zip(x, given, strict=True))

    found = gd.solve(finite.model_of(start, moves), bounds=(-2, 2), near=given).solution
    assert distance(found.values) == min(map(distance, valid))


def test_near_and_up_to_symmetry():
    assert gd.solve(THREE, near=(0, 4, 9)).solution.values == (0, 5, 9)
    found = gd.solve(THREE, count=4, up_to_symmetry=True).solutions
    shapes = [(b - a, c - a) for a, b, c in (each.values for each in found)]
    assert len({max(shape, (-shape[0], -shape[1])) for shape in shapes}) == 4


def test_a_conflict_names_its_moves_and_has_a_certificate(cli):
    gd.save(THREE | {"moves": ["b -> B", "b -> A"]}, "back.toml")
    status, out, _ = cli("solve back.toml")
    assert (status, re.findall(r"\(move (\d)\)", out)) == (1, ["1", "2"])
    assert cli("verify", *Path("certificates").iterdir()).status == 0


def test_off_the_line_it_fits():
    start = {"a": "A", "b": "A", "c": "B", "d": "B"}
    found = gd.solve({"dimension": 2, "forced": True, "start": start, "moves": ["b -> B"]})
    points = list(found.solution.coordinates.values())
    assert found.status == "feasible"
    assert finite.works(points, [0, 0, 1, 1], [(1, 1)], forced=True)


def test_the_first_failing_move_is_named_with_both_clusters_and_its_gain(cli):
    status, out, _ = cli("verify --model five-points --gadget 70,36,27,16,0")
    line = lines(cli("verify --model five-points --gadget 70,36,27,16,0 --json").out)[0]
    failure = line["failure"]
    assert (status, f"Move {failure['move']} of 20" in out) == (1, True)
    assert f"{failure['from']} = {{{', '.join(failure['source'])}}}" in out
    assert f"{failure['to']} = {{{', '.join(failure['target'])}}}" in out
    assert f"gains {failure['gain']}," in out
    assert line["gains"][line["first_failing_move"] - 1] == failure["gain"]


def test_the_order_of_the_start_is_that_of_a_tuple_also_in_a_cache():
    reordered = THREE | {"start": {"b": "A", "a": "A", "c": "B"}}
    assert [gd.verify((0, 5, 6), model).valid for model in (THREE, reordered)] == [True, False]


@pytest.mark.parametrize(
    "line",
    [
        "verify five-points --details",
        "solve five-points --count 2",
        "simulate five-points --forced",
        "inequalities five-points",
        "paths five-points --show",
        "compare five-points --plot out.svg",
        "smooth five-points --trials 2 --plot out.svg",
        "run five-points",
        "new out.toml --from five-points",
        *(f"export five-points --to {to} -o out.{to}" for to in ("latex", "lp", "mps", "csv")),
        "export five-points --to coq -o out.v",
        "figure storyboard five-points -o out.svg",
        "figure timeline five-points -o out.svg",
    ],
)
def test_each_command_works_and_speaks_of_no_levels(cli, line):
    status, out, err = cli(line)
    assert status == ("--forced" in line)
    assert "None" not in out + err
    said = out + err + "".join(path.read_text() for path in Path().glob("out.*"))
    assert not re.findall(r"(?i)\blevels?\b|\bgadgets\b|\bscale\b(?!\()|\bm =", said)


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name} five-points --gadgets 3" for name in ("simulate", "paths", "compare", "smooth")),
        "run five-points --gadgets 3",
        "export five-points --to latex --gadgets 3 -o out.tex",
        "figure timeline five-points --gadgets 3 -o out.svg",
        "figure growth five-points -o out.svg",
        "solve five-points --scale 5",
        "solve five-points --denominator 2",
        "solve five-points --smallest-scale",
        "verify --model five-points --gadget 70,36,27,17,0 --scale 5",
        "threshold five-points",
    ],
)
def test_an_option_about_levels_says_that_it_has_no_meaning(cli, line):
    status, _, err = cli(line)
    assert (status, "a finite model has no levels" in err) == (2, True)


def test_a_model_with_levels_still_needs_its_size(cli):
    assert "as in --levels 5" in cli("simulate paper").err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"e -> B"', '"f -> B"', "line 8: moves, move 17: unknown point 'f'"),
        ('"e -> B"', '"e -> D"', "line 8: moves, move 17: no point starts in that cluster"),
        ('"e -> B"', '"e -> B[-1]"', "move 17: 'B\\[-1\\]' is not a name"),
        ('"e -> B"', '"e"', "move 17: cannot read 'e'"),
        ('"e -> B"', '"e -> A"', r"line 8: moves, move 17 \('e -> A'\): the point is already"),
        ('"d -> A", "d -> B", "c -> C"', '"c -> C"', r"line 7: moves, move 1 .* would empty"),
        ('a = "C"', "a = 3", "line 5: start.a: expected text"),
        ('a = "C"', 'translation = "C"', "the name translation is taken"),
        ("min = 0", "scale = 5", "line 13: domain.scale: a finite model has no levels"),
        ("format = 4", "format = 3", "finite models need format = 4"),
        ("format = 4", "format = 4\nweights = { a = 2 }", "moves a weighted point"),
        ("moves =", "move =", "unknown key 'move'; did you mean 'moves'"),
    ],
)
def test_a_wrong_model_names_the_place_and_the_cause(old, new, message):
    assert old in FIVE_TEXT
    Path("m.toml").write_text(FIVE_TEXT.replace(old, new))
    with pytest.raises(gd.InputError, match=message):
        gd.inequalities("m.toml")


@pytest.mark.parametrize("limit", ["FINITE_POINTS", "FINITE_MOVES"])
def test_the_limits_on_a_model(monkeypatch, limit):
    monkeypatch.setattr(f"gadget_design.model.limits.{limit}", 4)
    with pytest.raises(gd.InputError, match=r"\b4 (points|moves)"):
        gd.load_model("five-points")


def test_a_model_too_large_to_solve_is_refused_at_once():
    start = {f"p{n}": "AB"[n % 2] for n in range(201)}
    with pytest.raises(gd.InputError, match="too many to solve for"):
        gd.solve({"start": start, "moves": []})


def test_a_solution_written_by_hand_needs_only_the_model_and_positions_of_any_size():
    positions = {"a": -(10**500), "b": "1/3", "c": 0.5}
    Path("s.json").write_text(json.dumps({"format": 4, "model": THREE, "positions": positions}))
    verdict = gd.verify(gd.save("s.json", "again.json"))
    assert (verdict.valid, verdict.warnings) == (True, ())
    assert list(map(str, verdict.gadget.positions.values())) == [str(-(10**500)), "1/3", "1/2"]


def test_only_two_points_of_the_model_must_lie_apart():
    model = THREE | {"domain": {"distinct": True, "fix": {"b": 0, "c": 0}}}
    certificate = gd.solve(model).scales[0].impossible.certificate
    assert gd.check_certificate(certificate) is None
    for labels in (["b", "b"], ["b", "z"]):
        forged = replace(certificate, tree=certificate.tree | {"apart": labels})
        assert "nothing requires" in gd.check_certificate(forged)


def test_a_certificate_cannot_use_rivals_of_a_model_that_need_not_be_forced():
    certificate = gd.solve("five-points", forced=True).scales[0].impossible.certificate
    unforced = replace(certificate, model=replace(certificate.model, forced=False))
    assert gd.check_certificate(unforced) is not None


@pytest.mark.parametrize(
    ("name", "wrong", "message"),
    [
        ("_numerators", lambda gadget: [1] * 7 + [0] * 13, "at move 8"),
        ("_ends_in_local_optimum", lambda gadget: False, "at the end"),
        ("forcing", lambda gadget: Forcing(proved=True), "on other moves"),
    ],
)
def test_the_simulator_catches_a_wrong_proof(monkeypatch, fresh_caches, name, wrong, message):
    monkeypatch.setattr(judging, name, wrong)
    with pytest.raises(gd.UndecidedError, match=f"disagree {message}"):
        _ = gd.verify(FIVE, "five-points").forced
