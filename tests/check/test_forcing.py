"""Forced runs: the proof for every m, against brute force."""

import json
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from agreement import forced, tally
from agreement.forced import brute_force
from agreement.moves import compare_rivals, first_rivals
from helpers import PLANE, lines, model_of, with_schedule
from oracles import unrolling

from gadget_design import (
    InputError,
    Solution,
    load_model,
    load_solution,
    make_gadget,
    save,
    simulate,
    verify,
)
from gadget_design.check.tower import forcing
from gadget_design.check.tower.forcing import _root_exceeds, far_sides
from gadget_design.check.tower.rivals import rivals_at
from gadget_design.model.geometry import squared_distance
from gadget_design.model.method import METHODS


def test_the_rivals_are_those_that_unrolling_meets():
    assert tally(compare_rivals, range(60))["agrees"] > 15


def test_a_move_is_a_rival_while_it_waits_for_a_call_far_below():
    """The call moves something only from every third level, and the waiting move is at the top."""
    procedures = {"main": ["wait[-1]", "p0 -> B"], "wait": ["wait[-3]"]}
    tables = with_schedule(procedures, PLANE, base={"1": {"wait": []}, "2": {"wait": []}})
    tables["schedule"]["base"]["3"] = {"wait": ["p4 -> B"]}
    assert first_rivals(model_of(tables), 1) == unrolling.first_offers(tables, 16, 1)


@pytest.mark.parametrize(
    "seeds", [range(100), pytest.param(range(100, 400), marks=pytest.mark.slow)]
)
def test_gadgets_near_the_edge_of_being_forced_agree_with_brute_force(seeds):
    kinds = tally(forced.compare, seeds)
    assert kinds >= Counter({"forced": 8, "near rival": 8, "far rival": 3, "last state": 1})
    assert kinds["open"] <= 2


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3])
def test_nudged_copies_of_the_plane_s_gadget_agree_with_brute_force(dimension):
    draw, plane, kinds = random.Random(0), load_solution("forced-plane"), Counter()
    matrix = [row[:dimension] for row in [[1, 0, 0], [0, -1, 0], [0, 0, 1]][:dimension]]
    model = model_of(PLANE | {"dimension": dimension, "matrix": matrix, "guess": {}})
    while not (kinds["forced"] and kinds["near rival"] + kinds["last state"] > 2):
        values = [10 * c for x in plane.coordinates.values() for c in (*x, 0)[:dimension]]
        values[draw.randrange(len(values))] += draw.choice([-1, 1]) * draw.choice([1000, 10_000])
        kinds[forced.check(make_gadget(values, model), 5)] += 1
        assert kinds.total() < 100


def test_the_plane_s_gadget_is_forced_for_every_m(cli):
    status, out, _ = cli("verify forced-plane --json")
    facts = [
        lines(out)[0][key] for key in ("forced", "dimension", "method", "base", "distinct", "rival")
    ]
    assert (status, facts) == (0, [True, 2, "hartigan", 1.00941, False, None])
    assert brute_force(load_solution("forced-plane"), 4) == []
    for m in (3, 8):
        run = simulate("forced-plane", m)
        assert (run.points, run.clusters, run.moves) == (74 * m - 5, 3 * m, 5 * 2 ** (m - 1) - 5)
        assert (run.forced, run.local_optimum) == (True, True)


def unfinished_plane():
    """The top leaves out its last move, which is then the only rival, in the last state."""
    procedures = PLANE["schedule"]["procedures"]
    tables = with_schedule({"main": procedures["up"].removesuffix(", +p4")} | procedures, PLANE)
    return replace(load_solution("forced-plane"), model=model_of(tables))


def test_a_rival_is_named_with_its_state_and_fails_only_a_model_that_asks(cli):
    Path("short.json").write_text(json.dumps(unfinished_plane().to_table()))
    status, out, _ = cli("verify short.json --json")
    (line,) = lines(out)
    rival = line["rival"]
    assert (status, line["valid"], line["forced"]) == (1, True, False)
    assert [rival[key] for key in ("gadgets", "point", "from", "to")] == [3, "p4_2", "A_2", "A_1"]
    assert (rival["source"], rival["target"]) == (["A_2", "p4_2"], ["A_1", "p4_1"])
    status, out, _ = cli("simulate short.json --gadgets 3 --json")
    assert (status, lines(out)[0]["moves"], lines(out)[0]["rival"]["gain"]) == (
        1,
        14,
        rival["gain"],
    )
    with pytest.raises(InputError, match="not forced"):
        save(unfinished_plane(), "copy.json")
    status, out, _ = cli("verify paper")
    assert (status, "Not forced. The smallest m with a rival is 2" in out) == (0, True)


