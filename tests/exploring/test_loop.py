import signal
import subprocess

import pytest
from helpers import COMMAND, files, unix_only, wait_for_generation

from gadget_design import explore


def test_the_number_of_workers_changes_nothing():
    for workers in (1, 3):
        explore(2, str(workers), reach=(-1, 1), candidates=800, batch=3, workers=workers)
    assert files("1") == files("3")
    assert len(files("1")) >= 3


@unix_only
@pytest.mark.slow
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_search_resumes_as_if_nothing_had_happened(stop):
    stop = getattr(signal, stop)
    endless = "explore --points 2 --depth 1 --batch 2 --time-limit 500 -o cut"
    with subprocess.Popen(
        [*COMMAND, *endless.split()], stdout=subprocess.PIPE, text=True
    ) as process:
        wait_for_generation("cut", 3)
        process.send_signal(stop)
        out = process.communicate()[0]
    if stop == signal.SIGINT:
        assert (process.returncode, "1.272019" in out) == (130, True)
    budget = wait_for_generation("cut", 3)["candidates"] + 1000
    for folder in ("cut", "whole"):
        explore(2, folder, reach="-1..0", batch=2, candidates=budget)
    assert files("whole").items() <= files("cut").items()
