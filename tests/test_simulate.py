from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER_TUPLE, lines, model_of, with_schedule
from oracles.definition import total_cost

from gadget_design import make_gadget, simulate


@pytest.mark.parametrize("m", [2, 3, 4, 5, 13])
def test_the_paper_s_counts(m):
    run = simulate("paper", m)
    assert (run.points, run.clusters, run.moves, run.valid) == (
        4 * m - 3,
        2 * m - 1,
        3 * 2**m - 8,
        True,
    )


@pytest.mark.parametrize(("name", "m"), [("paper", 4), ("two-points", 8), ("record", 12)])
def test_a_trace_can_be_checked_by_the_definition(cli, name, m):
    status, out, _ = cli(f"simulate {name} --gadgets {m} --json --trace run.jsonl")
    head, *moves = lines(Path("run.jsonl").read_text())
    where = {point: cluster for cluster, members in head["clusters"].items() for point in members}
    xs = [Fraction(head["points"][point]) for point in where]

    def cost(places):
        return total_cost(xs, list(places.values()))

    for move in moves:
        before = cost(where)
        where[move["point"]] = move["to"]
        assert before - cost(where) == Fraction(move["gain"]) > 0
    stuck = all(cost(where | {p: to}) >= cost(where) for p in where for to in head["clusters"])
    assert len(moves) > 10
    assert (status, lines(out)[0]["moves"], lines(out)[0]["local_optimum"]) == (
        0,
        len(moves),
        stuck,
    )


def test_a_local_optimum_is_recognised():
    model = model_of(with_schedule({"main": ["q -> C1"]}))
    assert simulate(make_gadget((100, 50, 51, 101, 0, 0), model), 2).local_optimum


def test_a_zero_gain_stops_the_run():
    model = model_of(with_schedule({"main": ["p -> C1", "q -> C1"]}))
    run = simulate(make_gadget((3, 3, 3, 3, 0, 0), model), 2)
    assert (run.moves, run.failure.point.label, run.failure.gain) == (0, "p_1", 0)


def test_a_late_failure_is_named():
    run = simulate(make_gadget(PAPER_TUPLE, scale="9/2"), 5)
    assert (run.moves, run.failure.point.label, run.failure.to.label) == (6, "q_1", "C0_1")


def test_a_hopeless_run_is_announced_and_not_begun(cli):
    status, _, err = cli("simulate paper --gadgets 40")
    assert status == 2
    assert f"{3 * 2**40 - 8:,} moves" in err


def test_progress_is_reported():
    seen = []
    simulate("paper", 16, progress=seen.append)
    assert len(seen) >= 2
    assert seen == sorted(seen)
