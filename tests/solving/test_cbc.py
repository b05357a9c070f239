import sys
from pathlib import Path

import pytest
from helpers import unix_only

from gadget_design import (
    UndecidedError,
    solve,
)
from gadget_design.solving.backends import cbc
from gadget_design.solving.backends.program import Outcome, Program, Status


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


@unix_only
def test_cbc_is_asked_to_stop_before_it_is_killed():
    """A stand-in that, like CBC, writes what it has when it is interrupted."""
    Path("solver.py").write_text(
        "import signal, pathlib, time\n"
        "signal.signal(signal.SIGINT, lambda *_: (pathlib.Path('best').touch(), exit()))\n"
        # signal.pause() would miss a signal that comes just before it.
        "print(flush=True)\nwhile True: time.sleep(0.01)\n"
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
