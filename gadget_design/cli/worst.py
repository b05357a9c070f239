"""The command worst."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, say
from gadget_design.exploring.worst.api import WorstCase
from gadget_design.exploring.worst.by_rule import RULES
from gadget_design.model.numbers import counted
from gadget_design.saving import Destination


def worst(
    points: Annotated[int, Option(metavar="N", help="Points in the whole input.")],
    clusters: Annotated[int, Option(metavar="K", help="Clusters in the whole input.")],
    aim: Annotated[
        str,
        Option(
            metavar="longest|shortest",
            help="Which run from the start to a local optimum is to be long.",
        ),
    ] = "longest",
    rule: Annotated[
        str | None,
        Option(metavar="NAME", help=f"Follow one pivot rule: {', '.join(RULES)}."),
    ] = None,
    dimension: Annotated[int, Option(metavar="D", help="Of the points.")] = 1,
    time_limit: Annotated[
        float | None, Option(metavar="SEC", help="30 without --candidates or --certify.")
    ] = None,
    certify: Annotated[
        bool,
        Option(
            "--certify",
            help="Also prove that no points of the line do worse. Run it again to resume.",
        ),
    ] = False,
    candidates: options.Candidates = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    output: options.OutputPath = None,
    json: options.Json = False,
) -> Exit:
    """Search for a few points with a long run, confirm it, and write it as a finite solution."""
    destination = Destination(output)
    found = gadget_design.worst(
        points,
        clusters,
        aim=aim,
        rule=rule,
        dimension=dimension,
        time_limit=time_limit,
        seed=seed,
        candidates=candidates,
        workers=workers,
        scheduler=scheduler,
        certify=certify,
        checkpoint=destination.for_certificates,
    ).saved(destination)
    if not found.solution:
        note("The search ended before it had found anything.")
    elif json:
        keys = {
            "kind": found.solution.model.kind,
            "moves": found.moves,
            "clusterings": found.clusterings,
            "optimal": found.optimal,
            "file": str(found.file),
        }
        proof = str(found.certificate_file) if found.certificate_file else None
        emit(keys | {"upper_bound": found.upper_bound, "certificate": proof} if certify else keys)
    else:
        say(_headline(found, aim, rule))
        say(*wording.gadget_lines(found.solution), _standing(found, certify))
        say(f"Written to {found.file}")
        if found.certificate:
            say(found.certificate.claim)
            say(f"The certificate passed the exact check. Written to {found.certificate_file}")
    if found.stopped:
        note(f"Stopped early: {found.stopped}.")
    if found.checkpoint:
        note(f"The same command goes on from {found.checkpoint}")
    if found.interrupted:
        return Exit.INTERRUPTED
    if certify:
        return Exit.YES if found.optimal and found.certificate else Exit.UNDECIDED
    return Exit.YES if found and not found.stopped else Exit.UNDECIDED


def _headline(found: WorstCase, aim: str, rule: str | None) -> str:
    moves = counted(found.moves, "move")
    if rule:
        return f"The rule {rule} makes {moves}."
    if aim == "shortest":
        return f"From this start, even the shortest run to a local optimum has {moves}."
    return f"A run of {moves} visits {found.moves + 1:,} of the {found.clusterings:,} clusterings."


def _standing(found: WorstCase, certify: bool) -> str:
    if found.optimal and found.certificate:
        return "It is confirmed exactly, and proved to be the worst case."
    if found.optimal:
        return "It is confirmed exactly, and no run is longer: none visits a clustering twice."
    if certify:
        bounds = f"at least {found.moves:,} and at most {found.upper_bound:,} moves"
        return f"It is confirmed exactly. The worst case is undecided: it has {bounds}."
    return (
        f"It is confirmed exactly. It is only a lower bound: {found.candidates:,} positions were "
        "tried, and others may be worse."
    )
