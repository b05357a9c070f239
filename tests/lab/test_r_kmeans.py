"""R's kmeans, against R itself where that is installed."""

import subprocess
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import lines, needs
from hypothesis import given
from hypothesis import strategies as st
from oracles.definition import total_cost

from gadget_design import InputError, export, run
from gadget_design.cli.run import _abort_lines
from gadget_design.lab.r_kmeans import _exact_sum

R_SCRIPT = """
for (line in readLines("cases.txt")) {
    case <- strsplit(line, " ")[[1]]
    sizes <- as.integer(case[2:5])
    read <- function(kind, rows)
        matrix(readBin(paste0(case[6], kind), "double", rows * sizes[3]), rows, byrow = TRUE)
    x <- read(".x", sizes[1])
    fit <- suppressWarnings(kmeans(x, read(".c", sizes[2]), sizes[4], algorithm = case[1]))
    cat(fit$iter, if (is.null(fit$ifault)) 0 else fit$ifault, fit$cluster - 1, "\\n")
}
"""


def in_r(cases, algorithm):
    listed = []
    for number, (points, centres, iter_max) in enumerate(cases):
        points.tofile(f"{number}.x")
        centres.tofile(f"{number}.c")
        listed.append(
            f"{algorithm} {len(points)} {len(centres)} {points.shape[1]} {iter_max} {number}\n"
        )
    Path("cases.txt").write_text("".join(listed))
    Path("run.R").write_text(R_SCRIPT)
    out = subprocess.run(["Rscript", "run.R"], check=True, capture_output=True, text=True).stdout
    return [tuple(map(int, line.split())) for line in out.splitlines()]


def random_case(seed):
    """Smooth data, grids full of ties, and tenths, whose ties fall by rounding."""
    generator = np.random.default_rng(seed)
    count, dimension = generator.choice([12, 40, 150, 600]), generator.integers(1, 5)
    if seed % 3 == 0:
        points = generator.normal(size=(count, dimension))
    else:
        points = generator.integers(0, 7, (count, dimension)) * (1.0 if seed % 3 == 1 else 0.1)
    distinct = np.unique(points, axis=0)
    k = min(generator.integers(2, 12), len(distinct) - 1)
    return points, generator.permutation(distinct)[:k], int(generator.choice([1, 2, 3, 10, 10, 50]))


def coarse_case(seed):
    """So far from 0 that centres are rounded to quarters, and points go to and fro."""
    generator = np.random.default_rng(seed)
    points = 2.0**50 + generator.integers(0, 7, (40, generator.integers(1, 3)))
    return points, generator.permutation(np.unique(points, axis=0))[:3], 10


def forced_case():
    """Its run outlasts the quick stage."""
    files = [export("forced-plane", kind, f"{kind}.csv", 8) for kind in ("csv", "centres")]
    return *(pd.read_csv(file)[["x", "y"]].to_numpy(float) for file in files), 10


@needs("Rscript")
def test_the_rule_r_is_r_s():
    cases, endings = (
        [*map(random_case, range(600)), *map(coarse_case, range(300)), forced_case()],
        Counter(),
    )
    for (points, centres, iter_max), theirs in zip(
        cases, in_r(cases, "Hartigan-Wong"), strict=True
    ):
        ours = run(points, centres=centres, rule="r", iter_max=iter_max)
        assert (ours.iter, ours.ifault, *ours.labels) == theirs
        endings[ours.ifault, ours.abort_cause] += 1
    ends = {(0, None), (2, None), (2, "rounding"), (4, "progress"), (4, "rounding")}
    assert endings.keys() == ends


@needs("Rscript")
def test_macqueen_is_r_s():
    cases = [random_case(seed) for seed in range(300)]
    for (points, centres, iter_max), theirs in zip(cases, in_r(cases, "MacQueen"), strict=True):
        ours = run(points, centres=centres, method="macqueen", iter_max=iter_max)
        assert (ours.iter, ours.ifault, *ours.labels) == theirs


