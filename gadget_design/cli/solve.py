"""The command solve."""

from pathlib import Path
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.check.inequality import Inequality
from gadget_design.cli import options, wording
from gadget_design.cli.kinds import wording_for
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.cli.saving import folder_beside, save_all
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.numbers import at_scale
from gadget_design.model.solution import Solution
from gadget_design.solving.backends import SOLVERS
from gadget_design.solving.result import ScaleResult, SolveResult

_CONFLICTS_SHOWN = 12
_STATUS = {
    "optimal": Exit.YES,
    "feasible": Exit.YES,
    "infeasible": Exit.NO,
    "undecided": Exit.UNDECIDED,
}


def solve(
    model: options.Model = DEFAULT_MODEL,
    solver: Annotated[
        str, Option(metavar="|".join(SOLVERS), help="OR-Tools CP-SAT, or CBC.")
    ] = "cpsat",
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
    certify: Annotated[
        bool,
        Option(
            "--certify",
            help="Also write an exact proof that it is optimal, or that the box is empty.",
        ),
    ] = False,
    forced: options.Forced = False,
    near: Annotated[
        str | None, Option(metavar="TUPLE", help="Find the valid gadget nearest to this one.")
    ] = None,
    time_limit: options.TimeLimit = None,
    output: options.OutputPath = None,
    json: options.Json = False,
) -> Exit:
    """Find the smallest integer gadget of a model, prove it, and write it."""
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
        certify=certify,
        forced=forced,
        near=near,
    )
    files = save_all(result.solutions, output)
    folder = folder_beside(output)
    proof = None
    if result.certificate and not all(each.impossible for each in result.scales):
        proof = str(save_all([result.certificate], folder)[0])
    if len(result.scales) > 1:
        table(("scale", "status", ">objective", "gadget"), map(_scale_row, result.scales), json)
    for number, (solution, path) in enumerate(zip(result.solutions, files, strict=True)):
        own_proof = None if number else proof
        if json:
            certificate = {"certificate": own_proof} if certify else {}
            emit({"kind": solution.model.kind} | solution.to_table() | certificate)
            note(f"Written to {path}")
        else:
            if number or len(result.scales) > 1:
                say("")
            _describe(solution, path, own_proof, near is not None)
    if not result.solutions:
        _report_nothing(result, folder, proof, gadget_design.load_model(model), json)
    elif len(result.solutions) < count and not result.stopped:
        note(f"The box holds only these {len(result.solutions)}.")
    if result.stopped:
        note(f"Stopped early: {result.stopped}.")
    if result.interrupted:
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if (cross_check or certify) and result.stopped else _STATUS[result.status]


def _describe(solution: Solution, path: Path, proof: str | None, near: bool) -> None:
    first, *rest = wording.gadget_lines(solution)
    nearest = f"The nearest gadget that verify accepts, on the word of {solution.claim.solver}."
    standing = nearest if near else wording.standing(solution, bool(proof))
    say(f"{first}, objective {solution.objective}", *rest, standing)
    verdict = gadget_design.verify(solution)
    own = wording_for(solution.model)
    say(own.proved(verdict), *(own.forcing(verdict) if solution.model.forced else ()))
    if pair := verdict.coincidence:
        say(f"{pair[0].label} and {pair[1].label} coincide; --distinct rules that out.")
    say(own.length(verdict), f"Written to {path}")
    if proof:
        say(f"The certificate passed the exact check. Written to {proof}")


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


def _report_nothing(
    result: SolveResult, folder: str | None, box_proof: str | None, model: Model, json: bool
) -> None:
    proofs = [each.impossible for each in result.scales if each.impossible]
    files = iter(save_all([proof.certificate for proof in proofs], folder))
    for each in result.scales:
        proof = each.impossible
        path = proof and next(files)
        if json:
            emit(
                {
                    "status": each.status,
                    "kind": model.kind,
                    "scale": each.scale and str(each.scale),
                    "reason": _reason(each) or result.stopped,
                    "working_box": each.working_box,
                    "certificate": str(path) if path else box_proof,
                    "conflict": proof and list(map(str, proof.conflict)),
                }
            )
        elif proof:
            say(f"Infeasible: {_reason(each)}. {wording.claim(proof.certificate)}")
            minimal = ", and no fewer of them do" if proof.minimal else ""
            say(
                f"These moves conflict{minimal}:"
                if proof.conflict
                else "The side conditions conflict."
            )
            for move in proof.conflict[:_CONFLICTS_SHOWN]:
                say(
                    f"  {move} > 0  ({move.place})"
                    if isinstance(move, Inequality)
                    else f"  {move}  (a rival)"
                )
            if len(proof.conflict) > _CONFLICTS_SHOWN:
                say(f"  and {len(proof.conflict) - _CONFLICTS_SHOWN} more; --json lists them")
            say(f"The certificate passed the exact check. Written to {path}")
        elif each.status == "infeasible":
            grounds = "proved" if box_proof else "on the solver's word"
            given = f", given {model.proviso}" if model.proviso else ""
            say(f"Infeasible{at_scale(each.scale)}{given}, {grounds}: {_reason(each)}.")
    if box_proof and not json:
        say(f"The certificate for the box passed the exact check. Written to {box_proof}")
    if result.status == "undecided" and not json:
        say("Undecided: no gadget was found, and one may exist.")
