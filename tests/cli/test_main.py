"""Limits and faults, met by the real program in a process of its own."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import COMMAND, PAPER_TEXT

from gadget_design import (
    InputError,
    load_solution,
    save,
    verify,
)

resource = pytest.importorskip("resource", reason="limits and signals as on Unix")


psutil = pytest.importorskip("psutil")


# A thin cone, whose optimum keeps a solver busy for long.
SLOW_SOLVE = "solve --scale 187/50 --max 10000 --count 1000 --cross-check -o found/"


def finished(line, limits=(), **options):
    def restrict():
        for kind, limit in limits:
            resource.setrlimit(kind, (limit, limit))

    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    result = subprocess.run([*COMMAND, *line.split()], preexec_fn=restrict, text=True, **options)
    assert "Traceback" not in result.stderr
    return result


def with_procedures(lines):
    return PAPER_TEXT.replace("wake = [", "\n".join([*lines, "wake = ["]))


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("big.toml", lambda: "#" * 2**25, "larger than the limit"),
        ("deep.toml", lambda: "a = " + "[" * 10**5, "nested too deeply"),
        ("dotted.toml", lambda: "a." * 10**5 + "a = 1", "nested too deeply"),
        ("deep.json", lambda: "[" * 10**6, "nested too deeply"),
        ("long.json", lambda: '{"format": ' + "9" * 10**6 + "}", "digits"),
        ("power.toml", lambda: PAPER_TEXT.replace("= 5", "= 1e999999999"), "not a number"),
        ("digits.toml", lambda: PAPER_TEXT.replace("= 5", "= " + "7" * 99), "at most 60 digits"),
        (
            "points.toml",
            lambda: PAPER_TEXT.replace('["f"]', str([f"f{n}" for n in range(999)])),
            "1 to 64",
        ),
        (
            "many.toml",
            lambda: with_procedures(f"P{n} = []" for n in range(20_000)),
            "10,000 procedures",
        ),
        (
            "bomb.toml",
            lambda: with_procedures(
                [f'P{n} = ["P{n + 1}", "P{n + 1}"]' for n in range(99)] + ["P99 = []"]
            ),
            "200,000 steps",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_past_a_limit_the_refusal_is_clear_within_caps_on_memory_and_time(name, make, message):
    Path(name).write_text(make())
    caps = [(resource.RLIMIT_AS, 400 * 2**20), (resource.RLIMIT_CPU, 10)]
    result = finished(f"{'verify' if name.endswith('json') else 'inequalities'} {name}", caps)
    assert (result.returncode, name in result.stderr, message in result.stderr) == (2, True, True)


@pytest.mark.slow
def test_run_never_hangs_for_want_of_memory(monkeypatch):
    """Somewhere in this range, all but the linear algebra's buffers fit."""
    monkeypatch.delenv("OPENBLAS_NUM_THREADS")  # as for a user; only the tests set it
    Path("p.csv").write_text("0\n1\n9\n")
    assert finished("run p.csv -k 2").returncode == 0
    for megabytes in range(330, 900, 20):
        caps = [(resource.RLIMIT_AS, megabytes * 2**20), (resource.RLIMIT_CPU, 30)]
        if (status := finished("run p.csv -k 2", caps).returncode) == 0:
            break
        assert status in (3, -signal.SIGABRT)  # LLVM aborts when it gets no memory
    assert status == 0


def test_a_full_disk_keeps_the_old_file_and_prints_the_result():
    Path("out.json").write_text("old")
    result = finished("solve -o out.json", [(resource.RLIMIT_FSIZE, 100)])
    assert (result.returncode, os.listdir(), Path("out.json").read_text()) == (
        2,
        ["out.json"],
        "old",
    )
    Path("rescued.json").write_text(result.stdout)
    assert verify("rescued.json").valid


def test_a_full_disk_leaves_no_half_trace():
    result = finished(
        "simulate paper --gadgets 12 --trace run.jsonl", [(resource.RLIMIT_FSIZE, 10**4)]
    )
    assert (result.returncode, "cannot write" in result.stderr, os.listdir()) == (2, True, [])


def test_an_unwritable_folder(cli, monkeypatch):
    Path("solutions").write_text("a file is in the way")
    status, out, err = cli("solve")
    assert (status, json.loads(out)["objective"], "its folder is a file" in err) == (2, 375, True)

    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=r"locked.*Permission denied"):
        save(load_solution("paper"), "locked/")


def test_a_closed_pipe_loses_no_result():
    reader, writer = os.pipe()
    os.close(reader)
    assert finished("solve -o kept.json --scale 5..6", stdout=writer).returncode == 141
    os.close(writer)
    assert verify("kept.json").valid


