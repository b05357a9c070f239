import json
import random
import sys
from dataclasses import replace
from itertools import product

import pytest
from helpers import lines
from oracles import evaluation

from gadget_design import InputError, explore, load_model, load_solution, verify
from gadget_design.exploring.by_reach.climb import Task, climb
from gadget_design.exploring.by_reach.evaluate import best_policy, build_graph, trimmed
from gadget_design.exploring.by_reach.extract import extract
from gadget_design.exploring.by_reach.graph import current_of, entry_of, finished_of
from gadget_design.exploring.by_reach.model import constructions
from gadget_design.exploring.by_reach.rules import first_entries
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.by_reach.tabulate import Widening
from gadget_design.exploring.records.realise import realise

EVERYTHING = Widening(0, 1.0, 10**6, 1.0)


def candidate(space, positions, scale, rest):
    return Candidate(tuple(map(float, positions)), scale, rest, first_entries(space, rest))


@pytest.mark.parametrize(
    "space",
    [Space(2), Space(3), Space(2, up=1), Space(2, down=2), Space(2, depth=2), Space(3, 2)],
    ids=str,
)
def test_the_compiled_evaluation_agrees_with_plain_python(space, monkeypatch):
    monkeypatch.setattr(sys.modules[build_graph.__module__], "LARGEST_CAPACITY", 1 << 13)
    draw, compared = random.Random(0), 0
    while compared < 300:
        positions = [draw.choice([-1, 1]) * draw.uniform(0.3, 2) for _ in range(space.points)]
        rest = tuple(draw.choice(space.resting_digits()) for _ in positions)
        tried = candidate(space, positions, draw.choice([-1, 1]) * draw.uniform(2, 6), rest)
        tried = replace(tried, entries=tried.entries[:4])
        graph = build_graph(space, tried, EVERYTHING)
        if graph is None:  # too slow for plain Python
            continue
        values = best_policy(graph, 4).values.tolist() if len(graph.edges) else []
        found = {
            tuple(
                evaluation.decode(space, int(graph.states[n]))
                for n in (entry_of(key), current_of(key))
            ): value
            for key, value in zip(graph.vertices.tolist(), values, strict=False)
            if finished_of(key) and value > 0
        }
        assert found == evaluation.procedure_values(space, tried, 4)
        compared += len(found)


@pytest.mark.parametrize(
    ("space", "positions", "scale", "rest", "growth"),
    [
        (Space(2), (1, -2), 10 / 3, (1, 1), 1.618),
        (Space(3), (1, -4 / 7, -1.001), -6.5, (1, 1, 2), 2.6996),
        (Space(3, depth=2), (1, -0.572, -1.001), -6.51, (1, 2, 2), 2.729),
    ],
)
def test_known_geometries_have_their_known_growth(space, positions, scale, rest, growth):
    graph = build_graph(space, candidate(space, positions, scale, rest), EVERYTHING)
    assert best_policy(graph).growth == pytest.approx(growth, abs=1e-3)


@pytest.mark.slow
def test_a_candidate_keeps_its_growth_when_trimmed_and_lifted():
    small, large = Space(2, up=1), Space(2, 1, 2, 3, 2)
    start = candidate(small, (1, 0.4583), 4.2116, (3, 3))
    graph = build_graph(small, start, EVERYTHING)
    policy = best_policy(graph)
    lifted = large.lift(trimmed(start, graph, policy), small)
    assert best_policy(build_graph(large, lifted)).growth >= policy.growth - 1e-3 > 1.9


@pytest.mark.parametrize("space", [Space(3), Space(2, up=1), Space(3, 2)], ids=str)
def test_what_a_climb_finds_becomes_a_proved_model_of_that_growth(space):
    proved = 0
    for seed in range(2):
        find = climb(Task(space, 1, 0, str(seed), None, None))[1][-1]
        draft = extract(space, find.candidate)
        if draft.growth > 1.2:
            solution = realise(list(constructions(draft))[-1], find.candidate.scale, 0)
            verdict = verify(solution)
            assert (verdict.valid, verdict.distinct) == (True, True)
            assert verdict.growth == pytest.approx(draft.growth, rel=0.02)
            proved += 1
    assert proved


def test_from_nothing_to_a_proved_record(cli, small_gallery):
    status, out, _ = cli(
        "explore --points 2 --reach -1..0 --candidates 1500 --batch 4 --seed 7 -o out --json"
    )
    best = lines(out)[0]
    assert (status, best["base"]) == (0, 1.272019)
    assert load_model(best["model_file"]) == load_solution(best["solution_file"]).model
    assert verify(best["solution_file"]).base == best["base"]
    assert best["solution_file"] in cli("gallery out").out


@pytest.mark.slow
def test_trade_offs_are_kept_and_a_growth_gets_its_simplest_schedule():
    records = explore(3, "all", candidates=3000, batch=4).records
    bases, sizes = [r.base for r in records], [len(r.solution.model.procedures) for r in records]
    assert len(records) > 1
    assert bases == sorted(bases, reverse=True)
    assert sizes[-1] < sizes[0]
    (simplest,) = explore(3, "two", candidates=3000, batch=4, growth=2).records
    assert simplest.growth >= 2
    assert len(simplest.solution.model.procedures) <= 4


@pytest.mark.parametrize(
    ("key", "value"),
    [("rest", [9, 9]), ("entries", [0]), ("entries", [2**70]), ("scale", 0), ("positions", [1.0])],
)
def test_a_damaged_checkpoint_is_refused_and_kept(key, value):
    path = explore(2, "out", reach=(-1, 0), candidates=1, batch=2).checkpoint
    saved = json.loads(path.read_text())
    saved["elite"][0]["candidate"][key] = value
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match="damaged"):
        explore(2, "out", candidates=1, batch=2)
    assert json.loads(path.read_text()) == saved


def test_a_gain_of_exactly_zero_is_no_move_however_it_is_rounded():
    """Small whole positions have ties. Tenths round them either way, and must change nothing."""
    space = Space(2, up=1)

    def moves(unit, positions, scale):
        found = (
            build_graph(
                space, candidate(space, [unit * x for x in positions], scale, rest), EVERYTHING
            )
            for rest in [(1, 1), (2, 2)]
        )
        return [len(graph.found) for graph in found]

    for positions, scale in product([(1, 2), (1, -1), (2, 3), (3, -1)], (2.0, 3.0, -2.0)):
        assert (
            moves(0.1, positions, scale)
            == moves(1.0, positions, scale)
            == moves(0.7, positions, scale)
        )
