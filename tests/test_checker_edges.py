"""Steps of the trusted core that ordinary gadgets never put to the test."""

import json
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pytest
from helpers import SMALL, model_of, with_schedule

from gadget_design import (
    InputError,
    inequalities,
    load_model,
    load_solution,
    make_gadget,
    simulate,
    verify,
)
from gadget_design.check import growth, proof
from gadget_design.check.forcing import far_sides
from gadget_design.check.growth import counts
from gadget_design.check.replay import replay_all
from gadget_design.check.rivals import rivals_at
from gadget_design.check.simulate import designed_moves, played_moves
from gadget_design.model.errors import InvalidGadgetError


def lengths(model, last):
    """By m."""
    return {m: row[model.entry] for m, row in enumerate(islice(counts(model), last), 1)}


@pytest.mark.parametrize("name", ["paper", "two-points", "short-proof", "record"])
def test_a_recurrence_begins_as_early_as_it_can_and_with_the_true_terms(name):
    found, true = growth.growth(load_model(name)), lengths(load_model(name), 150)
    first, order = found.first_gadgets, len(found.first_terms)

    def residue(m):
        return sum(c * true[m + order - k] for k, c in enumerate(found.recurrence))

    assert found.first_terms == tuple(true[first + k] for k in range(order))
    assert not any(residue(m) for m in range(first, 100))
    assert first == 2 or residue(first - 1)


@pytest.mark.parametrize("wrong_call", [0, 1])
def test_a_wrong_guess_at_a_recurrence_is_never_believed(monkeypatch, wrong_call):
    """One guess is for all procedures, and one for the entry alone."""
    guess, model = growth.guess_recurrence, load_model("paper")
    entry = [row[model.entry] for row in islice(counts(model), 1, 4)]

    def misled(terms, prime):
        return (1, -3) if (list(terms[:3]) == entry) == wrong_call else guess(terms, prime)

    monkeypatch.setattr(growth, "guess_recurrence", misled)
    monkeypatch.setattr(growth, "MAX_ORDER", 16)
    with pytest.raises(InputError, match="recurrence"):
        growth._growth.__wrapped__(model)


def test_a_recurrence_of_some_procedures_is_not_taken_for_that_of_all(monkeypatch):
    """For many levels the entry makes no move, as if it never would."""
    procedures = {"main": ["wait[-8]"], "wait": ["work[-8]"], "work": ["y -> K", "work[-1]"] * 2}
    monkeypatch.setattr(growth, "guess_recurrence", lambda terms, prime: (1, -1))
    monkeypatch.setattr(growth, "MAX_ORDER", 4)
    with pytest.raises(InputError, match="recurrence"):
        growth._growth.__wrapped__(model_of(with_schedule(procedures, SMALL)))


def test_a_rival_knows_its_distance():
    for distance in range(3):
        assert {each.distance for each in rivals_at(load_model("paper"), distance)} == {distance}


def test_a_gadget_that_should_be_forced_and_is_not_gets_no_further():
    gadget = load_solution("paper")
    with pytest.raises(InvalidGadgetError, match="not forced"):
        proof.valid_verdict(replace(gadget, model=replace(gadget.model, forced=True)))


def test_the_replay_puts_the_top_at_its_own_positions():
    gadget = load_solution("forced-plane")
    values = [x for name, v in gadget.coordinates.items() for x in ((0, 0) if "top" in name else v)]
    spoilt = replace(gadget, values=(*values, *gadget.values[-2:]))
    assert [dict(islice(replay_all(each), 4))[6] for each in (gadget, spoilt)] == [155, None]


def test_the_simulator_watches_as_many_instances_as_its_budget_allows():
    total, true = 0, lengths(load_model("forced-plane"), 20)
    affordable = [m for m in range(3, 20) if (total := total + true[m]) <= proof.WATCHED_MOVES]
    assert verify("forced-plane").watched == affordable[-1]


def test_a_played_run_and_a_trace_end_at_the_move_that_fails():
    gadget = make_gadget((9, 6, 5, 12, 0, 8))
    run = simulate(gadget, 4, trace="run.jsonl")
    head, *moves = Path("run.jsonl").read_text().splitlines()
    assert (run.valid, len(moves), "weights" in json.loads(head)) == (False, run.moves, False)
    assert len(list(played_moves(gadget, 4))) == run.moves + 1


def test_the_steps_under_way_have_their_levels():
    for move in designed_moves(load_model("paper"), 4):
        levels = [level for _, level in move.stack]
        assert (levels[0], levels[-1]) == (3, move.point.level)


def test_the_moves_listed_for_a_small_instance_come_from_the_entry_s_base_case():
    model = load_model("short-proof")
    listed = {m: len(list(designed_moves(model, m))) for m in range(1, 10)}
    assert listed == lengths(model, 9)


def test_a_call_on_a_level_with_positions_of_its_own_is_replayed_with_them():
    own = SMALL["gadget"] | {"start": {"x": "K", "y": "K"}, "own": {"top": 2}}
    tables = SMALL | {"format": 2, "gadget": own, "top": {"start": {}}}
    model = model_of(with_schedule({"main": ["go[-1]"], "go": ["y -> K[-1]"]}, tables))
    gadget = make_gadget((9, 1, 0, 9, 1, 9, 1, 0), model, 3)
    assert dict(islice(replay_all(gadget), 3)) == {3: 1, 4: 1, 5: 1}


def test_the_tower_s_loop_is_gone_round_as_often_as_a_chain_of_calls_needs():
    """All procedures have one effect, so the loop closes long before the chain ends."""
    procedures = {f"A{n}": [f"A{n + 1}[-1]", "all"] for n in range(30)}
    procedures["A30"] = ["p -> C1", "b -> C1", "b -> C0", "p -> C0", "all"]
    procedures["all"] = ["p -> C1", "p -> C0", "b -> C1", "b -> C0", "all[-1]"]
    found = inequalities(model_of(with_schedule(procedures)))
    assert max(each.first_gadgets for each in found) == 32


def test_a_far_rival_s_side_is_told_by_its_clusters_alone():
    gadget = load_solution("forced-plane")
    upwards = [r for r in rivals_at(gadget.model, 2) if (r.leaves.level, r.joins.level) == (-1, 1)]
    assert [bool(side.centres) for side in far_sides(gadget, upwards)] == [True, False]
