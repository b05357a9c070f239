import json
import tomllib
from pathlib import Path

import pytest
from helpers import PLANE_TEXT, model_of

from gadget_design import (
    InputError,
    inequalities,
    load_model,
    load_solution,
    make_gadget,
    simulate,
    verify,
)
from gadget_design.model import limits
from gadget_design.model.toml_text import model_to_toml


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0, -1]]", "[1, -1]]", "matrix: it is no similarity"),
        ("[0, -1]]", "[0, 2]]", "matrix: it is no similarity"),
        ("[[1, 0], [0, -1]]", "[[0, 0], [0, 0]]", "matrix: it is no similarity"),
        ("[0, -1]]", "[0, -1, 0]]", "matrix, row 2: the dimension is 2, and this has 3"),
        ("dimension = 2", "dimension = 3", "matrix: the dimension is 3, and this has 2 rows"),
        ("dimension = 2", "dimension = 1", "matrix: on the line"),
        ("dimension = 2", "dimension = 9", "dimension: expected 1 to 8"),
        ("A = 33", "A = 0", "gadget.weights.A: expected 1 to"),
        ("A = 33", "A = 1.5", "gadget.weights.A: expected a whole number"),
        ("A = 33", "A = 20000", "a level may weigh 20,000"),
        ("A = 33", "Z = 33", "gadget.weights: unknown key 'Z'"),
        ("A = 33", "p0 = 2", "moves a weighted point"),
        ("top = 1", "top = 9", "gadget.own.top: expected 0 to 8"),
        ("[43, 100]", "[43]", "guess.C: the dimension is 2, and this has 1"),
        ("forced = true", 'method = "lloyd"\nforced = false', "only forced runs"),
        ("forced = true", 'method = "loyd"', "did you mean 'lloyd'"),
        ("format = 2", "format = 1", "need format = 2"),
        ('p2 = "B[-1]", p3', "p3", r"up, step 4: \+p2 needs a second cluster"),
        ("+p4", "-p4", "already there"),
        ('scale = "15/2"', 'order = ["A", "B"]', "on the line only"),
        ("dimension = 2", "dimension\xa0= 2", "line 4.*no-break space"),
    ],
)
def test_a_wrong_model_names_the_place_and_the_cause(old, new, message):
    assert old in PLANE_TEXT
    Path("wrong.toml").write_text(PLANE_TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"^wrong.toml: .*{message}"):
        inequalities("wrong.toml")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"translation": 0}, "translation: the dimension is 2"),
        ({"scale": "-1"}, "grow or shrink"),
        ({"positions": {}}, "'A' is missing"),
    ],
)
def test_a_wrong_solution(change, message):
    Path("s.json").write_text(json.dumps(load_solution("forced-plane").to_table() | change))
    with pytest.raises(InputError, match=message):
        verify("s.json")


def test_the_short_schedule_means_the_long_one():
    model = load_model("forced-plane")
    assert list(map(str, model.procedures["down"])) == [
        "p0 -> B[-1]",
        "p2 -> C",
        "up[-1]",
        "p3 -> A[-1]",
        "p1 -> A[-1]",
        "down[-1]",
        "p4 -> A",
    ]
    assert model_of(tomllib.loads(model_to_toml(model))) == model


def test_the_limits_themselves_work():
    d, heavy = limits.DIMENSION, limits.WEIGHT - 1
    own = dict.fromkeys(("lowest", "top"), limits.OWN_LEVELS)
    tables = {
        "format": 2,
        "name": "large",
        "dimension": d,
        "gadget": {
            "points": [*"ap"],
            "clusters": ["A"],
            "start": {"a": "A", "p": "A[-1]"},
            "weights": {"a": heavy},
            "own": own,
        },
        "leaf": {"points": ["f"], "clusters": ["A"], "start": {"f": "A"}},
        "schedule": {"entry": "main", "procedures": {"main": ["p -> A"]}},
    }
    model = model_of(tables)
    values = [{"a": 10, "p": 9}.get(name[0], 0) for name in model.unknowns for _ in range(d)]
    verdict = verify(make_gadget(values, model, 3))
    assert (verdict.valid, verdict.rival.first_gadgets) == (True, 17)
    assert simulate(verdict.gadget, 17).points == 16 * limits.WEIGHT + 1
