import random

from scipy.optimize import linprog

from gadget_design.check.facts import Fact
from gadget_design.check.forms import dot
from gadget_design.solving.cones.simplex import decide


def test_the_exact_simplex_agrees_with_highs():
    draw, outcomes = random.Random(0), set()
    for _ in range(200):
        facts = [
            Fact(tuple(draw.randint(-3, 3) for _ in range(4)), n == 0 or draw.random() < 0.6)
            for n in range(draw.randint(1, 9))
        ]
        feasible, numbers, *_ = decide(facts)
        rows, bounds = [[-c for c in fact.form] for fact in facts], [-fact.strict for fact in facts]
        assert feasible == (linprog([0] * 4, rows, bounds, bounds=(None, None)).status == 0)
        if feasible:
            assert all(dot(fact.form, numbers) >= fact.strict for fact in facts)
        else:
            assert min(numbers) >= 0 < dot(numbers, [fact.strict for fact in facts])
            assert not any(
                dot(numbers, column) for column in zip(*(f.form for f in facts), strict=True)
            )
        outcomes.add(feasible)
    assert outcomes == {True, False}
