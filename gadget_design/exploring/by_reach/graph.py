"""The graph of procedures, as compiled code holds it.

A *vertex* is an entry state, a current state, and whether it is finished; a finished one is a
procedure. The three are packed into one key, with the states by their numbers.

An *edge* is a call followed by a move, or by the end of the procedure. It is a row of four numbers.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled_or_plain

Ints = NDArray[np.int64]
Ids = NDArray[np.int32]
Floats = NDArray[np.float64]
Keys = TypeVar("Keys", int, Ints)

NONE = -1
# An edge's columns. Its call is a procedure's vertex, and its move is ``slot << bits | digit``.
SOURCE, TARGET, CALL, MOVE = range(4)


@compiled_or_plain
def vertex_key(entry: int, current: int, finished: bool) -> int:
    return (entry << 32) | (current << 1) | finished


@compiled_or_plain
def entry_of(key: Keys) -> Keys:
    return key >> 32


@compiled_or_plain
def current_of(key: Keys) -> Keys:
    return (key >> 1) & 0x7FFFFFFF


@compiled_or_plain
def finished_of(key: Keys) -> Keys:
    """1 or 0."""
    return key & 1
