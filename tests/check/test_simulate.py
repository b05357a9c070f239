import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER, PAPER_TUPLE, SMALL, lengths, lines, model_of, with_schedule
from oracles.definition import total_cost

from gadget_design import (
    InputError,
    load_model,
    load_solution,
    make_gadget,
    simulate,
)
from gadget_design.check.clustering import Clustering
from gadget_design.check.lookout import Lookout
from gadget_design.check.simulate import played_moves


def test_a_trace_has_vectors_and_weights(cli):
    cli("simulate forced-plane --gadgets 3 --trace t.jsonl")
    head, *moves = lines(Path("t.jsonl").read_text())
    assert (head["points"]["a_0"], head["weights"]["B_2"], len(moves)) == (
        ["42019", "32672"],
        20,
        15,
    )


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


def test_a_played_run_and_a_trace_end_at_the_move_that_fails():
    gadget = make_gadget((9, 6, 5, 12, 0, 8))
    run = simulate(gadget, 4, trace="run.jsonl")
    head, *moves = Path("run.jsonl").read_text().splitlines()
    assert (run.valid, len(moves), "weights" in json.loads(head)) == (False, run.moves, False)
    assert len(list(played_moves(gadget, 4))) == run.moves + 1


def test_the_steps_under_way_have_their_levels():
    for move in load_model("paper").plan(4).moves():
        levels = [level for _, level in move.stack]
        assert (levels[0], levels[-1]) == (3, move.point.level)


def test_the_moves_listed_for_a_small_instance_come_from_the_entry_s_base_case():
    model = load_model("short-proof")
    listed = {m: len(list(model.unrolled(m).moves())) for m in range(1, 10)}
    assert listed == lengths(model, 9)


def test_the_simulator_makes_no_move_that_cannot_be_made():
    state = Clustering(load_solution("paper"), 3)
    alone, crowded = (
        next(p for p, c in enumerate(state.where) if (state.size[c] == 1) == single)
        for single in (True, False)
    )
    assert state.gain(alone, state.where[crowded]) is None
    for point in range(len(state.where)):
        for to in (-1, state.where[point]):
            assert (state.gain(point, to), state.improves(point, to)) == (None, False)
            assert state.play([(point, to)]) == 0


@pytest.mark.parametrize("method", ["hartigan", "lloyd"])
def test_playing_a_move_and_testing_it_agree_on_the_line(method):
    model, draw = model_of(PAPER | {"format": 2, "method": method}), random.Random(2)
    for _ in range(300):
        state = Clustering(make_gadget([draw.randint(-9, 9) for _ in range(6)], model, 2), 3)
        move = draw.randrange(len(state.where)), draw.randrange(-1, len(state.size))
        improves = state.improves(*move)
        assert (state.gain(*move) or 0) > 0 if improves else (state.gain(*move) or 0) <= 0
        assert state.play([move]) == improves


def test_the_simulator_refuses_an_empty_cluster_on_its_own():
    model = model_of(SMALL | {"top": {"start": {}}})
    with pytest.raises(InputError, match="starts empty"):
        Clustering(make_gadget((1, -1, 0, -1), model), 3)


def test_the_moves_can_be_listed_from_any_one_on_and_a_run_may_fill_its_limit():
    model = load_model("paper")
    moves = list(model.plan(4).moves())
    assert len(moves) == 3 * 2**4 - 8
    assert all(list(model.plan(4).moves(k)) == moves[k:] for k in range(len(moves)))
    assert all(move.stack[0][1] == 3 and move.stack[-1][1] == move.point.level for move in moves)
    assert simulate("paper", 4, max_moves=40).moves == 40
    assert simulate(make_gadget((9, 6, 5, 12, 0, 8), model), 3, forced=True).forced is False


def test_the_lookout_stops_at_a_move_that_has_a_rival():
    state, start = Clustering(load_solution("paper"), 2), load_model("paper").start(2)
    assert len(list(state.improving())) > 1
    assert Lookout(state).play([next(state.improving())]) == 0
    assert Lookout(state).members == [
        frozenset(state.points[p] for p, own in start.items() if own == cluster)
        for cluster in state.clusters
    ]
