import copy
import random
from contextlib import closing
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from helpers import PAPER, SMALL, TWO, lines
from plans import DOUBLING, GRAY, THREE_MOVES, with_entry

from gadget_design import (
    InputError,
    inequalities,
    load_model,
    load_solution,
    make_model,
    repair,
    save,
    solve,
    verify,
)
from gadget_design.exploring.repair import search
from gadget_design.exploring.repair.additions import additions
from gadget_design.exploring.repair.edits import PlanEditor, TowerEditor, TwoClusterEditor
from gadget_design.exploring.repair.known import Known
from gadget_design.exploring.repair.screen import tower_forms, two_cluster_forms
from gadget_design.exploring.repair.sieve import Sieve
from gadget_design.exploring.repair.sifting import Sifter, SifterProcess
from gadget_design.exploring.repair.stages import Stage, shares
from gadget_design.exploring.repair.trial import MiddleTrial
from gadget_design.model.domain import Domain
from gadget_design.model.tower_plan import without_ends
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import real_point

pytestmark = pytest.mark.usefixtures("still_clock")

DAY = PAPER["schedule"]["procedures"]["day"]
FIVE = load_model("five-points").to_dict()
SCALES = [Fraction(each) for each in (2, 3, 5, -4)]
KINDS = {"tower": (TowerEditor, tower_forms), "two-clusters": (TwoClusterEditor, two_cluster_forms)}


def changed(keys, start=(), **procedures):
    keys = copy.deepcopy(keys)
    keys["schedule"]["procedures"] |= procedures
    keys["gadget"]["start"] |= dict(start)
    return keys


def sieve_of(keys):
    model = make_model(keys)
    editor, forms = KINDS[model.kind]
    return Sieve(editor(model, False), SCALES, forms)


def possible(sieve, sketch):
    """By the checker, which covers every m."""
    try:
        model = make_model(sieve.editor.model_of(sketch))
        inequalities(model)
    except InputError:
        return None
    return model


@pytest.mark.parametrize(
    ("keys", "sentence"),
    [
        (changed(PAPER, wake=["p -> C0"]), "In wake, insert 'q -> C0' after step 1 ('p -> C0')."),
        (changed(PAPER, day=DAY[1:]), "In day, insert 'day[-1]' first."),
        (changed(PAPER, day=["p -> C0", *DAY]), "In day, drop step 1 ('p -> C0')."),
        (
            changed(PAPER, wake=["p -> C0", "q -> C1"]),
            "In wake, change step 2 ('q -> C1') to 'q -> C0'.",
        ),
        (
            changed(PAPER, day=[DAY[0], DAY[4], *DAY[2:4], DAY[1], *DAY[5:]]),
            "In day, swap step 2 ('q -> C1') and step 5 ('p -> C1[-1]').",
        ),
        (changed(PAPER, {"q": "C1"}), "In [gadget], start q in C0, not in C1."),
        (SMALL | {"top": {"start": {}}}, "In [top], start y in K."),
        (changed(TWO, {"y": "B"}), "In [gadget], start y in A, not in B."),
        (
            changed(TWO, lift="y -> A, lift[-1]"),
            "In lift, insert 'v -> B' after step 1 ('y -> A').",
        ),
    ],
)
def test_each_kind_of_edit_is_undone(keys, sentence):
    finds = repair(keys).finds
    assert (sentence,) in [find.edits for find in finds]
    assert all(verify(find.solution).base == find.base > 1 for find in finds)
    assert [find.base for find in finds] == sorted((find.base for find in finds), reverse=True)


def test_a_base_case_is_edited_too():
    keys = changed(PAPER)
    keys["schedule"]["base"] = {"1": {"wake": ["p -> C0"]}}
    assert repair(keys, count=1).finds[0].edits[0].startswith("In wake (base 1), insert 'q -> C0'")


