"""The command threshold."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, say
from gadget_design.cli.plans import completed
from gadget_design.model.model_file import DEFAULT_MODEL, load_model
from gadget_design.model.numbers import counted
from gadget_design.saving import Destination
from gadget_design.solving.threshold import PRECISION, Bracket


def threshold(
    model: options.Model = DEFAULT_MODEL,
    between: Annotated[
        str | None,
        Option(metavar="LO..HI", help="Scales of one sign; by default, that of the model's own."),
    ] = None,
    precision: Annotated[
        str, Option(metavar="E", help="The greatest width of the bracket.")
    ] = PRECISION,
    low: options.Min = None,
    high: options.Max = None,
    distinct: options.Distinct = None,
    fix: options.Fix = None,
    order: options.Order = None,
    require: options.Require = None,
    margin: options.Margin = None,
    forced: options.Forced = False,
    solver: options.Solver = "cpsat",
    time_limit: options.TimeLimit = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="DIR", help="A folder for both files.")
    ] = None,
    json: options.Json = False,
) -> Exit:
    """Bracket the smallest workable scale. Of --min and --max, only the sign counts."""
    destination = Destination.folder(output or None)
    bracket = gadget_design.bracket_scale(
        completed(load_model(model)),
        between,
        precision,
        (low, high),
        distinct=distinct,
        fix=options.assignments(fix),
        order=order,
        require=require or None,
        margin=margin,
        time_limit=time_limit,
        forced=forced,
        solver=solver,
    )
    certificate, solution = bracket.certificate, bracket.solution
    files = destination.save(*(end for end in (certificate, solution) if end))
    if json:
        emit(
            {
                "impossible": certificate and str(certificate.scale),
                "impossible_from": certificate and str(bracket.impossible_from),
                "workable": solution and str(solution.scale),
                "certificate": certificate and str(files[0]),
                "solution": solution and str(files[-1]),
                "refuted": list(map(str, bracket.refuted)),
            }
        )
    else:
        if certificate:
            where = "at" if solution else "as far as was tried, at"
            say(f"Impossible {where} {float(bracket.refuted[-1]):.13g}. {certificate.claim}")
            say(f"  Written to {files[0]}")
        if solution:
            say(f"Workable at {float(solution.scale):.13g}: {wording.tuple_line(solution)}")
            say(f"  Written to {files[-1]}")
        elif not bracket.stopped:
            say(*_nothing_works(bracket))
        if certificate and bracket.impossible_from != bracket.refuted[0]:
            say(
                f"Nearer to 0 than {bracket.impossible_from}, only the scales that were tried are "
                "ruled out, and not those between them."
            )
        elif solution and not certificate:
            say("No smaller scale was refuted; begin --between nearer to 0.")
    if bracket.undecided:
        note(f"Neither refuted nor solved in integers: {', '.join(map(str, bracket.undecided))}.")
    if bracket.stopped:
        note(f"Stopped early: {bracket.stopped}.")
        return Exit.INTERRUPTED if bracket.interrupted else Exit.UNDECIDED
    return Exit.YES if solution else Exit.NO


def _nothing_works(bracket: Bracket) -> list[str]:
    low, high = min(bracket.refuted), max(bracket.refuted)
    if bracket.impossible_from == bracket.refuted[0]:
        tried = f"No scale from {low} to {high} works."
    else:
        scales = counted(len(bracket.refuted), "scale")
        tried = f"No scale that was tried works: {scales} from {low} to {high}."
    return [tried, "Others may; solve --scale any decides that."]
