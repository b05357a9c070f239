from fractions import Fraction

import pytest
from helpers import SMALL, model_of

from gadget_design import load_solution
from gadget_design.check.forms import Condition, difference, dot
from gadget_design.check.tower.forms import gap_form
from gadget_design.model.steps import Ref


@pytest.mark.parametrize(("margin", "met"), [(0, True), (1, True), ("5/4", True), ("4/3", False)])
def test_a_margin_may_be_met_exactly(margin, met):
    assert Condition((3,), (2,), Fraction(1)).holds([1], Fraction(margin)) == met


def test_a_difference_is_positive_from_left_to_right():
    assert difference(model_of(SMALL), "y", "x") == (1, -1, 0, 0)


def test_a_rival_may_gain_nothing_and_takes_no_margin():
    move = Condition((1,), (1,), Fraction(1))
    assert not move.holds((2,), Fraction(0))
    assert move._replace(strict=False).holds((2,), Fraction(1))


def test_a_gap_is_the_distance_from_left_to_right():
    gadget = load_solution("paper")
    x, pair = gadget.vectors(4), (Ref("p", 1), Ref("a", 3))
    assert dot(gap_form(gadget.model, gadget.scale, *pair), gadget.values) == (
        x[pair[1]][0] - x[pair[0]][0]
    )