@pytest.mark.parametrize("keys", [SMALL, TWO, pytest.param(PAPER, marks=pytest.mark.slow)])
def test_the_cheap_tests_agree_with_the_exact_ones(keys):
    sieve = sieve_of(keys)
    verdicts = set()
    for _, sketch in sieve.neighbours(1):
        met = set()
        passes = sieve.failure(sketch, met) is None
        if passes or random.Random(str(sketch)).random() < 0.2:
            model = possible(sieve, sketch)
            assert passes == bool(model)
        if passes and met:
            promising = list(sieve.screen.promising(met))
            for scale in SCALES[1:3]:
                problem = Problem(model, scale, Domain())
                works = isinstance(real_point(problem), tuple)
                verdicts.add(works)
                # With two clusters, a gadget may fail only in the limit.
                assert works <= (scale in promising) <= (works or keys is TWO)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("keys", "point"),
    [
        (changed(SMALL, B=["y -> K[-1]", "B[-1]", "y -> K", "C[-1]"]), "y"),
        (changed(SMALL, D=["x -> K[-1]", "y -> K"], unused=["x -> K"]), "y"),
        (changed(GRAY, unused=["x -> K"]), None),  # its moves can be made, and conflict
    ],
)
def test_leaving_out_edits_that_cannot_help_loses_no_model(keys, point):
    sieve = sieve_of(keys)
    editor = sieve.editor
    assert sieve.blame(editor.original).point == point

    def helpful(sketches):
        if point:
            return {each for each in sketches if sieve.failure(each) is None}
        return {each for each in sketches if sieve.blame(each) is None}

    every = [editor.applied(editor.original, edit) for edit in editor.edits(editor.original, None)]
    pruned = [sketch for _, sketch in sieve.neighbours(1)]
    assert len(pruned) < len(every)
    assert helpful(pruned) == helpful(every) != set()


@pytest.mark.parametrize("keys", [with_entry(THREE_MOVES, "P"), PAPER, SMALL])
def test_the_trial_of_a_plan_meets_the_inequalities_of_its_middle(keys):
    plan = without_ends(make_model(keys))
    editor = PlanEditor(plan, bold=True)
    trial, met = MiddleTrial(editor, 8), set()
    assert trial.failure(editor.original, met) is None

    def members(mask, mover):
        return {p.up(-mover.level) for n, p in enumerate(trial.points) if mask >> n & 1}

    seen = [
        (trial.points[n].name, members(source, trial.points[n]), members(target, trial.points[n]))
        for n, source, target, _ in trial.told_apart(met)
    ]
    middle = [(m.point.name, set(m.source), set(m.target)) for m in inequalities(plan)]
    assert len(seen) == len(middle)
    assert all(each in seen for each in middle)


def test_faulty_ends_are_replaced(cli):
    save(
        with_entry(THREE_MOVES, "Q")
        | {"leaf": {"points": ["f"], "clusters": ["C"], "start": {"f": "C"}}},
        "m.toml",
    )
    status, out, _ = cli("repair m.toml --count 1")
    assert (status, out.startswith("Replace the ends")) == (0, True)
    assert "[schedule.base.1] Q = " in out
    assert verify("repaired/three-moves-1.json").base == 1.272019


def test_a_plan_is_mended_and_completed():
    (find,) = repair(changed(THREE_MOVES, home=[]), count=1).finds
    assert (len(find.edits), verify(find.solution).base) == (1, 1.272019)
    assert repair(THREE_MOVES, edits=0).own_base == 1.272019


def test_a_point_is_added_where_a_cluster_would_run_empty():
    keys = changed(GRAY, **DOUBLING)
    keys["gadget"] = {"points": ["x", "y"], "clusters": ["K"], "start": {"x": "K", "y": "K"}}
    (find,) = repair(keys, count=1, scale=5).finds
    assert find.edits == ("In [gadget], add a point w that starts in K.",)
    assert find.base == 1.259921


