"""The command gallery."""

from typing import Annotated

from typer import Argument

import gadget_design
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, progress, say, table

_SHAPE = (">points", ">clusters", ">procedures")


def gallery(
    folders: Annotated[list[str] | None, Argument(help="Folders with more solutions.")] = None,
    json: options.Json = False,
) -> Exit:
    """Verify the shipped records and the paper's gadget, and list them side by side."""
    with progress() as report:
        report("verifying")
        exhibits = gadget_design.gallery(*folders or ())
    rows = []
    for exhibit in exhibits:
        verdict, gadget = exhibit.verdict, exhibit.verdict.gadget
        if json:
            facts = {
                "valid": verdict.valid,
                "distinct": verdict.distinct,
                "dominated": exhibit.dominated,
            }
            figures = {"name": exhibit.name, "base": verdict.base, "growth": verdict.growth}
            emit(
                figures | wording.shape(gadget) | facts | {"description": gadget.model.description}
            )
        marks = "*" * (verdict.valid and not exhibit.dominated) + "=" * (not verdict.distinct)
        base, growth = (
            f"{x:.6f}" if verdict.valid else "INVALID" for x in (verdict.base, verdict.growth)
        )
        rows.append((exhibit.name, base, growth, *wording.shape(gadget).values(), marks))
    if not json:
        table(("solution", "base", "growth", *_SHAPE, ""), rows)
        say(
            "",
            "Proved: for every m, an improving run of about base^n moves exists, on the line.",
            "* no other is as good in base, points, clusters and procedures at once",
            "= some points coincide",
        )
    return Exit.YES if all(exhibit.verdict.valid for exhibit in exhibits) else Exit.NO
