"""The command reproduce."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

import gadget_design
from gadget_design.cli.gallery import gallery
from gadget_design.cli.output import Exit, written
from gadget_design.drawing import figure_bytes
from gadget_design.saving import check_folder, write_unnamed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    check_folder(output)
    status = gallery(coq=coq)
    for file, name, gadgets, moves in FIGURES:
        drawn = gadget_design.figure("storyboard", name, gadgets=gadgets, moves=moves)
        content = figure_bytes(cast("Figure", drawn), "png")
        written(write_unnamed(Path(output, file), content), json=False)
    return status
