"""The search for forced gadgets."""

import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, files, lines, resumed

from gadget_design import InputError, check_certificate, explore, load_model, load_solution, verify
from gadget_design.exploring.forced.bit_schedule import (
    PATTERNS,
    BitSchedule,
    can_be_forced,
    every_schedule,
)
from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.finds import Wanted
from gadget_design.exploring.forced.line import ForcedOnTheLine, refuted_without_ends
from gadget_design.exploring.forced.model import _rational_turn, swing_model
from gadget_design.exploring.forced.pairing import pairings
from gadget_design.exploring.forced.refit import scattered
from gadget_design.exploring.forced.search import Forced
from gadget_design.model.method import HARTIGAN, LLOYD
from gadget_design.solving.fitting.aims import aims_within
from gadget_design.solving.fitting.kernels import fit
from gadget_design.solving.fitting.margins import linearised, margins, widen
from gadget_design.solving.fitting.system import Map, model_system

SCHEDULE = BitSchedule((0, -1, 1, 2, -2, 3, 4), (0, 2, -1, 3, 1, -2, 4))


PAIRS = ((-2, 1), (-3, -2), (2, -2), (-3, 2), (0, -3))


PLANE = Design(2, HARTIGAN, SCHEDULE, PAIRS, (33, 20, 16, 1, 1, 1, 1, 1), True, ())


ENDS = Ends(1, 31, (33, 20, 16))


SAVED = ROOT / "tests/formats/2/forced-hartigan-dim3-b4-s1.checkpoint"


def test_three_bits_cannot_double_and_four_can_in_one_way():
    assert not any(map(can_be_forced, every_schedule(3, PATTERNS[0])))
    assert list(filter(can_be_forced, every_schedule(4, PATTERNS[0]))) == [
        BitSchedule((0, -1, 1, 2, -2, 3), (2, -1, 3, 0, -2, 1))
    ]


def test_pairings_are_all_those_in_which_each_move_can_set_off_the_next():
    flips = [list(SCHEDULE.flips(call, 3)) for call in (-1, -2)]
    steps = {pair for each in flips for pair in pairwise(each)}
    possible = [(a, b) for a in range(-2, 2) for b in range(a + 1, 2)]
    expected = {
        pairs
        for pairs in product(possible, repeat=5)
        if all(
            {2 * i + k for k in pairs[a]} & {2 * j + k for k in pairs[b]}
            for (i, a), (j, b) in steps
        )
        and len(set(pairs)) >= 3
        and len({k % 2 for pair in pairs for k in pair}) == 2
    }
    found = list(pairings(SCHEDULE, 2, 2))
    renamed = {tuple(tuple(sorted(k ^ 1 for k in pair)) for pair in pairs) for pairs in found}
    assert {*found, *renamed} == expected != set()


def test_the_plane_s_design_is_the_shipped_model():
    shipped = load_model("forced-plane")
    model = swing_model(PLANE, ENDS)
    assert (model.gadget, model.leaf, model.procedures) == (
        shipped.gadget,
        shipped.leaf,
        shipped.procedures,
    )


@pytest.mark.parametrize("method", [LLOYD, HARTIGAN], ids=lambda method: method.name)
@pytest.mark.slow
def test_the_quick_comparisons_are_the_exact_ones(method):
    """At shaken positions, what fails is what fails among the derived moves and rivals."""
    design = replace(PLANE, method=method)
    model = replace(swing_model(design, ENDS), matrix=((1, 0), (0, -1)))
    x = np.array(load_solution("forced-plane").values[:-2], float).reshape(-1, 2)
    x += np.random.default_rng(0).normal(size=x.shape) * 3000
    mapping, rest = Map(np.diag([7.5, -7.5])), np.zeros((5, 2))

    def between_clusters(system, columns):
        """The two differ in which points must shun the origin."""
        real = np.diff(system.first_member)[system.term_set[system.larger]] > 0
        return margins(system, mapping, np.append(columns, [0, 0]))[real]

    near, far = (
        between_clusters(model_system(model, aims_within(model, n, True)), x) for n in (1, 7)
    )
    system = replace(design, ends=ENDS, x=(math.log(7.5), 0)).system()
    quick = between_clusters(system, np.concatenate([x[:8], x[11:], x[8:11], rest]))
    assert set() < {*near[near < 0].round(9)} <= {*quick[quick < 0].round(9)} <= {*far.round(9)}


