"""The command paths."""

from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, say, table
from gadget_design.lab.paths import MAX_STATES


def paths(
    solution: options.Solution = None,
    *,
    gadgets: options.Gadgets = None,
    show: Annotated[bool, Option("--show", help="List the moves of both runs.")] = False,
    max_states: Annotated[
        int, Option(metavar="N", help="Give up past so many clusterings.")
    ] = MAX_STATES,
    values: options.Values = None,
    model: options.TupleModel = None,
    scale: options.TupleScale = None,
    json: options.Json = False,
) -> Exit:
    """Find the shortest and the longest improving runs from a gadget's start, exactly."""
    found = gadget_design.paths(
        options.chosen(solution, values, model, scale), gadgets, max_states=max_states
    )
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
