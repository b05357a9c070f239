"""One more point on top of a table of longest runs, in compiled code.

A *table* has the longest run of the points up to some one, by [offset, turn, first state, last
state]. The *offset* is what the higher points add to z, and the *turn* is 0 if the next move goes
into A. A run with one more point alternates runs of the lower ones with moves of that point.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled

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
def stages(layer: Layer, table: Lengths, offset: int, turn: int, state: int, rows: Lengths) -> int:
    """Row k gets the longest runs with k moves of the point, by lower state. Returns how many."""
    side, begin = layer.side[state], layer.lower[state]
    base = turn - layer.inside[begin] - side
    rows[0] = table[layer.offset[offset, side], turn, begin]
    for k in range(1, len(rows)):
        rows[k], moved = -np.inf, False
        for x in range(len(layer.inside)):
            length = rows[k - 1, x]
            if length > -np.inf and base + layer.inside[x] == 0 and layer.pushes[offset, side, x]:
                after, moved = table[layer.offset[offset, 1 - side], 1 - side, x], True
                for end in range(len(after)):
                    value = after[end] + (length + np.float32(layer.worth))
                    rows[k, end] = value if value > rows[k, end] else rows[k, end]
        if not moved:
            return k
        side = 1 - side
    return len(rows)


@compiled
def next_table(layer: Layer, table: Lengths) -> Lengths:
    result = np.full(table.shape, -np.inf, np.float32)
    rows = np.empty((MOST_MOVES + 1, table.shape[2]), np.float32)
    for offset, turn, state in np.ndindex(table.shape[:3]):
        best = result[offset, turn, state]
        if (
            offset
            and layer.offset[offset, 0] == layer.offset[offset - 1, 0]
            and layer.offset[offset, 1] == layer.offset[offset - 1, 1]
        ):
            best[:] = result[offset - 1, turn, state]
            continue
        for k in range(stages(layer, table, offset, turn, state, rows)):
            for end in range(len(best)):
                if layer.side[end] == layer.side[state] ^ k & 1:
                    best[end] = max(best[end], rows[k, layer.lower[end]])
    return result
