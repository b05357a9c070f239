"""The command compare."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, say, table
from gadget_design.drawing import check_figure
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY


def compare(
    solution: options.Solution = None,
    *,
    gadgets: Annotated[
        str | None,
        Option("--levels", "--gadgets", metavar="LO..HI", help="2..10 if left out; M means 2..M."),
    ] = None,
    seed: options.Seed = 0,
    max_steps: options.MaxSteps = MAX_STEPS_IN_A_STUDY,
    iter_max: options.IterMax = None,
    plot: options.Plot = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Count the moves of every rule and method beside the designed run."""
    check_figure(plot or None)
    rows = gadget_design.compare(
        options.chosen(solution, values, model, scale),
        gadgets,
        seed=seed,
        max_steps=max_steps,
        iter_max=iter_max,
    )
    if json:
        for row in rows:
            runs = {
                name: {"moves": r.moves, "converged": r.converged}
                | ({} if r.iter is None else {"iter": r.iter, "ifault": r.ifault})
                | ({} if r.jumps is None else {"jumps": r.jumps})
                for name, r in row.runs.items()
            }
            emit(vars(row) | {"runs": runs})
    else:
        cells = [
            [row.gadgets, row.points, f"{row.designed:,}"]
            + [f"{'' if r.converged else '>'}{r.moves:,}" for r in row.runs.values()]
            for row in rows
        ]
        titles = [f">{title}" for title in ("m", "n", "designed", *rows[0].runs)]
        first = 0 if rows[0].gadgets else 1  # without levels, there is no m
        table(titles[first:], [row[first:] for row in cells])
        if not all(r.converged for row in rows for r in row.runs.values()):
            say(
                "",
                "> marks a run cut short by --max-steps, by --iter-max, or as R would.",
            )
    if plot:
        gadget_design.plot(rows, plot)
    return Exit.YES
