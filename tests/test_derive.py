import random
import re
from itertools import pairwise

from helpers import PAPER, model_of, random_tables, with_schedule
from oracles import definition

from gadget_design import InputError, inequalities, make_gadget, verify
from gadget_design.exporting.induction import induction

LARGEST = 9


def met_by_running(tables, largest):
    """Each inequality with the first m that has it, and the first m with an impossible move."""
    met = {}
    for m in range(2, largest + 1):
        try:
            for point, others, target in definition.situations(tables, m):
                unit = max(1, point[1])
                sets = ([point], [point, *others], target)
                met.setdefault(tuple(frozenset((n, i - unit) for n, i in s) for s in sets), m)
        except definition.ImpossibleError:
            return met, m
    return met, None


def derived(tables, largest):
    return {
        tuple(map(frozenset, ([each.point], each.source, each.target))): each.first_gadgets
        for each in inequalities(model_of(tables))
        if each.first_gadgets <= largest
    }


def test_the_paper_has_exactly_its_ten():
    assert [str(each) for each in inequalities("paper")] == [
        "Δ_p({b, p, q}, {a[-1], q[-1]})",
        "Δ_p({a[-1], p}, {a})",
        "Δ_q({b, q}, {a, p})",
        "Δ_p({a, p, q}, {a[-1], q[-1]})",
        "Δ_p({a[-1], p}, {b})",
        "Δ_q({a, q, p[+1]}, {b, p})",
        "Δ_p({b, p, q}, {f[-1]})",
        "Δ_p({f[-1], p}, {a})",
        "Δ_p({a, p, q}, {f[-1]})",
        "Δ_p({f[-1], p}, {b})",
    ]


def test_derivation_meets_what_running_meets_on_random_models():
    draw, sound, faulty, listed = random.Random(0), 0, 0, 0
    for _ in range(500):
        tables = random_tables(draw)
        met, impossible_at = met_by_running(tables, LARGEST)
        try:
            found = derived(tables, LARGEST)
        except InputError as error:
            said = int(re.search(r"m = (\d+)", str(error))[1])
            assert said == impossible_at or (impossible_at is None and said > LARGEST), tables
            faulty += 1
            continue
        assert (found, None) == (met, impossible_at), tables
        sound += len(found) > 1
        listed += induction(model_of(tables)) is not None  # raises if it meets other inequalities
    assert min(sound, faulty, listed) > 20


def chain(length, last):
    names = [f"down{n}" for n in range(length + 1)]
    return {name: [f"{below}[-1]"] for name, below in pairwise(names)} | {names[-1]: last}


def test_a_move_that_first_appears_thirty_levels_down():
    model = model_of(with_schedule(chain(30, ["b -> C1"])))
    verdict = verify(make_gadget((20, 6, 5, 7, 0, 8), model))
    assert not verdict.valid
    assert verdict.first_failing_gadgets == verdict.replayed == 32


def test_an_effect_that_returns_every_sixth_level():
    procedures = {"main": ["x0", "y0", "walk"], "walk": ["b -> C1", "b -> C0", "walk[-1]"]}
    procedures |= {"x0": ["p -> C1", "x1[-1]"], "x1": ["x0[-1]"]}
    procedures |= {"y0": ["q -> C1[-1]", "y1[-1]"], "y1": ["y2[-1]"], "y2": ["y0[-1]"]}
    gadget = PAPER["gadget"] | {
        "points": [*"abpqr"],
        "start": PAPER["gadget"]["start"] | {"r": "C0"},
    }
    tables = with_schedule(procedures, PAPER | {"gadget": gadget})
    assert (derived(tables, 1000), None) == met_by_running(tables, 24)
    assert induction(model_of(tables)) is None


def test_the_leaf_s_points_can_move():
    leaf = {"points": ["f", "g"], "clusters": ["C1"], "start": {"f": "C1", "g": "C1"}}
    base = {"1": {"walk": ["g[-1] -> C1", "p -> C1"]}}
    tables = with_schedule({"walk": ["walk[-1]", "q -> C1[-1]"]}, PAPER | {"leaf": leaf}, base=base)
    assert (derived(tables, 1000), None) == met_by_running(tables, 8)
