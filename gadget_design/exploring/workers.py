"""Where a search's tasks run: threads of this process, or the workers of a Dask scheduler."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from gadget_design.model.errors import InputError, UndecidedError, quoted
from gadget_design.model.numbers import bounded
from gadget_design.progress import report
from gadget_design.stopping import seconds_left

CONNECT_SECONDS = 10
MAX_WORKERS = 1_024
_POLL_SECONDS = 0.2

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


@cache
def fingerprint() -> str:
    """Of this package's source, whatever its line ends."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(path.read_text("utf-8") for path in files).encode()).hexdigest()


def _with_same_code(expected: str, work: Callable[[Job], Outcome], job: Job) -> Outcome:
    if fingerprint() != expected:
        raise UndecidedError(
            "a worker has other code than this gadget-design, and would find other records; "
            "install the same on every machine"
        )
    return work(job)


@dataclass
class Pool:
    executor: Executor
    check: Callable[[], None] = lambda: None  # raises if no result can come any more
    remote: bool = False

    def run(
        self, work: Callable[[Job], Outcome], jobs: Sequence[Job], give_up: Callable[[], bool]
    ) -> list[Outcome] | None:
        """All results or none, so that timing never changes the course of a search."""
        call = partial(_with_same_code, fingerprint(), work) if self.remote else work
        futures = []
        try:
            self.check()
            futures = [self.executor.submit(call, job) for job in jobs]
            while wait(futures, timeout=_POLL_SECONDS).not_done:
                self.check()
                if give_up():
                    return None
            return [future.result() for future in futures]
        except UndecidedError:
            raise
        except Exception as error:  # a remote worker can fail in any way
            self.check()
            raise UndecidedError(f"a worker failed: {error!r}") from error
        finally:
            for future in futures:
                future.cancel()


@contextmanager
def pool(workers: int | None, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        count = cores if workers is None else bounded(workers, "workers", 1, MAX_WORKERS)
        # Threads suffice, since the compiled code releases the GIL.
        with ThreadPoolExecutor(count) as threads:
            yield Pool(threads)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: in the clone, run pip install ".[dask]"'
        ) from None
    with _quiet("distributed", "tornado", "asyncio"):
        try:
            client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise InputError(f"scheduler: {quoted(scheduler)} is no address: {error}") from None
        except OSError:
            raise UndecidedError(f"no Dask scheduler answers at {quoted(scheduler)}") from None
        try:
            # Dask gives a lost worker's tasks to another, and they come out the same.
            check = partial(_check_scheduler, client, quoted(scheduler))
            yield Pool(client.get_executor(pure=False), check, remote=True)
        finally:
            with suppress(Exception):  # with the scheduler lost, there is nobody to take leave of
                client.close(timeout=2)


def _check_scheduler(client: Any, name: str) -> None:
    try:
        workers = client.nthreads() if client.status == "running" else None
    except Exception:  # Dask has several kinds of error for a closed connection
        workers = None
    if workers is None:
        raise UndecidedError(f"the Dask scheduler at {name} was lost")
    if not workers:
        if not seconds_left():
            raise UndecidedError(
                f"the Dask scheduler at {name} has no workers; start 'dask worker'"
            )
        report(f"waiting for workers: the scheduler at {name} has none")


@contextmanager
def _quiet(*names: str) -> Iterator[None]:
    """These log a traceback for each broken connection, which we report in a line."""
    levels = {
        logger: logger.level for logger in map(logging.getLogger, [*names, "distributed.client"])
    }
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
