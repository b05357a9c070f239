"""The command verify."""

from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.check.certificate import (
    AnyCertificate,
    Certificate,
    domain_is_empty,
    parse_certificate,
)
from gadget_design.check.proof import Verdict
from gadget_design.cli import options, wording
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.model.errors import InputError
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.numbers import brief
from gadget_design.model.solution import is_certificate, parse_solution, read_result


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
    """Prove a gadget valid and forced for every m, or say what fails. Checks certificates too."""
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
            if is_certificate(document):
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
                **wording.kind(verdict),
                "rival": wording.rival_table(verdict),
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
        _describe(verdict, name or verdict.gadget.model.name)
    for warning in verdict.warnings:
        note(f"warning: {name}: {warning}")
    if verdict:
        return Exit.YES
    return Exit.UNDECIDED if verdict.valid and not verdict.rival else Exit.NO


def _describe(verdict: Verdict, name: str) -> None:
    first, *rest = wording.gadget_lines(verdict.gadget)
    say(f"{name}: {first}", *rest, "")
    pairs = list(enumerate(zip(verdict.inequalities, verdict.gains, strict=True), 1))
    shown = str if verdict.gadget.model.dimension == 1 else brief
    rows = [
        (n, e.place, e.move, e, shown(gain), "" if gain > 0 else "FAILS") for n, (e, gain) in pairs
    ]
    table((">", "step", "move", "inequality", ">gain", ""), rows)
    if verdict.valid:
        say("", wording.proved(verdict), *wording.facts(verdict), *wording.forcing_lines(verdict))
        return
    say("", f"Invalid. The smallest m that shows it is {verdict.first_failing_gadgets}.")
    for n, (each, gain) in pairs:
        if gain <= 0:
            m = each.first_gadgets
            say(f"  move {n} ({each.move}) gains {gain} at the size of level 1, from m = {m}")


def _report_certificate(certificate: AnyCertificate, name: str, json: bool) -> Exit:
    flaw, claim = gadget_design.check_certificate(certificate), wording.claim(certificate)
    empty = flaw is None and domain_is_empty(certificate)
    if json:
        best = None if isinstance(certificate, Certificate) else certificate.best
        scales = list(map(str, certificate.scales))
        emit(
            {
                "file": name,
                "certificate": True,
                "valid": flaw is None,
                "flaw": flaw,
                "model": certificate.model.name,
                "forced": certificate.model.forced,
                "scale": str(best.scale) if best else scales[0] if len(scales) == 1 else None,
                "scales": scales,
                "domain": certificate.domain.to_table(),
                "empty_domain": empty,
                "claim": claim,
                "gadget": best and best.values,
                "objective": best and best.objective,
            }
        )
    elif flaw:
        say(f"{name}: the certificate is rejected. {flaw}", f"It claims: {claim}")
    else:
        say(f"{name}: the certificate holds. {claim}")
        if empty:
            say(
                "This domain is empty: its conditions contradict each other, whatever the schedule."
            )
    return Exit.NO if flaw else Exit.YES
