"""In floating point: a few moves that no positions seem to satisfy together.

This is the engine's search with no case closed exactly. It is quick, and proves nothing.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import Case, Closed, Split, moves_used, search
from gadget_design.solving.cones.rows import Moves, Suspicion, nearest_point

_MOST_BRANCHES = 400

_Choice = tuple[int, int]
"""A move, and the sign of its u."""


def rough_conflict(moves: Moves, suspects: Sequence[int] = ()) -> set[int] | None:
    """None if positions seem to exist, or if that is too hard to tell."""
    suspicion = Suspicion(suspects)
    rows = cache(moves.rows)

    def decide(case: Case[_Choice]) -> Closed[_Choice] | Split[_Choice]:
        weights, x = nearest_point(np.vstack([rows(*choice) for choice in case.facts]))
        if x is None:
            return Closed({case.facts[row // 2]: 1 for row in np.flatnonzero(weights)})
        move = moves.failing(x, [move for move, _ in case.facts], suspicion=suspicion)
        if move is None:
            raise UndecidedError("positions seem to exist")
        return Split({}, lambda sign: [(move, sign)], move, moves.sign(move, x))

    # A mirror image works as well, so the first sign is free.
    first = suspects[0] if suspects else 0
    try:
        tree = search([(first, 1)], decide, _MOST_BRANCHES)
    except (UndecidedError, FloatingPointError):
        return None
    return moves_used(tree) | {move for move, _ in tree.needs}
