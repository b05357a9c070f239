"""The command export."""

from pathlib import Path
from typing import Annotated

from typer import Option

from gadget_design.cli import options
from gadget_design.cli.output import Exit, note, written
from gadget_design.cli.plans import completed_if_a_plan
from gadget_design.exporting.api import write_export


def export(
    solution: options.Solution = None,
    *,
    to: Annotated[str, Option(metavar="KIND", help="latex, coq, lp, mps, csv, centres or html.")],
    output: options.OutputFile,
    gadgets: options.Gadgets = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Write a proof, the integer program, an instance, or a page that plays the run.

    For latex and coq, a certificate will do in place of a solution.
    For lp and mps, a model will do in place of a solution, with any --scale.
    """
    if solution and not (values or model):  # it may be a model, or a certificate
        source = completed_if_a_plan(solution) if to in ("lp", "mps") else solution
        notes = write_export(source, to, output, gadgets, scale)
    else:
        notes = write_export(options.chosen(solution, values, model, scale), to, output, gadgets)
    for text in notes:
        note(f"note: {output}: {text}")
    return written(Path(output), json)
