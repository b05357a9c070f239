import runpy
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import pytest
from helpers import ROOT
from oracles.definition import total_cost

import gadget_design as gd

LONG, SHORT = "four_clusters", "four_clusters_short"


def built(example, m):
    line = [sys.executable, ROOT / f"examples/{example}.py", str(m), "-o", "run.json"]
    return subprocess.run(line, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("example", "m", "points", "moves"),
    [(LONG, m, 24 * m + 5, moves) for m, moves in [(1, 12), (3, 120), (10, 2_284), (20, 46_424)]]
    + [(SHORT, m, 8 * m + 5, 26 * 2**m - 35) for m in [1, 3, 10]],
)
def test_the_counts_are_those_of_the_theorem(example, m, points, moves):
    assert built(example, m).returncode == 0
    verdict = gd.verify("run.json")
    model = verdict.gadget.model
    assert (verdict.valid, verdict.moves) == (True, moves)
    assert (len(model.points), len(model.clusters), model.dimension) == (points, 4, 1)
    assert verdict.distinct == (example == SHORT)
    assert moves >= Fraction(4, 3) ** (m - 1)


@pytest.mark.parametrize(("example", "m", "moves"), [(LONG, 2, 52), (SHORT, 4, 381)])
def test_the_cost_falls_with_each_move_by_its_definition(example, m, moves):
    built(example, m)
    solution = gd.load_solution("run.json")
    where = dict(solution.model.start)
    costs = [total_cost(solution.values, where.values())]
    for move in solution.model.moves:
        where[move.point.name] = move.to.name
        costs.append(total_cost(solution.values, where.values()))
    assert len(costs) == moves + 1
    assert all(before > after for before, after in pairwise(costs))


@pytest.mark.parametrize("m", [0, 100])
@pytest.mark.parametrize(("example", "most"), [(LONG, 28), (SHORT, 15)])
def test_a_size_that_cannot_be_saved_is_refused(example, most, m):
    done = built(example, m)
    assert (done.returncode, f"expected 1 to {most}" in done.stderr) == (2, True)


def test_the_figure_shows_a_round_whose_restoring_moves_go_downhill(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    script = runpy.run_path(str(ROOT / "examples/four_clusters_heights.py"))
    (axes,) = script["draw"]().axes
    assert len(axes.patches) == 12
    assert len(axes.texts) == 16
    assert all(arrow.xy[1] < arrow.xyann[1] for arrow in axes.texts)
    assert [line.get_ydata()[-1] for line in axes.lines] == pytest.approx([15 - 20 / 120] * 4)
