"""The commands run, compare, paths and smooth."""

from collections import Counter
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, progress, say, table
from gadget_design.drawing import figure_format
from gadget_design.lab.paths import MAX_STATES
from gadget_design.lab.run import MAX_STEPS, MAX_STEPS_IN_A_STUDY
from gadget_design.lab.smooth import CONFIDENCE, SURVIVING, Estimate
from gadget_design.model.files import write_text
from gadget_design.model.numbers import scientific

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


def compare(
    solution: options.Solution,
    gadgets: Annotated[
        str, Option(metavar="LO..HI", help="The numbers of gadgets; M means 2..M.")
    ] = "2..10",
    seed: options.Seed = 0,
    max_steps: options.MaxSteps = MAX_STEPS_IN_A_STUDY,
    plot: options.Plot = None,
    json: options.Json = False,
) -> Exit:
    """Count the moves of every rule, and of Lloyd's method, beside the designed run."""
    if plot:
        figure_format(plot)
    with progress() as report:
        rows = gadget_design.compare(
            solution, gadgets, seed=seed, max_steps=max_steps, progress=report
        )
    if json:
        for row in rows:
            runs = {
                name: {"moves": r.moves, "converged": r.converged} for name, r in row.runs.items()
            }
            emit(vars(row) | {"runs": runs})
    else:
        cells = [
            [row.gadgets, row.points, f"{row.designed:,}"]
            + [f"{'>' * (not r.converged)}{r.moves:,}" for r in row.runs.values()]
            for row in rows
        ]
        table([f">{title}" for title in ("m", "n", "designed", *rows[0].runs)], cells)
        if not all(r.converged for row in rows for r in row.runs.values()):
            say("", "> marks a run that met the step limit before it converged.")
    if plot:
        gadget_design.plot(rows, plot)
    return Exit.YES


def paths(
    solution: options.Solution,
    gadgets: options.Gadgets,
    show: Annotated[bool, Option("--show", help="List the moves of both runs.")] = False,
    max_states: Annotated[
        int, Option(metavar="N", help="Give up past so many clusterings.")
    ] = MAX_STATES,
    json: options.Json = False,
) -> Exit:
    """Find the shortest and the longest improving runs from a gadget's start, exactly."""
    with progress() as report:
        found = gadget_design.paths(solution, gadgets, max_states=max_states, progress=report)
    runs = {"shortest": found.shortest_run, "longest": found.longest_run} if show else {}
    if json:
        listed = {
            f"{name}_run": [move.to_table() for move in moves] for name, moves in runs.items()
        }
        emit(
            {"shortest": found.shortest, "longest": found.longest, "states": found.states} | listed
        )
        return Exit.YES
    say(
        f"{found.states:,} clusterings can be reached. Moves to a local optimum:",
        f"  shortest  {found.shortest:,}",
        f"  longest   {found.longest:,}",
    )
    for name, moves in runs.items():
        say("")
        rows = [(n, f"{m.point.label} -> {m.to.label}", m.gain) for n, m in enumerate(moves, 1)]
        table((">", f"{name} run", ">gain"), rows)
    return Exit.YES


def smooth(
    solution: options.Solution,
    gadgets: options.Gadgets,
    sigma: Annotated[
        str | None,
        Option(metavar="LIST", help="Such as 0.01,0.1 or, by powers of ten, 1e-9..1e-1."),
    ] = None,
    trials: Annotated[int, Option(metavar="N", help="Trials for each σ.")] = 30,
    dimension: Annotated[int, Option(metavar="D", help="The dimension of the noise.")] = 1,
    seed: options.Seed = 0,
    max_steps: options.MaxSteps = MAX_STEPS_IN_A_STUDY,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the results as CSV.")
    ] = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> Exit:
    """Add Gaussian noise, and see what survives of the designed run and what each rule takes."""
    if plot:
        figure_format(plot)
    with progress() as report:
        result = gadget_design.smooth(
            solution,
            gadgets,
            sigma,
            trials=trials,
            dimension=dimension,
            seed=seed,
            max_steps=max_steps,
            progress=report,
        )
    if json:
        for level in result.levels:
            moves = {name: estimate._asdict() for name, estimate in level.moves.items()}
            emit(
                vars(level)
                | {"sigma": scientific(level.sigma), "moves": moves, "designed": result.designed}
            )
        note(result.bound_note)
    else:
        applies = any(level.log10_bound is not None for level in result.levels)
        rows = [
            [scientific(level.sigma), *map(_interval, level.moves.values())]
            + [f"{level.log10_bound:.1f}" if level.log10_bound else "-"] * applies
            for level in result.levels
        ]
        table(
            [f">{title}" for title in ["σ", *result.levels[0].moves] + ["log10 bound"] * applies],
            rows,
        )
        say(
            "",
            f"Moves: means of {trials} trials, {CONFIDENCE:.0%} intervals; > marks the step limit.",
            f"'{SURVIVING}': how many of the {result.designed:,} designed moves precede a failure.",
            result.bound_note,
        )
    if output:
        write_text(output, result.to_csv())
    if plot:
        gadget_design.plot(result, plot)
    return Exit.YES


def _interval(estimate: Estimate) -> str:
    digits = int(estimate.mean < 10)
    spread = estimate.high - estimate.mean
    return f"{'>' * bool(estimate.unfinished)}{estimate.mean:.{digits}f}±{spread:.{digits}f}"
