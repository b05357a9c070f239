"""Certificates, true and forged, against trying every tuple of a small box."""

import copy
import json
import random
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

from helpers import HOMING, SMALL, TINY, model_of, nodes, with_schedule
from oracles import definition, unrolling

from gadget_design import InputError, check_certificate, solve
from gadget_design.check.certificates import parse_certificate

RADIUS = 3
MODELS = [
    model_of(tables).to_table()
    for tables in (
        TINY,
        SMALL,
        HOMING,
        HOMING | {"forced": False},
        with_schedule({"main": ["main[-1]", "y -> K[-1]"]}, TINY),
        with_schedule({"main": ["y -> K[-1]", "main[-1]", "y -> K"]}, TINY),
    )
]
SCALES = ["3", "-3", "7/2", "-1/2"]
CHOICES = {
    "min": [-3, -3, -2, 0, 1],
    "max": [3, 3, 1, 2],
    "distinct": [False, False, True],
    "fix": [{}, {}, {}, {"z": 0}, {"translation": 1}],
    "order": [[], [], [], ["y", "x"], ["x", "z", "y"]],
    "margin": ["0", "0", "1/20"],
    "objective": ["squares", "max"],
}


@cache
def works(model, scale, margin, point):
    tables, scale = MODELS[model], Fraction(scale)
    if margin != "0" and not works(model, str(scale), "0", point):
        return False
    if not definition.works(tables, point, scale, 7, Fraction(margin)):
        return False
    given = {name: [x] for name, x in zip("xyz", point, strict=False)}
    return not tables.get("forced") or all(
        unrolling.judge(tables, unrolling.instance(tables, given, point[3:], scale, m), m) == []
        for m in (2, 3, 4, 5, 10)
    )


def gadgets(model, scale, domain):
    """Each with its objective."""
    for point in product(range(domain["min"], domain["max"] + 1), repeat=4):
        value = dict(zip(["x", "y", "z", "translation"], point, strict=True))
        if (
            all(value[name] == fixed for name, fixed in domain.get("fix", {}).items())
            and all(value[a] < value[b] for a, b in pairwise(domain.get("order", ())))
            and works(model, scale, domain.get("margin", "0"), point)
        ):
            x = definition.positions(MODELS[model], point, Fraction(scale), 8)
            if not domain.get("distinct") or len(set(x.values())) == len(x):
                squares = domain.get("objective", "squares") == "squares"
                yield point, sum(v * v for v in point) if squares else max(map(abs, point))


def claim_holds(document):
    """As docs/formats.md words it."""
    model, best = MODELS.index(document["model"]), document.get("best")
    found = {
        each["scale"]: dict(gadgets(model, each["scale"], document["domain"]))
        for each in document["trees"]
    }
    if not best:
        return not any(found.values())
    objective = found.get(best["scale"], {}).get(tuple(best["values"]))
    ranks = {scale: (abs(Fraction(scale)), Fraction(scale) < 0) for scale in found}
    return objective is not None and all(
        other >= objective
        and not (document["smallest_scale"] and ranks[scale] < ranks[best["scale"]])
        for scale in found
        for other in found[scale].values()
    )


@cache
def certified(seed):
    draw = random.Random(seed)
    options = {key: draw.choice(values) for key, values in CHOICES.items()}
    result = solve(
        model_of(draw.choice(MODELS)),
        draw.sample(SCALES, draw.choice([1, 2])),
        (options.pop("min"), options.pop("max")),
        smallest_scale=draw.random() < 0.4,
        certify=True,
        **options,
    )
    return result.certificate and json.loads(json.dumps(result.certificate.to_table()))


def is_accepted(document):
    try:
        return check_certificate(parse_certificate(document, "forged")) is None
    except InputError:
        return False


def compare_optimum(seed):
    if not (document := certified(seed)):
        return "undecided"
    assert is_accepted(document)
    assert claim_holds(document)
    return "optimal" if "best" in document else "empty"


def change_the_claim(draw, document):
    kind, tree = draw.randrange(6), draw.choice(document["trees"])
    if kind < 2:
        key = draw.choice(list(CHOICES))
        document["domain"][key] = draw.choice(CHOICES[key])
    elif kind == 2:
        document["model"] = draw.choice(MODELS)
    elif kind == 3:
        tree["scale"] = draw.choice(SCALES)
    elif found := list(gadgets(MODELS.index(document["model"]), tree["scale"], document["domain"])):
        near = sorted(found, key=lambda pair: pair[1])[:8]
        document["best"] = {"scale": tree["scale"], "values": list(draw.choice(near)[0])}
        document["smallest_scale"] = draw.random() < 0.5
        if draw.random() < 0.2:
            del document["best"]


def change_the_tree(draw, document):
    tree = draw.choice(document["trees"])
    node, other = (draw.choice(list(nodes(tree["tree"]))) for _ in range(2))
    if draw.random() < 0.3:
        other = copy.deepcopy(other)
        node.clear()
        node.update(other)
    elif "weights" in node:
        node["weights"][str(draw.randrange(14))] = str(draw.choice([0, 1, 1000]))
    elif "slope" in node:
        node["slope"] = str(Fraction(node["slope"]) * draw.choice([-1, 0, 2, Fraction(21, 20)]))
    elif "at" in node:
        node["at"] += draw.choice([-1, 1])
    tree["any_size"] ^= draw.random() < 0.1


def compare_forgery(seed):
    if not (document := copy.deepcopy(certified(seed // 20))):
        return "undecided"
    draw = random.Random(seed)
    for change, counts in ((change_the_claim, [0, 1, 1, 2]), (change_the_tree, [0, 0, 1])):
        for _ in range(draw.choice(counts)):
            change(draw, document)
    accepted, true = is_accepted(document), claim_holds(document)
    assert true or not accepted
    return f"{'accepted' if accepted else 'rejected'}, {'true' if true else 'false'}"
