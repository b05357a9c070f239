"""The lemmas of Manthey and van Rhijn, on the product's own arithmetic."""

import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from oracles.definition import cost, total_cost

from gadget_design import run
from gadget_design.lab.exact_clustering import ExactClustering
from gadget_design.lab.instance import ExactInstance

SIDE = 20


@st.composite
def instances(draw):
    point = st.tuples(*[st.integers(-SIDE // 2, SIDE // 2)] * draw(st.integers(1, 3)))
    points = draw(st.lists(point, min_size=3, max_size=9))
    k = draw(st.integers(2, 3))
    labels = [*range(k), *(draw(st.integers(0, k - 1)) for _ in points[k:])]
    return ExactInstance(tuple(points), 1, tuple(labels), (), tuple(map(str, range(k))))


def members(state, cluster):
    return [p for p, label in zip(state.points, state.labels, strict=True) if label == cluster]


def centre(state, cluster):
    return list(state.masses[cluster].centre)


def square(a, b):
    return sum((x - y) ** 2 for x, y in zip(a, b, strict=True))


def all_improvements(state):
    return (move for point in range(len(state.points)) for move in state.improvements(point))


def relabelled(labels, point, to):
    return [*labels[:point], to, *labels[point + 1 :]]


@given(instances())
def test_merging(instance):
    state = ExactClustering(instance)
    s, t = members(state, 0), members(state, 1)
    weight = Fraction(len(s) * len(t), len(s) + len(t))
    assert cost(s + t) - cost(s) - cost(t) == weight * square(centre(state, 0), centre(state, 1))
    assert state.cost() == total_cost(instance.points, instance.labels)


@given(instances())
def test_moving_and_that_no_improving_move_empties_a_cluster(instance):
    state, (points, labels) = ExactClustering(instance), (instance.points, instance.labels)
    drops = {
        (point, to): total_cost(points, labels) - total_cost(points, relabelled(labels, point, to))
        for point in range(len(points))
        for to in set(labels)
    }
    improving = {move: drop for move, drop in drops.items() if drop > 0}
    assert {(m.point, m.target): m.gain for m in all_improvements(state)} == improving
    assert all(labels.count(labels[point]) > 1 for point, _ in improving)


nudges = st.lists(st.fractions(-1, 1, max_denominator=10), min_size=3, max_size=3)


@given(instances(), nudges, nudges)
def test_approximate_centres_give_approximate_gains(instance, first, second):
    state, d = ExactClustering(instance), len(instance.points[0])
    epsilon = math.sqrt(max(square(nudge[:d], [0] * d) for nudge in (first, second)))
    for point, source, target, gain in all_improvements(state):
        s, t, x = state.masses[source].size, state.masses[target].size, instance.points[point]
        a, b = (
            [c + e for c, e in zip(centre(state, k), nudge, strict=False)]
            for k, nudge in ((source, first), (target, second))
        )
        approximate = Fraction(s, s - 1) * square(x, a) - Fraction(t, t + 1) * square(x, b)
        assert abs(gain - approximate) <= 9 * math.sqrt(d) * SIDE * epsilon


@given(instances(), nudges)
def test_an_approximate_centre_follows_the_moves(instance, nudge):
    state = ExactClustering(instance)
    guess = [c + e for c, e in zip(centre(state, 0), nudge, strict=False)]
    size, error, total = (
        state.masses[0].size,
        square(guess, centre(state, 0)),
        [state.masses[0].size * g for g in guess],
    )
    while move := next(all_improvements(state), None):
        sign = (move.target == 0) - (move.source == 0)
        total = [t + sign * x for t, x in zip(total, instance.points[move.point], strict=True)]
        state.move(move.point, move.target)
        now = state.masses[0].size
        assert (
            square([t / now for t in total], centre(state, 0)) == Fraction(size, now) ** 2 * error
        )


@given(instances(), st.sampled_from(["best", "least", "first", "sweep", "random"]), st.booleans())
def test_a_hartigan_wong_optimum_is_a_lloyd_optimum(instance, rule, exact):
    end = run(instance.points, labels=instance.labels, rule=rule, exact=exact)
    assert (end.converged, end.lloyd_optimum) == (True, True)
    assert run(instance.points, labels=end.labels, method="lloyd", exact=True).moves == 0


def test_the_converse_fails():
    # 2 is nearer to its own centre, 1, than to 3.5; yet moving it lowers the cost from 2 to 9/8.
    points, labels = [0, 2, 3.5], [0, 0, 1]
    lloyd, hartigan = (run(points, labels=labels, method=name) for name in ("lloyd", "hartigan"))
    assert (lloyd.moves, lloyd.lloyd_optimum, lloyd.hartigan_optimum) == (0, True, False)
    assert (lloyd.cost, hartigan.cost) == (2, 9 / 8)
