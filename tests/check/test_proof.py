import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest
from helpers import (
    PAPER,
    PAPER_TUPLE,
    ROOT,
    lengths,
    lines,
    model_of,
    random_tables,
)
from oracles import definition

from gadget_design import (
    InputError,
    UndecidedError,
    load_model,
    load_solution,
    make_gadget,
    save,
    simulate,
    verify,
)
from gadget_design.check import verify as verifying
from gadget_design.check.inequality import terms
from gadget_design.check.repeating.verdict import WATCHED_MOVES
from gadget_design.check.tower import checks
from gadget_design.check.tower.derive import derive
from gadget_design.check.tower.forcing import forcing
from gadget_design.check.verdict import Forcing
from gadget_design.check.verify import unmet_conditions
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InvalidGadgetError
from gadget_design.model.schedule import Schedule
from gadget_design.model.solution import Solution

GAINS = ["89/150", "88/25", "1/2", "832/75", "551/50", "31/6", "1", "9/2", "23/2", "12"]


@pytest.mark.parametrize(
    "name", ["paper", "paper-signed", "two-points", "short-proof", "short-16", "forced-plane"]
)
def test_a_shipped_solution_is_valid_and_is_replayed_far(name):
    """The gallery's slow test has them all."""
    verdict = verify(name)
    assert verdict.valid
    assert not verdict.warnings
    assert verdict.replayed >= 30
    assert verdict.forced == verdict.gadget.model.forced


@pytest.mark.parametrize(
    "typed",
    ["9,6,5,13,0,8", "(9, 6, 5, 13, 0, 8)", "[9 6 5 13 −0 8]", "(a, b) = (9; 6; 5; 13; 0; 8)."],
)
def test_the_paper_s_gains(cli, typed):
    status, out, _ = cli("verify --json --gadget", typed)
    (line,) = lines(out)
    assert (status, line["valid"], line["distinct"], line["gains"]) == (0, True, True, GAINS)
    assert (line["growth"], line["base"]) == (2, 1.189207)


def test_people_get_the_counts_in_terms_of_m(cli):
    out = cli("verify paper paper-signed --details").out
    for fact in ("4m - 3, all distinct", "2m - 1", "3·2^m - 8", "p_1 and a_2 coincide", *GAINS):
        assert fact in out


def test_an_invalid_gadget_names_its_moves_and_the_smallest_m(cli):
    status, out, _ = cli("verify --gadget 9,6,5,13,0,8 --scale 4.5")
    assert status == 1
    assert "The smallest m that shows it is 3" in out
    assert "q -> C0 (wake, step 2) gains" in out


def test_stored_claims_are_not_trusted(cli):
    document = json.loads((ROOT / "solutions/paper.json").read_text())
    Path("lie.json").write_text(json.dumps(document | {"objective": 1}))
    assert "the values give 375" in cli("verify lie.json").err
    Path("lie.json").write_text(json.dumps(document | {"translation": 80}))
    assert cli("verify lie.json").status == 1
    with pytest.raises(InputError, match="not valid"):
        save(load_solution("lie.json"), "copy.json")
    assert not Path("copy.json").exists()


def mutants(draw):
    for _ in range(150):
        values = [x + draw.choice([0, 0, 0, 0, 0, 1, -1]) for x in PAPER_TUPLE]
        yield PAPER, values, draw.choice([5, 5, 6, Fraction(11, 2)])
    for _ in range(150):
        day = list(PAPER["schedule"]["procedures"]["day"])
        i, j = draw.sample(range(len(day)), 2)
        day[i], day[j] = day[j], day[i]
        procedures = PAPER["schedule"]["procedures"] | {"day": day[: draw.randint(5, 9)]}
        yield PAPER | {"schedule": {"entry": "day", "procedures": procedures}}, PAPER_TUPLE, 5
    for _ in range(400):
        scale = draw.choice([1, -1, 2, -3, Fraction(1, 2), Fraction(-7, 3)])
        yield random_tables(draw), [draw.randint(-5, 5) for _ in range(7)], scale


