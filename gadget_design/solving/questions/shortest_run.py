"""The aim ``shortest`` of ``worst_case``: does one short run serve a whole cone?

Take the run to a local optimum that is likeliest to serve, and split on what is most in doubt.
"""

import numpy as np

from gadget_design.solving.cones.vertices import Cone, Floats
from gadget_design.solving.questions.worst_case import Moves

_LEAST_DOUBT = 0.1  # of whatever is not sure, though it fails only in a sliver or at a tie


def shortest_run(moves: Moves, start: str, cone: Cone, bound: int) -> str | int | None:
    # By condition: the chance that it holds. A move that is made must never tie. One that must not
    # improve may tie, so it counts as a threat even if it improves only in the interior.
    on_both_sides = (cone.shares > 0) & (cone.shares[np.arange(len(cone.shares)) ^ 1] > 0)
    softened = _LEAST_DOUBT + (1 - 2 * _LEAST_DOUBT) * cone.shares
    threat = np.where(on_both_sides, softened, cone.shares)
    promise = np.where(cone.sure, 1, np.minimum(threat, 1 - _LEAST_DOUBT))
    improves, may_improve = _by_move(moves, promise), _by_move(moves, threat)

    # By clustering: the chance of the best run of at most 0, 1, 2, … moves.
    at_rest = np.multiply.reduceat(1 - may_improve, moves.first[:-1])
    within = [at_rest]
    for _ in range(bound):
        moving = np.maximum.reduceat(improves * within[-1][moves.leads_to], moves.first[:-1])
        within.append(np.maximum(at_rest, moving))
    here = moves.starts[start]
    if not within[bound][here]:
        return None

    run: list[int] = []
    while within[bound - len(run)][here] > at_rest[here]:
        own = np.arange(moves.first[here], moves.first[here + 1])
        run.append(
            own[np.argmax(improves[own] * within[bound - len(run) - 1][moves.leads_to[own]])]
        )
        here = moves.leads_to[run[-1]]
    last_moves = range(moves.first[here], moves.first[here + 1])
    doubts = [(1 - improves[move], move, promise) for move in run]
    doubts += [(may_improve[move], move, threat) for move in last_moves]
    doubt, move, chances = max(doubts, key=lambda each: each[0])
    if not doubt:
        return " ".join(moves.names[move] for move in run)
    likelier = max(
        moves.factors[move], moves.factors[move] ^ 1, key=lambda two: chances[two].prod()
    )
    return int(min(likelier, key=lambda condition: chances[condition]))


def _by_move(moves: Moves, chances: Floats) -> Floats:
    one, other = moves.factors.T
    by_move: Floats = chances[one] * chances[other] + chances[one ^ 1] * chances[other ^ 1]
    return by_move
