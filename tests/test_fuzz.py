"""Whatever a file or an argument holds, the outcome is a result or an ``InputError``."""

import copy
import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import PAPER_TEXT, ROOT, resumed
from hypothesis import given
from hypothesis import strategies as st

from gadget_design import InputError, check_certificate, inequalities, make_gadget, run, verify
from gadget_design.exploring.by_reach.search import ByReach
from gadget_design.exploring.by_reach.space import Space
from gadget_design.lab.smooth import read_sigmas
from gadget_design.model.model_file import load_model
from gadget_design.solving.scales import read_scales

SAVED = ROOT / "tests/formats/1"


ODD = [
    None,
    True,
    -1,
    0,
    10**70,
    1.5,
    float("nan"),
    "",
    "p",
    "1/0",
    "\ud800",
    "a_²",
    "p[-1]",
    "q -> C1[+1]",
    "day[-2]",
    [],
    [[]],
    {},
    {"1": {}},
    ["day"],
]


SCRAPS = [
    *"[]{}\"',;.=#\t\n -/0179e",
    "[-1]",
    "[+1]",
    "[0]",
    "->",
    "é",
    "\0",
    "nan",
    "1e400",
    "p",
    "C0",
    "day",
    "²",
]


def outcomes(read, inputs):
    accepted = 0
    for each in inputs:
        with suppress(InputError):
            read(each)
            accepted += 1
    return accepted


def scrambled(text, name, count):
    draw = random.Random(0)
    for _ in range(count):
        changed = text
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(changed) + 1)
            changed = (
                changed[:at]
                + draw.choice(["", *SCRAPS])
                + changed[at + draw.choice([0, 1, 1, 5]) :]
            )
        Path(name).write_text(changed)
        yield name


def restructured(path, count):
    draw, original = random.Random(0), json.loads(path.read_text())
    for _ in range(count):
        node = document = copy.deepcopy(original)
        while True:
            key = draw.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (isinstance(node[key], dict | list) and node[key] and draw.random() < 0.85):
                break
            node = node[key]
        if draw.random() < 0.2:
            del node[key]
        else:
            node[key] = draw.choice(ODD)
        Path("fuzzed").write_text(json.dumps(document))
        yield Path("fuzzed")


@pytest.mark.parametrize(
    ("name", "read"),
    [("model.toml", inequalities), ("run.jsonl", verify), ("simulate.jsonl", verify)],
)
def test_finite_models_and_traces(name, read):
    text = (SAVED.parent / "4" / name).read_text()
    assert 0 < outcomes(read, scrambled(text, name, 400)) < 400


def test_models():
    assert 0 < outcomes(inequalities, scrambled(PAPER_TEXT, "m.toml", 800)) < 800


@pytest.mark.parametrize(
    "text", ["x,y,cluster\n1.5,2,a\n-3,4,b\n5,6,a\n", "1,5;2\n3;4\n5;6e1\n", "1/3\n2\n3\n"]
)
def test_point_files(text):
    assert 0 < outcomes(lambda path: run(path, 2), scrambled(text, "p.csv", 500)) < 500


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("solution.json", verify),
        ("../4/solution.json", verify),
        ("../4/optimal.json", check_certificate),
        ("certificate.json", check_certificate),
        (
            "p2-c1-r1-1-d1-b2-s0.checkpoint",
            lambda path: resumed(path, ByReach(Space(2, up=1), None), 0, 2),
        ),
    ],
)
def test_json_files(name, read):
    assert 0 < outcomes(read, restructured(SAVED / name, 300)) < 300


@given(st.lists(st.sampled_from([*SCRAPS, "..", "−", "(", "5"]), max_size=12).map("".join))
def test_typed_numbers(text):
    model = load_model()
    with suppress(InputError):
        assert len(make_gadget(text, model).values) == 6
    with suppress(InputError):
        assert 0 not in read_scales(model, text)
    with suppress(InputError):
        assert min(read_sigmas(text)) > 0
