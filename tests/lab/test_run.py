import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from helpers import lines

from gadget_design import (
    InputError,
    compare,
    paths,
    run,
)
from gadget_design.lab.algorithm import RULES, rules_in


def test_every_hartigan_wong_rule_makes_exactly_the_designed_moves():
    rows = compare("forced-plane", 5)
    assert [(row.points, row.designed) for row in rows] == [(217, 15), (291, 35), (365, 75)]
    for row in rows:
        assert {
            row.runs[rule].moves for rule in ("best", "least", "first", "sweep", "random", "r")
        } == {row.designed}
    found = paths("forced-plane", 4)
    assert (found.shortest, found.longest, found.states) == (35, 35, 36)


def blobs(seed, count, dimension=2):
    return np.random.default_rng(seed).normal(size=(count, dimension))


@pytest.mark.parametrize("m", range(2, 11))
def test_the_largest_gain_ends_after_m_minus_one_moves(m):
    result = run("paper", gadgets=m, rule="best")
    assert (result.moves, result.converged) == (m - 1, True)


def test_a_gadget_beyond_float64_is_exact():
    result = run("paper", gadgets=30, rule="best")
    assert isinstance(result.cost, Fraction)
    assert (result.moves, result.cost > 2**106) == (29, True)


@pytest.mark.parametrize(
    "choice", [{"rule": rule} for rule in RULES[:4]] + [{"method": "lloyd"}], ids=str
)
@pytest.mark.parametrize("seed", range(2))
def test_floats_make_the_same_moves_as_exact_arithmetic(choice, seed):
    points = blobs(seed, 30 if choice.get("rule") == "least" else 90, 1 + seed)
    labels = [n % 4 for n in range(len(points))]
    fast, exact = (run(points, labels=labels, exact=flag, **choice) for flag in (False, True))
    assert (fast.moves, fast.labels, fast.rounds) == (exact.moves, exact.labels, exact.rounds)
    assert fast.cost == pytest.approx(float(exact.cost), rel=1e-12)


def test_skipping_far_points_changes_no_move_of_a_long_sweep():
    points = blobs(1, 600)
    fast, exact = (
        run(points, 7, exact=flag, labels=run(points, 7, max_steps=0).labels)
        for flag in (False, True)
    )
    assert (fast.moves, fast.labels) == (exact.moves, exact.labels)


def test_the_random_rule_is_seeded_and_uniform_over_the_improving_moves():
    points, labels, offered = [0, 1, 10, 11, 5, 20.5], [0, 1, 0, 1, 2, 2], []
    run(points, labels=labels, rule=lambda moves: offered.extend(moves) or moves[0], max_steps=1)
    ends = [
        run(points, labels=labels, rule="random", seed=seed, max_steps=1).labels
        for seed in range(600)
    ]
    expected = {(*labels[: m.point], m.target, *labels[m.point + 1 :]) for m in offered}
    assert set(ends) == expected
    assert all(0.6 < ends.count(end) * len(expected) / 600 < 1.4 for end in expected)
    assert run(points, labels=labels, rule="random", seed=5, max_steps=1).labels == ends[5]


@pytest.mark.parametrize("rule", [rule for rule in rules_in(2) if rule != "r"])
@pytest.mark.parametrize(
    "points",
    [
        np.tile([[0.1, 0.7], [0.3, 0.7], [0.2, 0.7]], (15, 1)),
        np.ones((20, 2)) / 3,
        np.array([[x, y] for x in range(6) for y in range(6)], float),
        blobs(2, 40) + 1e13,
        np.concatenate([blobs(3, 30) * 1e-3, blobs(4, 2) * 1e-3 + 1e12]),
        blobs(5, 30) * 1e-140,
    ],
    ids=["duplicates", "identical", "ties", "far", "far apart", "tiny"],
)
def test_hard_data_ends_in_a_true_local_optimum(points, rule):
    end = run(points, 5, rule=rule, max_steps=10**5)
    exact = run(points, labels=end.labels, exact=True, rule="best")
    assert (end.converged, len(set(end.labels))) == (True, 5)
    assert end.cost == pytest.approx(float(exact.cost), rel=1e-9, abs=0)


def test_a_rule_of_one_s_own():
    def smallest(moves):
        return min(moves, key=lambda move: move.gain)

    assert run("paper", gadgets=4, rule=smallest) == run("paper", gadgets=4, rule="least")
    with pytest.raises(InputError, match="not one of the moves"):
        run("paper", gadgets=4, rule=lambda moves: (0, 0, 1, 1))


