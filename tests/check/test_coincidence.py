import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import pytest
from agreement import distinct, tally
from helpers import SMALL, model_of
from oracles import definition

from gadget_design import make_gadget
from gadget_design.check.tower.coincidence import coincidence, in_one_instance


@pytest.mark.parametrize("scale", [1, -1, 2, -2, Fraction(1, 2), Fraction(-3, 2)])
def test_coincidence_agrees_with_a_tall_instance(scale):
    draw, model = random.Random(2), model_of(SMALL)
    for _ in range(200):
        values = [draw.randint(-9, 9) for _ in range(4)]
        x = definition.positions(SMALL, values, scale, 22)
        pair = coincidence(make_gadget(values, model, scale))
        assert (pair is None) == (len(set(x.values())) == len(x))
        assert pair is None or (pair[0] != pair[1] and x[pair[0]] == x[pair[1]])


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
