import json
from pathlib import Path

import numpy as np
import pytest
from helpers import files, lines
from oracles import census as oracle

from gadget_design import InputError, check_certificate, load_model, smallest, verify
from gadget_design.check.census.conflicts import Beyond, KnownConflicts
from gadget_design.check.census.plan_class import PlanClass
from gadget_design.check.census.unrefuted import unrefuted
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.smallest import refuting, search
from gadget_design.exploring.smallest.blocks import blocks
from gadget_design.exploring.smallest.completing import best_of
from gadget_design.exploring.smallest.counting import plan_counts
from gadget_design.exploring.smallest.refuting import Refuter
from gadget_design.exploring.smallest.search import CensusSearch, Task
from gadget_design.solving.questions.every_scale import ScalesAnswer
from gadget_design.stopping import TimeUpError

TWO_POINTS = PlanClass(points=2, clusters=1, procedures=3, lowest=-2, highest=0, depth=1)
THREE_MOVES = (
    "a in C, b in C; P = P[-1], a -> C[-2], Q[-1]; Q = a -> C[-1], P[-1], R[-1]; R = a -> C"
)
FIVE_STEPS = "smallest --points 2 --steps 5 --reach -2..0 --workers 1"


def scored(plans, some_blocks):
    tables = [Refuter(plans, Beyond(1)).table()] * 2
    results = [CensusSearch.score(Task(plans, block, tables)) for block in some_blocks]
    return sum(count for count, _ in results), [find for _, finds in results for find in finds]


@pytest.mark.parametrize(
    "sizes, steps", [((2, 1, 4, -1, 0, 1), 6), ((2, 1, 2, -1, 1, 2), 5), ((3, 2, 1, -1, 0, 1), 5)]
)
def test_the_compiled_loop_the_checker_and_the_formula_agree(monkeypatch, sizes, steps):
    monkeypatch.setattr("gadget_design.exploring.smallest.blocks._PLANS", 2_000)
    plans = PlanClass(*sizes)
    count, finds = scored(plans, (p for block in blocks(plans, steps) for p in block.pieces()))
    left = list(map(str, unrefuted(plans, steps, KnownConflicts(plans, []))))
    assert sorted(str(find.plan) for find in finds) == sorted(left) != []
    assert count == plan_counts(plans, steps)[steps, 2:].sum()


def survivor(text):
    """A plan in which one point has three moves, as the compiled loop hands it on."""
    bodies = oracle.from_text(text)[1]
    calls = [(n, *step[1:]) for n, body in enumerate(bodies) for step in body if step[0] == "call"]
    fitting = blocks(TWO_POINTS, len(calls) + 3)
    block = next(b for b in fitting if b.procedures == b.gaps.shape[1] == 3)
    assert list(map(list, calls)) in block.skeletons.tolist()
    _, finds = scored(TWO_POINTS, [block._replace(skeletons=np.array([calls], np.int8))])
    return next(find for find in finds if str(find.plan) == text)


@pytest.fixture(scope="module")
def planted():
    return survivor(THREE_MOVES)


def test_its_moves_are_those_of_a_tall_tower(planted):
    def plain(points):
        return frozenset(("ab".index(name), level) for name, level in points)

    transfers = map(Refuter(TWO_POINTS, Beyond(1)).transfer, planted.moves)
    moves = {((0, 0), plain(t.source) - {(0, 0)}, plain(t.target)) for t in transfers}
    assert moves == oracle.played_far(oracle.from_text(THREE_MOVES), 2)


def kept(planted):
    census = CensusSearch(TWO_POINTS)
    census.steps = 7
    census.keep([planted])
    return census


def test_a_plan_that_all_samples_miss_is_not_refuted(monkeypatch, planted):
    monkeypatch.setattr(Refuter, "_new_improving", lambda *_: 0)
    (left,) = kept(planted).kept["unrefuted"]
    assert (left.plan, bool(left.scales)) == (THREE_MOVES, True)


def test_moves_that_improve_only_at_too_small_a_scale_are_refuted():
    doubling = "a in C[-1], b in C[-2]; P = P[-1], Q[-1], a -> C[-2], P[-1]; "
    doubling += "Q = a -> C[-1], R[-1]; R = a -> C, Q[-1]"
    census = kept(survivor(doubling))
    assert [str(c.scales) for _, c in census.kept["conflicts"]] == ["s > 1", "s < -7/5"]
    assert not census.kept["unrefuted"]


