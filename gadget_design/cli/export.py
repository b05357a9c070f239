"""The command export."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, written


def export(
    solution: options.Solution,
    to: Annotated[str, Option(metavar="latex|lp|mps|csv|html", help="What to write.")],
    output: options.OutputFile,
    gadgets: options.SomeGadgets = None,
    json: options.Json = False,
) -> Exit:
    """Write a typeset proof, the integer program, an instance, or a page that plays the run."""
    return written(gadget_design.export(solution, to, output, gadgets), json)
