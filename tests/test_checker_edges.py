"""Steps of the trusted core that ordinary gadgets never put to the test."""

import json
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pytest
from helpers import SMALL, model_of, with_schedule

from gadget_design import InputError, load_model, load_solution, make_gadget, simulate, verify
from gadget_design.check import growth, proof
from gadget_design.check.growth import counts, rising_from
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
    assert rising_from(load_model(name)) <= load_model(name).last_base_level + 8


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
        growth.growth.__wrapped__(model)


def test_a_recurrence_of_some_procedures_is_not_taken_for_that_of_all(monkeypatch):
    """For many levels the entry makes no move, as if it never would."""
    procedures = {"main": ["wait[-8]"], "wait": ["work[-8]"], "work": ["y -> K", "work[-1]"] * 2}
    monkeypatch.setattr(growth, "guess_recurrence", lambda terms, prime: (1, -1))
    monkeypatch.setattr(growth, "MAX_ORDER", 4)
    with pytest.raises(InputError, match="recurrence"):
        growth.growth.__wrapped__(model_of(with_schedule(procedures, SMALL)))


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
