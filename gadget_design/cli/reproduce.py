"""The command reproduce."""

from pathlib import Path
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli.gallery import gallery
from gadget_design.cli.output import Exit, written

# The README's: the file, the solution, the number of gadgets, and the moves.
FIGURES = (
    ("two-clusters.png", "two-clusters", 3, (1, 50)),
    ("plane.png", "forced-plane", 4, (1, 3)),
)


def reproduce(
    output: Annotated[
        str, Option("--output", "-o", metavar="DIR", help="The folder for the figures.")
    ] = "figures",
    coq: Annotated[bool, Option("--coq", help="Also have Coq check each theorem.")] = False,
) -> Exit:
    """Prove every record again, and draw the README's figures."""
    status = gallery(coq=coq)
    for file, name, gadgets, moves in FIGURES:
        path = Path(output, file)
        gadget_design.figure("storyboard", name, output=path, gadgets=gadgets, moves=moves)
        written(path, json=False)
    return status
