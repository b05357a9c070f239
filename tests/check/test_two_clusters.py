import json
from fractions import Fraction
from pathlib import Path

import pytest
from agreement import tally, two_clusters
from helpers import TWO, TWO_TUPLE, lines, model_of, with_schedule
from oracles import two_clusters as oracle

from gadget_design import (
    InputError,
    UndecidedError,
    inequalities,
    instance,
    load_solution,
    make_gadget,
    simulate,
    verify,
)
from gadget_design.check.two_clusters import checks, ranges
from gadget_design.check.two_clusters.pushes import named_push


def test_the_shipped_gadget_has_its_known_figures():
    solution, verdict = load_solution("two-clusters"), verify("two-clusters")
    assert solution.positions == {"x": [1, -1], "u": [-1, 0], "y": [1, 1], "v": [-1, 2]}
    assert (verdict.valid, verdict.distinct, verdict.forced, verdict.growth, verdict.base) == (
        True,
        True,
        False,
        2,
        1.189207,
    )
    for m in range(1, 9):
        run = simulate(solution, m)
        assert (run.valid, run.points, run.clusters, run.moves) == (
            True,
            4 * m + 3,
            2,
            2 ** (m + 3) - 2 * m - 8,
        )
    found = instance(solution, 2)
    positions = dict(zip(found.names, found.exact, strict=True))
    assert (positions["P"], positions["Q"], positions["O"]) == ((1691, 0), (-1711, 0), (0, 0))


def test_a_trace_has_every_point_and_the_gains_of_the_definition(cli):
    assert cli("simulate two-clusters --gadgets 3 --trace run.jsonl").status == 0
    head, *moves = map(json.loads, Path("run.jsonl").read_text().splitlines())
    assert (len(head["points"]), [len(each) for each in head["clusters"].values()]) == (15, [7, 8])
    assert [Fraction(move["gain"]) for move in moves] == list(oracle.gains(TWO, TWO_TUPLE, 3, 3))


def test_the_json_says_how_many_clusters_there_are(cli):
    reports = lines(cli("verify two-clusters paper --json").out)
    assert [each["total_clusters"] for each in reports] == [2, None]


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 800), marks=pytest.mark.slow)])
def test_the_verdict_agrees_with_unrolling(seeds):
    kinds = tally(two_clusters.compare, seeds)
    assert (
        min(kinds["valid"], kinds["valid and exponential"], kinds["impossible"]) > len(seeds) / 40
    )


def test_a_step_that_does_not_cancel_fails_however_late():
    values = [1000 * x for x in TWO_TUPLE]
    values[0] += 1
    verdict = verify(values, "two-clusters")
    m, number = verdict.first_failing_gadgets, min(each.number for each in verdict.failing)
    assert m > 6
    assert [oracle.pushes(TWO, values, 3, each) for each in (m - 1, m)] == [True, False]
    assert list(oracle.gains(TWO, values, 3, m))[number - 1] <= 0


def test_a_range_that_fails_only_far_up_is_not_taken_for_a_pattern():
    """Each level adds 1/2^i to z, which tends to 2. The last move needs z below nearly that."""
    procedures = {"main": ["go", "b -> B"], "go": ["go[-1]", "c -> B", "a -> A"]}
    gadget = {
        "points": ["a", "b", "c"],
        "clusters": ["A", "B"],
        "start": {"a": "B", "b": "A", "c": "A"},
    }
    tables, kinds = with_schedule(procedures, TWO | {"gadget": gadget}), set()
    for threshold in (10**3, 10**6, 10**9):
        values = (1, -5, 2, threshold, -1, -5)
        verdict = verify(values, model_of(tables), "1/2")
        m = verdict.first_failing_gadgets
        assert [oracle.pushes(tables, values, Fraction(1, 2), k) for k in (m - 1, m)] == [
            True,
            False,
        ]
        kinds.add(m)
    assert len(kinds) == 3


