"""Every command that takes a limit, with a clock that moves only when it is looked at."""

import csv
import inspect
import threading
from itertools import count
from pathlib import Path

import pytest

from gadget_design import repair, solve, stopping, verify
from gadget_design.cli.main import EXAMPLES
from gadget_design.model.errors import UndecidedError
from gadget_design.stopping import (
    CLOCK,
    check_deadline,
    limited,
    overtime,
    seconds_left,
    starting_up,
    stoppable,
    waited_for,
)

TICK = 0.01
# Each has far more to do than its limit allows.
ENDLESS = [
    "solve --count 1000 -o best.csv",
    "solve --scale 3..9 --denominator 12 --solver cbc",
    "solve --scale 3..9 --denominator 12 --certify --cross-check",
    "solve paper --require 'a = 1.5137*b' --require 'q = 2.5713*p' --scale 4..40",
    "solve --scale any --margin 30",
    "threshold --precision 1e-12",
    "repair paper --edits 3",
    "worst --points 6 --clusters 3 --workers 1",
    "worst --points 6 --clusters 3 --certify --workers 1",
    "smallest --points 2 --reach -2..0 --steps 7 --workers 1",
    "explore --points 2 --window 6 --batch 1 --workers 1",
]


def looks_in(line):
    """At the clock, until the stop. A search that waits for its workers looks seldom."""
    return 10 if "--workers" in line else 100


def ticking(monkeypatch, tick=TICK, ctrl_c_at=None):
    """Returns the times that it has shown. Threads of a solver or a search do not move it."""
    shown = [0.0]

    def now():
        if threading.current_thread() is threading.main_thread():
            shown.append(shown[-1] + tick)
            if len(shown) == ctrl_c_at:
                raise KeyboardInterrupt
        return shown[-1]

    monkeypatch.setattr(CLOCK, "now", now)
    return shown


def test_every_command_with_a_limit_is_tried():
    limited_ones = {c.__name__ for c in EXAMPLES if "time_limit" in inspect.signature(c).parameters}
    assert limited_ones == {line.split()[0] for line in ENDLESS}


@pytest.mark.parametrize("line", ENDLESS)
def test_a_command_ends_soon_after_its_limit_and_claims_no_more_than_it_has(cli, monkeypatch, line):
    shown = ticking(monkeypatch, tick := 1 / looks_in(line))
    status, _, err = cli(f"{line} --time-limit 1")
    assert (status in (0, 3), "unexpected" in err) == (True, False), err
    assert 0.8 <= shown[-1] <= 1 + 2 * stopping.OVERTIME_SECONDS + 20 * tick


@pytest.mark.parametrize("line", ENDLESS)
def test_ctrl_c_ends_a_command_with_its_own_status(cli, monkeypatch, line):
    shown = ticking(monkeypatch, ctrl_c_at=looks_in(line) // 2 + 3)
    assert cli(f"{line} --time-limit 1000").status == 130
    assert shown[-1] < 4


def interrupt_at(words):
    def listen(text):
        if words in text:
            raise KeyboardInterrupt

    return listen


def test_ctrl_c_in_a_long_list_keeps_the_list_so_far(cli, monkeypatch):
    monkeypatch.setattr("gadget_design.cli.main._show", interrupt_at("gadget 8,"))
    assert cli("solve --count 1000 -o best.csv").status == 130
    ranks = [row["rank"] for row in csv.DictReader(Path("best.csv").read_text().splitlines())]
    assert (ranks, cli("verify best.csv").status) == (list("1234567"), 0)


def test_ctrl_c_keeps_the_nearest_gadget_so_far():
    result = solve(near="20,0,0,0,0,8", progress=interrupt_at("within 35"))
    assert (result.interrupted, verify(result).valid) == (True, True)


def test_ctrl_c_keeps_the_longest_first_part_so_far():
    start = {"a": "A", "b": "A", "c": "A", "d": "A", "e": "B"}
    moves = ["a -> B", "b -> B", "c -> B", "a -> A", "b -> A", "a -> B"]
    keys = {"start": start, "moves": moves}
    result = repair(keys, progress=interrupt_at("the first 4 moves"))
    assert (result.interrupted, len(result.finds[0].solution.model.moves)) == (True, 3)
    assert len(repair(keys).finds[0].solution.model.moves) == 5


def test_a_forced_run_is_cut_where_it_reaches_a_local_optimum():
    keys = {
        "forced": True,
        "start": {"a": "B", "b": "B", "c": "B", "d": "B", "e": "A"},
        "moves": ["d -> A", "c -> A", "b -> A", "e -> B"],
        "domain": {"min": 0, "fix": {"a": 4, "b": 15, "c": 16, "d": 19, "e": 21}},
    }
    assert len(repair(keys).finds[0].solution.model.moves) == 3


def test_an_inner_limit_is_never_longer_and_an_inner_ctrl_c_reaches_the_outer_search():
    with stoppable(50) as outer:
        with limited(500):
            assert seconds_left() <= 50
        with stoppable() as inner:
            raise KeyboardInterrupt
        with overtime():
            check_deadline()
            went_on = True
        check_deadline()
        went_on = False
    assert (inner.interrupted, outer.interrupted, went_on) == (True, True, True)
    check_deadline()  # nothing of it is left


def test_the_clock_stands_still_during_start_up(monkeypatch):
    monkeypatch.setattr(stopping.time, "monotonic", count(step=100).__next__)
    monkeypatch.setattr(stopping, "CLOCK", clock := type(CLOCK)())
    with starting_up():
        assert clock.now() == clock.now() == 0
    assert clock.now() == 100  # of the 200 that have passed


def test_a_solver_is_cancelled_at_the_limit_and_its_last_word_is_kept(monkeypatch):
    ticking(monkeypatch)
    monkeypatch.setattr(stopping, "OVERTIME_SECONDS", 600)
    cancelled = threading.Event()
    with limited(2 * TICK):
        assert (
            waited_for(lambda: cancelled.wait() and "best so far", cancelled.set) == "best so far"
        )
        with pytest.raises(UndecidedError, match="time limit"):
            check_deadline()