def test_an_ascii_terminal_and_an_odd_temporary_folder():
    Path("dossier é").mkdir()
    odd = os.environ | {"TMPDIR": os.path.abspath("dossier é"), "PYTHONIOENCODING": "ascii"}
    assert "(9, 6, 5, 13, 0, 8)" in finished("solve --solver cbc", env=odd).stdout
    assert "89/150" in finished("verify paper --details", env=odd).stdout
    assert not os.listdir("dossier é")


# The command, which also leaves a file once CP-SAT has a solution.
MARKING = """
from pathlib import Path
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback
from gadget_design.cli.main import main

class Mark(CpSolverSolutionCallback):
    def on_solution_callback(self):
        Path("mark").touch()

solve = CpSolver.solve
CpSolver.solve = lambda solver, model: solve(solver, model, Mark())
main()
"""


def started(line, command=COMMAND):
    return psutil.Popen(
        [*command, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def until(condition):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        with suppress(psutil.NoSuchProcess):
            if value := condition():
                return value
        time.sleep(0.02)
    raise TimeoutError


def busy_solver(process):
    return until(lambda: [child for child in process.children() if child.cpu_times().user > 0.6])[0]


@pytest.mark.parametrize(
    ("solver", "stop"),
    [
        ("cpsat", signal.SIGINT),
        *(("cbc", s) for s in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)),
    ],
)
def test_an_interrupted_solve_keeps_its_best_and_leaves_no_solver(solver, stop, monkeypatch):
    Path("temporary").mkdir()
    monkeypatch.setenv("TMPDIR", os.path.abspath("temporary"))
    process = started(f"{SLOW_SOLVE} --solver {solver}", [sys.executable, "-c", MARKING])
    child = busy_solver(process) if solver == "cbc" else until(Path("mark").exists)
    process.send_signal(stop)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in err) == (130, False)
    assert solver == "cpsat" or not child.is_running()
    assert not os.listdir("temporary")
    assert [verify(path).valid for path in Path("found").iterdir()][:1] == [True]


def test_a_killed_solver_is_reported_and_loses_nothing():
    process = started(f"{SLOW_SOLVE} --solver cbc")
    busy_solver(process).kill()
    _, err = process.communicate(timeout=60)
    assert "CBC ended without an answer" in err
    assert [load_solution(path).status for path in Path("found").iterdir()] == ["feasible"]


def test_an_interrupted_trace_leaves_no_file():
    process = started("simulate paper --gadgets 26 --trace run.jsonl")
    until(lambda: any(path.stat().st_size for path in Path().iterdir()))
    process.send_signal(signal.SIGINT)
    assert "201,326,584 moves" in process.communicate(timeout=60)[1]
    assert (process.returncode, os.listdir()) == (130, [])


@pytest.mark.parametrize(
    "line",
    ["solve mine -o ./mine", "run mine -k 1 -o mine", "simulate mine --gadgets 2 --trace mine"],
)
def test_no_command_overwrites_its_own_input(cli, line):
    Path("mine").write_text("1\n2\n")
    status, _, err = cli(line)
    assert (status, "input" in err, Path("mine").read_text()) == (2, True, "1\n2\n")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve papr", "did you mean 'paper'"),
        ("solve missing.toml", "missing.toml: cannot read"),
        ("solve --solver gurobi", "cpsat, cbc"),
        ("solve --scale 0", "cannot be 0"),
        ("solve --scale 4,5", "not a number"),
        ("solve --scale 9..2", "write 2..9"),
        ("solve --scale 1..1e30", "limit of 1,000 scales"),
        ("solve --min 5 --max 4", "above max"),
        ("solve --fix z=0", "unknown point"),
        ("solve --fix f", "NAME=VALUE"),
        ("solve --time-limit nan", "time limit"),
        ("verify", "--gadget"),
        ("verify --gadget 1,2,3", "6 values for the model 'paper', (a, b, p, q, f, t)"),
        ("verify . paper", "cannot read"),
        ("simulate paper --gadgets 1", "gadgets: expected 2"),
        ("simulate paper --gadgets 999999999", "gadgets: expected 2"),
        ("explore --points 1", "more points than clusters"),
        ("explore --points 99", "too large"),
        ("explore --points 2 --reach 1..2", "reach"),
        ("run paper", "--levels"),
        ("compare paper --gadgets 2..99999999999", "gadgets: expected 2"),
        ("smooth paper --gadgets 3 --sigma 0", "positive"),
        ("export paper --to pdf -o x", "latex"),
        ("export paper --to html --gadgets 30 -o x", "more than the limit"),
        ("figure timeline paper -o x.jpg", ".svg"),
    ],
)
def test_bad_arguments(cli, line, message):
    status, _, err = cli(line)
    assert (status, message in err, os.listdir()) == (2, True, [])


@pytest.mark.parametrize("error", [ZeroDivisionError("oops"), OSError(28, "No space left")])
def test_an_unexpected_error_is_undecided_and_never_invalid(cli, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("gadget_design.verify", fail)
    status, _, err = cli("verify paper")
    assert (status, "unexpected" in err, "standard output" in err) == (3, True, False)
