"""Every public function gives the same for numpy's, pandas' and sympy's values as for Python's."""

import dataclasses
import inspect
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy
from helpers import PAPER, PAPER_TUPLE, ROOT

import gadget_design as gd
from gadget_design.model.plain import plain

POINTS = [[0, 3 * 10**9], [1, -3 * 10**9], [9, 3 * 10**9], [4 * 10**9, 8]]
NINE_HALVES = (15, 10, 8, 20, 0, 12)
CALLS = {
    "bracket_scale": {"between": "4..5", "precision": Fraction(1, 2), "bounds": (0, 9)},
    "check_certificate": {"certificate": str(ROOT / "tests/formats/1/certificate.json")},
    "compare": {"solution": PAPER_TUPLE, "gadgets": 3, "seed": 3, "max_steps": 50, "iter_max": 5},
    "explore": {"points": 2, "window": 4, "growth": 9, "candidates": 1, "batch": 1, "seed": 1},
    "export": {"solution": PAPER_TUPLE, "to": "csv", "output": "out.csv", "gadgets": 40},
    "figure": {"kind": "storyboard", "output": "out.svg", "gadgets": 3, "moves": (1, 2)},
    "gallery": {},
    "inequalities": {"model": "paper"},
    "instance": {"solution": PAPER_TUPLE, "gadgets": 40},
    "load_model": {"name_or_path": "paper"},
    "load_solution": {"name_or_path": "paper"},
    "make_gadget": {"values": NINE_HALVES, "scale": Fraction(9, 2)},
    "make_model": {"table": PAPER, "domain": {"scale": Fraction(9, 2), "min": 0, "max": 9}},
    "paths": {"solution": PAPER_TUPLE, "gadgets": 2, "max_states": 99},
    "plot": {"output": "out.svg"},
    "repair": {"model": "paper", "edits": 0, "scale": Fraction(9, 2), "bounds": (0, 9), "count": 1},
    "run": {"source": POINTS, "labels": [0, 1, 1, 0], "exact": True, "rule": "random", "seed": 3},
    "save": {"result": PAPER_TUPLE, "path": "out.json"},
    "simulate": {"solution": PAPER_TUPLE, "gadgets": 4, "max_moves": 99, "forced": False},
    "smallest": {"points": 2, "steps": 3, "reach": (-1, 0), "depth": 1, "time_limit": 9},
    "smooth": {"solution": PAPER_TUPLE, "gadgets": 2, "sigmas": [Fraction(1, 99)], "trials": 2},
    "solve": {"scale": Fraction(9, 2), "bounds": (0, 100), "distinct": True, "fix": {"f": 0}},
    "worst": {"points": 4, "clusters": 2, "seed": 3, "dimension": 1, "time_limit": 9},
    "verify": {"solution": tuple(x * 10**9 for x in NINE_HALVES), "scale": Fraction(9, 2)},
}
FUNCTIONS = [name for name in gd.__all__ if inspect.isfunction(getattr(gd, name))]


def in_numpy(value):
    if isinstance(value, Fraction):
        return Fraction(np.int64(value.numerator), np.int64(value.denominator))
    if isinstance(value, dict):
        return {key: in_numpy(each) for key, each in value.items()}
    return np.array(value) if isinstance(value, list | tuple) else np.array(value)[()]


def in_fractions(value):
    if isinstance(value, list | tuple):
        return list(map(in_fractions, value))
    return Fraction(np.int64(value)) if type(value) is int else in_numpy(value)


def in_pandas(value):
    if isinstance(value, dict):
        return pd.Series(value, dtype=None if "f" in value else object)
    if isinstance(value, list | tuple):
        table = pd.DataFrame(value) if isinstance(value[0], list) else pd.Series(value)
        return table if table.ndim == 2 else table[::-1]
    return in_numpy(value)


