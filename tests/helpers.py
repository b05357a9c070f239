"""Models to test with, and the command line as a function."""

import copy
import json
import os
import re
import shutil
import subprocess
import sys
import time
import tomllib
from itertools import islice
from pathlib import Path

import pytest

from gadget_design import export, make_gadget
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.model.parsing.kinds import parse_model

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "gadget_design"]
PAPER_TEXT = (ROOT / "models/paper.toml").read_text()
PAPER = tomllib.loads(PAPER_TEXT)
PLANE_TEXT = (ROOT / "models/forced-plane.toml").read_text()
PLANE = tomllib.loads(PLANE_TEXT)
TWO = tomllib.loads((ROOT / "models/two-clusters.toml").read_text())
TWO_TUPLE = (1, -1, -1, 0, 1, 1, -1, 2)
PAPER_TUPLE = (9, 6, 5, 13, 0, 8)

# Four unknowns, so that every point of a box can be tried.
SMALL = tomllib.loads("""
format = 1
name = "small"
gadget = { points = ["x", "y"], clusters = ["K"], start = { x = "K[-1]", y = "K[-1]" } }
leaf = { points = ["z"], clusters = ["K"], start = { z = "K" } }
top = { start = { y = "K" } }
domain = { scale = 3, min = -3, max = 3 }
[schedule]
entry = "main"
[schedule.procedures]
main = ["A[-1]"]
A = ["B[-1]", "x -> K", "C[-1]"]
B = ["B[-1]", "y -> K", "C[-1]"]
C = ["A[-1]", "y -> K[-1]", "D[-1]"]
D = ["x -> K[-1]"]
""")
# As small, and it works at scales of both signs.
TINY = SMALL | {
    "gadget": SMALL["gadget"] | {"start": {"x": "K", "y": "K"}},
    "top": {"start": {}},
    "schedule": {"entry": "main", "procedures": {"main": ["y -> K[-1]", "main[-1]"]}},
}


# One move: the top puts its y back.
HOMING = SMALL | {
    "gadget": SMALL["gadget"] | {"start": {"x": "K", "y": "K[-1]"}},
    "format": 2,
    "forced": True,
    "schedule": {"entry": "main", "procedures": {"main": ["y -> K[-1]"]}},
}


def nodes(tree):
    yield tree
    for case in ("positive", "negative"):
        if case in tree:
            yield from nodes(tree[case])


def model_of(tables):
    return parse_model(copy.deepcopy(tables), "test")


NASTY = "</script><img src=x onerror=alert(1)> [red]$x^_%#& \\input{/nowhere} \x1b[2J =1+1 é 数"


def nasty_gadget():
    """The paper's gadget, with names and text that mean something in other languages."""
    text = PAPER_TEXT.replace("C1", "_é'").replace("wake", "end_α").replace("end_α =", '"end_α" =')
    text = text.replace('"q', '"数').replace(" q =", ' "数" =')
    tables = tomllib.loads(text) | {"name": NASTY, "description": NASTY}
    return make_gadget(PAPER_TUPLE, model_of(tables))


def needs(*programs):
    """Skip a test where a system program is missing; but never in CI, which installs them."""
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing) and not os.environ.get("CI"), reason=f"needs {missing}")


unix_only = pytest.mark.skipif(os.name == "nt", reason="needs signals as on Unix")


def with_schedule(procedures, tables=PAPER, **more):
    schedule = {"entry": next(iter(procedures)), "procedures": procedures}
    return tables | {"schedule": schedule | more}


def random_tables(draw):
    """A model with every feature of the format. Most of them have an impossible move."""
    names = ["P", "Q", "R"][: draw.randint(1, 3)]

    def step(index):
        kind = draw.random()
        if kind < 0.5:
            return [f"{draw.choice(names)}[{draw.choice([-1, -1, -1, -2])}]"]
        if kind < 0.55 and names[index + 1 :]:
            return [draw.choice(names[index + 1 :])]
        point = draw.choice(["p", "q", "p", "q", "p[-1]", "a"])
        there = f"{point} -> {draw.choice(['B', 'B', 'B[-1]', 'A[-1]', 'B[+1]', 'B[-2]'])}"
        back = f"{point} -> A{point[1:]}"
        return draw.choice(
            [[there], [back], [there, back], [there, f"{draw.choice(names)}[-1]", back]]
        )

    def body(index):
        return [each for _ in range(draw.randint(1, 3)) for each in step(index)]

    procedures = {name: body(index) for index, name in enumerate(names)}
    procedures = {"main": [draw.choice(["P", "P[-1]", "P[-1]"])]} | procedures
    base = {str(draw.randint(1, 3)): {name: draw.choice([[], [], body(3)])} for name in names}
    tables = {
        "format": 1,
        "name": "random",
        "gadget": {
            "points": ["a", "b", "p", "q"],
            "clusters": ["A", "B"],
            "start": {"a": "A", "b": "B", "p": "A", "q": draw.choice(["A", "A", "B[-1]"])},
        },
        "leaf": {"points": ["f", "g"], "clusters": ["A", "B"], "start": {"f": "A", "g": "B"}},
        "top": {"start": draw.choice([{}, {}, {"q": "B"}, {"q[-1]": "B"}])},
    }
    return with_schedule(procedures, tables, base=base if draw.random() < 0.6 else {})


def lines(output):
    return [json.loads(line) for line in output.splitlines()]


def files(folder):
    return {
        path.name: path.read_bytes() for path in Path(folder).iterdir() if path.suffix != ".tmp"
    }


def wait_for_generation(folder, generation):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        for path in Path(folder).glob("*.checkpoint"):
            if (saved := json.loads(path.read_text()))["generation"] >= generation:
                return saved
        time.sleep(0.02)
    raise TimeoutError


def resumed(path, search, seed, batch):
    state = Checkpoint(search, ".", seed, batch)
    state.path = path
    state.resume()
    return state


def lengths(model, last):
    """By m."""
    return {m: row[model.entry] for m, row in enumerate(islice(model.schedule.counts(), last), 1)}


def in_a_process(line, **environment):
    done = subprocess.run(
        [*COMMAND, *line.split()], capture_output=True, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


_REFUTED = re.compile(
    r'expected to have type "[^"]* = true"|cannot unify .*|not a valid ring equation'
)


def accepted(text, doubted=None):
    """False only if Coq refutes the ``doubted`` claim. Any other error fails the test."""
    Path("checked.v").write_text(text)
    done = subprocess.run(["coqc", "checked.v"], capture_output=True, text=True)
    if done.returncode == 0:
        assert done.stdout.strip() == "Closed under the global context"
        return True
    # What comes before lists the hypotheses, which name true claims as well.
    refutation = " ".join(_REFUTED.findall(" ".join(done.stderr.split())))
    assert doubted and doubted in refutation, done.stderr
    return False


def proof(source):
    return export(source, "coq", "proof.v").read_text()