@pytest.mark.parametrize("method", ["hartigan", "lloyd"])
def test_a_step_limit_is_not_convergence(cli, method):
    np.savetxt("p.csv", blobs(0, 500), delimiter=",")
    status, out, _ = cli(f"run p.csv -k 9 --method {method} --max-steps 2 --json")
    assert (status, lines(out)[0]["converged"]) == (3, False)
    assert "not converged" in cli(f"run p.csv -k 9 --method {method} --max-steps 2").out


def test_starts_from_centres_and_from_labels(cli):
    Path("p.csv").write_text("x,team\n0,red\n1,blue\n10,red\n11,blue\n")
    Path("c.csv").write_text("12\n-1\n")
    assert lines(cli("run p.csv --centres c.csv --json").out)[0]["labels"] == [1, 1, 0, 0]
    assert cli("run p.csv --labels team -o end.txt").status == 0
    assert Path("end.txt").read_text().split() == ["blue", "blue", "red", "red"]
    assert lines(cli("run p.csv --labels end.txt --json").out)[0]["moves"] == 0
    Path("c.csv").write_text("5\n99\n")
    assert "centre 2" in cli("run p.csv --centres c.csv").err
    assert "number of points" in cli("run p.csv -k 5").err


def test_centres_are_matched_by_name_and_labels_must_all_be_there():
    Path("p.csv").write_text("x,y\n0,9\n9,0\n1,9\n")
    Path("c.csv").write_text("y,x\n9,0\n0,9\n")
    result = run("p.csv", centres="c.csv")
    assert (result.labels, result.notes[-1].startswith("c.csv: 2 rows")) == ((0, 1, 0), True)
    assert run("p.csv", labels=["0", "1.0", 1]).clusters == ("0", "1")
    with pytest.raises(InputError, match="point 2 is missing"):
        run("p.csv", labels=[0, float("nan"), 1])


def test_lloyd_never_empties_a_cluster():
    for exact in (False, True):
        end = run([0, 1, 10, 11], labels=[0, 1, 1, 2], method="lloyd", exact=exact)
        assert (len(set(end.labels)), end.converged) == (3, True)


def test_the_comparison(cli):
    rows = compare("paper", [3, 5], max_steps=100)
    assert [(row.designed, row.runs["best"].moves) for row in rows] == [(16, 2), (88, 4)]
    assert not rows[1].runs["least"].converged
    assert ">100" in cli("compare paper --gadgets 5 --max-steps 100 --plot rules.svg").out
    assert "designed run" in Path("rules.svg").read_text()


def test_several_starts_are_no_worse_and_one_start_is_said():
    points = np.concatenate([blobs(seed, 20) + 9 * seed for seed in range(8)])
    costs = [[run(points, 8, seed=seed, starts=n).cost for seed in range(8)] for n in (1, 20)]
    assert all(many <= one for one, many in zip(*costs, strict=True))
    assert max(costs[1]) < max(costs[0])
    assert "one start was tried" in run(points, 8).notes[0]
    with pytest.raises(InputError, match="give one start"):
        run(points, centres=points[:2], starts=2)


def test_more_clusters_than_distinct_points_is_warned_of():
    assert "only 2 distinct points" in run([0, 0, -0.0, 1], 3).notes[-1]
    assert "distinct" not in " ".join(run([0, 0, 2, 1], 3).notes)


def test_an_exact_run_reports_progress_and_its_long_cost_is_rounded(cli):
    seen = []
    compare("paper", [3], progress=seen.append)
    assert "9 points, least: 0 moves" in seen
    assert re.search(
        r"cost +≈ \d\.\d{1,11}e\+13\d\n", cli("run paper --gadgets 95 --max-steps 1").out
    )


@pytest.mark.parametrize("rule", ["first", "sweep", "best", "least"])
def test_keeping_a_ledger_of_moves_changes_none(rule):
    def plainly(moves):
        nonlocal last
        if rule == "sweep":
            last = next((move for move in moves if move.point > last), moves[0]).point
            moves = [move for move in moves if move.point == last]
        return (
            moves[0]
            if rule == "first"
            else (min if rule == "least" else max)(moves, key=lambda m: m.gain)
        )

    points, labels, last = (
        (blobs(3, 30) * 10**9).astype(int).tolist(),
        [n % 13 for n in range(30)],
        -1,
    )
    fast = run(points, labels=labels, rule=rule)
    for choice in (rule, plainly):
        exact = run(points, labels=labels, rule=choice, exact=True)
        assert (exact.moves, exact.labels) == (fast.moves, fast.labels)