def test_each_addition_is_a_model_that_runs_as_before():
    model = load_model("short-proof")
    added = list(additions(model))
    words = ("add a point", "add a cluster", "Add a procedure")
    assert all(any(word in each.sentence for each in added) for word in words)
    for each in added:
        again = make_model(each.model)
        assert again == each.model != model
        assert [m[:2] for m in again.unrolled(9).moves()] == [
            m[:2] for m in model.unrolled(9).moves()
        ]


def test_another_process_sifts_as_this_one_does():
    model = make_model(changed(PAPER, wake=["p -> C0"]))
    stage = Stage(model, shares(model, 1)[0], (Fraction(5),), Fraction(1))
    with closing(SifterProcess()) as other:
        other._greeting.join()
        assert other.is_ready
        whole = Sifter().sift(stage, range(10**5))
        halves = [Sifter().sift(stage, range(700)), other.sift(stage, range(700, 10**5))]
    assert [half.is_last for half in halves] == [False, True]
    assert sum(half.tested for half in halves) == whole.tested
    assert halves[0].promising + halves[1].promising == whole.promising
    assert halves[1].promising


@pytest.mark.slow
def test_a_move_and_its_reverse_are_mended_by_a_point_and_two_moves():
    (find,) = repair(GRAY, edits=3, count=1, scale=-4).finds
    assert (len(find.edits), "add a point" in find.edits[0], find.base) == (3, True, 1.259921)


def test_two_edits_come_after_one_and_may_need_a_negative_scale():
    level = {"points": ["a", "x", "y"], "clusters": ["K"], "start": dict.fromkeys("axy", "K")}
    procedures = {
        "run": "run[-1], x -> K[-1], reset[-1], y -> K[-1], run[-1]",
        "reset": "reset[-1], x -> K, y -> K",
    }
    schedule = {"entry": "run", "procedures": procedures}
    keys = {"gadget": level, "leaf": SMALL["leaf"], "schedule": schedule}
    finds = repair(keys, edits=2, scale=[4, -4], count=3, workers=1).finds
    counts = [len(find.edits) for find in finds]
    assert counts == sorted(counts)
    assert set(counts) == {1, 2}
    assert finds[0].solution.scale < 0


def test_a_working_model_gets_only_higher_bases():
    result = repair("paper")
    assert (bool(result), result.own_base, result.stopped) == (False, verify("paper").base, None)
    sieve = sieve_of(PAPER)
    assert any(sieve.sifted(*each) for each in sieve.neighbours(1))  # there are some as fast


def test_a_model_that_only_needs_another_scale_gets_no_edit():
    (find,) = repair(PAPER | {"domain": {"scale": 2, "min": 0}}).finds
    assert find.edits == ()
    assert solve(find.solution.model).solution.values == find.solution.values


def test_the_users_scale_signs_and_conditions_hold():
    broken = changed(PAPER, wake=["p -> C0"])
    solution = repair(broken, scale=7, bounds=(-1, 0), require="a = 2*b", count=1).finds[0].solution
    assert solution.scale == 7
    assert max(solution.values) <= 0
    assert solution.values[0] == 2 * solution.values[1]
    assert not repair(broken, require="a < b < a")


def test_a_renamed_or_a_decorated_construction_is_known_and_another_is_not():
    known = Known(9)
    known.add(load_model("paper"))
    trade = str.maketrans("pq", "qp")
    procedures = PAPER["schedule"]["procedures"]
    renamed = {name: [s.translate(trade) for s in steps] for name, steps in procedures.items()}
    assert known.covers(make_model(changed(PAPER, **renamed)))
    assert not known.covers(make_model(changed(PAPER, wake=["q -> C0", "p -> C0"])))
    # Inserting a step before or after an equal one makes the same model.
    finds = repair(changed(PAPER, wake=["p -> C0"]), count=99).finds
    sets = [frozenset(map(str, inequalities(find.solution.model))) for find in finds]
    assert len(set(sets)) == len(sets)


