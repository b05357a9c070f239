"""Whether points coincide, against the points of every instance up to a tall one."""

import random
from fractions import Fraction
from itertools import combinations

from helpers import SMALL, model_of, with_schedule
from oracles import unrolling

from agreement.forced import MATRICES, unrolled
from gadget_design import make_gadget, verify

MOST_APART = 6


def random_gadget(draw):
    dimension = draw.randint(1, 3)
    own = {end: draw.choice([0, 0, 1, 2]) for end in ("lowest", "top")}
    tables = with_schedule({"main": []}, SMALL) | {"format": 2, "dimension": dimension}
    tables["gadget"] = SMALL["gadget"] | {"own": own}
    if matrix := draw.choice(MATRICES[dimension]):
        tables["matrix"] = matrix
    model = model_of(tables)
    scale = Fraction(draw.choice([2, -2, 3, "1/2", "-3/2", *[1, -1] * (dimension == 1)]))
    unit, width = (1, 6) if abs(scale) == 1 else (30**MOST_APART, 40)
    x = {
        name: [unit * draw.randint(-width, width) for _ in range(dimension)]
        for name in model.unknowns
    }
    if draw.random() < 0.3:
        x["translation"] = [0] * dimension
        x[draw.choice(model.position_names)] = [0] * dimension  # on the fixed point
    if draw.random() < 0.7:  # one position is the image of another, or misses it by a hair
        first, second = draw.sample(model.position_names, 2)
        image = x[first]
        for _ in range(draw.randint(0, 1 if unit == 1 else MOST_APART)):
            image = model.step(scale, tuple(x["translation"]))(image)
        x[second] = [int(image[0]) + (draw.random() < 0.2), *map(int, image[1:])]
    return make_gadget([c for name in model.unknowns for c in x[name]], model, scale)


def compare(seed):
    gadget = random_gadget(random.Random(seed))
    least, meetings = gadget.model.least_gadgets, set()
    for m in range(least, least + (32 if abs(gadget.scale) == 1 else 2 * MOST_APART)):
        tables, x = unrolled(gadget, m)
        meetings |= {
            frozenset((unrolling.position_name(tables, point, m), point[1]) for point in pair)
            for pair in combinations(x, 2)
            if x[pair[0]] == x[pair[1]]
        }
    verdict = verify(gadget)
    assert verdict.distinct == (not meetings)
    assert verdict.distinct or frozenset(verdict.coincidence) in meetings
    return "distinct" if verdict.distinct else "coincide"
