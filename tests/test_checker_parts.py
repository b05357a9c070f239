"""The small parts of the trusted core, each against its definition.

A whole verdict hides a slip in one of them, since the derivation and its witnesses overlap.
"""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

import pytest
from agreement import distinct, tally
from helpers import PAPER, PAPER_TUPLE, SMALL, model_of, with_schedule
from hypothesis import given
from hypothesis import strategies as st

from gadget_design import InputError, load_model, load_solution, make_gadget, simulate, verify
from gadget_design.check import forcing, replay, tower
from gadget_design.check.cases import Refutation, Region, misses_ball
from gadget_design.check.certificate import (
    BoxCertificate,
    Certificate,
    ScaleTree,
    check_certificate,
    domain_is_empty,
    objective_to_beat,
)
from gadget_design.check.clustering import Clustering, Lookout
from gadget_design.check.coincidence import coincidence, in_one_instance
from gadget_design.check.derive import derive
from gadget_design.check.facts import Fact, gain_fact, product_fact
from gadget_design.check.faults import move_fault
from gadget_design.check.forms import Condition, dot, gap_form, order_forms
from gadget_design.check.formula import closed_form
from gadget_design.check.inequality import terms
from gadget_design.check.proof import unmet_conditions
from gadget_design.check.recurrence import holds
from gadget_design.check.rivals import rivals_at
from gadget_design.check.simulate import designed_moves
from gadget_design.model.domain import Domain
from gadget_design.model.geometry import squared_distance
from gadget_design.model.model import Ref
from gadget_design.model.solution import Solution

triples = st.tuples(*[st.integers(-9, 9)] * 3)
ratios = st.fractions(Fraction(1, 9), 9, max_denominator=9)


def quadratic(form, x):
    return dot(form, [a * b for a, b in combinations_with_replacement(x, 2)])


@given(triples, triples, triples, st.booleans(), st.booleans())
def test_a_product_of_facts_is_their_product(a, b, x, first, second):
    fact = product_fact(Fact(a, first), Fact(b, second))
    assert quadratic(fact.form, x) == dot(a, x) * dot(b, x)
    assert fact.strict == all([first, second])


@given(triples, triples, triples, ratios)
def test_a_gain_as_a_fact_is_a_multiple_of_the_gain(u, v, x, ratio):
    gain = dot(u, x) ** 2 - ratio * dot(v, x) ** 2
    assert quadratic(gain_fact(Condition(u, v, ratio)).form, (*x, 1)) == gain * ratio.denominator


@pytest.mark.parametrize(("margin", "met"), [(0, True), (1, True), ("5/4", True), ("4/3", False)])
def test_a_margin_may_be_met_exactly(margin, met):
    assert Condition((3,), (2,), Fraction(1)).holds([1], Fraction(margin)) == met


def test_an_order_s_forms_are_positive_from_left_to_right():
    assert order_forms(model_of(SMALL), ["y", "x"]) == [(1, -1, 0, 0)]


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
        (["x_1", "y_one"], True, "expected names"),
        (["x_1", "y_10000"], True, "expected names"),
    ],
)
def test_only_two_points_of_an_instance_must_lie_apart(points, distinct, expected):
    tree = {"apart": points, "positive": LEAF, "negative": LEAF}
    found = flaw(tree, distinct=distinct, **CONTRADICTORY)
    assert found is None if expected is None else expected in found


def test_a_margin_allows_a_steeper_slope_but_not_its_own():
    model = model_of(SMALL)
    name, condition = next(iter(Refutation(model, Fraction(3), Domain())._moves.items()))
    slope = math.isqrt(math.ceil(condition.ratio)) + 1
    tree = {"move": name, "slope": str(slope), "positive": LEAF, "negative": LEAF}
    exactly = slope**2 / condition.ratio - 1
    assert flaw(tree, margin=exactly + Fraction(1, 99), **CONTRADICTORY) is None
    assert "asks more" in flaw(tree, margin=exactly, **CONTRADICTORY)


def test_a_rival_is_no_fact_about_a_gadget_that_need_not_be_forced():
    plain = load_model("paper")
    rivals = Refutation(replace(plain, forced=True), Fraction(5), Domain(), 1)._moves
    assert set(Refutation(plain, Fraction(5), Domain(), 1)._moves) < set(rivals)


def test_the_best_gadget_s_own_scale_needs_a_tree():
    best = load_solution("paper")
    other = ScaleTree(Fraction(4), LEAF)
    assert "each scale" in check_certificate(
        BoxCertificate(best.model, best.domain, (other,), best)
    )


