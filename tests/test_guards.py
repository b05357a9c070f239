"""Each safeguard, with the fault that it is there for put in on purpose."""

import json
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest
from helpers import PAPER_TUPLE, ROOT, unix_only

from gadget_design import (
    InputError,
    UndecidedError,
    export,
    load_solution,
    make_gadget,
    save,
    solve,
    verify,
)
from gadget_design.check import proof
from gadget_design.check.derive import derive
from gadget_design.check.forcing import Forcing, forcing
from gadget_design.exporting.theorem import induction
from gadget_design.solving import api
from gadget_design.solving.backends import cbc, cpsat
from gadget_design.solving.backends.program import Outcome, Program, Status
from gadget_design.solving.certificates import branching, cones, lattice
from gadget_design.solving.problem import Problem


def test_the_simulator_catches_a_derivation_that_misses_a_failing_move(monkeypatch, fresh_caches):
    failing = set(verify(PAPER_TUPLE, scale="9/2").failing)
    proof._judge.cache_clear()
    monkeypatch.setattr(proof, "derive", lambda model: tuple(set(derive(model)) - failing))
    with pytest.raises(UndecidedError, match="disagree at m = 3"):
        verify(PAPER_TUPLE, scale="9/2")


def test_the_simulator_catches_a_failure_that_is_none(monkeypatch, fresh_caches):
    monkeypatch.setattr(proof, "terms", lambda gadget, moves: [(0, 1)] * len(moves))
    with pytest.raises(UndecidedError, match="disagree at m = 2"):
        verify(PAPER_TUPLE)


def test_the_simulator_catches_a_wrong_count(monkeypatch, fresh_caches):
    monkeypatch.setattr(proof, "counts", lambda model: ({"day": 4 * n} for n in count()))
    with pytest.raises(UndecidedError, match="disagree at m = 3"):
        verify(PAPER_TUPLE)


def test_the_simulator_catches_a_missed_rival_and_an_invented_one(monkeypatch, fresh_caches):
    rival = forcing(make_gadget(PAPER_TUPLE)).rival
    monkeypatch.setattr(proof, "forcing", lambda gadget: Forcing(None, 2))
    with pytest.raises(UndecidedError, match="disagree at m = 2"):
        _ = verify(PAPER_TUPLE).forced
    plane = load_solution("forced-plane")
    monkeypatch.setattr(proof, "forcing", lambda gadget: Forcing(replace(rival, first_gadgets=4)))
    with pytest.raises(UndecidedError, match="disagree at m = 4"):
        _ = verify(plane).forced


def test_the_induction_is_held_to_the_derivation(monkeypatch):
    monkeypatch.setattr(induction, "derive", lambda model: derive(model)[1:])
    with pytest.raises(UndecidedError, match="induction and the derivation disagree"):
        export("paper", "latex", "proof.tex")
    assert not Path("proof.tex").exists()


def test_a_refutation_that_does_not_check_is_no_certificate(monkeypatch):
    monkeypatch.setattr(cones, "contradiction", lambda terms, weights: {"weights": {"0": "1"}})
    assert solve(scale=3).scales[0].impossible is None


def test_a_wrong_certificate_is_not_saved():
    certificate = solve(scale=3).scales[0].impossible.certificate
    with pytest.raises(InputError, match="proves nothing"):
        save(replace(certificate, scale=Fraction(5)), "wrong.json")
    assert not Path("wrong.json").exists()


def test_a_gadget_that_the_search_wrongly_accepts_is_not_returned(monkeypatch):
    monkeypatch.setattr(Problem, "accepts", lambda self, point: True)
    monkeypatch.setattr("gadget_design.solving.encoding.FIRST_MOVES", 1)
    with pytest.raises(InputError, match="not valid"):
        solve()


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"margin": "1/2"}, "short of the margin 1/2"),
        ({"max": 12}, "outside 0..12"),
        ({"min": 1}, "outside 1..100"),
        ({"fix": {"a": 8}}, "a is not 8"),
        ({"order": ["a", "b"]}, "a is not left of b"),
    ],
)
def test_a_solution_that_breaks_its_own_domain_is_warned_of_and_not_saved(change, warning):
    document = json.loads((ROOT / "solutions/paper.json").read_text())
    Path("s.json").write_text(json.dumps(document | {"domain": document["domain"] | change}))
    assert [warning in each for each in verify("s.json").warnings] == [True]
    with pytest.raises(InputError, match=warning):
        save(load_solution("s.json"), "copy.json")


def test_cbc_gets_slack_and_no_strong_branching(monkeypatch):
    """Without either it gives wrong answers, but on programs that depend on its build."""
    given = []

    def look(command, folder, seconds):
        given.extend([" ".join(command), Path(folder, "in.mps").read_text()])
        return Status.TIME_LIMIT, 1, ""

    monkeypatch.setattr(cbc, "_call", look)
    program = Program()
    program.require({program.variable("x", 0, 9): 1}, 4)
    cbc.run(program, None)
    bound = float(given[1].partition("\nRHS\n")[2].split()[2])
    assert ("-strong 0" in given[0], 3.99 < bound < 4) == (True, True)


