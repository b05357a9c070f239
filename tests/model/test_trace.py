import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import ROOT, lines

import gadget_design as gd
from gadget_design.check.verify import verify

SAVED = ROOT / "tests/formats/4"


def stated_gains(path):
    return [Fraction(line["gain"]) for line in lines(Path(path).read_text())[1:]]


@pytest.mark.parametrize(
    ("name", "gadgets"),
    [
        ("short-proof", 7),
        ("short-15", 6),
        ("two-clusters", 3),
        ("forced-plane", 5),
        ("lloyd-space", 4),
    ],
)
def test_a_simulated_run_is_a_finite_solution_with_the_same_gains(name, gadgets):
    run = gd.simulate(name, gadgets, trace="t.jsonl")
    verdict = gd.verify("t.jsonl")
    assert (verdict.valid, verdict.moves, verdict.warnings) == (True, run.moves, ())
    assert list(verdict.gains) == stated_gains("t.jsonl")
    assert (verdict.forced, verdict.local_optimum) == (bool(run.forced), run.local_optimum)


@pytest.mark.parametrize("options", [{}, {"rule": "r"}, {"method": "macqueen"}, {"exact": True}])
def test_a_run_on_a_user_s_points(options):
    draw = random.Random(1)
    points = [[round(draw.random(), 2) for _ in range(11)] for _ in range(30)]
    run = gd.run(points, 4, trace="t.jsonl", **options)
    verdict = gd.verify("t.jsonl")
    assert (verdict.valid, verdict.moves) == (True, run.moves)
    if "method" not in options:  # MacQueen's method states another gain
        assert verdict.gains == pytest.approx(stated_gains("t.jsonl"), abs=1e-9)
    assert gd.instance("t.jsonl").points.tolist() == points
    assert gd.verify(gd.save("t.jsonl", "s.json")).gains == verdict.gains


def test_a_move_that_only_floating_point_takes_for_a_gain_is_named(cli):
    """In decimals the middle point is as far from both others; in binary it is not."""
    gd.run([1e9 + 0.1, 1e9 + 0.2, 1e9 + 0.3], labels=[0, 0, 1], trace="t.jsonl")
    status, out, _ = cli("verify t.jsonl")
    assert (status, "Move 1 of 1" in out, "p1 -> C1 gains 0," in out) == (1, True, True)


def test_lloyd_s_rounds_are_said_to_be_judged_move_by_move():
    gd.run("paper", gadgets=3, method="lloyd", trace="t.jsonl")
    assert "each is judged alone" in gd.load_solution("t.jsonl").model.description


@pytest.mark.parametrize(
    ("labels", "names"),
    [(["x y", "7", "7"], ["x_y", "C7", "C7"]), (["a b", "a-b", "a-b"], ["C0", "C1", "C1"])],
)
def test_clusters_keep_their_labels_as_far_as_names_allow(labels, names):
    gd.run([0.5, 1, 9], labels=labels, trace="t.jsonl")
    assert list(gd.load_solution("t.jsonl").model.start.values()) == names


@pytest.mark.parametrize("trace", ["run.jsonl", "simulate.jsonl"])
def test_a_trace_can_be_drawn_explored_and_made_a_model(cli, trace):
    path = SAVED / trace
    for line in ("figure storyboard -o a.png", "export --to html -o a.html", "paths", "run"):
        assert cli(line, path).status == 0
    assert cli("new mine.toml --from", path).status == 0
    assert gd.load_model("mine.toml").moves == gd.load_solution(path).model.moves
    assert gd.solve("mine.toml", time_limit=20)


def test_a_trace_of_simulate_from_before_format_4_opens():
    Path("old.jsonl").write_text(
        (SAVED / "simulate.jsonl").read_text().replace('"format": 4, ', "")
    )
    assert gd.verify("old.jsonl").moves == 16


def changed(name, **keys):
    head, *rest = (SAVED / name).read_text().splitlines()
    head = {key: value for key, value in (json.loads(head) | keys).items() if value is not None}
    return "\n".join([json.dumps(head), *rest])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed("run.jsonl", points=None), "line 1: .* has no points; run it again"),
        (changed("run.jsonl", labels=[0]), "4 points, and 1 labels"),
        (changed("run.jsonl", labels=[0, 1, 1, 2]), "labels: expected 0 to 1"),
        (changed("run.jsonl", format=9), "format 9 is newer"),
        (changed("run.jsonl", points=[[0, 0], [1], [2, 2], [3, 3]]), "positions.p1: the dimension"),
        (changed("run.jsonl")[:-9], "line 3: expected"),
        (changed("run.jsonl") + '\n\n{"point": 4, "to": 0}', "line 5: expected"),
        (changed("simulate.jsonl") + '\n{"point": "z", "to": "C1_0"}', "line 18: expected"),
        (changed("simulate.jsonl", clusters={"A": ["f_0"]}), "'a_1' is in none"),
        (changed("simulate.jsonl", clusters={"A": ["f_0", "f_0"]}), "listed twice"),
    ],
    ids=range(10),
)
def test_a_damaged_trace(text, message):
    Path("t.jsonl").write_text(text)
    with pytest.raises(gd.InputError, match=f"^t.jsonl: .*{message}"):
        gd.verify("t.jsonl")


def test_a_trace_is_known_whatever_the_order_of_its_keys():
    head = {"method": "hartigan", "format": 4, "points": [[0], [5], [6]], "labels": [0, 0, 1]}
    lines = [head | {"clusters": ["0", "1"]}, {"point": 1, "to": 1}]
    Path("moves.jsonl").write_text("\n".join(map(json.dumps, lines)))
    assert verify("moves.jsonl").gains == (12,)
