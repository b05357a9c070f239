"""Verdicts on gadgets near the edge of being forced, against trying every point and cluster."""

import random
from fractions import Fraction
from functools import cache

from helpers import model_of
from oracles import unrolling
from random_models import at

from gadget_design import load_solution, make_gadget, verify

TURN = [["3/5", "-4/5"], ["4/5", "3/5"]]
MIRROR = [[1, 0], [0, -1]]
MATRICES = {
    1: [None],
    2: [None, MIRROR, [[1, -1], [1, 1]], TURN],
    3: [
        None,
        [[0, 1, 0], [0, 0, 1], [-1, 0, 0]],
        [["1/3", "2/3", "2/3"], ["2/3", "1/3", "-2/3"], ["2/3", "-2/3", "1/3"]],
    ],
}
# Forced runs in which each level's p sets off the next: method, scale, matrix, values.
DOMINOES = [
    ("hartigan", "5/6", TURN, (5, 2, 6, -1, 2, 9, 5, 5, 6, 8, 1, 3, 5, 0, 0, 0)),
    ("hartigan", "1/2", MIRROR, (8, -1, 13, 3, 10, 8, 8, -1, 14, 1, 1, 2, 11, -2, 0, 0)),
    ("hartigan", "3", MIRROR, (4, 0, 3, 0, 0, 8, 7, 4, 6, 8, 1, -1, 3, 0, 0, 0)),
    ("lloyd", "5/4", TURN, (0, 6, 3, 5, -6, 11, -2, 10, -4, 11, 8, 3, 4, 5, 0, 0)),
    ("lloyd", "5/6", TURN, (10, -2, 8, -9, 5, 12, 10, 4, 11, 11, 9, 10, 5, -3, 0, 0)),
    ("lloyd", "3", MIRROR, (7, 0, 5, 0, 1, 0, 7, 0, 4, 0, 1, -2, 5, 0, 0, 0)),
]
LEVELS_PAST = 8


def brute_force(gadget, m):
    return unrolling.judge(*unrolled(gadget, m), m)


def unrolled(gadget, m):
    tables, given = gadget.model.to_table(), gadget.coordinates
    return tables, unrolling.instance(tables, given, given["translation"], gadget.scale, m)


def homecoming(draw, strays):
    """The top's start displaces these points, and the run puts them back. A base case leaves out
    those that a small instance lacks."""
    home, renames = {"p": "A", "q": "B"}, draw.random() < 0.3

    def steps(present):
        found = [f"{at(name, level)} -> {at(home[name], level)}" for name, level in present]
        if found and renames:
            a, b, p, q, first, second = (at(name, present[-1][1]) for name in "abpqAB")
            found[-1] += f"; {first} = {b} {q}; {second} = {a} {p}"
        return found

    base = {
        str(-level): {"main": steps([each for each in strays if each[1] > level])}
        for _, level in strays
        if level
    }
    start = {at(name, level): at("B" if name == "p" else "A", level) for name, level in strays}
    schedule = {"entry": "main", "procedures": {"main": steps(strays)}, "base": base}
    return {"top": {"start": start}, "schedule": schedule}


def settled_model(draw, dimension, matrix):
    places = [("p", 0), ("q", 0), ("p", -1), ("q", -2), ("p", -draw.randint(3, 8))]
    tables = {
        "format": 2,
        "name": "settled",
        "dimension": dimension,
        "method": draw.choice(["hartigan", "lloyd"]),
        "gadget": {
            "points": ["a", "b", "p", "q"],
            "clusters": ["A", "B"],
            "start": {"a": "A", "b": "B", "p": "A", "q": "B"},
            "weights": {name: draw.choice([1, 1, 2, 9]) for name in "ab"},
            "own": {end: draw.choice([0, 0, 0, 1, 2]) for end in ("lowest", "top")},
        },
        "leaf": {"points": ["f"], "clusters": ["A"], "start": {"f": "A"}, "weights": {"f": 3}},
    }
    tables |= homecoming(draw, draw.sample(places, draw.choice([0, 1, 1, 1, 2])))
    return model_of(tables | ({"matrix": matrix} if matrix else {}))


def around_anchors(draw, model, scale, x, spread):
    """Puts p and q beside their anchors, and then moves the map's fixed point off the origin."""
    for name, anchor in zip("pq", "ab", strict=True):
        x.setdefault(name, [c + draw.randint(-spread, spread) for c in x[anchor]])
    values = [
        c + draw.randint(-2, 2) * ("@" in name)
        for name in model.position_names
        for c in x[name.partition("@")[0]]
    ]
    return shifted(draw, make_gadget(values + [0] * model.dimension, model, scale))


def shifted(draw, gadget):
    size = gadget.model.dimension
    shift = [draw.randint(-2, 2) * 3900 for _ in range(size)] if draw.random() < 0.3 else [0] * size
    moved = gadget.model.step(gadget.scale)(shift)
    values = [c + shift[k % size] for k, c in enumerate(gadget.values[:-size])]
    values += [round(a - b) for a, b in zip(shift, moved, strict=True)]
    return make_gadget(values, gadget.model, gadget.scale)


