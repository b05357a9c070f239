import random
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from helpers import PAPER, SMALL, lengths, model_of, random_tables, with_schedule
from oracles import definition

from gadget_design import (
    InputError,
    load_model,
    verify,
)
from gadget_design.check.repeating import growth as module
from gadget_design.check.repeating.formula import closed_form, polynomial_text
from gadget_design.check.repeating.growth import growth
from gadget_design.check.repeating.recurrence import holds

MOVES = ["p -> C1", "p -> C0"]


def test_the_paper():
    length = growth(model_of(PAPER))
    assert (closed_form(length), length.first_gadgets) == ("3·2^m - 8", 2)
    assert (length.growth, length.base) == (2, Fraction("1.189207"))


def test_decimals_are_rounded_down():
    length = growth(model_of(SMALL))  # 1.6180339..., and its root 1.2720196...
    assert polynomial_text(length.polynomial) == "x^2 - x - 1"
    assert (length.growth, length.base) == (Fraction("1.618033"), Fraction("1.272019"))


@pytest.mark.parametrize(
    ("procedures", "base", "expected"),
    [
        ({"main": []}, {}, 0),
        ({"main": ["main[-1]", *MOVES]}, {}, 1),
        ({"main": ["main[-1]", "line"], "line": ["line[-1]", *MOVES]}, {}, 1),
        ({"main": ["main[-1]", "idle", *MOVES], "idle": ["idle[-1]"] * 5}, {}, 1),
        ({"main": ["main[-1]", *MOVES], "unused": ["unused[-1]"] * 5 + MOVES}, {}, 1),
        ({"main": ["main[-1]"] * 3}, {"1": {"main": MOVES}}, 3),
        ({"main": ["P[-1]", *["Q[-1]"] * 4], "P": [], "Q": ["Q[-2]"]}, {"1": {"Q": MOVES}}, 1),
        ({"main": ["main[-2]"] * 4 + MOVES}, {}, 2),
        ({"main": ["main[-1]"], "big": ["big[-1]"] * 3 + MOVES}, {"4": {"main": ["big"]}}, 1),
    ],
)
def test_only_calls_that_lead_to_moves_count(procedures, base, expected):
    length = growth(model_of(with_schedule(procedures, base=base)))
    assert (length.growth, length.exponential) == (expected, expected > 1)


def test_recurrences_give_the_real_lengths_on_random_models():
    draw = random.Random(0)
    for _ in range(150):
        tables = random_tables(draw)
        model = model_of(tables)
        lengths = {m: model.schedule.length(m) for m in range(2, 50)}
        for m in range(2, 8):
            assert lengths[m] == sum(1 for _ in definition.moves(tables, "main", m - 1))
        length = growth(model)
        terms = list(length.first_terms)
        while length.first_gadgets + len(terms) < 50:
            terms.append(-sum(c * terms[-k] for k, c in enumerate(length.recurrence) if k))
        assert terms == [lengths[m] for m in range(length.first_gadgets, 50)]
        largest = max(abs(np.roots(length.recurrence)), default=0)
        assert float(length.growth) == pytest.approx(largest, abs=1e-3)


@pytest.mark.parametrize("name", ["paper", "two-points", "short-proof", "record"])
def test_a_recurrence_begins_as_early_as_it_can_and_with_the_true_terms(name):
    found, true = growth(load_model(name)), lengths(load_model(name), 150)
    first, order = found.first_gadgets, len(found.first_terms)

    def residue(m):
        return sum(c * true[m + order - k] for k, c in enumerate(found.recurrence))

    assert found.first_terms == tuple(true[first + k] for k in range(order))
    assert not any(residue(m) for m in range(first, 100))
    assert first == 2 or residue(first - 1)


@pytest.mark.parametrize("wrong_call", [0, 1])
def test_a_wrong_guess_at_a_recurrence_is_never_believed(monkeypatch, wrong_call):
    """One guess is for all procedures, and one for the entry alone."""
    guess, model = module.guess_recurrence, load_model("paper")
    entry = [row[model.entry] for row in islice(model.schedule.counts(), 1, 4)]

    def misled(terms, prime):
        return (1, -3) if (list(terms[:3]) == entry) == wrong_call else guess(terms, prime)

    monkeypatch.setattr(module, "guess_recurrence", misled)
    monkeypatch.setattr(module, "MAX_ORDER", 16)
    with pytest.raises(InputError, match="recurrence"):
        module._growth.__wrapped__(model.schedule, 2)


def test_a_recurrence_of_some_procedures_is_not_taken_for_that_of_all(monkeypatch):
    """For many levels the entry makes no move, as if it never would."""
    procedures = {"main": ["wait[-8]"], "wait": ["work[-8]"], "work": ["y -> K", "work[-1]"] * 2}
    monkeypatch.setattr(module, "guess_recurrence", lambda terms, prime: (1, -1))
    monkeypatch.setattr(module, "MAX_ORDER", 4)
    with pytest.raises(InputError, match="recurrence"):
        module._growth.__wrapped__(model_of(with_schedule(procedures, SMALL)).schedule, 2)


def test_a_recurrence_must_hold_at_every_term_and_needs_one():
    assert holds((1, -2), [1, 2, 4])
    assert not holds((1, -2), [1, 2, 5])
    assert not holds((1, -2), [1])


def test_a_closed_form_needs_whole_roots():
    assert closed_form(verify("two-points").length) is None
    assert closed_form(verify("paper").length) == "3·2^m - 8"
