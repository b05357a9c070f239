"""The one loop of all searches: generations, a time limit, Ctrl-C, and saving the records."""

import math
import random
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from gadget_design.check.proof import growing_verdict
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.result import Exploration, Record
from gadget_design.exploring.workers import Pool, pool
from gadget_design.model.errors import UndecidedError
from gadget_design.model.model import FOUND_BY
from gadget_design.model.progress import report
from gadget_design.model.solution import Solution
from gadget_design.solving.clock import Clock
from gadget_design.solving.store import save

SEARCH_SHARE = 0.85  # of a time limit; the rest is for proofs
SOLVE_SECONDS = 60.0
OVERTIME_SECONDS = 1.0  # for a solver, once the time is up


class Budget(NamedTuple):
    time_limit: float | None
    candidates: int | None
    workers: int | None
    scheduler: str | None


def run_search(state: Checkpoint, budget: Budget) -> Exploration:
    deadline = Clock.start(budget.time_limit).deadline or math.inf

    def solve_seconds() -> float:
        return min(SOLVE_SECONDS, max(OVERTIME_SECONDS, (deadline - time.monotonic()) / 2))

    if state.path.is_file():
        state.load()
    interrupted, stopped, records = False, None, list[Record]()
    try:
        stopped = _generations(state, budget, deadline)
    except KeyboardInterrupt:
        interrupted = True
    try:
        for solution in state.search.realise(solve_seconds):
            records.append(_saved(solution, state))
            if interrupted:
                break
    except KeyboardInterrupt:
        interrupted = True
    best_first = tuple(sorted(records, key=lambda record: -record.base))
    return Exploration(
        best_first, state.candidates, state.path, interrupted, stopped, _summary(state)
    )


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
            return f"{error}; the checkpoint is intact"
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


def _saved(solution: Solution, state: Checkpoint) -> Record:
    """Its description is the command that repeats the search up to this point."""
    course = {"seed": state.seed, "batch": state.batch, "candidates": state.candidates}
    options = (
        f"--{key}" if value is True else f"--{key} {value}"
        for key, value in (state.search.options | course).items()
        if value is not None
    )
    description = f"{FOUND_BY} gadget-design explore {' '.join(options)}"
    solution = replace(solution, model=replace(solution.model, description=description))
    path = save(solution, f"{state.path.parent}/")
    model_file = save(solution.model, path.with_suffix(".toml"))
    verdict = growing_verdict(solution, "explore")
    return Record(solution, verdict.growth, verdict.base, model_file, path)