def test_cbc_ranks_in_order():
    found = solve("two-points", "19/7", (-1000, 1000), "cbc", objective="max", count=3)
    assert [(each.objective, each.claim.rank) for each in found.solutions] == [
        (1, 1),
        (1, 2),
        (2, 3),
    ]


@pytest.mark.parametrize("blind_for", [2, 5, 8])
def test_answers_that_contradict_each_other_make_no_claim(monkeypatch, blind_for):
    """The solver misses the optimum for its first few answers, and then sees it."""
    asked, ranked = count(), []

    def sometimes_blind(program, seconds):
        if next(asked) < blind_for:
            program.require({0: 1}, 10)
        return cpsat.run(program, seconds)

    monkeypatch.setattr(cpsat, "BACKEND", replace(cpsat.BACKEND, run=sometimes_blind))
    result = solve(count=8)
    ranked += [each.claim.rank for each in result.solutions]
    assert "overlooked the gadget (9, 6, 5, 13, 0, 8)" in result.stopped
    assert (set(ranked), result.status, result.scales[0].status) == ({None}, "feasible", "feasible")
    assert result.objective == 375


def test_a_claim_names_only_the_solvers_that_ran(monkeypatch):
    monkeypatch.setattr(api, "SOLVERS", (*api.SOLVERS, "another"))
    assert solve(solver="cbc", cross_check=True).solution.claim.solver == "cpsat and cbc"


@unix_only
def test_cbc_is_asked_to_stop_before_it_is_killed():
    """A stand-in that, like CBC, writes what it has when it is interrupted."""
    Path("solver.py").write_text(
        "import signal, pathlib\n"
        "signal.signal(signal.SIGINT, lambda *_: (pathlib.Path('best').touch(), exit()))\n"
        "print(flush=True)\nsignal.pause()\n"
    )
    wait = cbc.subprocess.Popen.communicate

    def out_of_time_once_it_runs(process, timeout):
        if timeout == 0:
            process.stdout.readline()
            raise cbc.subprocess.TimeoutExpired("", 0)
        return wait(process, timeout=60)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cbc.subprocess.Popen, "communicate", out_of_time_once_it_runs)
        assert cbc._call([sys.executable, "solver.py"], ".", 0)[0] is Status.TIME_LIMIT
    assert Path("best").exists()


@pytest.mark.parametrize("status", [-11, 0xC0000005])
def test_cbc_s_crash_on_empty_bounds_means_infeasible_on_any_system(monkeypatch, status):
    program = Program()
    program.variable("x", 0, 9)
    monkeypatch.setattr(cbc, "_call", lambda *_: (None, status, cbc._EMPTY))
    assert cbc.run(program, None) == Outcome(Status.INFEASIBLE)
    monkeypatch.setattr(cbc, "_call", lambda *_: (None, status, "something else"))
    with pytest.raises(UndecidedError, match="without an answer"):
        cbc.run(program, None)


@unix_only
@pytest.mark.parametrize(
    ("content", "starts"),
    [
        ("#!/bin/sh\n", True),
        ("#!/no/loader\n", False),
        ("#!/bin/sh\nexit 127", False),
        ("\0", False),
    ],
)
def test_a_bundled_cbc_that_cannot_start_gives_way_to_one_on_the_path(monkeypatch, content, starts):
    real, bundled = cbc.executable(), Path("bundled").absolute()
    bundled.write_text(content)
    bundled.chmod(0o755)
    monkeypatch.setattr(cbc.pulp.PULP_CBC_CMD, "pulp_cbc_path", str(bundled))
    monkeypatch.setattr(cbc.shutil, "which", lambda name: real)
    assert cbc.executable() == (str(bundled) if starts else real)
    assert starts or solve(solver="cbc").objective == 375


def test_the_limit_on_a_certificate_s_cases_is_not_blamed_on_floating_point(monkeypatch):
    monkeypatch.setattr(branching, "MAX_CASES", 3)
    assert "found: a certificate would have over 3 cases" in solve(certify=True).stopped


def test_scipy_giving_up_leaves_a_certificate_undecided(monkeypatch):
    def give_up(*_, **__):
        raise RuntimeError("Maximum number of iterations reached.")

    monkeypatch.setattr(lattice, "nnls", give_up)
    assert "floating point failed: Maximum" in solve(certify=True).stopped


@pytest.mark.parametrize("error", [ZeroDivisionError("oops"), OSError(28, "No space left")])
def test_an_unexpected_error_is_undecided_and_never_invalid(cli, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("gadget_design.verify", fail)
    status, _, err = cli("verify paper")
    assert (status, "unexpected" in err, "standard output" in err) == (3, True, False)
