"""The checker's own census. A plan that it loses would be a false theorem."""

import json
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT
from oracles import census as oracle

from gadget_design import InputError, check_certificate
from gadget_design.check.census.conflicts import SIGNS, Beyond, Conflict, KnownConflicts
from gadget_design.check.census.outlines import outlines
from gadget_design.check.census.plan_class import PlanClass
from gadget_design.check.census.scenes import far_scenes
from gadget_design.check.census.unrefuted import _Blanks, unrefuted
from gadget_design.check.certificates import parse_certificate
from gadget_design.check.inequality import Transfer
from gadget_design.exploring.smallest.counting import plan_counts
from gadget_design.model.steps import Call, Ref

SAVED = ROOT / "tests/formats/5/census.json"
TWO_POINTS = PlanClass(points=2, clusters=1, procedures=4, lowest=-2, highest=0, depth=1)
THREE_MOVES = (
    "a in C, b in C; P = P[-1], a -> C[-2], Q[-1]; Q = a -> C[-1], P[-1], R[-1]; R = a -> C"
)


def without_conflicts(plans, steps):
    return [str(plan) for plan in unrefuted(plans, steps, KnownConflicts(plans, []))]


def each_once(texts):
    found = [oracle.least_renaming(oracle.from_text(text)) for text in texts]
    assert len(found) == len(set(found)) > 0
    return set(found)


@pytest.mark.parametrize(
    "sizes, steps",
    [
        ((2, 1, 2, -1, 0, 2), 4),
        ((1, 1, 3, 0, 0, 1), 5),
        ((3, 3, 1, 0, 0, 1), 4),
        ((3, 2, 1, 0, 0, 1), 4),
    ],
)
def test_with_nothing_refuted_it_lists_each_plan_once(monkeypatch, sizes, steps):
    monkeypatch.setattr("gadget_design.check.census.unrefuted.far_scenes", lambda *_: [])
    monkeypatch.setattr("gadget_design.check.census.outlines._repeats_a_move", lambda _: False)
    every = set(map(oracle.least_renaming, oracle.all_plans(*sizes, steps)))
    with_two_moves = {plan for plan in every if str(plan).count("move") >= 2}
    assert each_once(without_conflicts(PlanClass(*sizes), steps)) == with_two_moves
    assert plan_counts(PlanClass(*sizes), steps)[steps].sum() == len(every)


def test_it_leaves_what_no_pruning_leaves():
    plans = PlanClass(2, 1, 1, -1, 1, 1)
    every = set(map(oracle.least_renaming, oracle.all_plans(*plans, 5)))
    assert each_once(without_conflicts(plans, 5)) == oracle.surviving(every, plans.span, [4])


def outline_of(plan):
    return tuple(
        tuple("abcdef"[s[1]] if s[0] == "move" else Call("PQRS"[s[1]], -s[2]) for s in body)
        for body in plan[1]
    )


def test_far_scenes_are_those_of_a_tall_tower_whatever_the_period():
    draw, tried = random.Random(0), 0
    while tried < 60:
        words = [("call", draw.randrange(3), draw.randint(1, 2)) for _ in range(5)]
        words += [("move", draw.randrange(2), (0, draw.randint(-1, 0))) for _ in range(5)]
        draw.shuffle(words)
        plan = ((0, 0), (0, -1)), (tuple(words[:4]), tuple(words[4:7]), tuple(words[7:]))
        if not oracle.is_in_class(plan[1]):
            continue
        tried += 1
        targets = [step[2][1] for body in plan[1] for step in body if step[0] == "move"]
        movers = [step[1] for body in plan[1] for step in body if step[0] == "move"]
        window = [(point, level) for level in (-1, 0, 1) for point in (0, 1)]
        moves = set()
        for move, placed_by in far_scenes(outline_of(plan), 2, 1):
            where = {
                (point, level): level + (plan[0][point][1] if last is None else targets[last])
                for (point, level), last in zip(window, placed_by, strict=True)
            }
            point = movers[move], 0
            others = frozenset(p for p in window if where[p] == where[point] and p != point)
            moves.add((point, others, frozenset(p for p in window if where[p] == targets[move])))
        assert moves == oracle.played_far(plan, 1)


def test_what_happens_only_near_the_top_refutes_nothing():
    calls = Call("Q", -1), Call("Q", -1)
    scenes = far_scenes((("a", "a", *calls), ("b", *calls)), 2, 1)
    assert {scene.move for scene in scenes} == {2}


def test_a_working_plan_passes_each_filter():
    plan = oracle.from_text(THREE_MOVES)
    assert outline_of(plan) in outlines(TWO_POINTS._replace(points=1, procedures=3), 7)
    known = KnownConflicts(TWO_POINTS, saved().conflicts)
    blanks = _Blanks(TWO_POINTS, outline_of(plan), known)
    assert THREE_MOVES in map(str, blanks.filled([], frozenset()))


