"""The command smallest."""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.exploring.smallest.question import read_question
from gadget_design.exploring.smallest.result import Census, Size
from gadget_design.model.numbers import counted

_COLUMNS = ">steps", ">plans", ">working", ">undecided", "best base", "standing"


def smallest(
    points: Annotated[int, Option(metavar="P", help="Points in a level.")],
    steps: Annotated[int, Option(metavar="N", help="The most moves and calls that are written.")],
    clusters: Annotated[int, Option(metavar="C", help="Clusters in a level.")] = 1,
    procedures: Annotated[int, Option(metavar="Q", help="The most procedures.")] = 4,
    reach: Annotated[
        str, Option(metavar="LO..HI", help="A point goes so many levels from its own.")
    ] = "-1..0",
    depth: Annotated[int, Option(metavar="D", help="A call goes 1 to D levels down.")] = 1,
    time_limit: options.TimeLimit = None,
    plot: options.Plot = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="DIR", help="For all files, and the checkpoint.")
    ] = "census",
    json: options.Json = False,
) -> Exit:
    """Decide every short plan of a class, and prove that none is shorter. It resumes, too."""
    question = read_question(points, clusters, steps, procedures, reach, depth)
    note(f"With {question.plans}, there are {question}.")
    census = gadget_design.smallest(
        points,
        steps,
        clusters=clusters,
        procedures=procedures,
        reach=reach,
        depth=depth,
        time_limit=time_limit,
        plot=plot or None,
        output=output,
        workers=workers,
        scheduler=scheduler,
    )
    if json:
        for size in census.sizes:
            emit(_keys(size))
    else:
        table(_COLUMNS, map(_row, census.sizes))
        say("", *_findings(census))
    if plot:
        note(f"Written to {plot}")
    if census.stopped:
        note(f"Stopped early: {census.stopped}.")
    if census.interrupted:
        return Exit.INTERRUPTED
    return Exit.YES if census else Exit.UNDECIDED


def _keys(size: Size) -> dict[str, object]:
    def name(path: Path | None) -> str | None:
        return None if path is None else str(path)

    return size.shown() | {
        "solution_file": name(size.solution_file),
        "certificate_file": name(size.certificate_file),
        "undecided_files": list(map(str, size.undecided_files)),
    }


def _row(size: Size) -> tuple[object, ...]:
    counts = (f"{count:,}" for count in (size.plans, size.working, size.undecided))
    if size.proved:
        standing = "proved best" if size.working else "proved: none works"
    elif not size.undecided:
        standing = "no certificate"
    else:
        standing = "only found" if size.working else "none found"
    return size.steps, *counts, f"{size.base:.6f}" if size.base else "", standing


def _proof(size: Size) -> object:
    return size.certificate_file or "the certificate holds, but is too large for a file"


def _findings(census: Census) -> Iterator[str]:
    proved = list(takewhile(lambda size: size.proved, census.sizes))
    if empty := list(takewhile(lambda size: not size.working, proved)):
        steps = counted(empty[-1].steps, "step")
        yield f"No plan of this class works with at most {steps}: {_proof(empty[-1])}"
    if len(proved) > len(empty):
        working, last = sum(size.working for size in proved), proved[-1]
        yield f"With at most {last.steps} steps, only {working:,} work: {_proof(last)}"
    for size in census.sizes:
        if size.solution_file:
            yield f"The best found with {size.steps} steps: {size.solution_file}"
        if files := size.undecided_files:
            more = f", and {len(files) - 1:,} more beside it" if files[1:] else ""
            yield f"Undecided with {size.steps} steps: {files[0]}{more}"
