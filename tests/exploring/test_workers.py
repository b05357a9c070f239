"""Searches on a Dask cluster of this machine, and each way in which one can fail."""

import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from helpers import COMMAND, files, unix_only, wait_for_generation

from gadget_design import explore
from gadget_design.exploring import workers

pytestmark = [pytest.mark.slow, unix_only]


@contextmanager
def cluster_of(count, **options):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, **options
    ) as cluster:
        yield cluster


def test_the_same_result_though_a_worker_is_killed():
    explore(2, "local", reach="-1..0", candidates=6000, batch=4)
    with cluster_of(2) as cluster, cluster.get_client() as client:
        pids = list(client.run(os.getpid).values())

        def kill_one_midway():
            wait_for_generation("dask", 1)
            os.kill(pids[0], signal.SIGKILL)
            return wait_for_generation("dask", 1)["candidates"]

        with ThreadPoolExecutor(1) as pool:
            killed_at = pool.submit(kill_one_midway)
            explore(
                2,
                "dask",
                reach="-1..0",
                candidates=6000,
                batch=4,
                scheduler=cluster.scheduler_address,
            )
    assert killed_at.result() < 6000
    assert files("dask") == files("local")


def test_a_search_for_forced_runs_is_the_same_there():
    options = {"forced": True, "dimension": 3, "points": 5, "candidates": 1, "batch": 2}
    explore(output="local", **options)
    with cluster_of(1) as cluster:
        explore(output="dask", scheduler=cluster.scheduler_address, **options)
    assert files("dask") == files("local")


def test_no_workers_is_said_and_the_time_limit_holds():

    with cluster_of(0) as cluster:
        result = explore(2, "out", reach="-1..0", time_limit=1, scheduler=cluster.scheduler_address)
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