@pytest.mark.parametrize(
    ("moves", "kept", "sentence"),
    [
        (FIVE["moves"], len(FIVE["moves"]), None),
        ([*FIVE["moves"][:4], *FIVE["moves"][3:]], 4, " and the 16 after it."),
        ([*FIVE["moves"], "a -> A"], 20, "Drop move 21 ('a -> A')."),
    ],
)
def test_a_finite_model_keeps_its_longest_working_part(moves, kept, sentence):
    (find,) = repair(FIVE | {"moves": moves}).finds
    assert (find.solution.plan().length, find.base) == (kept, None)
    assert [each.endswith(sentence) for each in find.edits] == [True] * bool(sentence)


def test_a_finite_run_that_goes_back_is_cut_there():
    keys = {"start": {"a": "A", "b": "A", "c": "B"}, "moves": ["b -> B", "b -> A", "a -> B"]}
    assert repair(keys).finds[0].solution.plan().length == 1
    assert not repair(keys | {"moves": ["a -> A"]})
    with pytest.raises(InputError, match="no levels"):
        repair(keys, scale=2)


@pytest.mark.slow
def test_off_the_line_the_models_own_scale_is_fitted():
    keys = load_model("forced-plane").to_dict()
    name, steps = next(iter(keys["schedule"]["procedures"].items()))
    move = next(step for step in steps if "->" in step and ";" not in step)
    steps.insert(steps.index(move), move)
    assert repair(keys, count=1).finds[0].edits[0].startswith(f"In {name}, drop")


def test_the_command_writes_what_it_shows_and_overwrites_nothing(cli):
    save(changed(PAPER, wake=["p -> C0"]), "broken.toml")
    (found,) = lines(cli("repair broken.toml --count 1 --json -o out").out)
    assert (found["scale"], found["model_file"]) == ("5", str(Path("out/paper-1.toml")))
    assert found["base"] == verify(found["solution_file"]).base
    assert load_solution(found["solution_file"]).model == load_model(found["model_file"])
    status, out, _ = cli("repair broken.toml --count 1 -o out")
    assert status == 0
    assert "- wake = p -> C0\n  + wake = p -> C0, q -> C0" in out
    assert len(list(Path("out").iterdir())) == 2
    Path("out/paper-1.toml").write_text("# mine")
    assert "paper-2.toml" in cli("repair broken.toml --count 1 -o out").out
    assert Path("out/paper-1.toml").read_text() == "# mine"


def test_finding_nothing_is_no_verdict(cli):
    status, out, _ = cli("repair paper")
    assert status == 3
    assert "proves nothing" in out
    assert "values >= 0" in out
    assert not Path("repaired").exists()


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    assert "no time to try all" in repair("paper", edits=3, time_limit=0).stopped

    def undecided(*_):
        raise search.UndecidedError("too close")

    monkeypatch.setattr(search, "any_solution", undecided)
    assert "were not settled" in repair("paper", edits=0).stopped


def test_an_interruption_keeps_the_finds_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    result = repair(changed(PAPER, wake=["p -> C0"]), edits=2, found=interrupt)
    assert (len(result.finds), result.interrupted) == (1, True)


def test_a_procedure_that_comes_to_call_itself_is_no_candidate():
    sieve = sieve_of(changed(PAPER, unused=[]))
    loops = (
        (edits, sketch)
        for edits, sketch in sieve.neighbours(1)
        if "In unused, insert 'unused' first." in sieve.editor.sentences(edits)
    )
    assert [sieve.sifted(*each) for each in islice(loops, 1)] == [None]


@pytest.mark.parametrize(
    "option", ["--edits -1", "--edits 6", "--count 0", "--scale 0", "--workers 0", "-o file"]
)
def test_bad_options_are_refused(cli, option):
    Path("file").touch()
    save(PAPER | {"domain": {"scale": 2, "min": 0}}, "m.toml")
    status, _, err = cli(f"repair m.toml {option}")
    assert (status, err.startswith("error:")) == (2, True)
