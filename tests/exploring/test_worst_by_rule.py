"""The search by rule. To compile it takes long, so all tests but one run it as plain Python."""

import random

import numpy as np
import pytest

import gadget_design as gd
from gadget_design.exploring.loop import Budget
from gadget_design.exploring.worst.by_rule import RULES, search
from gadget_design.exploring.worst.by_rule.confirm import confirmed
from gadget_design.exploring.worst.by_rule.runs import LARGEST_COORDINATE, count_moves, new_state
from gadget_design.exploring.worst.question import read_question
from gadget_design.lab.algorithm import rules_in
from gadget_design.lab.settle import sorted_line
from gadget_design.stopping import TimeUpError, stoppable


@pytest.fixture
def uncompiled(monkeypatch):
    monkeypatch.setattr(search, "anneal", getattr(search.anneal, "py_func", search.anneal))
    monkeypatch.setattr(search, "_MOST_STEPS", 20)


def found(points, clusters, rule, dimension=1, aim="longest", workers=1, candidates=1):
    question = read_question(points, clusters, aim, dimension)
    return search.worst_for_rule(question, rule, Budget.of(None, candidates, workers, None, 0), 0)


def counted(rule, points, labels):
    state = new_state(len(points), max(labels) + 1, len(points[0]))
    state.points[:], state.labels[:] = points, labels
    line = sorted_line(np.zeros(len(points)), state.labels, np.zeros((0, 3)))
    return count_moves(RULES.index(rule), state, line)


@pytest.mark.parametrize("rule", RULES)
def test_the_search_counts_the_moves_that_run_makes_also_on_ties(rule):
    draw = random.Random(0)
    for size in (2, 5, LARGEST_COORDINATE) * (12 if rule == "r" else 4):
        n, k = draw.randint(6, 13), draw.randint(2, 5)
        dimension = draw.choice([d for d in (1, 2) if rule in rules_in(d)])
        points = [[draw.randint(0, size) for _ in range(dimension)] for _ in range(n)]
        labels = draw.sample([*range(k), *draw.choices(range(k), k=n - k)], n)
        exact = gd.run(points, labels=labels, rule=rule, exact=True)
        assert counted(rule, points, labels) == exact.moves


def test_it_counts_jumps_to_both_sides_and_passes_over_an_empty_cluster():
    for points in ([0, 7, 7, 7, 7, 7, 9], [9, 2, 2, 2, 2, 2, 0]):
        assert counted("settle", [[x] for x in points], [0] * 6 + [1]) == 2
    assert counted("best", [[0], [1], [2]], [0, 2, 2]) == -1


def test_the_course_is_the_same_with_any_workers(uncompiled):
    (one, candidates, ending), (two, *_) = (found(5, 3, "sweep", 2, workers=n) for n in (1, 2))
    assert one == two
    assert (candidates > 100, ending.stopped) == (True, None)
    assert gd.run(one, rule="sweep").moves == one.plan().length > 3


def test_the_confirmation_heeds_the_time_limit():
    with stoppable(0) as stop:
        confirmed(read_question(3, 2, "longest", 1), "best", [[0], [5], [6]], [0, 0, 1])
    assert stop.reason == "the time limit was reached"


@pytest.mark.parametrize(("quickly", "stands"), [(0, True), (300, False)])
def test_a_long_run_is_confirmed_on_the_way_and_stands_if_time_runs_out(
    uncompiled, monkeypatch, quickly, stands
):
    def too_late(*_):
        raise TimeUpError

    def realise_too_late(self, seconds):
        monkeypatch.setattr(search, "confirmed", too_late)
        return realise(self, seconds)

    realise = search.RuleSearch.realise
    monkeypatch.setattr(search.RuleSearch, "realise", realise_too_late)
    monkeypatch.setattr(search, "_QUICKLY_CONFIRMED", quickly)
    solution, _, ending = found(5, 2, "least")
    assert (solution is not None, ending.stopped is None) == (stands, stands)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"rule": "random"}, "random may make any run"),
        ({"rule": "swep"}, "did you mean 'sweep'"),
        ({"rule": "settle", "dimension": 2}, "on the line, so it cannot run in dimension 2"),
        ({"rule": "best", "aim": "shortest"}, "one run from each start"),
    ],
)
def test_a_question_that_does_not_fit_the_rule_is_refused(choice, message):
    with pytest.raises(gd.InputError, match=message):
        found(4, 2, **choice)


@pytest.mark.slow
def test_compiled_it_finds_a_longest_run_in_small_numbers():
    """No run on five points with three clusters has more than 20 moves."""
    solution, _, _ = found(5, 3, "least")
    assert solution.plan().length == 20
    assert max(solution.values) < 200
