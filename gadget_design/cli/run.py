"""The command run."""

from collections import Counter
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, say
from gadget_design.lab.algorithm import MAX_STEPS, Run
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import brief, counted, rounded
from gadget_design.saving import check_file, write_column

_FILE = "Reading a file of points"

_LABELS_SHOWN = 100
_COORDINATES_SHOWN = 60
_COST_DIGITS = 12
_STOPS = {
    None: "Stopped at the step limit, not converged,",
    2: "Stopped at --iter-max, not converged,",
    4: "Aborted in the quick-transfer stage",
}


def run(
    source: Annotated[
        str | None,
        Argument(help="Points (CSV, .gz, .npy, .xlsx, or - for standard input), or a solution."),
    ] = None,
    k: Annotated[int | None, Option("-k", metavar="K", help="The number of clusters.")] = None,
    gadgets: options.Gadgets = None,
    method: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="hartigan, lloyd or macqueen; by default a solution's own, or hartigan.",
        ),
    ] = None,
    rule: Annotated[
        str,
        Option(
            metavar="NAME",
            help="best, least, first, sweep, random, r for R's kmeans, or on the line settle.",
        ),
    ] = "sweep",
    seed: options.Seed = 0,
    labels: Annotated[
        str | None, Option(metavar="COLUMN|FILE", help="Start from these clusters.")
    ] = None,
    centres: Annotated[
        str | None,
        Option("--centres", "--centers", metavar="FILE", help="Start from these centres."),
    ] = None,
    starts: Annotated[int, Option(metavar="N", help="With -k: the best of so many starts.")] = 1,
    max_steps: options.MaxSteps = MAX_STEPS,
    iter_max: options.IterMax = None,
    exact: Annotated[bool, Option("--exact", help="Use exact arithmetic on a file too.")] = False,
    columns: Annotated[
        str | None,
        Option(
            metavar="x,y",
            help="The coordinates: names, numbers, or ranges such as 2..5.",
            rich_help_panel=_FILE,
        ),
    ] = None,
    delimiter: Annotated[
        str | None,
        Option(metavar="MARK", help="comma, semicolon, tab, space or bar.", rich_help_panel=_FILE),
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar="MARK", help="A point or a comma.", rich_help_panel=_FILE)
    ] = None,
    header: Annotated[
        bool | None, Option(help="Whether a line names the columns.", rich_help_panel=_FILE)
    ] = None,
    row_names: Annotated[
        bool | None, Option(help="Whether the first column names the rows.", rich_help_panel=_FILE)
    ] = None,
    drop_missing: Annotated[
        bool,
        Option(
            "--drop-missing", help="Leave out rows with NA or an empty cell.", rich_help_panel=_FILE
        ),
    ] = False,
    sheet: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The sheet of a workbook; by default the first visible one.",
            rich_help_panel=_FILE,
        ),
    ] = None,
    trace: Annotated[
        str | None, Option(metavar="FILE", help="Write the moves as JSON Lines.")
    ] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the labels, one a line.")
    ] = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Run Hartigan-Wong under a pivot rule, or Lloyd's or MacQueen's method, to a local optimum."""
    if not (source or values):
        raise InputError("give a file of points with -k, or a solution with --levels")
    check_file(output or None)
    result = gadget_design.run(
        options.typed(source, values, model, scale) or str(source),
        k,
        gadgets=gadgets,
        method=method,
        rule=rule,
        seed=seed,
        labels=labels,
        centres=centres,
        max_steps=max_steps,
        exact=exact,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        columns=columns,
        row_names=row_names,
        drop_missing=drop_missing,
        sheet=sheet,
        starts=starts,
        iter_max=iter_max,
        trace=trace,
    )
    for text in result.notes:
        note(f"note: {text}")
    names = [result.clusters[label] for label in result.labels]
    if output:
        kept, dropped = iter(names), set(result.dropped)
        rows = range(len(names) + len(dropped))
        write_column(output, ["NA" if n in dropped else next(kept) for n in rows])
    if json:
        centres_found = [list(map(_for_json, centre)) for centre in result.centres]
        emit(vars(result) | {"cost": _for_json(result.cost), "centres": centres_found})
    else:
        _describe(result, names)
    return Exit.YES if result.converged else Exit.UNDECIDED


def _for_json(number: Fraction | float) -> str | float:
    return str(number) if isinstance(number, Fraction) else number


def _describe(result: Run, names: list[str]) -> None:
    rounds = "" if result.rounds is None else f" in {counted(result.rounds, 'round')}"
    ending = "Converged" if result.converged else _STOPS[result.ifault]
    cost = brief(result.cost, _COST_DIGITS) if isinstance(result.cost, Fraction) else result.cost
    say(f"{ending} after {counted(result.moves, 'move')}{rounds}.", f"  cost           {cost}")
    if result.iter is not None:
        ifault = "-" if result.ifault is None else result.ifault
        say(f"  as in R        iter {result.iter}, ifault {ifault}")
    if result.jumps is not None:
        say(f"  jumps          {result.jumps:,}")
    sizes = Counter(result.labels)
    listed = " ".join(names) if len(names) <= _LABELS_SHOWN else "see -o or --json"
    say(
        f"  local optimum  Hartigan-Wong: {_yes(result.hartigan_optimum)}; "
        f"Lloyd: {_yes(result.lloyd_optimum)}",
        f"  sizes          {' '.join(str(sizes[label]) for label in sorted(sizes))}",
        f"  labels         {listed}",
    )
    if sum(map(len, result.centres)) > _COORDINATES_SHOWN:
        say("  centres        see --json")
    else:
        for number, (name, centre) in enumerate(zip(result.clusters, result.centres, strict=True)):
            place = ", ".join(rounded(Fraction(x), 7) for x in centre)
            say(f"  {'' if number else 'centres':15}{name}: {place}")
    if result.abort_cause:
        say("", *_abort_lines(result))


def _abort_lines(result: Run) -> list[str]:
    if result.ifault == 2:
        return [
            "The run cycles on ties: rounding sends points to and fro, so no --iter-max helps.",
            "--rule sweep ends in a local optimum.",
        ]
    warning = 'R warns here that "Quick-TRANSfer stage steps exceeded maximum".'
    if result.abort_cause == "progress":
        cause = "The cause is real progress: the exact cost was still falling."
    else:
        cause = "The cause is rounding: points went to and fro, and the exact cost did not fall."
    if result.hartigan_optimum:
        return [warning, cause, "This is a local optimum, so the warning is safe to ignore."]
    return [
        warning,
        cause,
        "This is no local optimum, so do not ignore it; --rule sweep ends in one.",
    ]


def _yes(answer: bool) -> str:
    return "yes" if answer else "no"
