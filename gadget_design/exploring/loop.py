"""The one loop of all searches: generations, a time limit, Ctrl-C, and the solutions at the end."""

import math
import random
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.workers import Pool, pool
from gadget_design.model.errors import InputError
from gadget_design.model.solution import Solution
from gadget_design.progress import report
from gadget_design.stopping import (
    Stop,
    TimeUpError,
    checked_seconds,
    overtime,
    seconds_left,
    stoppable,
)

SEARCH_SHARE = 0.85  # of a time limit; the rest is for proofs
SOLVE_SECONDS = 60.0


class Budget(NamedTuple):
    seconds: float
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
        return cls(checked_seconds(time_limit), candidates, workers, scheduler)


class Ending(NamedTuple):
    interrupted: bool
    stopped: str | None  # why the search ended early, if a worker or a scheduler failed
    summary: str


def run_search(state: Checkpoint, budget: Budget, take: Callable[[Solution], None]) -> Ending:
    """Search, and then hand ``take`` each solution as soon as it is made."""
    if not state.generation:  # one that is under way knows all that its file holds
        state.resume()
    proved = 0
    searching = Stop()  # Ctrl-C may come before the search has begun
    with stoppable(budget.seconds) as proving:
        with stoppable() as searching:
            _generations(state, budget)
        with overtime():
            for solution in state.search.realise(lambda: min(SOLVE_SECONDS, seconds_left() / 2)):
                take(solution)
                proved += 1
                if searching.interrupted:
                    break
    # To run out of time is how a search ends, unless that leaves nothing to show.
    stopped = None
    for error in (searching.error, proving.error):
        if error and not stopped and not (proved and isinstance(error, TimeUpError)):
            stopped = f"{error}; the checkpoint is intact" if state.path else str(error)
    return Ending(proving.interrupted, stopped, _summary(state))


def _generations(state: Checkpoint, budget: Budget) -> None:
    # The last part of the time is for proofs, but without a first generation there are none.
    search_seconds = SEARCH_SHARE * seconds_left()
    for_proofs = 0 if math.isinf(search_seconds) else seconds_left() - search_seconds

    def out_of_time() -> bool:
        return seconds_left() <= (for_proofs if state.candidates else 0)

    with pool(budget.workers, budget.scheduler) as workers:
        state.save()  # an unwritable folder shows at once
        while state.candidates < (budget.candidates or math.inf):
            if state.candidates and out_of_time():
                break
            report(_summary(state))
            with nullcontext() if state.candidates else overtime():
                if not advance(state, workers, out_of_time):
                    break
            state.save()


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
        standing = "nothing yet" if state.candidates else "the first batch has not ended"
    return f"{standing} ({state.candidates:,} candidates)"
