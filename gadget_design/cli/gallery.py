"""The command gallery."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.cli.wording_levels import record_keys, shape
from gadget_design.exploring.gallery import Exhibit
from gadget_design.exporting.coq_check import coq_objection, require_coq
from gadget_design.progress import stage

_COLUMNS = (
    "solution",
    "base",
    "growth",
    ">points",
    ">clusters",
    ">procedures",
    ">steps",
    ">scale",
    ">d",
    "method",
    "forced",
    "",
)


def gallery(
    folders: Annotated[list[str] | None, Argument(help="Folders with more solutions.")] = None,
    coq: Annotated[
        bool, Option("--coq", help="Also have Coq check each theorem. This takes minutes.")
    ] = False,
    json: options.Json = False,
) -> Exit:
    """Verify the shipped records and the paper's gadget, and list them side by side."""
    if coq:
        require_coq()
    exhibits = gadget_design.gallery(*folders or ())
    objections = {}
    for number, exhibit in enumerate(exhibits if coq else (), 1):
        with stage(f"{exhibit.name}, {number} of {len(exhibits)}"):
            objections[exhibit.name] = coq_objection(exhibit.verdict.gadget)
    if json:
        for exhibit in exhibits:
            verdict, gadget = exhibit.verdict, exhibit.verdict.gadget
            facts = {
                "steps": exhibit.steps,
                "scale": str(gadget.scale),
                "valid": verdict.valid,
                "distinct": verdict.distinct,
                "dominated": exhibit.dominated,
            }
            emit(
                {"name": exhibit.name}
                | record_keys(verdict)
                | facts
                | {"description": gadget.model.description}
                | ({"coq": not objections[exhibit.name]} if coq else {})
            )
    else:
        proved = sum(exhibit.sound for exhibit in exhibits)
        say(f"{proved} of {len(exhibits)} are proved to have runs of c·base^n moves on n points.")
        if coq:
            say(f"Coq accepts all claims for {[*objections.values()].count(None)} of them.")
        table(_COLUMNS, map(_row, exhibits))
        say(
            "Points and clusters are per gadget. A forced run is the only one from its start.",
            "Steps are the moves and calls that the procedures have, base cases aside.",
            "* no other of its kind is as good in base, points, clusters and procedures at once",
            "= some points coincide",
        )
    for name in filter(objections.get, objections):
        note(f"{name}: not confirmed by Coq: {objections[name]}")
    if not all(exhibit.sound for exhibit in exhibits):
        return Exit.NO
    return Exit.UNDECIDED if any(objections.values()) else Exit.YES


def _row(exhibit: Exhibit) -> tuple[object, ...]:
    verdict, model = exhibit.verdict, exhibit.verdict.gadget.model
    figures = (f"{x:.6f}" if exhibit.sound else "INVALID" for x in (verdict.base, verdict.growth))
    marks = ("*" if exhibit.sound and not exhibit.dominated else "") + (
        "" if verdict.distinct else "="
    )
    kind = model.dimension, model.method.name, "yes" if verdict.forced else "no"
    points, clusters, procedures = shape(model).values()
    sizes = points, f"{clusters} in all" if model.total_clusters else clusters, procedures
    return exhibit.name, *figures, *sizes, exhibit.steps, verdict.gadget.scale, *kind, marks
