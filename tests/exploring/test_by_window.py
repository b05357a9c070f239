"""The search by windows."""

import json
from fractions import Fraction
from itertools import islice, pairwise, product

import pytest
from helpers import files, lines
from oracles.definition import cost

from gadget_design import InputError, explore, verify
from gadget_design.exploring.by_window.climb import Find
from gadget_design.exploring.by_window.model import window_model
from gadget_design.exploring.by_window.partitions import Window
from gadget_design.exploring.by_window.runs import Runs, Spiral
from gadget_design.exploring.by_window.schedules import Schedules
from gadget_design.exploring.by_window.search import ByWindow
from gadget_design.exploring.records.realise import realise


def clusterings(width):
    """Of all the points, each as its clusters' masks."""
    return {
        frozenset(sum(1 << n for n in range(width) if labels[n] == k) for k in set(labels))
        for labels in product(range(width), repeat=width)
    }


@pytest.mark.parametrize("ratios", [(-1.5, 2.0), (2.0, 2.0), (1.25 + 1j, -2.0)])
def test_a_window_has_every_state_and_the_improving_moves_of_its_first_cluster(ratios):
    runs, width = Runs(Window(5), Spiral(ratios)), 5
    x = [(Fraction(z.real), Fraction(z.imag)) for z in Spiral(ratios).positions(width)]
    parts, listed = runs.parts, {}
    for group in range(parts.low, len(parts.ends)):
        begin, end = parts.first[group : group + 2]
        states = [frozenset(filter(None, row)) for row in parts.states[begin:end].tolist()]
        for number, state in enumerate(states, begin):
            targets = runs.moves.to[runs.moves.first[number] : runs.moves.first[number + 1]]
            listed[state] = {states[to] for to in targets}
    assert {state for state in listed if sum(state) == 2**width - 1} == clusterings(width)

    def total(state):
        return sum(cost([x[n] for n in range(width) if mask >> n & 1]) for mask in state)

    for state, found in listed.items():
        top = max(state)
        neighbours = {
            state - {top, other} | {top ^ bit, other ^ bit}
            for other, bit in product(state - {top}, (1 << n for n in range(width)))
            if (top | other) & bit and bit not in (top, other)
        }
        assert found == {each for each in neighbours if total(each) < total(state)}


@pytest.mark.parametrize(
    ("window", "ratios"), [(Window(6), (-1.475, 1.984)), (Window(6, 3, 2), (-1.5, 1.7, -1.3))]
)
def test_each_schedule_becomes_a_proved_model_of_its_growth(window, ratios):
    schedules = Schedules(Runs(window, Spiral(ratios)))
    ladder = [each for each in schedules if each.growth > 1.1]
    assert all(len(large.bodies) > len(small.bodies) for large, small in pairwise(ladder))
    for schedule in (ladder[0], ladder[-1]):
        verdict = verify(realise(window_model(schedules, schedule), Spiral(ratios).scale, 0))
        assert (verdict.valid, verdict.distinct) == (True, True)
        assert verdict.growth == pytest.approx(schedule.growth, rel=0.01)


def test_from_nothing_to_a_proved_record_in_the_plane(cli):
    command = "explore --points 2 --dimension 2 --window 6 --candidates 300 --batch 2 --json"
    status, out, _ = cli(command)
    verdict = verify(lines(out)[0]["solution_file"])
    assert (status, verdict.valid, verdict.distinct) == (0, True, True)
    assert (verdict.gadget.model.dimension, verdict.base > 1.3) == (2, True)


def test_a_search_resumes_with_any_number_of_workers_and_a_growth_gets_one_record():
    settings = {"window": 6, "batch": 2, "growth": 2}
    explore(2, "cut", candidates=1, workers=1, **settings)
    for folder in ("cut", "whole"):
        (record,) = explore(2, folder, candidates=200, workers=3, **settings).records
        assert 2 <= record.growth < 2.5
    assert files("whole").items() <= files("cut").items()


def test_when_the_time_is_up_only_the_strongest_is_proved():
    search = ByWindow(Window(6), 1, None)
    search.keep([Find(6, 2.0, Spiral((3.541, -1.53)))])
    (strongest,) = search.realise(lambda: 0)
    first, second = islice(search.realise(lambda: 60), 2)
    assert verify(strongest).base == verify(first).base > verify(second).base


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("elite", [[4, 2.0, [[1.5, 0]]]], "damaged"),
        ("elite", [[4, 2.0, [[0.5, 0], [2, 0]]]], "damaged"),
        ("elite", [[4, 2.0, [[2, 1], [2, 0]]]], "damaged"),
        ("elite", [[9, 2.0, [[2, 0], [2, 0]]]], "elite"),
        ("elite", 3, "damaged"),
        ("settings", {}, "other settings"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_kept(key, value, message):
    path = explore(2, "out", window=4, candidates=1, batch=1, growth=9).checkpoint
    path.write_text(damaged := json.dumps(json.loads(path.read_text()) | {key: value}))
    with pytest.raises(InputError, match=message):
        explore(2, "out", window=4, candidates=1, batch=1)
    assert path.read_text() == damaged


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--points 2 --window 11", "at most 10 points"),
        ("--points 3 --window 5", "at least two levels"),
        ("--points 2 --clusters 2 --window 6", "more points than clusters"),
        ("--points 2 --window 6 --depth 2", "do not apply"),
        ("--points 2 --dimension 3", "in 1 or 2"),
        ("--forced --window 6", "do not apply"),
    ],
)
def test_bad_options(cli, options, message):
    status, _, err = cli(f"explore {options}")
    assert (status, message in err) == (2, True)