def test_a_conflict_for_one_sign_of_the_scale_is_not_enough():
    plans = saved().plans
    for sign in SIGNS:
        half = [each for each in saved().conflicts if each.scales.sign == sign]
        assert "neither refuted nor listed" in check_certificate(replace(saved(), conflicts=half))
        assert len([*unrefuted(plans, 5, KnownConflicts(plans, half))]) == 225


@pytest.mark.parametrize("bound, left", [("7/5", 0), ("10/7", 225)])
def test_a_conflict_for_large_scales_serves_only_a_run_that_needs_them(bound, left):
    """These plans all double, and so need s² ≥ 2."""
    conflicts = [
        c._replace(scales=Beyond(c.scales.sign, Fraction(bound))) for c in saved().conflicts
    ]
    assert len([*unrefuted(TWO_POINTS, 5, KnownConflicts(TWO_POINTS, conflicts))]) == left


@pytest.mark.parametrize("scales", ["s > 1/2", "s < 1", "s < --2", "any"])
def test_scales_must_lie_beyond_1(scales):
    with pytest.raises(InputError, match="conflict 1"):
        Beyond.read(scales, "conflict 1")


def test_a_conflict_is_found_under_other_names_and_levels_but_not_with_a_move_missing():
    a, b = Ref("a"), Ref("b")
    moves = Transfer(a, (a, b), (a.up(1),)), Transfer(b, (b, a.up(1)), (b.up(-1),))
    known = KnownConflicts(TWO_POINTS, [Conflict(moves, Beyond(sign), {}) for sign in SIGNS])

    def made(point, other, target):
        index = TWO_POINTS.window.index
        return index(point), frozenset([index(other)]), frozenset([index(target)])

    # With b for a, and a[+1] for b. The second move then goes down a level, as a whole.
    first, second = made(b, a.up(1), b.up(1)), made(a, b, a.up(-1))
    assert known.refute(frozenset([first, second]))
    assert not known.refute(frozenset([first]))
    assert not known.refute(frozenset([first, made(a, b.up(1), a.up(-1))]))


def saved():
    return parse_certificate(json.loads(SAVED.read_text()), SAVED)


def test_the_saved_certificate_holds_and_states_its_class(cli):
    status, out, _ = cli("verify --json", SAVED)
    answer = json.loads(out)
    assert (status, answer["valid"], answer["steps"], answer["apart_from"]) == (0, True, 5, [])
    assert answer["class"] == TWO_POINTS.to_table()
    for part in "2 points and 1 cluster", "reach -2..0", "4 procedures", "at most 5 steps":
        assert part in answer["claim"]


@pytest.mark.parametrize(
    "change",
    [
        {"steps": 6},
        {"plans": TWO_POINTS._replace(points=3)},
        {"plans": TWO_POINTS._replace(lowest=-3)},
        {"plans": TWO_POINTS._replace(depth=2)},
        {"conflicts": ()},
    ],
)
def test_a_wider_claim_is_rejected(change):
    assert check_certificate(replace(saved(), **change))


def test_listed_plans_are_just_those_that_are_left():
    left = tuple(without_conflicts(TWO_POINTS, 5))
    listing = replace(saved(), conflicts=(), apart_from=left)
    assert (check_certificate(listing), "the 225 listed" in listing.claim) == (None, True)
    assert left[7] in check_certificate(replace(listing, apart_from=left[:7] + left[8:]))
    assert "not in the class" in check_certificate(
        replace(listing, apart_from=(*left, THREE_MOVES))
    )


def test_a_conflict_needs_its_proof():
    first, *others = saved().conflicts
    forged = first._replace(moves=first.moves[1:])
    assert "conflict 1:" in check_certificate(replace(saved(), conflicts=(forged, *others)))


@pytest.mark.parametrize(
    "move, cause",
    [
        ({"point": "a", "source": ["a", "b", "b"], "target": ["a[-1]"]}, "twice"),
        ({"point": "a", "source": ["a", "b"], "target": ["b"]}, "twice"),
        ({"point": "a", "source": ["a"], "target": ["b"]}, "empty"),
        ({"point": "a", "source": ["a", "b"], "target": []}, "empty"),
        ({"point": "a", "source": ["b", "b[-1]"], "target": ["a[-1]"]}, "in its source"),
        ({"point": "a[-1]", "source": ["a[-1]", "b"], "target": ["a"]}, "level 0"),
        ({"point": "a", "source": ["a", "c"], "target": ["b"]}, "'c'"),
        ({"point": "a", "source": ["a", "b[-3]"], "target": ["b"]}, r"b\[-3\]"),
    ],
)
def test_what_is_no_move_is_refused(move, cause):
    with pytest.raises(InputError, match=cause):
        Conflict.read({"moves": [move], "scales": "s > 1", "tree": {}}, TWO_POINTS, "conflict 1")
