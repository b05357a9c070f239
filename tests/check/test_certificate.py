import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from helpers import SMALL, model_of

from gadget_design import InputError, load_model, load_solution
from gadget_design.check.cases import Refutation, Region, misses_ball
from gadget_design.check.certificate import (
    BoxCertificate,
    Certificate,
    ScaleTree,
    objective_to_beat,
)
from gadget_design.check.certificates import check_certificate
from gadget_design.check.tower.checks import required
from gadget_design.check.tower.derive import derive
from gadget_design.check.tower.forms import conditions
from gadget_design.model.domain import Domain


def test_a_half_space_through_the_origin_or_around_it_misses_nothing():
    assert [misses_ball([1], [(0, c)], 5) for c in (-1, 0, 1)] == [True, False, False]


def flaw(tree, **conditions):
    return check_certificate(Certificate(model_of(SMALL), Fraction(3), Domain(**conditions), tree))


CONTRADICTORY = {"fix": {"x": 0, "y": 0}, "order": ("x", "y")}


LEAF = {"weights": {"1": "1", "4": "1", "5": "1"}}


def test_a_leaf_weighs_facts_of_its_path_or_their_products_and_one_is_strict():
    assert flaw(LEAF, **CONTRADICTORY) is None
    assert flaw({"weights": {"1*5": "1", "4*5": "1", "5*5": "1"}}, **CONTRADICTORY) is None
    assert flaw({"weights": {"1*0": "1", "4": "1", "5": "1"}}, **CONTRADICTORY) is None
    assert "no strict" in flaw({"weights": {"1": "1", "2": "1"}}, **CONTRADICTORY)
    for term in ("9", "1*9", "9*1", "1*"):
        assert "neither" in flaw({"weights": {term: "1"}}, **CONTRADICTORY)


@pytest.mark.parametrize("weight", [1, "-1", "1.0", "1" * 4001])
def test_a_weight_is_a_string_of_digits(weight):
    tree = {"weights": dict.fromkeys(LEAF["weights"], weight)}
    assert "string of digits" in flaw(tree, **CONTRADICTORY)


@pytest.mark.parametrize(
    ("points", "distinct", "expected"),
    [
        (["x_1", "y_3"], True, None),
        (["x_1", "y_3"], False, "nothing requires"),
        (["x_1", "x_1"], True, "nothing requires"),
        (["x_0", "y_1"], True, "nothing requires"),
        (["x_1"], True, "nothing requires"),
        (["x_1", "y_one"], True, "nothing requires"),
        (["x_1", "y_10000"], True, "nothing requires"),
    ],
)
def test_only_two_points_of_an_instance_must_lie_apart(points, distinct, expected):
    tree = {"apart": points, "positive": LEAF, "negative": LEAF}
    found = flaw(tree, distinct=distinct, **CONTRADICTORY)
    assert found is None if expected is None else expected in found


def test_a_margin_allows_a_steeper_slope_but_not_its_own():
    model = model_of(SMALL)
    name, condition = (
        next(iter(required(model, None))),
        conditions(model, Fraction(3), derive(model))[0],
    )
    slope = math.isqrt(math.ceil(condition.ratio)) + 1
    tree = {"move": name, "slope": str(slope), "positive": LEAF, "negative": LEAF}
    exactly = slope**2 / condition.ratio - 1
    assert flaw(tree, margin=exactly + Fraction(1, 99), **CONTRADICTORY) is None
    assert "asks more" in flaw(tree, margin=exactly, **CONTRADICTORY)


def test_a_rival_is_no_fact_about_a_gadget_that_need_not_be_forced():
    plain = load_model("paper")
    rivals = required(replace(plain, forced=True), 1)
    assert set(required(plain, 1)) < set(rivals)
    with pytest.raises(InputError, match="has no move"):
        Refutation(plain, Fraction(5), Domain(), 1).named([*rivals][-1], "tree")


def test_the_best_gadget_s_own_scale_needs_a_tree():
    best = load_solution("paper")
    other = ScaleTree(Fraction(4), LEAF)
    assert "each scale" in check_certificate(
        BoxCertificate(best.model, best.domain, (other,), best)
    )


def test_a_domain_is_called_empty_only_if_the_moves_play_no_part():
    model, moving = model_of(SMALL), {"move": "Δ", "positive": LEAF, "negative": LEAF}

    def at_any_size(tree, **fix):
        return Certificate(model, Fraction(3), Domain(min=0, fix=fix), tree).domain_is_empty()

    def in_a_box(trees, best=None, **fix):
        listed = tuple(ScaleTree(Fraction(3), tree) for tree in trees)
        return BoxCertificate(model, Domain(min=0, max=9, fix=fix), listed, best).domain_is_empty()

    assert [at_any_size(LEAF), at_any_size(moving, x=-1, y=1)] == [True, True]
    assert [in_a_box([LEAF]), in_a_box([moving], x=10)] == [True, True]
    assert not at_any_size(moving, x=0, y=2)
    assert not in_a_box([LEAF, moving], x=0, y=9)
    assert not in_a_box([LEAF], best=load_solution("paper"))


def test_a_split_needs_a_coefficient_for_each_unknown():
    model = model_of(SMALL)
    refutation = Refutation(model, Fraction(3), model.domain, None, Region(-1, 1, 4))
    with pytest.raises(InputError, match="a coefficient for each"):
        refutation.check({"form": [1], "at": 0, "positive": {}, "negative": {}}, "tree")


def test_a_smaller_scale_must_be_empty_only_if_scales_rank_first():
    best = load_solution("paper")
    beaten = [
        objective_to_beat(best, Fraction(scale), first)
        for first, scale in product((False, True), (4, 5))
    ]
    assert beaten == [375, 375, None, 375]
