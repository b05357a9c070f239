import sys
from pathlib import Path

import pytest
from helpers import unix_only

from gadget_design import (
    UndecidedError,
    solve,
)
from gadget_design.solving.milp import cbc
from gadget_design.solving.milp.program import Outcome, Program, Status
from gadget_design.stopping import CLOCK, limited


def test_cbc_gets_slack_and_no_strong_branching(monkeypatch):
    """Without either it gives wrong answers, but on programs that depend on its build."""
    given = []

    def look(command, folder):
        given.extend([" ".join(command), Path(folder, "in.mps").read_text()])
        return -11, cbc._EMPTY

    monkeypatch.setattr(cbc, "_call", look)
    program = Program()
    program.require({program.variable("x", 0, 9): 1}, 4)
    cbc.run(program)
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
def test_cbc_is_asked_to_stop_before_it_is_killed(monkeypatch):
    """A stand-in that, like CBC, writes what it has when it is interrupted."""
    Path("solver.py").write_text(
        "import signal, pathlib, time\n"
        "signal.signal(signal.SIGINT, lambda *_: (pathlib.Path('best').touch(), exit()))\n"
        # signal.pause() would miss a signal that comes just before it.
        "pathlib.Path('ready').touch()\nwhile True: time.sleep(0.01)\n"
    )
    monkeypatch.setattr("gadget_design.stopping.OVERTIME_SECONDS", 60)
    monkeypatch.setattr(CLOCK, "now", lambda: 2 * Path("ready").exists())
    with limited(1):
        cbc._call([sys.executable, "solver.py"], ".")
    assert Path("best").exists()


@pytest.mark.parametrize("status", [-11, 0xC0000005])
def test_cbc_s_crash_on_empty_bounds_means_infeasible_on_any_system(monkeypatch, status):
    program = Program()
    program.variable("x", 0, 9)
    monkeypatch.setattr(cbc, "_call", lambda *_: (status, cbc._EMPTY))
    assert cbc.run(program) == Outcome(Status.INFEASIBLE)
    monkeypatch.setattr(cbc, "_call", lambda *_: (status, "something else"))
    with pytest.raises(UndecidedError, match="without an answer"):
        cbc.run(program)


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
