"""Streams that are no plain files, or are closed, as a shell makes them."""

import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND, unix_only

pytestmark = unix_only


def shell(line):
    script = f'set -o pipefail; gd() {{ {shlex.join(COMMAND)} "$@"; }}; {line}'
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert "unexpected" not in done.stderr
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize(
    ("line", "mark"),
    [
        ("gd export paper --to lp -o /dev/stdout >> log", "Minimize"),
        ("gd export paper --to coq -o /dev/stderr 2>> log", "Theorem"),
        ("gd simulate paper --gadgets 2 --trace /dev/fd/7 7>> log", '"gain"'),
        ("ln -s /dev/stdout link; gd simulate paper --gadgets 2 --trace link >> log", '"gain"'),
    ],
)
def test_a_descriptor_is_written_through(line, mark):
    assert shell(f"echo keep > log; {line}").returncode == 0
    assert Path("log").read_text().startswith("keep\n")
    assert mark in Path("log").read_text()


def test_no_file_is_named_after_a_stream():
    done = shell("gd solve --count 2 --certify -o /dev/fd/3 3> both")
    assert done.returncode == 0
    assert Path("both").read_text().count('"positions"') == 2
    assert len(os.listdir("certificates")) == 1


def test_a_trace_into_a_pipe_that_closes():
    done = shell("gd simulate paper --gadgets 12 --trace /dev/stdout | head -c 1")
    assert (done.returncode, done.stdout, done.stderr) == (141, "{", "")


@pytest.mark.parametrize("streams", ["2>&-", ">&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_closed_streams_change_neither_the_status_nor_a_file(streams):
    assert shell(f"gd verify --gadget 9,6,5,13,0,8 -o kept.json {streams}").returncode == 0
    assert json.loads(Path("kept.json").read_text())["objective"] == 375


def test_a_file_is_not_dropped_into_a_closed_stream():
    done = shell("gd export paper --to csv -o /dev/stdout >&-")
    assert (done.returncode, "cannot write it" in done.stderr) == (2, True)


@pytest.mark.parametrize(("before", "stops"), [("SIG_DFL", 1), ("SIG_IGN", 0)])
def test_only_the_first_hangup_stops_and_none_under_nohup(before, stops):
    script = f"""
import signal, sys
from gadget_design.cli.process import stop_on_signals
signal.signal(signal.SIGHUP, signal.{before})
stop_on_signals()
stops = 0
for _ in range(2):
    try:
        signal.raise_signal(signal.SIGHUP)
    except KeyboardInterrupt:
        stops += 1
sys.exit(10 + stops)
"""
    assert subprocess.run([COMMAND[0], "-c", script]).returncode == 10 + stops