def nearly_settled(draw):
    dimension = draw.randint(1, 3)
    model = settled_model(draw, dimension, draw.choice(MATRICES[dimension]))
    scale = Fraction(draw.choice(["3/2", 2, -3, 5, 9, -12, "1/6", "-2/7"]))
    x = {name: [draw.randint(-60, 60) for _ in range(dimension)] for name in "abf"}
    kind = draw.random()
    if kind < 0.25:  # on the fence, so that another's move can tip it
        share = draw.uniform(0.4, 0.65)
        x["q"] = [round(b + share * (a - b)) for a, b in zip(x["a"], x["b"], strict=True)]
    elif kind < 0.45:  # the leaf lies in wait some levels up
        x["f"] = x["a"]
        for _ in range(draw.randint(2, 6)):
            x["f"] = list(map(round, model.step(scale)(x["f"])))
    elif kind < 0.7:  # centres on the fixed point
        x |= {name: [0] * dimension for name in draw.choice(["f", "bq", "fbq"])}
    return around_anchors(draw, model, scale, x, draw.choice([2, 2, 6, 15, 40]))


def spiral(draw):
    """With a scale near 1, a level passes close by others that are many turns away."""
    matrix = draw.choice([TURN, [["5/13", "-12/13"], ["12/13", "5/13"]], [[0, -1], [1, 0]]])
    scale = Fraction(draw.choice(["11/10", "6/5", "13/12", "5/4"])) ** draw.choice([1, -1])
    x = {name: [draw.randint(-600, 600) for _ in range(2)] for name in "abf"}
    model = settled_model(draw, 2, matrix)
    return around_anchors(draw, model, scale, x, draw.choice([10, 30, 60]))


def dominoes(draw):
    method, scale, matrix, values = draw.choice(DOMINOES)
    first = "p -> A[-1]" + draw.choice(["", "; A = a[-1] p[-1] p; A[-1] = a"])
    procedures = {"main": [first, "fall[-1]"], "fall": ["p -> A[-1]", "fall[-1]"]}
    base = draw.choice([{}, {}, {}, {str(draw.randint(1, 9)): {"fall": []}}])
    if draw.random() < 0.3:  # the same run, two levels at a time
        procedures["fall"] = ["p -> A[-1]", "p[-1] -> A[-2]", "fall[-2]"]
        base = {"1": {"fall": ["p -> A[-1]"]}}
    level = {"points": ["a", "p"], "clusters": ["A"], "start": {"a": "A", "p": "A"}}
    tables = {
        "format": 2,
        "name": "dominoes",
        "dimension": 2,
        "method": method,
        "matrix": matrix,
        "gadget": level | {"weights": {"a": 3}, "own": {"lowest": 1, "top": 1}},
        "leaf": {"points": ["f"], "clusters": ["A"], "start": {"f": "A"}},
        "schedule": {"entry": "main", "procedures": procedures, "base": base},
    }
    return nudged(draw, make_gadget(values, model_of(tables), scale), 4, [1, 2, 6])


def nudged(draw, gadget, times, steps):
    values = [times * c for c in gadget.values]
    for _ in range(draw.randint(1, 2)):
        values[draw.randrange(len(values))] += draw.choice([-1, 1]) * draw.choice(steps)
    return make_gadget(values, gadget.model, gadget.scale)


def nudged_record(draw):
    record = cache(load_solution)(draw.choice(["forced-plane", "forced-plane-43", "lloyd-space"]))
    return nudged(draw, record, 10, [1, 10, 300, 10_000])


def check(gadget, tallest=None):
    """Up to the first fault; or, if there is none, well past the rivals that were listed."""
    verdict, least = verify(gadget), gadget.model.least_gadgets
    rival, distance = verdict.rival, verdict.forcing.distance or 0
    first = verdict.first_failing_gadgets or (rival and rival.first_gadgets)
    last = first - 1 if first else tallest or least + distance + LEVELS_PAST
    for m in range(least, last + 1):
        if m < least + 4 or m >= last - bool(first):
            found = brute_force(gadget, m)
            assert found == [] if verdict.valid else found is not None, m
    if not first:
        return "forced" if verdict.forced else "open"
    rivals = brute_force(gadget, first)
    if not verdict.valid:
        assert rivals is None
        return "invalid"
    named = tuple(ref.up(rival.unit) for ref in (rival.point, rival.joins))
    assert ((named[0].name.partition("@")[0], named[0].level), named[1]) in [r.move for r in rivals]
    assert not verdict.forced
    if min(each.apart for each in rivals) >= 3:
        return "far rival"
    return "last state" if all(each.last and each.made for each in rivals) else "near rival"


def compare(seed):
    draw = random.Random(seed)
    if seed % 50 == 49:
        return check(nudged_record(draw), 7)
    return check((nearly_settled, spiral, nearly_settled, dominoes)[seed % 4](draw))
