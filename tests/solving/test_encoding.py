import random
from fractions import Fraction
from itertools import product

import pytest
from helpers import PAPER, PAPER_TUPLE, SMALL, TINY, model_of
from hypothesis import given
from hypothesis import strategies as st
from oracles import definition

from gadget_design.model.domain import Domain
from gadget_design.solving.cones.slope import slope_below
from gadget_design.solving.milp.encoding import Encoding
from gadget_design.solving.problem import Problem

ratios = st.fractions(min_value=0, max_value=20, max_denominator=12)


@given(ratios.filter(bool), st.sampled_from([0, Fraction(1, 3), 3]), st.integers(1, 25))
def test_a_slope_is_the_same_condition_on_integers(ratio, margin, bound):
    slope = slope_below(ratio, margin, bound)
    for v in range(bound + 1):
        edge = int(slope * v)
        for u in range(max(0, edge - 2), edge + 3):
            exact = u * u > ratio * v * v and u * u >= (1 + margin) * ratio * v * v
            assert (slope.denominator * u >= slope.numerator * v + 1) == exact


def admits(program, point):
    """Whether the big-M rows of each move hold for some value of its sign variable."""
    rows = {}
    for terms, bound in program.plain_rows():
        (other,) = [number for number in terms if number >= len(point)] or [None]
        if other is None or program.variables[other].name.startswith(("sign", "not")):
            rest = sum(c * point[number] for number, c in terms.items() if number != other)
            rows.setdefault(other, []).append((rest, terms.get(other, 0), bound))
    return all(
        any(all(rest + c * value >= b for rest, c, b in group) for value in (0, 1))
        for group in rows.values()
    )


def exact_program(tables, scale, radius, largest_row=10**30, **conditions):
    problem = Problem(
        model_of(tables), Fraction(scale), Domain(None, -radius, radius, **conditions)
    )
    encoding = Encoding(problem, largest_row)
    encoding.make_exact(radius)
    return encoding.program(radius)


@pytest.mark.parametrize(
    ("tables", "scale", "margin"),
    [(SMALL, 3, 0), (TINY, -3, 0), (SMALL, Fraction(7, 2), 0), (TINY, 4, Fraction(1, 8))],
)
def test_the_encoding_accepts_what_the_cost_accepts_in_a_whole_box(tables, scale, margin):
    program = exact_program(tables, scale, 3, margin=margin)
    box = list(product(range(-3, 4), repeat=4))
    accepted = [point for point in box if admits(program, point)]
    assert accepted == [point for point in box if definition.works(tables, point, scale, 7, margin)]
    assert accepted


def test_the_encoding_accepts_what_the_cost_accepts_near_the_paper_s_gadgets():
    draw, program, least_gains = random.Random(0), exact_program(PAPER, 5, 20), []
    for _ in range(600):
        near = draw.choice([PAPER_TUPLE, (0, 2, 1, -4, -1, 1), (1, 3, 2, -4, 0, 0)])
        point = [x + draw.choice([-1, 0, 0, 1]) for x in near]
        least_gains.append(min(definition.gains(PAPER, point, 5, 4)))
        assert admits(program, point) == (least_gains[-1] > 0)
    assert least_gains.count(0) > 10
    assert sum(gain > 0 for gain in least_gains) > 20


@pytest.mark.parametrize("scale", [3, -3])
def test_distinct_points_are_encoded_exactly(scale):
    plain, distinct = (exact_program(TINY, scale, 4, distinct=flag) for flag in (False, True))
    verdicts = set()
    for point in product(range(-4, 5), repeat=4):
        if admits(plain, point):
            x = definition.positions(TINY, point, scale, 12)
            verdicts.add(apart := len(set(x.values())) == len(x))
            assert admits(distinct, point) == apart
    assert verdicts == {True, False}


def test_rows_too_large_for_a_solver_are_relaxed_and_lose_no_gadget():
    scale = Fraction(3 * 10**12 + 1, 10**12)
    exact, rounded = (exact_program(SMALL, scale, 3, limit) for limit in (10**99, 1000))
    assert max(abs(c) for terms, _, _ in rounded.rows for c in terms.values()) <= 1000
    gadgets = [point for point in product(range(-3, 4), repeat=4) if admits(exact, point)]
    assert gadgets
    assert all(admits(rounded, point) for point in gadgets)
