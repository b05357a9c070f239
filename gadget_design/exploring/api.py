"""``explore``: search for constructions, and prove what the search finds."""

import math
import time
from collections.abc import Callable
from pathlib import Path

from gadget_design.exploring.result import Exploration, Record
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import whole_range
from gadget_design.searching.population import Population, Settings
from gadget_design.searching.space import Space
from gadget_design.searching.workers import executor
from gadget_design.solving.clock import Clock

DEFAULT_SECONDS = 60.0
DEFAULT_BATCH = 16
MAX_BATCH = 10_000
SEARCH_SHARE = 0.85  # of a time limit; the rest is for proofs
SOLVE_SECONDS = 60.0


def explore(
    points: int,
    output: FilePath,
    *,
    clusters: int = 1,
    reach: str | tuple[int, int] = (-1, 0),
    depth: int = 1,
    growth: float | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    candidates: int | None = None,
    batch: int = DEFAULT_BATCH,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Exploration:
    """Search gadgets of that many points, and write the proved records into the folder ``output``.

    Points may sit ``reach`` levels from their own, and rest from ``depth`` levels down. With
    ``growth``, the aim is the simplest schedule that has it. The search goes on from its checkpoint
    in ``output``, and ends at ``time_limit`` or with the generation that passes ``candidates``.
    """
    if growth is not None and not 1.1 <= growth < math.inf:
        raise InputError(f"growth: expected 1.1 or more, not {growth}")
    if not 1 <= batch <= MAX_BATCH:
        raise InputError(f"batch: expected 1 to {MAX_BATCH:,}, not {batch}")
    if candidates is not None and candidates < 1:
        raise InputError(f"candidates: expected 1 or more, not {candidates}")
    lowest, highest = whole_range(reach, "reach")
    space = Space(points, clusters, -lowest, highest, depth)
    settings = Settings(space, seed, batch, growth and round(float(growth), 4))
    if time_limit is None and candidates is None:
        time_limit = DEFAULT_SECONDS
    deadline = Clock.start(time_limit).deadline or math.inf
    search_deadline = deadline - (1 - SEARCH_SHARE) * (time_limit or 0)
    report = progress or (lambda text: None)

    from gadget_design.exploring.records import records
    from gadget_design.searching.checkpoint import checkpoint_name, load_checkpoint, save_checkpoint
    from gadget_design.searching.evolve import run_generation

    def out_of_time() -> bool:
        # The first generation includes compiling, and without it there is nothing to report.
        return population.generation > 0 and time.monotonic() > search_deadline

    def solve_seconds() -> float:
        return min(SOLVE_SECONDS, max(1.0, (deadline - time.monotonic()) / 2))

    checkpoint = Path(output, checkpoint_name(settings))
    population = (
        load_checkpoint(checkpoint, settings) if checkpoint.is_file() else Population(settings)
    )
    interrupted = False
    try:
        with executor(workers, scheduler) as pool:
            save_checkpoint(population, checkpoint)  # an unwritable folder shows at once
            while population.candidates < (candidates or math.inf) and not out_of_time():
                report(_summary(population))
                run_generation(population, pool, checkpoint, out_of_time)
    except KeyboardInterrupt:
        interrupted = True
    proved: list[Record] = []
    try:
        for record in records(population, Path(output), solve_seconds, report):
            proved.append(record)
            if interrupted:
                break
    except KeyboardInterrupt:
        interrupted = True
    return Exploration(tuple(proved), population.candidates, checkpoint, interrupted)


def _summary(population: Population) -> str:
    if not population.front:
        return f"{population.candidates:,} candidates (a first run compiles for some seconds)"
    best = population.front[0]
    return (
        f"{population.candidates:,} candidates; best so far, not yet proved: base "
        f"{best.growth ** (1 / population.settings.space.points):.4f}, {best.procedures} procedures"
    )
