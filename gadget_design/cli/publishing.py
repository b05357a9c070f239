"""The commands export and figure."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note


def export(
    solution: options.Solution,
    to: Annotated[str, Option(metavar="latex|lp|mps|csv|html", help="What to write.")],
    output: options.OutputFile,
    gadgets: options.SomeGadgets = None,
    json: options.Json = False,
) -> Exit:
    """Write a typeset proof, the integer program, an instance, or a page that plays the run."""
    return _written(gadget_design.export(solution, to, output, gadgets), json)


def figure(
    kind: Annotated[str, Argument(help="storyboard, timeline or growth.")],
    solutions: Annotated[list[str], Argument(help="One solution; for growth, several.")],
    output: options.OutputFile,
    gadgets: options.SomeGadgets = None,
    moves: Annotated[str, Option(metavar="LO..HI", help="The moves of a storyboard.")] = "1..16",
    json: options.Json = False,
) -> Exit:
    """Draw the moves on the line, the clusters over time, or moves against n (SVG, PDF or PNG)."""
    return _written(
        gadget_design.figure(kind, *solutions, output=output, gadgets=gadgets, moves=moves), json
    )


def _written(path: object, json: bool) -> Exit:
    if json:
        emit({"file": str(path)})
    else:
        note(f"Written to {path}")
    return Exit.YES
