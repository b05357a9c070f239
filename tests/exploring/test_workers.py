"""Searches on a Dask cluster of this machine, and each way in which one can fail."""

import os
import signal
import subprocess
from concurrent.futures import wait
from contextlib import contextmanager

import pytest
from helpers import COMMAND, files, unix_only, wait_for_generation

from gadget_design import explore
from gadget_design.exploring import workers
from gadget_design.stopping import CLOCK

pytestmark = [pytest.mark.slow, unix_only]


@contextmanager
def cluster_of(count, **options):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, **options
    ) as cluster:
        yield cluster


def test_the_same_result_though_a_worker_is_killed(monkeypatch):
    options = {"reach": "-1..0", "candidates": 6000, "batch": 4}
    explore(2, "local", **options)
    killed_at = []

    def kill_one_midway(futures, timeout):
        """The search calls this once it has handed out a generation's tasks."""
        saved = wait_for_generation("dask", 0)
        if saved["generation"] >= 1 and not killed_at:
            os.kill(pids[0], signal.SIGKILL)
            killed_at.append(saved["candidates"])
        return wait(futures, timeout)

    monkeypatch.setattr(workers, "wait", kill_one_midway)
    with cluster_of(2) as cluster, cluster.get_client() as client:
        pids = list(client.run(os.getpid).values())
        explore(2, "dask", scheduler=cluster.scheduler_address, **options)
    assert killed_at[0] < 6000
    assert files("dask") == files("local")


def test_a_search_for_forced_runs_is_the_same_there():
    options = {"forced": True, "dimension": 3, "points": 5, "candidates": 1, "batch": 2}
    explore(output="local", **options)
    with cluster_of(1) as cluster:
        explore(output="dask", scheduler=cluster.scheduler_address, **options)
    assert files("dask") == files("local")


def test_no_workers_is_said_and_the_time_limit_holds(monkeypatch):
    """The time runs out once the search says that it waits, however long it took to connect."""
    said = []
    monkeypatch.setattr(workers, "report", said.append)
    monkeypatch.setattr(CLOCK, "now", lambda: 2.0 * len(said))
    with cluster_of(0) as cluster:
        result = explore(2, "out", reach="-1..0", time_limit=1, scheduler=cluster.scheduler_address)
    assert "waiting for workers" in said[0]
    assert "has no workers" in result.stopped
    assert result.records == ()


def test_a_worker_with_other_code_is_refused(monkeypatch):
    with cluster_of(1) as cluster:
        monkeypatch.setattr(workers, "fingerprint", lambda: "another release")
        result = explore(
            2, "out", reach="-1..0", candidates=1, batch=2, scheduler=cluster.scheduler_address
        )
    assert ("other code" in result.stopped, result.candidates) == (True, 0)


def test_a_lost_scheduler_is_named_and_the_records_are_written():
    with cluster_of(1) as cluster:
        line = (
            f"explore --points 2 --depth 1 --batch 2 -o out --scheduler {cluster.scheduler_address}"
        )
        process = subprocess.Popen(
            [*COMMAND, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        wait_for_generation("out", 3)
        cluster.sync(cluster.scheduler.close)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, "was lost" in err, "Traceback" in err, "worker" in err) == (
        3,
        True,
        False,
        False,
    )
    assert "1.272019" in out
