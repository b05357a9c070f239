import json
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from agreement.finite import improving, works
from helpers import lines

import gadget_design as gd
from gadget_design.exploring.worst.graph import graph
from gadget_design.exploring.worst.kernel import new_scratch, rate


def run_lengths(points, choose):
    @cache
    def length(labels):
        after = (
            (*labels[:point], to, *labels[point + 1 :]) for point, to in improving(points, labels)
        )
        return choose((1 + length(each) for each in after), default=0)

    return length


def as_numbers(solution):
    model = solution.model
    start = [model.clusters.index(cluster) for cluster in model.start.values()]
    moves = [
        (model.points.index(p.name), model.clusters.index(to.name)) for p, to, _ in model.moves
    ]
    return list(solution.coordinates.values()), start, moves


@pytest.mark.parametrize(("count", "clusters", "dimension"), [(5, 2, 1), (5, 3, 2), (5, 4, 1)])
def test_the_kernel_agrees_with_brute_force(count, clusters, dimension):
    moves = graph(count, clusters)
    scratch = new_scratch(moves, dimension)
    starts = [s for s in product(range(clusters), repeat=count) if len(set(s)) == clusters]
    for seed in range(2):
        x = np.random.default_rng(seed).integers(0, 12, (count, dimension))
        for shortest, choose in ((False, max), (True, min)):
            length = run_lengths(list(map(tuple, x.tolist())), choose)
            assert rate(moves, x.astype(float), shortest, scratch) == max(map(length, starts))


def test_a_longest_run_is_real_small_and_called_a_lower_bound(cli):
    status, out, _ = cli("worst --points 5 --clusters 3 --candidates 1 -o w.json")
    assert (status, "20 moves" in out, "only a lower bound" in out) == (0, True, True)
    solution = gd.load_solution("w.json")
    assert works(*as_numbers(solution), forced=False)
    assert max(solution.values) < 100


def test_a_shortest_run_is_the_shortest_and_ends_in_a_local_optimum(cli):
    (line,) = lines(cli("worst --points 5 --clusters 3 --aim shortest --candidates 1 --json").out)
    points, start, _ = as_numbers(gd.load_solution(line["file"]))
    assert (line["moves"], line["clusterings"]) == (run_lengths(points, min)(tuple(start)), 25)
    assert (line["moves"], gd.verify(line["file"]).local_optimum) == (4, True)


def test_a_run_through_every_clustering_ends_the_search(cli):
    assert "no run is longer" in cli("worst --points 4 --clusters 2 --time-limit 1000").out


def test_the_course_is_the_same_with_any_workers_and_works_in_the_plane():
    found = [gd.worst(5, 2, dimension=2, candidates=1, workers=n).solution for n in (1, 2)]
    assert found[0] == found[1]
    assert works(*as_numbers(found[0]), forced=False)


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(text):
        if "best so far" in text:
            raise KeyboardInterrupt

    found = gd.worst(5, 2, time_limit=1000, progress=interrupt, output="w.json")
    assert found.interrupted
    assert len(json.loads(Path("w.json").read_text())["model"]["moves"]) == found.moves > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--points 20 --clusters 3", "580,606,446 clusterings"),
        ("--points 1000 --clusters 500", "about "),
        ("--points 27 --clusters 26", "points: expected 3 to 26"),
        ("--points 4 --clusters 4", "clusters: expected 2 to 3"),
        ("--points 4 --clusters 2 --aim long", "did you mean 'longest'"),
    ],
)
def test_a_size_that_does_not_fit_is_refused(cli, options, message):
    status, _, err = cli(f"worst {options}")
    assert (status, message in err) == (2, True)
