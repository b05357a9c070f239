import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import pytest
from agreement.moves import compare
from helpers import PAPER, model_of, with_schedule
from oracles import definition, unrolling
from random_models import whole_format_tables

from gadget_design import (
    InputError,
    UndecidedError,
    inequalities,
    make_gadget,
    simulate,
    solve,
    verify,
)
from gadget_design.check.tower import derive as derivation
from gadget_design.check.tower import runs
from gadget_design.check.tower.derive import derive
from gadget_design.exporting.theorem.induction import induction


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


@pytest.mark.parametrize("first", [0, pytest.param(150, marks=pytest.mark.slow)])
def test_derivation_meets_what_unrolling_meets_on_models_from_the_whole_format(first):
    outcomes = Counter(map(compare, range(first, 10 * first or 150)))
    assert min(outcomes["agrees"], outcomes["impossible"]) > 20


def test_the_listed_induction_meets_the_same_inequalities():
    listed = 0
    for seed in range(150):
        with suppress(InputError):
            model = model_of(whole_format_tables(random.Random(seed), reach=2, base_levels=4))
            listed += bool(inequalities(model) and induction(model))  # raises if they differ
    assert listed > 20


FAR_TOP = {
    "format": 1,
    "name": "far-top",
    "gadget": {"points": [*"abz"], "clusters": ["C"], "start": {"a": "C[-1]", "b": "C", "z": "C"}},
    "leaf": {"points": ["f"], "clusters": ["C"], "start": {"f": "C"}},
    "top": {"start": {"a": "C[-4]", "b[-4]": "C[-8]"}},
    "schedule": {"entry": "main", "procedures": {"main": ["a -> C"]}},
}


def test_a_level_where_a_top_entry_is_still_skipped_does_not_stand_for_higher_ones():
    gadget = make_gadget((-3, -1, -2, 0, 0), model_of(FAR_TOP), "-1/2")
    assert (verify(gadget).valid, verify(gadget).first_failing_gadgets) == (False, 9)
    assert (simulate(gadget, 8).valid, simulate(gadget, 9).failure.gain) == (
        True,
        Fraction(-5, 98304),
    )
    found = solve(model_of(FAR_TOP), "1/2").solution
    assert definition.works(FAR_TOP, found.values, found.scale, 20)


def test_the_replay_would_have_caught_too_few_levels(monkeypatch, fresh_caches):
    monkeypatch.setattr("gadget_design.check.tower.derive.last_mover_level", lambda model: 5)
    with pytest.raises(UndecidedError, match="disagree at m = 9"):
        verify(make_gadget((-3, -1, -2, 0, 0), model_of(FAR_TOP | {"name": "short"}), "-1/2"))


@pytest.mark.parametrize("own", [{"lowest": 3}, {"top": 3}, {"lowest": 2, "top": 4}])
def test_own_levels_are_told_from_regular_ones(own):
    tables = PAPER | {"format": 2, "gadget": PAPER["gadget"] | {"own": own}}
    met, *_ = unrolling.first_meetings(tables, 10, 10**4)
    assert derived(tables, 1000) == met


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
    assert induction(model_of(tables)).period == 6


def test_the_leaf_s_points_can_move():
    leaf = {"points": ["f", "g"], "clusters": ["C1"], "start": {"f": "C1", "g": "C1"}}
    base = {"1": {"walk": ["g[-1] -> C1", "p -> C1"]}}
    tables = with_schedule({"walk": ["walk[-1]", "q -> C1[-1]"]}, PAPER | {"leaf": leaf}, base=base)
    assert (derived(tables, 1000), None) == met_by_running(tables, 8)


def test_levels_that_vary_independently_are_watched_a_few_at_a_time(monkeypatch, fresh_caches):
    """Each level sets and clears a point six levels down, so the states of low levels multiply."""
    procedures = {"main": ["on0", "main[-1]", "off0", "main[-1]"]}
    for name, cluster in (("on", "C1"), ("off", "C0")):
        procedures |= {f"{name}{n}": [f"{name}{n + 1}[-1]"] for n in range(6)}
        procedures[f"{name}6"] = [f"p -> {cluster}", "q -> C1[-1]", "q -> C0"]
    tables = with_schedule(procedures)
    monkeypatch.setattr(derivation, "_CALLS_BEFORE_SPLITTING", 0.5)
    bands, uses = [], derivation._uses
    monkeypatch.setattr(
        derivation, "_uses", lambda tower, band: bands.append(band) or uses(tower, band)
    )
    assert (derived(tables, 1000), None) == met_by_running(tables, 12)
    assert range(2, 3) in bands


def test_models_that_differ_only_in_name_and_domain_are_derived_once():
    assert inequalities(model_of(PAPER | {"name": "other", "domain": {}})) is inequalities("paper")


def test_the_tower_s_loop_is_gone_round_as_often_as_a_chain_of_calls_needs():
    """All procedures have one effect, so the loop closes long before the chain ends."""
    procedures = {f"A{n}": [f"A{n + 1}[-1]", "all"] for n in range(30)}
    procedures["A30"] = ["p -> C1", "b -> C1", "b -> C0", "p -> C0", "all"]
    procedures["all"] = ["p -> C1", "p -> C0", "b -> C1", "b -> C0", "all[-1]"]
    found = inequalities(model_of(with_schedule(procedures)))
    assert max(each.first_gadgets for each in found) == 32


@pytest.mark.parametrize(("limit", "value"), [("MAX_WORK", 50), ("MAX_LEVELS", 3)])
def test_a_derivation_stops_at_either_limit(monkeypatch, fresh_caches, limit, value):
    monkeypatch.setattr(runs, limit, value)
    with pytest.raises(InputError, match="too intricate"):
        derive(model_of(PAPER))
