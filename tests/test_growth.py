import random
from fractions import Fraction

import numpy as np
import pytest
from helpers import PAPER, SMALL, model_of, random_tables, with_schedule
from oracles import definition

from gadget_design.check.formula import closed_form, polynomial_text
from gadget_design.check.growth import growth, run_length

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
        lengths = {m: run_length(model, m) for m in range(2, 50)}
        for m in range(2, 8):
            assert lengths[m] == sum(1 for _ in definition.moves(tables, "main", m - 1))
        length = growth(model)
        terms = list(length.first_terms)
        while length.first_gadgets + len(terms) < 50:
            terms.append(-sum(c * terms[-k] for k, c in enumerate(length.recurrence) if k))
        assert terms == [lengths[m] for m in range(length.first_gadgets, 50)]
        largest = max(abs(np.roots(length.recurrence)), default=0)
        assert float(length.growth) == pytest.approx(largest, abs=1e-3)