@pytest.mark.parametrize("choice", [{"rule": "r"}, {"method": "macqueen"}], ids=str)
def test_exact_arithmetic_makes_the_same_moves_where_nothing_ties(choice):
    points = np.random.default_rng(1).normal(size=(60, 2))
    fast, exact = (run(points, centres=points[:6], exact=flag, **choice) for flag in (False, True))
    assert (fast.moves, fast.iter, fast.labels) == (exact.moves, exact.iter, exact.labels)
    assert fast.moves > 10


def test_an_abort_says_its_cause_and_whether_it_matters(cli):
    points, centres, _ = forced_case()
    np.save("p.npy", points)
    np.save("c.npy", centres)
    status, out, _ = cli("run p.npy --centres c.npy --rule r")
    assert (status, "real progress" in out, "do not ignore" in out) == (3, True, True)
    cases = [*map(coarse_case, range(300))]
    points, centres, _ = next(c for c in cases if run(c[0], centres=c[1], rule="r").ifault == 4)
    np.save("p.npy", points)
    np.save("c.npy", centres)
    assert "The cause is rounding" in cli("run p.npy --centres c.npy --rule r").out
    assert cli("run p.npy --centres c.npy --rule r --exact").status == 0
    settled = replace(run(points, centres=centres), abort_cause="rounding")
    assert "safe to ignore" in _abort_lines(settled)[-1]


def test_a_cycle_on_ties_is_not_blamed_on_the_limit(cli):
    np.savetxt("p.csv", [0.5, 0.7, 0.8, 0.6, 0.6, 0.8])
    np.savetxt("c.csv", [0.6, 0.5, 0.7])
    status, out, _ = cli("run p.csv --centres c.csv --rule r --iter-max 1000")
    assert (status, "ifault 2" in out, "no --iter-max helps" in out) == (3, True, True)


def test_limits():
    points = np.random.default_rng(1).normal(size=(200, 2))
    for choice in ({"rule": "r"}, {"method": "macqueen"}):
        cut = run(points, centres=points[:6], max_steps=5, **choice)
        assert (cut.moves, cut.converged, cut.ifault) == (5, False, None)
    assert run(points, 1, rule="r").converged
    with pytest.raises(InputError, match="iter-max"):
        run(points, 3, iter_max=5)


@pytest.mark.parametrize(
    "choice",
    [
        "--rule sweep",
        "--rule best",
        "--rule r",
        "--rule r --exact",
        "--rule least --exact",
        "--starts 4",
    ],
)
def test_a_trace_can_be_checked_by_the_definition(cli, choice):
    points = np.random.default_rng(5).integers(0, 999, (30, 2))
    np.save("p.npy", points)
    (result,) = lines(cli(f"run p.npy -k 5 {choice} --trace t.jsonl --json").out)
    head, *moves = lines(Path("t.jsonl").read_text())
    labels, rows = head["labels"], list(map(tuple, points.tolist()))
    for move in moves:
        before = total_cost(rows, labels)
        assert labels[move["point"]] == move["from"]
        labels[move["point"]] = move["to"]
        assert float(Fraction(move["gain"])) == pytest.approx(
            float(before - total_cost(rows, labels))
        )
    assert (labels, len(moves)) == (result["labels"], result["moves"])
    assert moves
    means = [points[np.array(labels) == k].mean(axis=0) for k in range(5)]
    assert np.allclose([[float(Fraction(x)) for x in row] for row in result["centres"]], means)


@needs("Rscript")
def test_an_exported_csv_is_numbers_to_r():
    export("record", "csv", "a.csv", 30)
    export("forced-plane", "csv", "b.csv", 3)
    script = 'cat(class(read.csv("a.csv")$x), class(read.csv("b.csv")$y))'
    assert subprocess.check_output(["Rscript", "-e", script], text=True) == "numeric numeric"


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_floats_are_summed_exactly(numbers):
    assert _exact_sum(np.array(numbers)) == sum(map(Fraction, numbers))