def in_sympy(value):
    if isinstance(value, dict):
        return {key: in_sympy(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(in_sympy, value))
    return value if isinstance(value, str) else sympy.sympify(value)


def spelt_out(value):
    """All that a result holds, with the type of each number."""
    if dataclasses.is_dataclass(value):
        return [spelt_out(getattr(value, each.name)) for each in dataclasses.fields(value)]
    if isinstance(value, dict):
        return spelt_out(list(value.items()))
    if isinstance(value, list | tuple):
        return list(map(spelt_out, value))
    if isinstance(value, Fraction):
        return spelt_out(value.as_integer_ratio())
    return type(value), repr(value)


def outcome(name, convert):
    keywords = {key: convert(value) for key, value in CALLS[name].items()}
    if name == "figure":
        arguments = [keywords.pop("kind"), convert(PAPER_TUPLE)]
    else:
        arguments = [gd.compare("paper", convert(2))] if name == "plot" else []
    result = getattr(gd, name)(*arguments, **keywords)
    return spelt_out(result), [path.read_bytes() for path in Path().glob("out.*")]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_result_is_that_for_python_s_own_values(name, small_gallery, fresh_caches, still_clock):
    # The foreign ones come first, so that they cannot hide behind a cache.
    foreign = [outcome(name, each) for each in (in_numpy, in_fractions, in_pandas, in_sympy)]
    assert foreign == [outcome(name, lambda value: value)] * 4


def test_large_values_do_not_wrap_round_nor_spoil_the_cache(fresh_caches):
    forced = gd.load_solution("forced-plane")
    large = np.array(forced.values) * 10**4
    assert gd.verify([Fraction(x) for x in large], forced.model, forced.scale).valid
    assert gd.verify([int(x) for x in large], forced.model, forced.scale).valid
    replaced = dataclasses.replace(forced, values=large * 3, scale=in_numpy(forced.scale))
    assert gd.verify(replaced).valid
    domain = dataclasses.replace(forced.domain, max=np.int64(10**10))
    assert spelt_out(domain.max) == spelt_out(10**10)


def test_labels_decide():
    named = pd.Series(dict(zip("bapqft", (6, 9, 5, 13, 0, 8), strict=True)))
    assert gd.make_gadget(named).values == gd.verify(named).gadget.values == PAPER_TUPLE
    assert gd.solve(near=named, bounds=pd.Series({"max": 99, "min": 0})).objective == 375
    assert gd.solve(scale=pd.Series({"low": 4, "high": 5})).objective == 375
    forced = gd.load_solution("forced-plane")
    frame = pd.DataFrame(forced.coordinates).T[::-1]
    assert gd.make_gadget(frame, forced.model).values == forced.values
    with pytest.raises(gd.InputError, match="'a' appears twice"):
        gd.make_gadget(pd.Series(PAPER_TUPLE, [*"abpqfa"]))


def test_labels_of_points_follow_the_frame_s_index():
    frame = pd.DataFrame({"x": [0.5, 1.5, 8.5, 9.5]}, [*"pqrs"])
    labels = pd.Series({"r": 1, "p": 0, "s": 1, "q": 0})
    assert gd.run(frame, labels=labels).moves == 0
    with pytest.raises(gd.InputError, match="does not name each row"):
        gd.run(frame, labels=labels.reset_index(drop=True))


def test_a_rule_may_answer_in_numpy_s_integers():
    def first(moves):
        return moves[0]._replace(point=np.int64(moves[0].point))

    assert gd.run("paper", gadgets=18, rule=first, max_steps=99, trace="t.jsonl").moves == 99


def test_a_narrow_float_is_what_it_prints_as():
    assert plain([np.float32(4.1), np.array([4.1], np.float32), sympy.Float("4.1")]) == [
        4.1,
        [4.1],
        4.1,
    ]


def test_a_list_that_holds_itself():
    endless = []
    endless.append(endless)
    with pytest.raises(gd.InputError, match="holds itself"):
        gd.verify(endless)