@pytest.mark.parametrize(("dimension", "mirrored"), [(2, False), (2, True), (3, True)])
def test_the_derivatives_are_those_of_the_margins(dimension, mirrored):
    design = replace(
        scattered(replace(PLANE, dimension=dimension), random.Random(1)), mirrored=mirrored
    )
    system, mapping, x = design.system(rough=True), design.mapping, np.array(design.x)
    x[-1] = 0.7 * mapping.turns
    rows, slopes = (
        np.argsort(margins(system, mapping, x), kind="stable"),
        linearised(system, mapping, x, 10**6)[1],
    )
    for k, step in enumerate(1e-6 * np.eye(len(x))[: len(x) - (not mapping.turns)]):
        change = margins(system, mapping, x + step) - margins(system, mapping, x - step)
        assert slopes[:, k] == pytest.approx(change[rows] / 2e-6, abs=1e-5)


@pytest.mark.slow
def test_fitting_mends_a_shaken_gadget_and_widening_improves_it():
    x = np.append(np.array(load_solution("forced-plane").values[:16]) / 3e5, [math.log(7.5), 0])
    x[:-2] += np.random.default_rng(0).normal(size=16) * 0.003
    system = PLANE.system()
    assert margins(system, PLANE.mapping, x).min() < -1e-3
    least = fit(system, PLANE.mapping, x, 1e-5, 500)[1]
    assert 0 < least == margins(system, PLANE.mapping, x).min()
    assert widen(system, PLANE.mapping, x, 30)[1] > 1.5 * least


def test_a_move_that_nothing_sets_off_is_hopeless():
    assert replace(PLANE, pairs=((0, 1), (0, 2), (1, 2), (0, 1), (0, 2))).system() is None
    assert replace(PLANE, weights=(33, 20, 0, 1, 1, 1, 1, 1)).system() is None


def test_rational_turns_are_turns():
    for turn in np.linspace(-7, 7, 57):
        cos, sin = _rational_turn(turn, 30)
        assert (cos**2 + sin**2, abs(complex(cos, sin) - np.exp(1j * turn)) < 0.04) == (1, True)


@pytest.mark.slow
def test_from_nothing_to_a_proved_forced_gadget(cli):
    status, out, _ = cli(
        "explore --forced --dimension 3 --candidates 300 --batch 4 --seed 1 -o out --json"
    )
    (best,) = lines(out)
    assert (status, best["forced"], best["dimension"], best["method"]) == (0, True, 3, "hartigan")
    assert load_model(best["model_file"]) == load_solution(best["solution_file"]).model
    assert verify(best["solution_file"]).base == best["base"] > 1.03


@pytest.mark.slow
def test_workers_and_a_pause_change_nothing():
    options = {"forced": True, "dimension": 3, "points": 5, "batch": 2}
    first = explore(output="paused", candidates=1, workers=1, **options).candidates
    for folder, workers in (("paused", 1), ("whole", 2)):
        assert (
            explore(output=folder, candidates=first + 1, workers=workers, **options).records == ()
        )
    assert files("paused") == files("whole")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("seats", [[9, 0]] * 5),
        ("logic", [[0], [0]]),
        ("x", [0.5]),
        ("weights", [1] * 7 + [0]),
        ("ends", [9, 1, [1]]),
        ("margin", "a"),
    ],
)
def test_a_damaged_checkpoint_is_refused(key, value):
    saved = json.loads(SAVED.read_text())
    saved["wholes"][0][key] = value
    Path("c").write_text(json.dumps(saved))
    with pytest.raises(InputError, match="damaged"):
        resumed(Path("c"), Forced(Wanted(3, "hartigan", None, None)), 1, 4)


def test_on_the_line_the_regular_levels_alone_are_refuted():
    design = replace(PLANE, dimension=1, weights=(1,) * 8)
    certificate = refuted_without_ends(swing_model(design, Ends(1, 31, (1, 1, 1))), Fraction(3))
    assert check_certificate(certificate) is None
    assert "@" not in json.dumps(certificate.tree)


@pytest.mark.slow
def test_the_scan_of_the_line_counts_its_certificates_and_resumes(cli, monkeypatch):
    # To list the designs takes longer than the scan, so both runs share one list.
    designs = list(ForcedOnTheLine(Wanted(1, "hartigan", None, None))._designs())
    monkeypatch.setattr(ForcedOnTheLine, "_designs", lambda _: designs)
    for count in (2, 4):
        status, _, err = cli(f"explore --forced --dimension 1 --candidates {count} --batch 2")
        assert (status, f": {count} of " in err) == (3, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--forced --depth 2", "do not apply"),
        ("", "say how many"),
        ("--forced --dimension 9", "1 to 8"),
        ("--method loyd", "did you mean"),
    ],
)
def test_bad_options(cli, options, message):
    status, _, err = cli(f"explore {options}")
    assert (status, message in err) == (2, True)
