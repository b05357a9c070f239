"""The command explore."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, progress, say, table
from gadget_design.exploring.api import DEFAULT_BATCH


def explore(
    points: Annotated[int, Option(metavar="R", help="Points in a gadget.")],
    clusters: Annotated[int, Option(metavar="C", help="Clusters in a gadget.")] = 1,
    reach: Annotated[
        str, Option(metavar="LO..HI", help="How many levels from its own a point may go.")
    ] = "-1..0",
    depth: Annotated[
        int, Option(metavar="D", help="Levels this far down rest between procedures.")
    ] = 1,
    growth: Annotated[
        float | None, Option(metavar="G", help="Seek the simplest schedule with this growth.")
    ] = None,
    seed: options.Seed = 0,
    time_limit: Annotated[
        float | None, Option(metavar="SEC", help="60 if no budget is given either.")
    ] = None,
    candidates: Annotated[
        int | None, Option(metavar="N", help="End with the generation that passes this budget.")
    ] = None,
    batch: Annotated[
        int, Option(metavar="N", help="Climbs in a generation: the most workers that help.")
    ] = DEFAULT_BATCH,
    workers: Annotated[
        int | None, Option(metavar="N", help="Threads; one a core if left out.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="DIR", help="For the records and the checkpoint.")
    ] = "found",
    json: options.Json = False,
) -> Exit:
    """Search for new constructions, and prove them. The same command resumes a search."""
    with progress() as report:
        result = gadget_design.explore(
            points,
            output,
            clusters=clusters,
            reach=reach,
            depth=depth,
            growth=growth,
            seed=seed,
            time_limit=time_limit,
            candidates=candidates,
            batch=batch,
            workers=workers,
            scheduler=scheduler,
            progress=report,
        )
    if json:
        for record in result.records:
            solution = record.solution
            figures = {"base": record.base, "growth": record.growth} | wording.shape(solution)
            files = {
                "model_file": str(record.model_file),
                "solution_file": str(record.solution_file),
            }
            emit(figures | {"scale": str(solution.scale), "gadget": solution.values} | files)
    elif result.records:
        rows = [
            (r.base, r.growth, len(r.solution.model.procedures), r.solution_file)
            for r in result.records
        ]
        table(("base", "growth", ">procedures", "solution (the model lies beside it)"), rows)
        say(
            "",
            "Each is proved for every m and was replayed. The first has",
            wording.tuple_line(result.records[0].solution),
        )
    if not result.records:
        note("No construction was proved. That rules none out: search longer, or further.")
    note(f"{result.candidates:,} candidates so far; the checkpoint is {result.checkpoint}")
    return (
        Exit.INTERRUPTED if result.interrupted else Exit.YES if result.records else Exit.UNDECIDED
    )
