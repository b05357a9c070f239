"""The command verify."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.check.certificate import Certificate, parse_certificate
from gadget_design.check.proof import Verdict
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.model.errors import InputError
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.solution import parse_solution, read_result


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
