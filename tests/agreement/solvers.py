"""The back ends and the listing, against trying everything; and the listing against a solver."""

import random
from fractions import Fraction
from itertools import islice, product

import numpy as np
from helpers import PAPER, TWO, model_of

from agreement import certificates, finite
from gadget_design import make_model
from gadget_design.solving.api import read_domain
from gadget_design.solving.milp import load_backend
from gadget_design.solving.milp.optimum import Search
from gadget_design.solving.milp.program import Program, Status
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.listing import Listing
from gadget_design.stopping import stoppable

SECONDS = 2


def compare_backend(solver, seed):
    """A few values in windows anywhere in the solver's range, with rows that nearly hit a point."""
    draw, backend = random.Random(seed), load_backend(solver)
    program, size = Program(), draw.choice([3, 4])
    far = draw.choice([0, 10, 100, backend.largest_value - 8])
    lows = [draw.randint(-far - 4, far) for _ in range(size)]
    for number, low in enumerate(lows):
        program.variable(f"x{number}", low, low + 7)
    most = max(1, draw.choice([9, 999, 10**9]) % (backend.largest_row // (size * (far + 8))))

    def row():
        terms = {k: draw.randint(-most, most) for k in range(size)}
        at_a_point = sum(c * (lows[k] + draw.randint(0, 7)) for k, c in terms.items())
        return terms, at_a_point + draw.randint(0, 1)

    choices = [[[row(), row()], [row(), row()]] for _ in range(draw.randint(1, 5))]
    for number, cases in enumerate(choices):
        program.require_any(f"or{number}", cases)
    points = np.array(list(product(*(range(low, low + 8) for low in lows))))
    if draw.random() < 0.5:
        largest = program.variable("largest", 0, far + 8)
        program.objective = {largest: 1}
        for k, sign in product(range(size), (1, -1)):
            program.require({largest: 1, k: sign}, 0)
        values = abs(points).max(axis=1)
    else:
        program.objective = {k: draw.randint(-9, 9) for k in range(size)}
        values = points @ list(program.objective.values())

    def meeting(rows):
        return np.all([points @ list(terms.values()) >= bound for terms, bound in rows], axis=0)

    allowed = np.all([meeting(one) | meeting(other) for one, other in choices], axis=0)
    value_of = dict(zip(map(tuple, points[allowed].tolist()), values[allowed], strict=True))
    status, point = backend.run(program)
    assert status is (Status.OPTIMAL if value_of else Status.INFEASIBLE)
    assert not value_of or value_of.get(point[:size]) == min(value_of.values())
    return status.name.lower()


def compare_listing(seed):
    return (_with_a_solver if seed % 2 else _with_every_tuple)(random.Random(seed))


def _with_every_tuple(draw):
    number, scale = draw.randrange(len(certificates.MODELS)), draw.choice(certificates.SCALES)
    options = {key: draw.choice(values) for key, values in certificates.CHOICES.items()}
    model = model_of(certificates.MODELS[number])
    problem = Problem(model, Fraction(scale), read_domain(model, None, **options))
    gadgets = certificates.gadgets(number, scale, options)
    expected = [p for p, _ in sorted(gadgets, key=lambda pair: (pair[1], [-v for v in pair[0]]))]
    assert list(Listing(problem)) == expected
    return "all tuples" if expected else "empty"


def _with_a_solver(draw):
    """Larger values, more of them, and thinner cones."""
    kind = draw.choice(["finite"] * 4 + ["paper"] * 3 + ["two clusters"])
    if kind == "finite":
        guide = [Fraction(draw.randint(0, 300)) for _ in range(draw.randint(4, 6))]
        start, moves = finite.random_run(draw, guide, draw.randint(2, 3))
        if not finite.is_possible(start, moves):
            return "impossible"
        model, scale = finite.model_of(start, moves, forced=draw.random() < 0.2), None
    elif kind == "paper":
        model, scale = make_model(PAPER), Fraction(draw.randint(39, 70), draw.choice([10, -10]))
    else:
        model, scale = make_model(TWO), Fraction(draw.choice([3, 4, 5]))
    domain = read_domain(
        model,
        draw.choice([(0, 300), (-300, 300), (-40, 90)]),
        distinct=draw.random() < 0.3,
        objective=draw.choice(["squares", "squares", "max"]),
        require=draw.choice([[], [], ["{} + 2*{} = 7".format(*model.variables)]]),
    )
    search = Search(Problem(model, scale, domain), load_backend("cpsat"))
    expected = []
    with stoppable(SECONDS) as stop:
        while len(expected) < 3 and (point := search.best()):
            expected.append(point)
            search.take()
    if stop:
        return "too hard for the solver"
    listing = Listing(Problem(model, scale, domain))
    with stoppable(SECONDS) as stop:
        assert list(islice(listing, 3)) == expected
    if stop:
        return f"too hard for the listing: {kind}"
    return kind if expected else "empty"