def resting(values, scale, method="hartigan", weights=None):
    """No move at all: one cluster {a, p} a level, so the start must be a local optimum."""
    tables = {
        "format": 2,
        "name": "resting",
        "forced": True,
        "method": method,
        "gadget": {
            "points": [*"ap"],
            "clusters": ["A"],
            "start": dict.fromkeys("ap", "A"),
            "weights": weights or {},
        },
        "leaf": {"points": ["f"], "clusters": ["A"], "start": {"f": "A"}},
        "schedule": {"entry": "main", "procedures": {"main": []}},
    }
    return make_gadget(values, model_of(tables), scale)


@pytest.mark.parametrize("levels", [3, 7, 14])
@pytest.mark.parametrize("scale", [3, Fraction(1, 3)])
def test_the_only_rival_can_be_many_levels_away(levels, scale):
    unit = 3**levels
    verdict = verify(resting((10 * unit, 11 * unit, int(11 * unit * scale**levels), 0), scale))
    assert (verdict.rival.first_gadgets, verdict.rival.distance) == (levels + 2, levels + 1)


def test_far_rivals_agree_with_brute_force_on_a_grid():
    kinds = Counter()
    for p, f, scale, method in product(
        (-9, 1, 4, 5, 7, 11), (-40, 0, 900), (-4, 9, Fraction(-1, 5)), METHODS
    ):
        verdict = verify(resting((10, p, f, 0), scale, method, {"a": 3}))
        first = next((m for m in range(2, 8) if brute_force(verdict.gadget, m)), None)
        assert (verdict.forced, verdict.rival and verdict.rival.first_gadgets) == (
            first is None,
            first,
        )
        kinds[first] += 1
    assert {None, 2, 3, 4} <= kinds.keys()


def test_levels_of_one_size_are_undecided_and_never_forced(cli):
    gadget = resting((0, 1, -50, 50), 1)
    Path("flat.json").write_text(
        json.dumps(
            Solution(gadget.model, gadget.scale, gadget.values, gadget.model.domain).to_table()
        )
    )
    status, out, _ = cli("verify flat.json")
    assert (status, "Not proved forced" in out) == (3, True)
    assert cli("export flat.json --to latex -o proof.tex").status == 3


def test_the_comparison_of_roots_is_exact():
    for a, b, c in product(range(7), repeat=3):
        assert _root_exceeds(2 * a * a, 2 * b * b, 2 * c * c) == (a >= b + c)


def test_a_rival_knows_its_distance():
    for distance in range(3):
        assert {each.distance for each in rivals_at(load_model("paper"), distance)} == {distance}


def test_a_far_rival_s_side_is_told_by_its_clusters_alone():
    gadget = load_solution("forced-plane")
    upwards = [r for r in rivals_at(gadget.model, 2) if (r.leaves.level, r.joins.level) == (-1, 1)]
    assert [bool(side.centres) for side in far_sides(gadget, upwards)] == [True, False]


def test_the_far_bound_keeps_the_nearest_and_the_farthest_centre_and_the_fixed_point():
    assert forcing._extremes([4, 1, 9]) == (1, 9)
    assert forcing._extremes([4, 0, 1, 9]) == (0, 1, 9)


@pytest.mark.parametrize("apart", [2, 3])
def test_the_far_bound_foresees_the_centres_one_level_further(apart):
    gadget = load_solution("forced-plane")
    factor, origin = gadget.step.factor, gadget.step.fixed_point
    near, further = (rivals_at(gadget.model, distance) for distance in (apart, apart + 1))
    for side, upwards in zip(forcing.far_sides(gadget, near), (True, False), strict=True):
        radii = {}
        for each in (r for r in further if (r.joins.level > r.leaves.level) == upwards):
            mass = gadget.mass(each.target)
            radius = squared_distance(mass.centre, origin) / factor**each.leaves.level
            radii.setdefault(mass.size, []).append(radius)
        ends = {size: (found[0], found[-1]) for size, found in side.centres.items()}
        assert ends == {size: (min(found), max(found)) for size, found in radii.items()}
        assert side.outwards == upwards


@pytest.mark.parametrize("first", [(5, 7), (7, 5), (3, 9)])
def test_the_rival_named_has_the_smallest_m_at_any_distance(monkeypatch, first):
    """Made-up rivals, which all improve: the nearest are not the first."""
    gadget, real = load_solution("paper"), verify("paper").rival
    listed = {1: [replace(real, first_gadgets=m + 1) for m in first]}
    listed[2] = [replace(real, first_gadgets=min(first))]
    monkeypatch.setattr(forcing, "rivals_at", lambda model, distance, *_: listed.get(distance, []))
    assert forcing.forcing.__wrapped__(gadget).rival.first_gadgets == min(first)
