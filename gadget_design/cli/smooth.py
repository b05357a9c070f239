"""The command smooth."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, say, table
from gadget_design.drawing import check_figure
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY
from gadget_design.lab.smooth import CONFIDENCE, SURVIVING, Estimate
from gadget_design.model.files import write_text
from gadget_design.model.numbers import scientific
from gadget_design.saving import check_file


def smooth(
    solution: options.Solution = None,
    *,
    gadgets: options.Gadgets = None,
    sigma: Annotated[
        str | None,
        Option(metavar="LIST", help="Such as 0.01,0.1 or, by powers of ten, 1e-9..1e-1."),
    ] = None,
    trials: Annotated[int, Option(metavar="N", help="Trials for each σ.")] = 30,
    dimension: Annotated[
        int | None, Option(metavar="D", help="The dimension of the noise; the model's if left out.")
    ] = None,
    seed: options.Seed = 0,
    max_steps: options.MaxSteps = MAX_STEPS_IN_A_STUDY,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the results as CSV.")
    ] = None,
    plot: options.Plot = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Add Gaussian noise, and see what survives of the designed run and what each rule takes."""
    check_file(output or None)
    check_figure(plot or None)
    result = gadget_design.smooth(
        options.chosen(solution, values, model, scale),
        gadgets,
        sigma,
        trials=trials,
        dimension=dimension,
        seed=seed,
        max_steps=max_steps,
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
            f"Moves: means of {trials} trials, {CONFIDENCE:.0%} intervals; > marks runs cut short.",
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
    return f"{'>' if estimate.unfinished else ''}{estimate.mean:.{digits}f}±{spread:.{digits}f}"