def test_a_domain_is_called_empty_only_if_the_moves_play_no_part():
    model, moving = model_of(SMALL), {"move": "Δ", "positive": LEAF, "negative": LEAF}

    def at_any_size(tree, **fix):
        return domain_is_empty(Certificate(model, Fraction(3), Domain(min=0, fix=fix), tree))

    def in_a_box(trees, best=None, **fix):
        listed = tuple(ScaleTree(Fraction(3), tree) for tree in trees)
        return domain_is_empty(BoxCertificate(model, Domain(min=0, max=9, fix=fix), listed, best))

    assert [at_any_size(LEAF), at_any_size(moving, x=-1, y=1)] == [True, True]
    assert [in_a_box([LEAF]), in_a_box([moving], x=10)] == [True, True]
    assert not at_any_size(moving, x=0, y=2)
    assert not in_a_box([LEAF, moving], x=0, y=9)
    assert not in_a_box([LEAF], best=load_solution("paper"))


@pytest.mark.parametrize("own", [{}, {"lowest": 2}, {"top": 2}, {"lowest": 1, "top": 1}])
@pytest.mark.parametrize("scale", [2, -2, 1, -1, Fraction(1, 2)])
def test_coincidence_agrees_with_every_instance_up_to_a_tall_one(own, scale):
    model = model_of(SMALL | {"format": 2, "gadget": SMALL["gadget"] | {"own": own}})
    draw, tall = random.Random(1), range(model.least_gadgets, 22)
    width = 8 if abs(scale) == 1 else 24
    for _ in range(30):
        gadget = make_gadget([draw.randint(-width, width) for _ in model.unknowns], model, scale)
        meetings = {
            (model.placed(a, m - 1), model.placed(b, m - 1))
            for m in tall
            for (a, x), (b, y) in combinations(gadget.vectors(m).items(), 2)
            if x == y
        }
        found = coincidence(gadget)
        assert found in (meetings or [None])
        assert not found or found[1].level == min(high.level for _, high in meetings)


def test_distinctness_agrees_with_unrolling_in_any_dimension():
    assert tally(distinct.compare, range(40)) >= Counter(distinct=10, coincide=10)


def test_two_points_share_an_instance_exactly_if_some_instance_has_both():
    own = {"lowest": 1, "top": 2}
    model = model_of(SMALL | {"format": 2, "gadget": SMALL["gadget"] | {"own": own}})
    instances = [
        {model.placed(point, top) for point in model.points_on(range(top + 1))}
        for top in range(model.least_gadgets - 1, 9)
    ]
    for a, b in product([p for p in set().union(*instances) if p.level <= 5], repeat=2):
        assert in_one_instance(model, a, b) == any(a != b and {a, b} <= each for each in instances)


def test_the_far_bound_keeps_the_nearest_and_the_farthest_centre_and_the_fixed_point():
    assert forcing._extremes([4, 1, 9]) == (1, 9)
    assert forcing._extremes([4, 0, 1, 9]) == (0, 1, 9)


def test_a_recurrence_must_hold_at_every_term_and_needs_one():
    assert holds((1, -2), [1, 2, 4])
    assert not holds((1, -2), [1, 2, 5])
    assert not holds((1, -2), [1])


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


@pytest.mark.parametrize(
    "steps", [["y -> K"], ["x -> K[+1]"], ["y -> K[-1]"]], ids=["in place", "nowhere", "emptying"]
)
def test_the_replay_refuses_an_impossible_move_on_its_own(steps):
    gadget = make_gadget((1, -1, 0, -1), model_of(with_schedule({"main": steps}, SMALL)))
    assert next(replay.replay_all(gadget)) == (2, None)


def test_the_replay_s_range_grows_with_each_height_in_the_text_and_its_work_is_bounded(monkeypatch):
    def last(base=12, calls=1, **gadget):
        chain = {f"P{k}": [f"P{k + 1}[-1]"] for k in range(calls)} | {f"P{calls}": ["x -> K"]}
        tables = with_schedule(chain, SMALL, base={str(base): {"P0": []}})
        return replay.last_gadgets(
            model_of(tables | {"format": 2, "gadget": SMALL["gadget"] | gadget})
        )

    assert last(base=1) == replay.LEAST_GADGETS
    more = [last(calls=6), last(base=13), last(own={"top": 2}), last(own={"lowest": 3})]
    assert [each - last() for each in more] == [5, 2, 4, 6]
    assert last(start={"x": "K[-3]", "y": "K[-1]"}) - last() == 8
    assert last(base=64, calls=40) == replay.MOST_GADGETS
    paper = load_solution("paper")
    assert [m for m, _ in replay.replay_all(paper)][-1] == replay.LEAST_GADGETS
    monkeypatch.setattr(replay, "MAX_WORK", 100)
    assert len(list(replay.replay_all(paper))) < 20


@pytest.mark.parametrize(("limit", "value"), [("MAX_WORK", 50), ("MAX_LEVELS", 3)])
def test_a_derivation_stops_at_either_limit(monkeypatch, fresh_caches, limit, value):
    monkeypatch.setattr(tower, limit, value)
    with pytest.raises(InputError, match="too intricate"):
        derive(model_of(PAPER))


