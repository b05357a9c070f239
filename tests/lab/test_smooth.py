import csv
import math
from pathlib import Path

import pytest
from helpers import model_of, with_schedule
from scipy import stats

from gadget_design import (
    make_gadget,
    smooth,
)
from gadget_design.lab.smooth import estimate


def test_noise_keeps_the_run_or_ends_it():
    quiet, loud = smooth("forced-plane", 3, "1e-12, 0.01", trials=2).levels
    assert {each.mean for each in quiet.moves.values()} == {15}
    assert loud.moves["surviving"].mean < 10
    assert loud.log10_bound is not None


def test_small_noise_keeps_the_run_and_large_noise_ends_it():
    quiet, loud = smooth("paper", 4, "1e-9, 0.1", trials=8).levels
    assert quiet.moves["surviving"] == (40, 40, 40, 0)
    assert quiet.moves["best"].mean == 3
    assert loud.moves["surviving"].high < 10


def test_noise_far_below_float64_still_breaks_ties():
    # In the instance as designed, some moves gain exactly 0. Any noise at all tips them.
    small, tiny = smooth("paper", 4, ["1e-12", "1e-400"], trials=8).levels
    assert tiny.moves == small.moves
    assert tiny.moves["least"].low < tiny.moves["least"].high


def test_the_interval_is_student_s():
    samples = [30, 41, 35, 52, 38]
    expected = stats.t.interval(0.95, 4, loc=39.2, scale=stats.sem(samples))
    assert estimate(samples)[1:3] == pytest.approx(expected)


def test_the_bound_is_withheld_for_the_paper_s_instance(cli):
    line = (
        "smooth paper --gadgets 3 --sigma 1e-3..1e-1 --trials 3 --dimension 2 -o s.csv --plot s.png"
    )
    assert "does not apply" in cli(line).out
    first = Path("s.csv").read_text()
    rows = list(csv.DictReader(first.splitlines()))
    assert (len(rows), {row["log10_bound"] for row in rows}) == (21, {""})
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")
    cli(line)
    assert Path("s.csv").read_text() == first


def test_the_bound_is_shown_where_it_applies():
    def level(names):
        return {"points": list(names), "clusters": ["C"], "start": dict.fromkeys(names, "C")}

    tables = {"format": 1, "name": "wide", "gadget": level("abcde"), "leaf": level("fgh")}
    model = model_of(with_schedule({"main": ["a -> C[-1]"]}, tables))
    gadget = make_gadget((3, 50, 51, 52, 53, 0, 1, 2, 0), model, 2)
    within, beyond = smooth(gadget, 2, [0.5, 2], trials=2).levels
    assert within.log10_bound == pytest.approx(
        math.log10(2**29 * 8**13.5 * math.log(16) ** 4.5 * 16)
    )
    assert beyond.log10_bound is None
