"""What every kind of search has in common: generations, a checkpoint, a time limit and Ctrl-C."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from gadget_design.exploring.result import Exploration, Record
from gadget_design.exploring.workers import Pool, pool
from gadget_design.model.errors import UndecidedError
from gadget_design.model.files import write_text
from gadget_design.model.model_file import model_to_toml
from gadget_design.model.solution import Solution
from gadget_design.solving.clock import Clock
from gadget_design.solving.store import require_valid, save

SEARCH_SHARE = 0.85  # of a time limit; the rest is for proofs
SOLVE_SECONDS = 60.0
OVERTIME_SECONDS = 1.0  # for a solver, once the time is up


class Campaign(Protocol):
    checkpoint: Path

    @property
    def candidates(self) -> int: ...

    def save(self) -> None: ...

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        """Run one generation, unless that is given up. False if nothing is left to try."""

    def summary(self) -> str: ...

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        """The best first. ``seconds`` tells how long a solver may take."""


@dataclass(frozen=True)
class Budget:
    time_limit: float | None
    candidates: int | None
    workers: int | None
    scheduler: str | None


def conduct(campaign: Campaign, budget: Budget, report: Callable[[str], None]) -> Exploration:
    deadline = Clock.start(budget.time_limit).deadline or math.inf
    search_deadline = deadline - (1 - SEARCH_SHARE) * (budget.time_limit or 0)

    def out_of_time() -> bool:
        # The first generation includes compiling, and without it there is nothing to report.
        return campaign.candidates > 0 and time.monotonic() > search_deadline

    def solve_seconds() -> float:
        return min(SOLVE_SECONDS, max(OVERTIME_SECONDS, (deadline - time.monotonic()) / 2))

    interrupted, stopped = False, None
    try:
        with pool(budget.workers, budget.scheduler, deadline, report) as workers:
            campaign.save()  # an unwritable folder shows at once
            try:
                while campaign.candidates < (budget.candidates or math.inf) and not out_of_time():
                    report(campaign.summary())
                    if not campaign.advance(workers, out_of_time):
                        break
                    campaign.save()
            except UndecidedError as error:
                stopped = f"{error}; the checkpoint is intact"
    except KeyboardInterrupt:
        interrupted = True
    records: list[Record] = []
    try:
        for solution in campaign.solutions(solve_seconds, report):
            records.append(_written(solution, campaign.checkpoint.parent))
            if interrupted:
                break
    except KeyboardInterrupt:
        interrupted = True
    return Exploration(
        tuple(sorted(records, key=lambda record: -record.base)),
        campaign.candidates,
        campaign.checkpoint,
        interrupted,
        stopped,
        campaign.summary(),
    )


def _written(solution: Solution, folder: Path) -> Record:
    verdict = require_valid(solution)
    path = save(solution, f"{folder}/")
    write_text(path.with_suffix(".toml"), model_to_toml(solution.model))
    return Record(solution, verdict.growth, verdict.base, path.with_suffix(".toml"), path)
