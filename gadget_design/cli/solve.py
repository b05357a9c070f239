"""The command solve."""

from pathlib import Path
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, progress, say, table
from gadget_design.cli.saving import save_all
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.solving.store import is_folder

_STATUS = {
    "optimal": Exit.YES,
    "feasible": Exit.YES,
    "infeasible": Exit.NO,
    "undecided": Exit.UNDECIDED,
}


def solve(
    model: options.Model = DEFAULT_MODEL,
    solver: Annotated[str, Option(metavar="cpsat|cbc", help="OR-Tools CP-SAT, or CBC.")] = "cpsat",
    scale: Annotated[
        str | None, Option(metavar="S", help="A rational, or a range such as 2..10.")
    ] = None,
    denominator: Annotated[
        int, Option(metavar="D", help="A range takes in fractions up to this denominator.")
    ] = 1,
    smallest_scale: Annotated[
        bool, Option("--smallest-scale", help="Minimise the scale first.")
    ] = False,
    objective: Annotated[
        str | None,
        Option(metavar="squares|max", help="The sum of squares, or the largest magnitude."),
    ] = None,
    count: Annotated[int, Option(metavar="K", help="Find the K best gadgets.")] = 1,
    up_to_symmetry: Annotated[
        bool, Option("--up-to-symmetry", help="Count mirror images and shifted copies once.")
    ] = False,
    low: options.Min = None,
    high: options.Max = None,
    distinct: options.Distinct = None,
    fix: options.Fix = None,
    order: options.Order = None,
    margin: options.Margin = None,
    cross_check: Annotated[
        bool, Option("--cross-check", help="Run both solvers, and fail if they differ.")
    ] = False,
    time_limit: options.TimeLimit = None,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A file, or a folder ending in /; solutions/ if left out.",
        ),
    ] = None,
    json: options.Json = False,
) -> Exit:
    """Find the smallest integer gadget of a model, prove it, and write it."""
    with progress() as report:
        result = gadget_design.solve(
            model,
            scale,
            (low, high),
            solver,
            denominator=denominator,
            smallest_scale=smallest_scale,
            count=count,
            up_to_symmetry=up_to_symmetry,
            distinct=distinct,
            fix=options.assignments(fix),
            order=order,
            margin=margin,
            objective=objective,
            time_limit=time_limit,
            cross_check=cross_check,
            progress=report,
        )
    files = save_all(result.solutions, output)
    if len(result.scales) > 1:
        table(("scale", "status", ">objective", "gadget"), map(_scale_row, result.scales), json)
    for solution, path in zip(result.solutions, files, strict=True):
        if json:
            emit(solution.to_table())
            note(f"Written to {path}")
        else:
            say(*[""] * (len(result.scales) > 1 or solution is not result.solution))
            say(
                f"{wording.tuple_line(solution)}, objective {solution.objective}",
                wording.standing(solution),
            )
            verdict = gadget_design.verify(solution)
            say(wording.proved(verdict), wording.growth_line(verdict), f"Written to {path}")
    if not result.solutions:
        _report_nothing(result, output, json)
    elif len(result.solutions) < count and not result.stopped:
        note(f"The box holds only these {len(result.solutions)}.")
    if result.stopped:
        note(f"Stopped early: {result.stopped}.")
    if result.interrupted:
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if cross_check and result.stopped else _STATUS[result.status]


def _scale_row(result: ScaleResult) -> tuple[object, ...]:
    if result.values:
        return result.scale, result.status, result.objective, result.values
    return result.scale, result.status, "", _reason(result)


def _reason(result: ScaleResult) -> str:
    if result.status == "undecided":
        return ""
    if result.impossible:
        return "nothing at any size"
    if result.working_box:
        low, high = result.working_box
        return f"nothing in this box; --min {low} --max {high} would work"
    return "nothing in this box; beyond it, not known"


def _report_nothing(result: SolveResult, output: str | None, json: bool) -> None:
    # A certificate must never take the place of a solution at the path meant for one.
    folder = output if output is None or is_folder(output) else f"{Path(output).parent}/"
    proofs = [each.impossible for each in result.scales if each.impossible]
    files = iter(save_all([proof.certificate for proof in proofs], folder))
    for each in result.scales:
        proof = each.impossible
        path = proof and next(files)
        if json:
            emit(
                {
                    "status": each.status,
                    "scale": str(each.scale),
                    "reason": _reason(each) or result.stopped,
                    "working_box": each.working_box,
                    "certificate": path and str(path),
                    "conflict": proof and list(map(str, proof.conflict)),
                }
            )
        elif proof:
            say(f"Infeasible: {_reason(each)}. {wording.impossible(proof.certificate)}")
            minimal = ", and no fewer of them do" * proof.minimal
            say(
                f"These moves conflict{minimal}:"
                if proof.conflict
                else "The side conditions conflict."
            )
            say(*(f"  {move} > 0  ({move.place})" for move in proof.conflict))
            say(f"The certificate passed the exact check. Written to {path}")
        elif each.status == "infeasible":
            say(f"Infeasible at scale {each.scale}, on the solver's word: {_reason(each)}.")
    if result.status == "undecided" and not json:
        say("Undecided: no gadget was found, and one may exist.")
