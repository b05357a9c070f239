"""The search's main loop: plan a generation, run its climbs, add the finds, save."""

from collections.abc import Callable
from concurrent.futures import Executor, wait
from pathlib import Path

from gadget_design.model.errors import UndecidedError
from gadget_design.searching.checkpoint import save_checkpoint
from gadget_design.searching.climb import climb
from gadget_design.searching.plan import plan
from gadget_design.searching.population import Population

_POLL_SECONDS = 0.2


def run_generation(
    population: Population, pool: Executor, checkpoint: Path, out_of_time: Callable[[], bool]
) -> None:
    """A generation counts whole or not at all, so timing never changes the course of a search."""
    jobs = [pool.submit(climb, task) for task in plan(population)]
    try:
        while wait(jobs, timeout=_POLL_SECONDS).not_done:
            if out_of_time():
                return
    finally:
        for job in jobs:
            job.cancel()
    try:
        results = [job.result() for job in jobs]
    except Exception as error:  # a remote worker can fail in any way
        raise UndecidedError(f"a worker failed: {error!r}; the checkpoint is intact") from error
    population.add(find for _, finds in results for find in finds)
    population.candidates += sum(steps for steps, _ in results)
    population.generation += 1
    save_checkpoint(population, checkpoint)
