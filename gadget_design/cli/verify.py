"""The command verify."""

from collections.abc import Iterator
from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.check.certificates import parse_certificate
from gadget_design.check.proof import Proof
from gadget_design.check.verdict import Verdict
from gadget_design.cli import options, wording
from gadget_design.cli.kinds import wording_for
from gadget_design.cli.output import Exit, emit, faults, note, say, table
from gadget_design.model.errors import InputError, UndecidedError, some_of
from gadget_design.model.model import Model
from gadget_design.model.numbers import brief
from gadget_design.model.solution import Solution, is_certificate, parse_solution, read_results
from gadget_design.progress import report
from gadget_design.saving import Destination

_NEAREST_SECONDS = 5


def verify(
    solutions: Annotated[
        list[str] | None,
        Argument(help="Solutions, tables, traces, certificates, or shipped names."),
    ] = None,
    details: options.Details = False,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Save --gadget, if it is valid.")
    ] = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Prove that every move improves, or say what fails. Checks traces and certificates too."""
    # Beside files, --model is for a table that does not hold its own.
    for_tables = bool(solutions) and all(name.lower().endswith(".csv") for name in solutions or ())
    if typed := options.typed(solutions, values, None if for_tables else model, scale):
        destination = None if output is None else Destination(output)
        status = _report(gadget_design.verify(typed), None, json, details)
        if destination and status == Exit.YES:
            note(f"Written to {destination.save(Solution.of(typed))[0]}")
        elif destination:
            note(f"Nothing was written to {output}.")
        return status
    if output is not None:
        raise InputError("-o saves a gadget that is given with --gadget")
    table_model = None if model is None else gadget_design.load_model(model)
    worst = Exit.YES
    for index, name in enumerate(solutions or ()):
        if index and not json:
            say("")
        try:
            status = _report_file(name, table_model, json, details)
        except InputError as error:  # the other files still get their verdicts
            faults(error)
            status = Exit.BAD_INPUT
        worst = max(worst, status)
    return worst


def _report_file(name: str, table_model: Model | None, json: bool, details: bool) -> Exit:
    results, path = read_results(name, table_model)
    if len(results) > 1:
        rows = [parse_solution(row, f"{path}: row {n}") for n, row in enumerate(results, 1)]
        return _report_table(rows, name, json, details)
    if is_certificate(results[0]):
        return _report_certificate(parse_certificate(results[0], path), name, json)
    return _report(gadget_design.verify(parse_solution(results[0], path)), name, json, details)


def _report_table(rows: list[Solution], name: str, json: bool, details: bool) -> Exit:
    """In words, the first row that fails is described in full; if none does, the first row."""
    failing: dict[int, Exit] = {}
    for number, solution in enumerate(rows, 1):
        report(f"row {number:,} of {len(rows):,}")
        verdict = gadget_design.verify(solution)
        if json:
            emit({"file": name, "row": number} | _keys(verdict))
        if (status := _status(verdict, f"{name}, row {number}")) != Exit.YES:
            failing[number] = status
    if not json:
        shown = min(failing, default=1)
        _describe(gadget_design.verify(rows[shown - 1]), f"{name}, row {shown}", details)
        if failing:
            say("", f"Of the {len(rows):,} rows, these do not pass: {some_of(failing)}.")
        else:
            say("", f"All {len(rows):,} rows are valid.")
    return Exit.NO if Exit.NO in failing.values() else max(failing.values(), default=Exit.YES)


def _report(verdict: Verdict, name: str | None, json: bool, details: bool) -> Exit:
    if json:
        emit({"file": name} | _keys(verdict))
    else:
        _describe(verdict, name or f"With the model {verdict.gadget.model.name}", details)
    return _status(verdict, name)


def _keys(verdict: Verdict) -> dict[str, object]:
    return {
        "valid": verdict.valid,
        **wording.kind(verdict),
        "gains": list(map(str, verdict.gains)),
        "distinct": verdict.distinct,
        **wording_for(verdict.gadget.model).keys(verdict),
        "warnings": verdict.warnings,
    }


def _status(verdict: Verdict, name: str | None) -> Exit:
    """This also gives its warnings."""
    for warning in verdict.warnings:
        note(f"warning: {name}: {warning}")
    if verdict:
        return Exit.YES
    return Exit.UNDECIDED if verdict.valid and not verdict.rival else Exit.NO


def _describe(verdict: Verdict, name: str, details: bool) -> None:
    first, *rest = wording.gadget_lines(verdict.gadget)
    gadget = [f"{name}: {first}", *(rest if details else ())]
    own = wording_for(verdict.gadget.model)
    if not verdict.valid:
        headline, *failures = own.refuted(verdict)
        say(headline, *gadget, *failures)
        say(*_nearest(verdict))
    elif verdict.gadget.model.forced:
        say(*own.forcing(verdict), own.proved(verdict), *gadget, *own.facts(verdict))
    else:
        say(own.proved(verdict), *gadget, *own.facts(verdict))
        say(*own.forcing(verdict))
    if details:
        shown = str if verdict.gadget.model.linear else brief
        pairs = enumerate(zip(verdict.inequalities, verdict.gains, strict=True), 1)
        rows = [(n, e.place, e.move, e, shown(g), "" if g > 0 else "FAILS") for n, (e, g) in pairs]
        say("")
        table((">", "step", "move", "inequality", ">gain", ""), rows)


def _nearest(verdict: Verdict) -> Iterator[str]:
    """Only advice: nothing here may change the verdict."""
    if verdict.gadget.denominator > 1:  # a user's own data, which nobody wants changed
        return
    try:
        result = gadget_design.solve(near=verdict.gadget, time_limit=_NEAREST_SECONDS)
    except (InputError, UndecidedError):
        return
    if result.solution:
        values = ",".join(map(str, result.solution.values))
        yield f"The nearest valid gadget is {values}. Give that as --gadget, with -o to save it."
    elif not result.stopped:
        yield wording_for(verdict.gadget.model).nothing_near


def _report_certificate(certificate: Proof, name: str, json: bool) -> Exit:
    flaw, claim = gadget_design.check_certificate(certificate), certificate.claim
    about = certificate.about(holds=flaw is None)
    if json:
        verdict = {"file": name, "certificate": True, "valid": flaw is None, "flaw": flaw}
        emit(verdict | {"claim": claim} | about)
    elif flaw:
        say(f"{name}: the certificate is rejected. {flaw}", f"It claims: {claim}")
    else:
        say(f"{name}: the certificate holds. {claim}")
        if about.get("empty_domain"):
            say(
                "This domain is empty: its conditions contradict each other, whatever the schedule."
            )
    return Exit.NO if flaw else Exit.YES