@pytest.mark.parametrize(
    ("procedures", "message"),
    [
        ({"run": ["x -> A", "v -> A"]}, r"run, step 2 .*must take turns \(first with m = 1 "),
        ({"run": ["x -> A", "run[-1]"]}, r"run, step 1 .*must take turns \(first with m = 2 "),
        ({"run": ["u -> A"]}, "already there"),
        ({"run": ["run[-1]", "run[-1]", "x -> A", "u -> B"]}, r"already there.*m = 2 "),
        ({"run": ["x[-1] -> A"]}, "no point x on level -1"),
        ({"run": ["x -> A[-1]"]}, "share the two clusters"),
        ({"run": ["x -> A; A = x"]}, "keep their names"),
    ],
)
def test_an_impossible_schedule_is_named(procedures, message):
    with pytest.raises(InputError, match=message):
        inequalities(model_of(with_schedule(procedures, TWO)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"total_clusters": 3}, "only 2"),
        ({"format": 2}, "format = 3"),
        ({"leaf": {}}, "unknown key 'leaf'"),
        ({"gadget": TWO["gadget"] | {"clusters": ["A", "B", "C"]}}, "expected two"),
        ({"gadget": TWO["gadget"] | {"points": ["x", "u", "y", "v", "P"]}}, "never moves"),
        ({"domain": {"margin": 1}}, "margin"),
        ({"domain": {"fix": {"t": 0}}}, "unknown point 't'"),
    ],
)
def test_a_wrong_model(changes, message):
    with pytest.raises(InputError, match=message):
        model_of(TWO | changes)


@pytest.mark.parametrize("scale", [0, 1, -1])
def test_the_levels_must_differ_in_size(cli, scale):
    status, _, err = cli(f"verify --model two-clusters --gadget 1,-1,-1,0,1,1,-1,2 --scale {scale}")
    assert (status, err.startswith("error: scale: ")) == (2, True)


def test_a_tie_is_invalid_if_the_move_does_not_improve_and_otherwise_undecided():
    gadget = {"points": ["a", "b"], "clusters": ["A", "B"], "start": {"a": "B", "b": "A"}}
    tables = with_schedule({"run": ["a -> A", "b -> B"]}, TWO | {"gadget": gadget})
    improving, flat = (2, 1, 1, 9), (2, -1, 4, 0)
    assert [min(oracle.gains(tables, each, 3, 2)) > 0 for each in (improving, flat)] == [
        True,
        False,
    ]
    assert not verify(flat, model_of(tables)).valid
    with pytest.raises(UndecidedError, match=r"no such tie.* t_a lowered"):
        verify(improving, model_of(tables))
    assert verify((20, 9, 10, 90), model_of(tables)).first_failing_gadgets != 1


def test_the_simulator_catches_ranges_that_miss_a_failure(monkeypatch, fresh_caches):
    blind = checks.ARGUMENT._replace(
        gains=lambda gadget: dict.fromkeys(inequalities(gadget.model), 1)
    )
    monkeypatch.setattr(checks, "ARGUMENT", blind)
    with pytest.raises(UndecidedError, match="disagree at m = 1"):
        verify((1, -1, -1, 0, 1, 1, -1, 1), "two-clusters")


def test_ranges_without_a_pattern_are_undecided(monkeypatch):
    gadget = make_gadget([7 * x for x in TWO_TUPLE], "two-clusters")
    verify("two-clusters")
    monkeypatch.setattr(ranges.limits, "GADGETS", 2)
    with pytest.raises(UndecidedError, match="no pattern"):
        ranges.Ranges(gadget.bare)


def test_a_move_is_found_by_its_name_and_only_if_it_exists():
    model = model_of(TWO)
    for number, (point, to) in enumerate(oracle.run(TWO, 3), 1):
        push = named_push(model, f"Δ(move {number} of m = 3)")
        assert (push.point, push.move.to.name) == (point, to)
    names = ["Δ(move 51 of m = 3)", "Δ(move 0 of m = 3)", "Δ(move 1 of m = 9999)", "x"]
    assert [named_push(model, name) for name in names] == [None] * 4


def test_a_run_too_long_to_simulate_is_still_witnessed_where_it_fails_early():
    gadget = {"points": ["x", "y"], "clusters": ["A", "B"], "start": {"x": "B", "y": "A"}}
    tables = with_schedule({"go": ["x -> A", "x -> B"] * 1501}, TWO | {"gadget": gadget})
    verdict = verify((1, -1, 5, 7), tables, 2)
    assert (verdict.valid, verdict.replayed) == (False, 1)
