"""The command explore."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.check.verify import verdict_with_levels
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.cli.wording_levels import record_keys, shape
from gadget_design.exploring.api import DEFAULT_BATCH, DEFAULT_REACH
from gadget_design.model.repeating import with_levels


def explore(
    points: Annotated[
        int | None,
        Option(
            metavar="R",
            help="Points on each level; with --forced, the most that a doubling may take.",
        ),
    ] = None,
    forced: Annotated[
        bool, Option("--forced", help="Seek runs that every pivot rule must follow.")
    ] = False,
    dimension: Annotated[
        int | None, Option(metavar="D", help="1 if left out; with --forced, 2.")
    ] = None,
    method: Annotated[
        str, Option(metavar="hartigan|lloyd", help="Lloyd's runs are always forced.")
    ] = "hartigan",
    clusters: Annotated[int, Option(metavar="C", help="Clusters on each level.")] = 1,
    total_clusters: Annotated[
        int | None, Option(metavar="2", help="Seek runs with only two clusters in all.")
    ] = None,
    reach: Annotated[
        str | None,
        Option(metavar="LO..HI", help="Search by reach: a point goes so many levels from its own."),
    ] = None,
    depth: Annotated[
        int | None, Option(metavar="D", help="By reach: levels this far down rest between calls.")
    ] = None,
    window: Annotated[
        int | None,
        Option(metavar="W", help="Search by windows: the W highest points make any move."),
    ] = None,
    growth: Annotated[
        float | None, Option(metavar="G", help="Seek the simplest schedule with this growth.")
    ] = None,
    seed: options.Seed = 0,
    time_limit: Annotated[
        float | None, Option(metavar="SEC", help="60 if no budget is given either.")
    ] = None,
    candidates: options.Candidates = None,
    batch: Annotated[
        int, Option(metavar="N", help="Climbs in a generation: the most workers that help.")
    ] = DEFAULT_BATCH,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="DIR", help="For the records and the checkpoint.")
    ] = "found",
    json: options.Json = False,
) -> Exit:
    """Search for new constructions, and prove them. The same command resumes a search."""
    result = gadget_design.explore(
        points,
        output,
        clusters=clusters,
        reach=reach or (None if depth is None else DEFAULT_REACH),
        depth=1 if depth is None else depth,
        growth=growth,
        seed=seed,
        time_limit=time_limit,
        candidates=candidates,
        batch=batch,
        workers=workers,
        scheduler=scheduler,
        forced=forced,
        dimension=dimension,
        method=method,
        window=window,
        total_clusters=total_clusters,
    )
    if json:
        for record in result.records:
            solution = record.solution
            figures = record_keys(verdict_with_levels(solution, "explore"))
            files = {
                "model_file": str(record.model_file),
                "solution_file": str(record.solution_file),
            }
            emit(figures | {"scale": str(solution.scale), "gadget": solution.values} | files)
    elif result.records:
        rows = [
            (
                r.base,
                r.growth,
                *shape(with_levels(r.solution.model, "explore")).values(),
                r.solution_file,
            )
            for r in result.records
        ]
        table(
            (
                "base",
                "growth",
                ">points",
                ">clusters",
                ">procedures",
                "solution (the model lies beside it)",
            ),
            rows,
        )
        say(
            "",
            "Each is proved for every m and was replayed. The first has",
            *wording.gadget_lines(first := result.records[0].solution),
        )
        if first.status != "optimal":
            model = result.records[0].model_file
            say(f"These values need not be the smallest; 'solve {model}' seeks those.")
    if not result.records:
        note(f"No construction was proved: {result.summary}.")
        note("That rules out no other: search longer, or further.")
    if result.stopped:
        note(f"Stopped early: {result.stopped}.")
    note(f"{result.candidates:,} candidates so far; the checkpoint is {result.checkpoint}")
    if result.interrupted:
        return Exit.INTERRUPTED
    return Exit.YES if result.records and not result.stopped else Exit.UNDECIDED
