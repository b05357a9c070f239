"""Where climbs run: threads of this process, or the workers of a Dask scheduler."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from gadget_design.model.errors import InputError, UndecidedError, quoted

CONNECT_SECONDS = 10
MAX_WORKERS = 1_024


@contextmanager
def executor(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise InputError(f"workers: expected 1 to {MAX_WORKERS:,}, not {workers}")
        # Threads suffice, since the compiled code releases the GIL.
        with ThreadPoolExecutor(workers or cores) as pool:
            yield pool
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: in the clone, run pip install ".[dask]"'
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"scheduler: {quoted(scheduler)} is no address: {error}") from None
    except OSError:
        raise UndecidedError(f"no Dask scheduler answers at {quoted(scheduler)}") from None
    with client:
        # Dask gives a lost worker's climbs to another, and they come out the same.
        yield client.get_executor(pure=False)