def test_a_proof_that_time_cuts_short_is_no_answer(monkeypatch, planted):
    def time_is_up():
        raise TimeUpError

    monkeypatch.setattr(refuting, "decide_moves", lambda *_: ScalesAnswer())
    monkeypatch.setattr(refuting, "check_deadline", time_is_up)
    with pytest.raises(TimeUpError):
        Refuter(TWO_POINTS, Beyond(1)).conflict_in(planted.moves)


def test_a_plan_that_works_is_completed_and_its_checkpoint_is_not_trusted(planted):
    census = kept(planted)
    (solution,) = census.realise(lambda: 60)
    base, best = best_of(TWO_POINTS, census.kept["unrefuted"])
    assert (base, verify(best).base, verify(solution).valid) == (1.272019, 1.272019, True)
    state = Checkpoint(census, ".", 0, 1)
    state.save()
    state.resume()
    assert census.kept["unrefuted"][0].solution.values == solution.values
    text = state.path.read_text()
    for old, new in [('"a": ', '"a": 1000'), ("P = P[-1], ", "P = P[-1], P[-1], ")]:
        damaged = json.loads(text)
        entry = json.dumps(damaged["unrefuted"]).replace('"a": -', '"a": ').replace(old, new, 1)
        state.path.write_text(json.dumps(damaged | {"unrefuted": json.loads(entry)}))
        with pytest.raises(InputError, match="damaged"):
            state.resume()


def test_the_command_proves_plots_and_resumes(cli, monkeypatch):
    status, out, err = cli(f"{FIVE_STEPS} --json --plot sizes.svg")
    sizes = lines(out)
    assert (status, "42,336 plans" in err, Path("sizes.svg").exists()) == (0, True, True)
    assert [size["plans"] for size in sizes] == [0, 0, 81, 2_052, 40_203]
    for size in sizes:
        assert [size[key] for key in ("working", "undecided", "base")] == [0, 0, None]
    assert check_certificate(sizes[-1]["certificate_file"]) is None
    written = files("census")
    monkeypatch.setattr(CensusSearch, "score", None)
    status, out, _ = cli(FIVE_STEPS)
    assert (status, "works with at most 5 steps" in out, files("census")) == (0, True, written)


def test_undecided_plans_are_written_and_nothing_is_claimed(cli, monkeypatch):
    monkeypatch.setattr(refuting, "decide_moves", lambda *_: ScalesAnswer())
    monkeypatch.setattr("gadget_design.exploring.smallest.api._MOST_PLAN_FILES", 2)
    status, out, _ = cli(f"{FIVE_STEPS} --json")
    *_, four, five = lines(out)
    assert (status, four["proved"], five["proved"], five["undecided"]) == (3, True, False, 225)
    assert five["certificate_file"] is None
    assert [load_model(file).entry for file in five["undecided_files"]] == ["P", "P"]


def test_a_plan_that_the_search_loses_is_caught_by_the_checker(monkeypatch):
    monkeypatch.setattr(search.CensusSearch, "keep", lambda *_: None)
    census = smallest(2, 5, reach="-2..0")
    assert (bool(census), census.sizes[-1].certificate_file) == (False, None)
    assert "neither refuted nor listed" in census.stopped


def test_a_certificate_too_large_for_a_file_is_still_checked(monkeypatch):
    monkeypatch.setattr(search.CensusSearch, "keep", lambda *_: None)
    monkeypatch.setattr("gadget_design.model.limits.FILE_BYTES", 1)
    sizes = smallest(2, 5, reach="-2..0").sizes
    assert [(size.proved, size.certificate_file) for size in sizes[3:]] == [
        (True, None),
        (False, None),
    ]


def test_plans_that_time_cuts_off_are_undecided(cli):
    status, out, err = cli(f"{FIVE_STEPS} --json --time-limit 0")
    assert (status, lines(out)[-1]["undecided"], "time limit" in err) == (3, 30_294, True)


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--points 2 --steps 10 --reach -2..0", "plans of up to 10 steps, and the limit"),
        ("--points 2 --steps 500", "out of reach"),
        ("--points 2 --steps 0", "steps"),
        ("--points 2 --steps 4 --clusters 3", "clusters"),
        ("--points 2 --steps 4 --reach 1..2", "LO ≤ 0"),
        ("--points 4 --steps 4 --reach -2..2", "at most 3 apart"),
        ("--points 2 --steps 4 --plot x.txt", "figure"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(cli, options, cause):
    status, _, err = cli(f"smallest {options}")
    assert (status, cause in err, Path("census").exists()) == (2, True, False)
