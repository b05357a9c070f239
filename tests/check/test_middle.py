import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import PAPER, ROOT
from oracles import definition
from plans import DOUBLING, GRAY_PLAN, SHRINKING, THREE_MOVES, TWO_ENTRIES, plan_of, with_entry
from random_models import whole_format_tables

from gadget_design import (
    InputError,
    check_certificate,
    inequalities,
    load_model,
    make_model,
    save,
    solve,
    verify,
)
from gadget_design.check.plan.middle import middles
from gadget_design.model.domain import Domain
from gadget_design.model.tower_plan import TowerPlan, without_ends
from gadget_design.solving.completing.api import works_at
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import real_point

SAVED = ROOT / "tests/formats/5"
LEVEL = 3  # a move there meets no point below level 1, if none goes over two levels down


def as_sets(moves):
    return {(m.point.name, frozenset(m.source), frozenset(m.target)) for m in moves}


def played_far_below_the_top(keys):
    """The moves of one level's points, in a few tall towers. None if one cannot be made."""
    met = set()
    for top in range(LEVEL + 8, LEVEL + 14):
        where = {
            (point, level): definition.place(cluster, level)
            for point, cluster in keys["gadget"]["start"].items()
            for level in range(LEVEL + 3)
        }
        for point, to in definition.moves(keys, keys["schedule"]["entry"], top):
            if point[1] == LEVEL:
                source, target = (
                    frozenset((p, level - LEVEL) for (p, level), own in where.items() if own == c)
                    for c in (where[point], to)
                )
                if source == target or len(source) == 1 or not target:
                    return None
                met.add((point[0], source, target))
            where[point] = to
    return met


def random_plan(draw):
    def body(calls):
        steps = [f"{draw.choice('PQR')}[-{draw.choice([1, 1, 2])}]" for _ in range(calls)]
        for point in draw.sample("xy", draw.randint(0, 2)):
            steps += [f"{point} -> K[-{draw.randint(1, 2)}]", f"{point} -> K"][: draw.randint(1, 2)]
        draw.shuffle(steps)
        return ", ".join(steps)

    procedures = {"P": body(1), "Q": body(draw.randint(1, 2)), "R": body(1)}
    return with_entry(plan_of("axy", procedures, {"y": draw.choice(["K", "K[-1]"])}), "P")


def test_the_middle_is_what_tall_towers_do_far_from_their_ends():
    draw = random.Random(0)
    outcomes = []
    for keys in [with_entry(THREE_MOVES, "P"), *(random_plan(draw) for _ in range(150))]:
        try:
            derived = as_sets(inequalities(keys))
        except InputError:
            derived = None
        assert derived == played_far_below_the_top(keys), keys
        outcomes.append(bool(derived))
    assert 15 < sum(outcomes) < 135


def test_every_tower_has_all_the_inequalities_of_its_middle():
    draw = random.Random(0)
    compared = 0
    for number in range(200):
        tower = make_model(whole_format_tables(draw, 3, 4, renaming=number % 2))
        try:
            whole = inequalities(tower)
        except InputError:
            continue
        middle = inequalities(without_ends(tower))
        assert set(middle) <= set(whole)
        compared += bool(middle)
    assert compared > 15


def test_moves_near_the_entry_are_no_part_of_the_middle_however_deep_they_reach():
    chain = {f"wait{n}": f"wait{n + 1}[-1]" for n in range(12)}
    faulty = {"wait12": "x -> K, on[-1]"}
    plan = with_entry(plan_of("axy", chain | faulty | DOUBLING), "wait0")
    assert set(inequalities(plan)) == set(inequalities(with_entry(plan, "on")))


def test_without_an_entry_only_what_all_exponential_ones_share_is_asked():
    assert list(middles(make_model(THREE_MOVES))) == ["P", "Q"]
    assert all(middles(make_model(TWO_ENTRIES)).values())
    assert inequalities(TWO_ENTRIES) == ()
    with pytest.raises(InputError, match="no procedure makes exponentially many"):
        inequalities(plan_of("ax", {"go": "x -> K[-1], go[-1]"}))


