"""The commands inequalities, verify and simulate."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.check.certificate import Certificate, parse_certificate
from gadget_design.check.proof import Verdict
from gadget_design.check.simulate import MAX_MOVES, checked_length
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, progress, say, table
from gadget_design.model.errors import InputError
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.numbers import readable
from gadget_design.model.solution import parse_solution, read_result

_LONG_RUN = 10**7


def inequalities(model: options.Model = DEFAULT_MODEL, json: options.Json = False) -> Exit:
    """Print the inequalities that cover every move, for every number of gadgets."""
    found = gadget_design.inequalities(model)
    if json:
        for each in found:
            sets = {"source": list(map(str, each.source)), "target": list(map(str, each.target))}
            step = {"step": str(each.place), "first_gadgets": each.first_gadgets}
            emit({"point": str(each.point), **sets, **step})
    else:
        rows = [(n, e.place, e.move, f"{e} > 0", e.first_gadgets) for n, e in enumerate(found, 1)]
        table((">", "step", "move", "inequality", ">from m"), rows)
    return Exit.YES


def verify(
    solutions: Annotated[
        list[str] | None, Argument(help="Solution or certificate files, or shipped names.")
    ] = None,
    gadget: Annotated[
        str | None, Option(metavar="TUPLE", help="Gadget points, leaf points, the translation.")
    ] = None,
    model: Annotated[
        str | None, Option(metavar="NAME", help="The tuple's model; paper if left out.")
    ] = None,
    scale: Annotated[str | None, Option(metavar="S", help="The tuple's scale.")] = None,
    json: options.Json = False,
) -> Exit:
    """Prove a gadget valid for every m, or name its failing moves. Also checks certificates."""
    if (gadget is None) == (not solutions):
        raise InputError("give solutions, as in 'verify paper', or else --gadget with its --model")
    if gadget is not None:
        typed = gadget_design.make_gadget(gadget, model or DEFAULT_MODEL, scale)
        return _report(gadget_design.verify(typed), None, json)
    if model is not None or scale is not None:
        raise InputError("a solution has its own model and scale; those options go with --gadget")
    worst = Exit.YES
    for index, name in enumerate(solutions or ()):
        if index and not json:
            say("")
        try:
            document, path = read_result(name)
            if "tree" in document:
                status = _report_certificate(parse_certificate(document, path), name, json)
            else:
                status = _report(gadget_design.verify(parse_solution(document, path)), name, json)
        except InputError as error:  # the other files still get their verdicts
            note(f"error: {error}")
            status = Exit.BAD_INPUT
        worst = max(worst, status)
    return worst


def _report(verdict: Verdict, name: str | None, json: bool) -> Exit:
    if json:
        emit(
            {
                "file": name,
                "valid": verdict.valid,
                "gains": list(map(str, verdict.gains)),
                "growth": verdict.growth,
                "base": verdict.base,
                "polynomial": verdict.length.polynomial,
                "exponential": verdict.length.exponential,
                "distinct": verdict.distinct,
                "failing": list(map(str, verdict.failing)),
                "first_failing_gadgets": verdict.first_failing_gadgets,
                "warnings": verdict.warnings,
            }
        )
    else:
        say(f"{name or verdict.gadget.model.name}: {wording.tuple_line(verdict.gadget)}", "")
        pairs = list(enumerate(zip(verdict.inequalities, verdict.gains, strict=True), 1))
        rows = [(n, e.place, e.move, e, gain, "FAILS" * (gain <= 0)) for n, (e, gain) in pairs]
        table((">", "step", "move", "inequality", ">gain", ""), rows)
        if verdict.valid:
            say("", wording.proved(verdict), *wording.facts(verdict))
        else:
            say(
                "",
                f"Invalid. The smallest m that shows it is {verdict.first_failing_gadgets}.",
            )
            for n, (each, gain) in pairs:
                if gain <= 0:
                    say(f"  move {n} ({each.move}) gains {gain}, from m = {each.first_gadgets}")
    for warning in verdict.warnings:
        note(f"warning: {name}: {warning}")
    return Exit.YES if verdict.valid else Exit.NO


def _report_certificate(certificate: Certificate, name: str, json: bool) -> Exit:
    flaw = gadget_design.check_certificate(certificate)
    if json:
        emit({"file": name, "certificate": True, "valid": flaw is None, "flaw": flaw})
    elif flaw:
        say(f"{name}: the certificate is rejected. {flaw}")
    else:
        say(f"{name}: the certificate holds. {wording.impossible(certificate)}")
    return Exit.NO if flaw else Exit.YES


def simulate(
    solution: options.Solution,
    gadgets: options.Gadgets,
    trace: Annotated[
        str | None, Option(metavar="FILE", help="Stream the run as JSON Lines.")
    ] = None,
    max_moves: Annotated[int, Option(metavar="N", help="Refuse a longer run.")] = MAX_MOVES,
    json: options.Json = False,
) -> Exit:
    """Build one instance and make every move, in exact arithmetic."""
    gadget = gadget_design.load_solution(solution)
    length = checked_length(gadget, gadgets, max_moves, ", or raise --max-moves")
    if length > _LONG_RUN:
        note(f"This run has {readable(length)} moves; a second covers a million or two.")
    with progress(length) as report:
        run = gadget_design.simulate(
            gadget, gadgets, trace=trace, max_moves=max_moves, progress=report
        )
    failure = run.failure and run.failure.to_table()
    if json:
        emit(vars(run) | {"valid": run.valid, "failure": failure})
    else:
        say(
            f"{gadgets} gadgets: {run.points} points, {run.clusters} clusters, "
            f"{run.moves:,} improving moves."
        )
        if failure:
            outcome = f"gains {failure['gain']}" if failure["gain"] else "cannot be made"
            say(f"Move {run.moves + 1:,} fails: {failure['point']} -> {failure['to']} {outcome}.")
        say(f"The final clustering is {'' if run.local_optimum else 'not '}a local optimum.")
    return Exit.YES if run.valid else Exit.NO
