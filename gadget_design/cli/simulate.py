"""The command simulate."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.check.simulate import MAX_MOVES
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, note, say
from gadget_design.model.numbers import readable
from gadget_design.progress import report

_LONG_RUN = 10**7


def simulate(
    solution: options.Solution = None,
    *,
    gadgets: options.Gadgets = None,
    trace: Annotated[
        str | None, Option(metavar="FILE", help="Stream the run as JSON Lines.")
    ] = None,
    max_moves: Annotated[int, Option(metavar="N", help="Refuse a longer run.")] = MAX_MOVES,
    forced: Annotated[
        bool | None,
        Option(help="Try every point against every cluster; by default if the model asks."),
    ] = None,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Build one instance and make every move, in exact arithmetic."""
    gadget = options.chosen(solution, values, model, scale)
    plan = gadget.plan(gadgets)
    plan.require_at_most(max_moves, "raise --max-moves")
    length = plan.length
    if length > _LONG_RUN:
        note(f"This run has {readable(length)} moves.")
    run = gadget_design.simulate(
        gadget,
        gadgets,
        trace=trace,
        max_moves=max_moves,
        progress=lambda made: report(f"{made:,} of {length:,} moves"),
        forced=forced,
    )
    failure = run.failure and run.failure.to_table()
    if json:
        emit(
            vars(run)
            | {"kind": gadget.model.kind}
            | {"valid": run.valid, "failure": failure, "rival": run.rival and run.rival.to_table()}
        )
    else:
        size = f"{gadgets} gadgets: " if gadgets else ""
        say(f"{size}{run.points} points, {run.clusters} clusters, {run.moves:,} improving moves.")
        if failure:
            outcome = f"gains {failure['gain']}" if failure["gain"] else "cannot be made"
            say(f"Move {run.moves + 1:,} fails: {failure['point']} -> {failure['to']} {outcome}.")
        if run.rival:
            rival = run.rival.to_table()
            say(
                f"Not forced: there {rival['point']} -> {rival['to']} gains {rival['gain']}, "
                "and is not the designed move."
            )
        elif run.forced:
            say("Forced: every point was tried against every cluster, and no other move improved.")
        say(f"The final clustering is {'' if run.local_optimum else 'not '}a local optimum.")
    return Exit.YES if run else Exit.NO
