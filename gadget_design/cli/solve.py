"""The command solve."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, plans, wording
from gadget_design.cli.kinds import wording_for
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.cli.refusal import Refusal, other_scales, scale_row
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.solution import Solution
from gadget_design.saving import Destination
from gadget_design.solving.result import SolveResult
from gadget_design.stopping import checked_seconds, limited

_MOST_DESCRIBED = 5
_STATUS = {
    "optimal": Exit.YES,
    "feasible": Exit.YES,
    "infeasible": Exit.NO,
    "undecided": Exit.UNDECIDED,
}


def solve(
    model: options.Model = DEFAULT_MODEL,
    solver: options.Solver = "cpsat",
    scale: Annotated[
        str | None, Option(metavar="S", help="A rational, a range such as 2..10, or any.")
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
    count: Annotated[
        int, Option(metavar="K", help="Find the K best gadgets. -o FILE.csv takes them all.")
    ] = 1,
    up_to_symmetry: Annotated[
        bool, Option("--up-to-symmetry", help="Count mirror images and shifted copies once.")
    ] = False,
    low: options.Min = None,
    high: options.Max = None,
    distinct: options.Distinct = None,
    fix: options.Fix = None,
    order: options.Order = None,
    require: options.Require = None,
    margin: options.Margin = None,
    cross_check: Annotated[
        bool, Option("--cross-check", help="Run a second solver too, and fail if they differ.")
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
    details: options.Details = False,
    json: options.Json = False,
) -> Exit:
    """Find the smallest integer gadget of a model, prove it, and write it."""
    destination = Destination(output)
    loaded = gadget_design.load_model(model)
    search = partial(
        gadget_design.solve,
        loaded,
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
        require=require or None,
        margin=margin,
        objective=objective,
        cross_check=cross_check,
        certify=certify,
        forced=forced,
        near=near,
    )
    with limited(checked_seconds(time_limit)):
        result = search()
        ends = plans.about_the_ends(loaded, result)
        hint = other_scales(result)
    if result.certificate and not all(each.impossible for each in result.scales):
        *files, proof_file = destination.save(*result.solutions, result.certificate)
        proof = str(proof_file)
    else:
        files, proof = destination.save(*result.solutions), None
    for line in plans.completion(loaded, result):
        (note if json else say)(line)
    if len(result.scales) > 1 and (result.solutions or details or json):
        table(("scale", "status", ">objective", "gadget"), map(scale_row, result.scales), json)
    if json:
        _emit_each(result, files, proof, certify)
    elif len(result.solutions) > _MOST_DESCRIBED:
        _list(result, files, proof)
    else:
        for number, (solution, path) in enumerate(zip(result.solutions, files, strict=True)):
            if number or len(result.scales) > 1:
                say("")
            _describe(solution, path, None if number else proof, near is not None)
    if not result.solutions:
        Refusal(result, loaded, destination, proof, hint).report(json, details, ends)
    elif len(result.solutions) < count and not result.stopped:
        note(f"The box holds only these {len(result.solutions)}.")
    if result.stopped:
        note(f"Stopped early: {result.stopped}.")
    if result.interrupted:
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if (cross_check or certify) and result.stopped else _STATUS[result.status]


def _emit_each(result: SolveResult, files: list[Path], proof: str | None, certify: bool) -> None:
    for number, (solution, path) in enumerate(zip(result.solutions, files, strict=True)):
        certificate = {"certificate": None if number else proof} if certify else {}
        emit({"kind": solution.model.kind} | solution.to_table() | certificate)
        note(f"Written to {path}")


def _list(result: SolveResult, files: list[Path], proof: str | None) -> None:
    rows = result.rows()
    for row in rows:
        del row["solver"]
        row["rank"] = row["rank"] or "?"
    table([f">{column}" for column in rows[0]], [list(row.values()) for row in rows])
    first, last = result.solutions[0], result.solutions[-1]
    say(
        "", f"All {len(rows):,} are verified.", f"The first: {wording.standing(first, bool(proof))}"
    )
    say(f"The last: {wording.standing(last, False)}")
    more = f" and {len(files) - 1:,} more beside it" if files[0] != files[-1] else ""
    say(f"Written to {files[0]}{more}")
    if proof:
        say(f"The certificate passed the exact check. Written to {proof}")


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