def test_a_move_that_cannot_be_made_in_the_middle_is_shown():
    with pytest.raises(InputError, match=r"go, step 2 .* already there") as error:
        inequalities(plan_of("ax", {"go": "go[-1], x -> K[-1], go[-1]"}))
    assert "  K[-1] = {a[-1], x}" in error.value.faults[0].explanation


def test_a_plan_loads_in_any_format_and_is_written_in_the_fifth():
    plan = make_model(THREE_MOVES)
    assert isinstance(plan, TowerPlan)
    assert load_model(save(plan, "plan.toml")) == make_model(plan.to_dict()) == plan
    assert Path("plan.toml").read_text().startswith("format = 5")
    assert load_model(SAVED / "plan.toml") == plan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2, "dimension": 2}, "'leaf' is missing"),
        ({"format": 2, "forced": True}, "'leaf' is missing"),
        ({"schedule": {"procedures": {}}}, "at least one procedure"),
        ({"leaf": PAPER["leaf"]}, "'entry' is missing"),
    ],
)
def test_what_is_neither_a_plan_nor_a_tower_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        make_model(THREE_MOVES | change)


TWO_WAYS = {  # a move and its reverse, so no ends complete it
    "gadget": {"points": ["a", "x"], "clusters": ["K"], "start": {"a": "K", "x": "K"}},
    "schedule": {"procedures": {"go": ["go[-1]", "x -> K[-1]", "x -> K", "go[-1]"]}},
    "domain": {"scale": 3},
}


def test_a_plan_is_never_valid_even_where_its_middle_works(cli):
    plan = make_model(THREE_MOVES)
    values = real_point(Problem(plan, Fraction(3), plan.domain))
    with pytest.raises(InputError, match="this is a plan"):
        verify(values, plan)
    save(make_model(TWO_WAYS), "plan.toml")
    own = "--gadget 1,-3,-1 --model plan.toml"
    for line in (f"simulate {own} --gadgets 3", f"compare {own}", "export plan.toml --to lp -o x"):
        status, _, err = cli(line)
        assert (status, "this is a plan" in err) == (2, True)


@pytest.mark.parametrize("name", ["plan-refuted", "plan-in-parts"])
def test_saved_certificates_about_plans_hold(name):
    assert check_certificate(SAVED / f"{name}.json") is None


def test_a_certificate_in_parts_needs_every_entry_and_both_signs():
    def flaw(document):
        Path("forged.json").write_text(json.dumps(document))
        return check_certificate("forged.json")

    document = solve(TWO_ENTRIES, 3).scales[0].impossible.certificate.to_table()
    assert flaw(document) is None
    first, second = document["parts"]
    assert "is missing" in flaw(document | {"parts": {first: document["parts"][first]}})
    assert flaw(document | {"parts": dict.fromkeys([first, second], document["parts"][first])})
    document = json.loads((SAVED / "plan-in-parts.json").read_text())
    ((entry, (above, _)),) = document["parts"].items()
    assert "expected 2 trees" in flaw(document | {"parts": {entry: [above]}})
    assert flaw(document | {"parts": {entry: [above, above]}})
    with pytest.raises(InputError, match="expected a plan"):
        flaw(document | {"model": PAPER})


def test_small_scales_are_left_out_only_for_an_exponential_run():
    plan = make_model(with_entry(SHRINKING, "on"))
    halves = (real_point(Problem(plan, Fraction(n, 2), Domain())) for n in (1, -1))
    assert any(isinstance(each, tuple) for each in halves)
    assert not works_at(plan, Fraction(1, 2), Domain())
    certificate = solve(plan, "any").scales[0].impossible.certificate
    assert check_certificate(certificate) is None
    linear = make_model(with_entry(plan_of("ax", {"on": "x -> K[-1], on[-1]"}), "on"))
    assert "expected 1 trees" in check_certificate(replace(certificate, model=linear))
    with pytest.raises(InputError, match="above 1 or below -1"):
        solve(GRAY_PLAN, "1/2")
