"""The command figure."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, written


def figure(
    kind: Annotated[str, Argument(help="storyboard, timeline or growth.")],
    solutions: Annotated[list[str], Argument(help="One solution; for growth, several.")],
    output: options.OutputFile,
    gadgets: options.SomeGadgets = None,
    moves: Annotated[str, Option(metavar="LO..HI", help="The moves of a storyboard.")] = "1..16",
    json: options.Json = False,
) -> Exit:
    """Draw the moves on the line, the clusters over time, or moves against n (SVG, PDF or PNG)."""
    return written(
        gadget_design.figure(kind, *solutions, output=output, gadgets=gadgets, moves=moves), json
    )