def test_the_moves_can_be_listed_from_any_one_on_and_a_run_may_fill_its_limit():
    model = load_model("paper")
    moves = list(designed_moves(model, 4))
    assert len(moves) == 3 * 2**4 - 8
    assert all(list(designed_moves(model, 4, k)) == moves[k:] for k in range(len(moves)))
    assert all(move.stack[0][1] == 3 and move.stack[-1][1] == move.point.level for move in moves)
    assert simulate("paper", 4, max_moves=40).moves == 40
    assert simulate(make_gadget((9, 6, 5, 12, 0, 8), model), 3, forced=True).forced is False


def test_a_zero_gain_and_coincident_points_spoil_a_verdict():
    verdict = verify((0,) * 6, "paper", 5)
    assert (set(verdict.gains), verdict.valid, verdict.distinct) == ({0}, False, False)
    assert unmet_conditions(verdict.gadget, Domain(order=("a", "b"))) == ["a is not left of b"]


def test_a_margin_is_short_exactly_above_the_least_ratio():
    paper = make_gadget(PAPER_TUPLE, "paper")
    least = min(saved / spent for saved, spent in terms(paper, derive(paper.model)) if spent) - 1

    def warned(margin):
        solution = Solution(paper.model, paper.scale, PAPER_TUPLE, Domain(margin=margin))
        return bool(verify(solution).warnings)

    assert [warned(least * share) for share in (Fraction(1, 2), 1, Fraction(101, 100))] == [0, 0, 1]


@pytest.mark.parametrize("apart", [2, 3])
def test_the_far_bound_foresees_the_centres_one_level_further(apart):
    gadget = load_solution("forced-plane")
    factor, origin = gadget.step.factor, gadget.step.fixed_point
    near, further = (rivals_at(gadget.model, distance) for distance in (apart, apart + 1))
    for side, upwards in zip(forcing.far_sides(gadget, near), (True, False), strict=True):
        radii = {}
        for each in (r for r in further if (r.joins.level > r.leaves.level) == upwards):
            mass = gadget.mass(each.target)
            radius = squared_distance(mass.centre, origin) / factor**each.leaves.level
            radii.setdefault(mass.size, []).append(radius)
        ends = {size: (found[0], found[-1]) for size, found in side.centres.items()}
        assert ends == {size: (min(found), max(found)) for size, found in radii.items()}
        assert side.outwards == upwards


@pytest.mark.parametrize("first", [(5, 7), (7, 5), (3, 9)])
def test_the_rival_named_has_the_smallest_m_at_any_distance(monkeypatch, first):
    """Made-up rivals, which all improve: the nearest are not the first."""
    gadget, real = load_solution("paper"), verify("paper").rival
    listed = {1: [replace(real, first_gadgets=m + 1) for m in first]}
    listed[2] = [replace(real, first_gadgets=min(first))]
    monkeypatch.setattr(forcing, "rivals_at", lambda model, distance, *_: listed.get(distance, []))
    assert forcing.forcing.__wrapped__(gadget).rival.first_gadgets == min(first)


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


def test_the_lookout_stops_at_a_move_that_has_a_rival():
    state, start = Clustering(load_solution("paper"), 2), load_model("paper").start(2)
    assert len(list(state.improving())) > 1
    assert Lookout(state).play([next(state.improving())]) == 0
    assert Lookout(state).members == [
        frozenset(state.points[p] for p, own in start.items() if own == cluster)
        for cluster in state.clusters
    ]


@pytest.mark.parametrize(
    ("point", "to", "message"),
    [("w", "A", "no point"), ("x", "C", "no cluster"), ("x", "A", "already"), ("z", "A", "empty")],
)
def test_each_fault_of_a_move_is_named(point, to, message):
    where = {Ref("x"): Ref("A"), Ref("y"): Ref("A"), Ref("z"): Ref("B")}
    assert message in move_fault(where, Ref(point), Ref(to))
    assert move_fault(where, Ref("x"), Ref("B")) is None


@pytest.mark.parametrize(
    ("x", "top", "message"),
    [
        ("K[+1]", {"y": "K"}, r"m = 2 .* does not exist; give it another under \[top\]"),
        ("K[-2]", {"y": "K"}, "m = 2 .* does not exist; check the leaf"),
        ("K[-1]", {}, "m = 2 .* starts empty"),
        ("K[-1]", {"y": "K", "x[-5]": "K", "y[-5]": "K"}, "m = 8 .* starts empty"),
    ],
)
def test_each_fault_of_a_start_is_named(x, top, message):
    gadget = SMALL["gadget"] | {"start": {"x": x, "y": "K[-1]"}}
    tables = with_schedule({"main": []}, SMALL | {"gadget": gadget, "top": {"start": top}})
    with pytest.raises(InputError, match=message):
        derive(model_of(tables))


def test_a_closed_form_needs_whole_roots():
    assert closed_form(verify("two-points").length) is None
    assert closed_form(verify("paper").length) == "3·2^m - 8"
