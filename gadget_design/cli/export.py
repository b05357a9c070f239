"""The command export."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, written


def export(
    solution: options.Solution,
    to: Annotated[str, Option(metavar="KIND", help="latex, coq, lp, mps, csv, centres or html.")],
    output: options.OutputFile,
    gadgets: options.SomeGadgets = None,
    json: options.Json = False,
) -> Exit:
    """Write a proof, the integer program, an instance, or a page that plays the run."""
    return written(gadget_design.export(solution, to, output, gadgets), json)
