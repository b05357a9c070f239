import json
from functools import cache
from pathlib import Path

import pytest
from helpers import files, lines

from gadget_design import InputError, explore, verify
from gadget_design.exploring.two_clusters.model import as_found, models
from gadget_design.exploring.two_clusters.runs import FINENESS, Geometry, Runs

TRIPLING = Geometry(3, (1, 1, -1, -1), (11, -6, 9, -7), 5)


def longest_run(geometry, m, turn):
    """Over all states of all points."""
    scale, steps, thresholds, start = geometry
    points = [
        (w * scale**i, t / FINENESS * scale**i)
        for i in range(m)
        for w, t in zip(steps, thresholds, strict=True)
    ]

    @cache
    def longest(state, z, turn):
        options = [0]
        for n, (w, t) in enumerate(points):
            after = z - w if turn else z + w
            if state >> n & 1 == turn and abs(after - t) > abs(z - t):
                options.append(1 + longest(state ^ 1 << n, after, 1 - turn))
        return max(options)

    return longest(sum(start << len(steps) * i for i in range(m)), 0, turn)


@pytest.mark.parametrize(
    "geometry", [Geometry(-2, (2, -1), (-9, -8), 2), Geometry(3, (1, -2), (-3, 5), 1)]
)
def test_a_window_that_holds_all_points_has_the_longest_run(geometry):
    runs = Runs(geometry, 6)
    for m in (1, 2, 3):
        for turn in (0, 1):
            assert runs.table(m - 1)[runs.far, turn, runs.start_state].max() == longest_run(
                geometry, m, turn
            )


def test_a_geometry_becomes_a_proved_model_of_its_growth():
    rating = Runs(TRIPLING, 2).rating()
    verdict = verify(as_found(next(models(TRIPLING, 2, rating.turn)), TRIPLING))
    assert (verdict.valid, verdict.growth, round(rating.growth, 1)) == (True, 3, 3)


@pytest.mark.slow
def test_from_nothing_to_a_record_with_any_workers_and_a_pause(cli):
    line = "explore --total-clusters 2 --window 2 --batch 2 --json"
    best, *_ = lines(cli(f"{line} --candidates 1200 --workers 2 -o whole").out)
    assert (best["total_clusters"], best["base"] > 1.18) == (2, True)
    cli(f"{line} --candidates 1 --workers 1 -o paused")
    cli(f"{line} --candidates 1200 --workers 1 -o paused")
    assert files("whole").items() <= files("paused").items()


@pytest.mark.parametrize(
    "find",
    [
        [2, 2, 0, [3, [1, 1, 1], [0] * 4, 3]],
        [2, 9, 0, [3, [1] * 4, [0] * 4, 3]],
        [2, 2, 0, [3, [1] * 4, [10**6] * 4, 3]],
    ],
)
def test_a_damaged_checkpoint_is_refused(find):
    settings = {"total-clusters": 2, "points": 4, "window": 2, "seed": 0, "batch": 1}
    saved = {"format": 3, "settings": settings, "generation": 1, "candidates": 9, "elite": [find]}
    Path("two-clusters-p4-w2-b1-s0.checkpoint").write_text(json.dumps(saved))
    with pytest.raises(InputError, match="checkpoint"):
        explore(4, ".", total_clusters=2, window=2, batch=1, candidates=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("3", "only 2"),
        ("2 --forced", "only points"),
        ("2 --points 1", "points"),
        ("2 --window 30", "window"),
    ],
)
def test_bad_options(cli, options, message):
    status, _, err = cli(f"explore --total-clusters {options}")
    assert (status, message in err) == (2, True)
