"""The command figure."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, written


def figure(
    kind: Annotated[str, Argument(help="storyboard, timeline or growth.")],
    solutions: Annotated[
        list[str] | None, Argument(help="One solution; for growth, several.")
    ] = None,
    *,
    output: options.OutputFile,
    gadgets: options.Gadgets = None,
    moves: Annotated[str, Option(metavar="LO..HI", help="The moves of a storyboard.")] = "1..16",
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Draw single moves, the clusters over time, or the length against n (SVG, PDF or PNG)."""
    typed = options.typed(solutions, values, model, scale)
    given = [typed] if typed else solutions or ()
    return written(
        gadget_design.figure(kind, *given, output=output, gadgets=gadgets, moves=moves), json
    )