def test_proof_simulator_and_definition_agree_on_mutants():
    outcomes = []
    for tables, values, scale in mutants(random.Random(1)):
        gadget = make_gadget(values, model_of(tables), scale)
        try:
            first = verify(gadget).first_failing_gadgets
        except InputError as error:
            assert not simulate(gadget, int(str(error).rpartition("m = ")[2].split()[0])).valid
            continue
        outcomes.append(first)
        for m in range(2, min(first or 6, 6) + 1):
            by_definition = all(gain > 0 for gain in definition.gains(tables, values, scale, m))
            assert simulate(gadget, m).valid == by_definition == (m != first)
    assert outcomes.count(None) > 20
    assert {2, 3, 4} <= set(outcomes)


def test_a_gadget_that_should_be_forced_and_is_not_gets_no_further():
    gadget = load_solution("paper")
    with pytest.raises(InvalidGadgetError, match="not forced"):
        verifying.valid_verdict(replace(gadget, model=replace(gadget.model, forced=True)))


def test_the_simulator_watches_as_many_instances_as_its_budget_allows():
    total, true = 0, lengths(load_model("forced-plane"), 20)
    affordable = [m for m in range(3, 20) if (total := total + true[m]) <= WATCHED_MOVES]
    assert verify("forced-plane").watched == affordable[-1]


def test_a_zero_gain_and_coincident_points_spoil_a_verdict():
    verdict = verify((0,) * 6, "paper", 5)
    assert (set(verdict.gains), verdict.valid, verdict.distinct) == ({0}, False, False)
    assert unmet_conditions(verdict.gadget, Domain(order=("a", "b"))) == ["a < b does not hold"]


def test_a_margin_is_short_exactly_above_the_least_ratio():
    paper = make_gadget(PAPER_TUPLE, "paper")
    least = min(saved / spent for saved, spent in terms(paper, derive(paper.model)) if spent) - 1

    def warned(margin):
        solution = Solution(paper.model, paper.scale, PAPER_TUPLE, Domain(margin=margin))
        return bool(verify(solution).warnings)

    assert [warned(least * share) for share in (Fraction(1, 2), 1, Fraction(101, 100))] == [0, 0, 1]


def test_the_simulator_catches_a_derivation_that_misses_a_failing_move(monkeypatch, fresh_caches):
    failing = set(verify(PAPER_TUPLE, scale="9/2").failing)
    verifying._judge.cache_clear()
    monkeypatch.setattr(checks, "derive", lambda model: tuple(set(derive(model)) - failing))
    with pytest.raises(UndecidedError, match="disagree at m = 3"):
        verify(PAPER_TUPLE, scale="9/2")


def test_the_simulator_catches_a_failure_that_is_none(monkeypatch, fresh_caches):
    monkeypatch.setattr(checks.WholePositions, "gain", lambda positions, move: Fraction(-1))
    with pytest.raises(UndecidedError, match="disagree at m = 2"):
        verify(PAPER_TUPLE)


def test_the_simulator_catches_a_wrong_count(monkeypatch, fresh_caches):
    monkeypatch.setattr(Schedule, "counts", lambda _: ({"day": 4 * n, "wake": 2} for n in count()))
    with pytest.raises(UndecidedError, match="disagree at m = 3"):
        verify(PAPER_TUPLE)


def test_the_simulator_catches_a_missed_rival_and_an_invented_one(monkeypatch, fresh_caches):
    def says(answer):
        monkeypatch.setattr(
            checks, "ARGUMENT", checks.ARGUMENT._replace(forcing=lambda gadget: answer)
        )

    rival = forcing(make_gadget(PAPER_TUPLE)).rival
    says(Forcing(proved=True))
    with pytest.raises(UndecidedError, match="disagree at m = 2"):
        _ = verify(PAPER_TUPLE).forced
    plane = load_solution("forced-plane")
    says(Forcing(rival=replace(rival, first_gadgets=4)))
    with pytest.raises(UndecidedError, match="disagree at m = 4"):
        _ = verify(plane).forced
