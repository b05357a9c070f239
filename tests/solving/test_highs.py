"""HiGHS and the process that it runs in."""

import json
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import pytest
from agreement import solvers, tally
from helpers import unix_only

from gadget_design import UndecidedError, load_solution, solve
from gadget_design.solving.milp import highs
from gadget_design.solving.milp.program import Outcome, Program, Status
from gadget_design.stopping import stoppable


def at_least(bound, coefficient=1):
    program = Program(objective={0: 1})
    program.require({program.variable("x", 0, 1000): coefficient}, bound)
    return program


def market_split():
    """Cornuéjols and Dawande's kind of program, which branching cannot finish at this size."""
    draw, program = random.Random(0), Program()
    switches = [program.variable(f"x{n}", 0, 1) for n in range(70)]
    for _ in range(8):
        terms = {switch: draw.randint(1, 99) for switch in switches}
        half = sum(terms.values()) // 2
        program.require(terms, half)
        program.require({switch: -c for switch, c in terms.items()}, -half)
    return program


@pytest.fixture
def own_workers(monkeypatch):
    monkeypatch.setattr(highs, "_idle", [])
    yield highs._idle
    highs._end_idle_workers()


def stand_in(monkeypatch, code):
    Path("worker.py").write_text(code)
    monkeypatch.setattr(highs, "_SCRIPT", Path("worker.py").resolve())


def test_highs_agrees_with_enumeration_up_to_its_largest_numbers():
    kinds = tally(partial(solvers.compare_backend, "highs"), range(60))
    assert set(kinds) == {"optimal", "infeasible"}


def test_a_model_error_is_not_infeasible():
    with pytest.raises(UndecidedError, match="Model error"):
        highs.run(at_least(1, coefficient=10**16))
    assert highs.run(at_least(1001)) == Outcome(Status.INFEASIBLE)


def test_a_point_that_highs_rejects_itself_is_sought_again():
    start = {"a": "B", "b": "A", "c": "C", "d": "B", "e": "C"}
    model = {"start": start, "moves": ["a -> C", "a -> A", "b -> C"]}
    conditions = {"bounds": (-5, -2), "distinct": True, "fix": {"b": -3}}
    assert solve(model, solver="highs", cross_check=True, **conditions).status == "infeasible"


def test_one_process_serves_many_calls_and_a_dead_one_is_replaced():
    highs.run(at_least(1))
    process = highs._idle[-1].process
    assert (highs.run(at_least(2)).values, highs._idle[-1].process) == ((2,), process)
    assert psutil.Process(process.pid).num_threads() <= 2 or sys.platform != "linux"  # one listens
    process.kill()
    process.wait()
    assert highs.run(at_least(3)).values == (3,)


def test_each_thread_gets_its_own_answers_and_standard_output_stays(capfd):
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(highs.run, map(at_least, range(1, 41))))
    assert [outcome.values for outcome in outcomes] == [(n,) for n in range(1, 41)]
    os.write(1, b"ours")
    assert capfd.readouterr().out == "ours"


def test_highs_gets_one_thread_and_what_it_prints_is_dropped(monkeypatch, own_workers, capfd):
    code = f"""
import os, runpy, sys, types
def milp(*_, options, **__):
    os.write(1, b"chat\\n")
    return types.SimpleNamespace(status=0, message="", x=[options["threads"]])
nothing = lambda *_: None
sys.modules["scipy.optimize"] = types.SimpleNamespace(
    milp=milp, Bounds=nothing, LinearConstraint=nothing
)
runpy.run_path({str(highs._SCRIPT)!r}, run_name="__main__")
"""
    stand_in(monkeypatch, code)
    assert (highs.run(at_least(5)).values, capfd.readouterr().out) == ((1,), "")


def test_a_crash_is_no_answer(monkeypatch, own_workers):
    stand_in(monkeypatch, """input(); print('{"status": 2', end=""); raise SystemExit(7)""")
    with pytest.raises(UndecidedError, match="ended without an answer"):
        highs.run(at_least(1))
    assert not own_workers


def test_the_time_limit_holds_even_if_highs_is_deaf_to_it(monkeypatch, own_workers):
    stand_in(monkeypatch, "import time; time.sleep(1000)")
    before = set(psutil.Process().children())
    with stoppable(0):
        outcome = highs.run(at_least(1))
    assert (outcome, set(psutil.Process().children()) - before) == (Outcome(Status.STOPPED), set())


def test_ctrl_c_ends_highs_and_keeps_what_was_found(cli, monkeypatch):
    question, found, waiting = highs._question, [], threading.Event()

    def endless_after_a_gadget(program, all_whole):
        if found:
            waiting.set()
        return question(market_split() if found else program, all_whole)

    def check_deadline():
        if waiting.is_set():
            raise KeyboardInterrupt

    monkeypatch.setattr(highs, "_question", endless_after_a_gadget)
    monkeypatch.setattr("gadget_design.stopping.check_deadline", check_deadline)
    monkeypatch.setattr(
        "gadget_design.solving.milp.optimum.Search._improve",
        lambda search: found.append(search.incumbent) or search._ask(16),
    )
    assert cli("solve --solver highs -o kept.json").status == 130
    assert load_solution("kept.json").values == found[0]
    alive = {worker.process.pid for worker in highs._idle}
    children = psutil.Process().children()
    assert {child.pid for child in children if str(highs._SCRIPT) in child.cmdline()} == alive


def test_the_worker_ends_with_its_input_even_while_highs_runs(own_workers):
    worker = highs._Worker()
    line = json.dumps(highs._question(market_split(), all_whole=False))
    answer, _ = worker.process.communicate(line.encode() + b"\n", timeout=120)
    assert (worker.process.returncode, answer) == (0, b"")


@unix_only
def test_a_forked_copy_does_not_share_our_workers():
    program = (
        "import os; from gadget_design.solving.milp import highs; highs._idle.append(None)\n"
        "if not os.fork(): print(len(highs._idle), flush=True); os._exit(0)\n"
        "os.wait(); print(len(highs._idle)); highs._idle.clear()"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"0", b"1"]
