"""What could be read in two ways is refused."""

import pytest
from helpers import PAPER, PAPER_TUPLE

import gadget_design as gd

START = {"a": "A", "b": "A", "c": "B", "e": "B", "E2": "B"}
FINITE = {"start": START, "moves": ["b -> B", "c -> A"]}


def conditions(text, keys=FINITE):
    model = gd.make_model(keys, domain={"require": [text]})
    return {ref.name: c for ref, c in model.linear_conditions(model.domain)[0].terms.items()}


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("a = 2e+1", "20 or 2*e + 1"),
        ("a > 1.5e-1*b", "3/20 or 1.5*e - 1"),
        ("a = 3E2", "300 or 3*E2,"),
    ],
)
def test_an_exponent_that_may_be_a_point_is_refused(text, readings):
    with pytest.raises(gd.InputError) as refusal:
        conditions(text)
    assert readings in str(refusal.value)


def test_what_has_one_reading_keeps_it():
    assert conditions("a = 2e+1", PAPER) == conditions("a = 2e1") == {"a": 1, "": -20}
    assert conditions("a = 2e + 1") == conditions("a = 2*e+1") == {"a": 1, "e": -2, "": -1}


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: gd.solve(order={"f", "p", "b"}), "order: "),
        (lambda: gd.solve("paper", 5, {0, 100}), "bounds: "),
        (lambda: gd.make_model(start=START, moves={"b -> B", "c -> A"}), "moves: "),
        (lambda: gd.make_model(start=START, moves=[{"b", "B"}]), "moves: "),
        (lambda: gd.make_model(FINITE, domain={"order": frozenset("ab")}), "order: "),
        (lambda: gd.make_model(PAPER, gadget=PAPER["gadget"] | {"points": {*"abpq"}}), "points: "),
        (lambda: gd.make_gadget(set(PAPER_TUPLE)), "values: "),
        (lambda: gd.figure("storyboard", "paper", moves={1, 8}), "moves: "),
        (lambda: gd.run([1, 2, 3], labels={"a", "b", "c"}), "labels: "),
    ],
)
def test_a_set_is_refused_where_the_order_matters(call, place):
    with pytest.raises(gd.InputError, match=f"^{place}a set has no order"):
        call()


def test_a_set_will_do_where_it_does_not():
    require = {f"a > {n}" for n in range(9)}
    model = gd.make_model(FINITE, domain={"require": require, "order": dict.fromkeys("ba").keys()})
    assert (model.domain.require, model.domain.order) == (tuple(sorted(require)), ("b", "a"))
    assert [row.gadgets for row in gd.compare("paper", {3, 2})] == [2, 3]
    assert len(gd.make_model(start=START, moves={"b -> B"}).moves) == 1


@pytest.mark.parametrize("step", ["a <-> c", "a ↔ c", "a<=>c"])
def test_a_swap_is_no_step(step):
    with pytest.raises(gd.InputError, match="a step moves one point"):
        gd.make_model(start=START, moves=[step])
    with pytest.raises(gd.InputError, match="a step moves one point"):
        gd.make_model(PAPER, schedule={"entry": "day", "procedures": {"day": [step]}})
