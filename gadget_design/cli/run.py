"""The command run."""

from collections import Counter
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, progress, say
from gadget_design.lab.algorithm import MAX_STEPS
from gadget_design.model.files import write_text

_FILE = "Reading a file of points"

_LABELS_SHOWN = 100


def run(
    source: Annotated[str, Argument(help="A CSV file of points, or a solution with --gadgets.")],
    k: Annotated[int | None, Option("-k", metavar="K", help="The number of clusters.")] = None,
    gadgets: options.SomeGadgets = None,
    method: Annotated[str, Option(metavar="hartigan|lloyd", help="The algorithm.")] = "hartigan",
    rule: Annotated[
        str, Option(metavar="NAME", help="best, least, first, sweep or random.")
    ] = "sweep",
    seed: options.Seed = 0,
    labels: Annotated[
        str | None, Option(metavar="COLUMN|FILE", help="Start from these clusters.")
    ] = None,
    centres: Annotated[str | None, Option(metavar="FILE", help="Start from these centres.")] = None,
    max_steps: options.MaxSteps = MAX_STEPS,
    exact: Annotated[bool, Option("--exact", help="Use exact arithmetic on a file too.")] = False,
    columns: Annotated[
        str | None,
        Option(metavar="x,y", help="The coordinates, by name or number.", rich_help_panel=_FILE),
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
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the labels, one a line.")
    ] = None,
    json: options.Json = False,
) -> Exit:
    """Run Hartigan-Wong under a pivot rule, or Lloyd's method, to a local optimum."""
    with progress() as report:
        report("running")
        result = gadget_design.run(
            source,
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
        )
    for text in result.notes:
        note(f"note: {text}")
    names = [result.clusters[label] for label in result.labels]
    if output:
        write_text(output, "".join(f"{name}\n" for name in names))
    cost = str(result.cost) if isinstance(result.cost, Fraction) else result.cost
    if json:
        emit(vars(result) | {"cost": cost})
    else:
        rounds = "" if result.rounds is None else f" in {result.rounds:,} rounds"
        ending = "Converged" if result.converged else "Stopped at the step limit, not converged,"
        listed = " ".join(names) if len(names) <= _LABELS_SHOWN else "see -o or --json"
        sizes = Counter(result.labels)
        say(
            f"{ending} after {result.moves:,} moves{rounds}.",
            f"  cost           {cost}",
            f"  local optimum  Hartigan-Wong: {_yes(result.hartigan_optimum)}; "
            f"Lloyd: {_yes(result.lloyd_optimum)}",
            f"  sizes          {' '.join(str(sizes[label]) for label in sorted(sizes))}",
            f"  labels         {listed}",
        )
    return Exit.YES if result.converged else Exit.UNDECIDED


def _yes(answer: bool) -> str:
    return "yes" if answer else "no"
