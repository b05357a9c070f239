import json
import math
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from agreement.finite import improving, works
from helpers import lines

import gadget_design as gd
from gadget_design.exploring.worst.exact import worst_run
from gadget_design.exploring.worst.graph import graph, moves_from
from gadget_design.exploring.worst.kernel import new_scratch, rate
from gadget_design.exploring.worst.question import Question
from gadget_design.exploring.worst.search import confirmed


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


@pytest.mark.parametrize(("count", "clusters"), [(5, 2), (6, 3), (6, 5), (26, 25)])
def test_each_edge_of_the_graph_is_its_move(count, clusters):
    def partition(labels):
        return {frozenset(np.flatnonzero(np.equal(labels, own))) for own in range(clusters)}

    moves = graph(count, clusters)
    listed = moves.labels.tolist()
    assert len({*map(tuple, listed)}) == Question(count, clusters, "longest", 1).clusterings
    for number, labels in list(enumerate(listed))[:: 1 + count // 2]:
        neighbours = moves.neighbours[slice(*moves.first_neighbour[number : number + 2])]
        for (point, to), after in zip(moves_from(labels), neighbours, strict=True):
            assert partition(listed[after]) == partition(
                [*labels[:point], to, *labels[point + 1 :]]
            )


@pytest.mark.parametrize(("aim", "choose"), [("longest", max), ("shortest", min)])
def test_the_confirmed_run_heeds_ties_and_gains_too_small_for_floats(aim, choose):
    starts = [s for s in product(range(3), repeat=5) if len(set(s)) == 3]
    for x in ([0, 1, 2, 3, 4], [0, 0, 1, 1, 3], [0, 1, 10**20, 2 * 10**20 + 3, 3 * 10**20]):
        solution = worst_run(Question(5, 3, aim, 1), [[each] for each in x])
        points, start, moves = as_numbers(solution)
        length = run_lengths(points, choose)
        assert len(moves) == length(tuple(start)) == max(map(length, starts))
        assert works(points, start, moves, forced=False)


def test_the_largest_size_gives_a_confirmed_run_even_with_no_time():
    found = gd.worst(17, 2, time_limit=0)
    assert (found.candidates, found.stopped, found.moves > 10) == (0, None, True)
    assert works(*as_numbers(found.solution), forced=False)


def test_shrinking_ends_at_the_limit():
    question, x = Question(5, 3, "longest", 1), np.array([[0], [0.11], [0.37], [0.58], [1]])
    assert max(confirmed(question, [x], seconds=0).values) == 10**9
    assert max(confirmed(question, [x], seconds=math.inf).values) < 100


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
