"""One more point on top of a table of longest runs, in compiled code.

A *table* has the longest run of the points up to some one, by [offset, turn, first state, last
state]. The *offset* is what the higher points add to z, and the *turn* is 0 if the next move goes
into A. A run with one more point alternates runs of the lower ones with moves of that point.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_or_plain

Lengths = NDArray[np.float32]
"""Minus infinity: there is no such run."""
Ints = NDArray[np.int64]

MOST_MOVES = 12  # of the highest point in one run


class Layer(NamedTuple):
    """How a point joins those below it. Its *side* is 1 while it is in A."""

    side: Ints  # by state
    lower: Ints  # by state: that of the lower points
    inside: Ints  # by lower state: its points in A, up to a constant
    offset: Ints  # by offset and side: the offset that the lower points see
    pushes: NDArray[np.bool_]  # by offset, side and lower state: whether its move improves
    worth: float  # of a move


@compiled
def side_after(side: int, moves: int) -> int:
    """Of a point that makes so many moves."""
    return side ^ (moves & 1)


@compiled_or_plain
def count_for_turn(layer: Layer, turn: int, state: int) -> int:
    """With this count of lower points in A, it is the point's turn, in a run from that state.

    Moves go into A and out of it by turns, so the count is the same for all its moves.
    """
    return int(layer.inside[layer.lower[state]] + layer.side[state] - turn)


@compiled
def runs_by_moves(
    layer: Layer, table: Lengths, offset: int, turn: int, state: int, rows: Lengths
) -> int:
    """Row k gets the longest runs with k moves of the point, by lower state. Returns how many."""
    side = layer.side[state]
    count = count_for_turn(layer, turn, state)
    rows[0] = table[layer.offset[offset, side], turn, layer.lower[state]]
    for moves in range(1, len(rows)):
        rows[moves] = -np.inf
        new_side = 1 - side  # also the next turn: a move into A is followed by one out of it
        moved = False
        for lower in range(len(layer.inside)):
            length = rows[moves - 1, lower]
            if (
                length > -np.inf
                and layer.inside[lower] == count
                and layer.pushes[offset, side, lower]
            ):
                moved = True
                after = table[layer.offset[offset, new_side], new_side, lower]
                for end in range(len(after)):
                    value = after[end] + (length + np.float32(layer.worth))
                    rows[moves, end] = value if value > rows[moves, end] else rows[moves, end]
        if not moved:
            return moves
        side = new_side
    return len(rows)


@compiled
def next_table(layer: Layer, table: Lengths) -> Lengths:
    result = np.full(table.shape, -np.inf, np.float32)
    rows = np.empty((MOST_MOVES + 1, table.shape[2]), np.float32)
    for offset, turn, state in np.ndindex(table.shape[:3]):
        best = result[offset, turn, state]
        # Far out, neighbouring offsets look the same to the lower points.
        if (
            offset
            and layer.offset[offset, 0] == layer.offset[offset - 1, 0]
            and layer.offset[offset, 1] == layer.offset[offset - 1, 1]
        ):
            best[:] = result[offset - 1, turn, state]
            continue
        for moves in range(runs_by_moves(layer, table, offset, turn, state, rows)):
            side = side_after(int(layer.side[state]), moves)
            for end in range(len(best)):
                if layer.side[end] == side:
                    best[end] = max(best[end], rows[moves, layer.lower[end]])
    return result
