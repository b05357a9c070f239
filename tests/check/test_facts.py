from fractions import Fraction
from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

from gadget_design.check.facts import Fact, gain_fact, product_fact
from gadget_design.check.forms import Condition, dot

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
