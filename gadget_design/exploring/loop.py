"""The one loop of all searches: generations, a time limit, Ctrl-C, and the solutions at the end."""

import math
import random
import time
from collections.abc import Callable
from typing import NamedTuple

from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.workers import Pool, pool
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.progress import report
from gadget_design.model.solution import Solution
from gadget_design.solving.clock import Clock

SEARCH_SHARE = 0.85  # of a time limit; the rest is for proofs
SOLVE_SECONDS = 60.0
OVERTIME_SECONDS = 1.0  # for a solver, once the time is up


class Budget(NamedTuple):
    time_limit: float | None
    candidates: int | None
    workers: int | None
    scheduler: str | None

    @classmethod
    def of(
        cls,
        time_limit: float | None,
        candidates: int | None,
        workers: int | None,
        scheduler: str | None,
        default_seconds: float,
    ) -> "Budget":
        """From a user's options, which may set no limit."""
        if candidates is not None and candidates < 1:
            raise InputError(f"candidates: expected 1 or more, not {candidates}")
        if time_limit is None and candidates is None:
            time_limit = default_seconds
        return cls(time_limit, candidates, workers, scheduler)


class Ending(NamedTuple):
    interrupted: bool
    stopped: str | None  # why the search ended early, if a worker or a scheduler failed
    summary: str


def run_search(state: Checkpoint, budget: Budget, take: Callable[[Solution], None]) -> Ending:
    """Search, and then hand ``take`` each solution as soon as it is made."""
    deadline = Clock.start(budget.time_limit).deadline or math.inf

    def solve_seconds() -> float:
        return min(SOLVE_SECONDS, max(OVERTIME_SECONDS, (deadline - time.monotonic()) / 2))

    state.resume()
    interrupted = False
    stopped = None
    try:
        stopped = _generations(state, budget, deadline)
    except KeyboardInterrupt:
        interrupted = True
    try:
        for solution in state.search.realise(solve_seconds):
            take(solution)
            if interrupted:
                break
    except KeyboardInterrupt:
        interrupted = True
    return Ending(interrupted, stopped, _summary(state))


def _generations(state: Checkpoint, budget: Budget, deadline: float) -> str | None:
    """Why they ended early, if a worker or a scheduler failed."""
    search_deadline = deadline - (1 - SEARCH_SHARE) * (budget.time_limit or 0)

    def out_of_time() -> bool:
        # The first generation includes compiling, and without it there is nothing to report.
        return state.candidates > 0 and time.monotonic() > search_deadline

    with pool(budget.workers, budget.scheduler, deadline) as workers:
        state.save()  # an unwritable folder shows at once
        try:
            while state.candidates < (budget.candidates or math.inf) and not out_of_time():
                report(_summary(state))
                if not advance(state, workers, out_of_time):
                    break
                state.save()
        except UndecidedError as error:
            return f"{error}; the checkpoint is intact" if state.path else str(error)
    return None


def advance(state: Checkpoint, workers: Pool, give_up: Callable[[], bool]) -> bool:
    """Run one generation. False if it was given up, or if nothing is left to try."""
    search, first, tasks = state.search, state.generation * state.batch, []
    for number in range(first, first + state.batch):
        seed = f"{state.seed}/{number}"
        if (task := search.propose(number, seed, random.Random(f"plan/{seed}"))) is not None:
            tasks.append(task)
    if not (results := workers.run(search.score, tasks, give_up)):
        return False
    search.keep([find for _, finds in results for find in finds])
    state.candidates += sum(count for count, _ in results)
    state.generation += 1
    return True


def _summary(state: Checkpoint) -> str:
    standing = state.search.standing(state.candidates)
    if standing is None:
        standing = "nothing yet" if state.candidates else "a first run compiles for some seconds"
    return f"{standing} ({state.candidates:,} candidates)"
