import gc
import os
import shlex
import signal
import time
from typing import NamedTuple

import pytest
import typer
from helpers import ROOT
from hypothesis import settings

from gadget_design.check import verify as verifying
from gadget_design.check.finite import verdict as finite_verdict
from gadget_design.check.repeating import growth, verdict
from gadget_design.check.tower import replay, runs
from gadget_design.cli.main import build_app
from gadget_design.stopping import CLOCK

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):  # nohup does the same to this one
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
# As in the command's main(), which a test in this process does not go through.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """A long test that starts last leaves the other workers idle."""
    items.sort(key=lambda item: item.get_closest_marker("early") is None)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Commands write into the working folder, which must not be the checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture
def fresh_caches():
    """For a test that changes the checker: it must neither meet nor leave cached results."""
    cached = (
        runs._all_runs,
        replay._replayer,
        growth._growth,
        verifying._judge,
        finite_verdict._watched,
        verdict._confirmed_forcing,
    )
    for each in cached:
        each.cache_clear()
    yield
    for each in cached:
        each.cache_clear()


@pytest.fixture
def still_clock(monkeypatch):
    """No time limit is reached on a busy machine. It leaps only to end a test that would hang."""
    hung_at = time.monotonic() + 900
    monkeypatch.setattr(CLOCK, "now", lambda: 0.0 if time.monotonic() < hung_at else 10.0**7)


@pytest.fixture
def small_gallery(monkeypatch):
    """To prove all shipped solutions takes too long for one test."""
    paper = {"paper": ROOT / "solutions/paper.json"}
    monkeypatch.setattr("gadget_design.exploring.gallery.shipped", lambda *_: dict(paper))


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def app():
    return typer.main.get_command(build_app())  # once; calling the app would build it each time


@pytest.fixture
def cli(app, capsys):
    def call(line, *more):
        with pytest.raises(SystemExit) as ending:
            app([*shlex.split(line), *map(str, more)], prog_name="gadget-design")
        return Finished(ending.value.code, *capsys.readouterr())

    return call
