"""The aim ``longest`` of ``worst_case``: do the possible moves of a cone allow a long run?"""

import numpy as np

from gadget_design.compiled import compiled
from gadget_design.solving.cones.vertices import Cone, Floats
from gadget_design.solving.questions.worst_case import Ints, Moves

_SPLITS_TRIED = 12  # with twelve, a tree is a third as large as with one


def longest_run(moves: Moves, start: str, cone: Cone, bound: int) -> str | int | None:
    def excess(part: Cone) -> int:
        return max(0, _most_moves(moves.first, moves.leads_to, moves.factors, part.shares) - bound)

    def work_left(condition: int) -> int:
        parts = cone.where(condition), cone.where_not(condition)
        return sum(excess(part) * _open_forms(part) ** 2 for part in parts)

    if not excess(cone):
        return ""
    if not _open_forms(cone):
        return None  # all inputs inside have the same moves, so the graph is theirs
    evenness = np.minimum(cone.shares[0::2], cone.shares[1::2])
    uses = np.bincount(moves.factors.ravel() // 2, minlength=len(evenness))
    promise = evenness * uses
    tried = np.argsort(-promise, kind="stable")[:_SPLITS_TRIED]
    return min((2 * int(form) for form in tried if promise[form]), key=work_left)


def _open_forms(cone: Cone) -> int:
    """How many take both signs."""
    return int(np.count_nonzero(cone.shares)) - len(cone.forms)


@compiled
def _most_moves(first: Ints, leads_to: Ints, factors: Ints, shares: Floats) -> int:
    """From the heaviest path through the strong components, which Tarjan's search finds."""
    count = len(first) - 1
    next_move = first.copy()
    place = np.zeros(count, np.int64)  # in ``waiting``, from 1; 0 before it is seen
    lowest = np.zeros(count, np.int64)  # the earliest place that it is known to lead to
    beyond = np.zeros(count, np.int64)  # the most visits after a move out of its component
    visits = np.zeros(count, np.int64)  # the most from there on; 0 until its component is whole
    path, waiting = np.zeros(count, np.int64), np.zeros(count + 1, np.int64)
    depth = waiters = most = 0
    for root in range(count):
        if not place[root]:
            path[0], depth = root, 1
        while depth:
            here = path[depth - 1]
            if not place[here]:
                waiters += 1
                waiting[waiters] = here
                place[here] = lowest[here] = waiters
            for move in range(next_move[here], first[here + 1]):
                one, other, there = factors[move, 0], factors[move, 1], leads_to[move]
                if shares[one] * shares[other] + shares[one ^ 1] * shares[other ^ 1] == 0:
                    continue
                if not place[there]:
                    next_move[here] = move  # to be looked at again on the way back
                    path[depth] = there
                    depth += 1
                    break
                if visits[there]:
                    beyond[here] = max(beyond[here], visits[there])
                else:
                    lowest[here] = min(lowest[here], lowest[there])
            else:
                depth -= 1
                if lowest[here] == place[here]:
                    component = waiting[place[here] : waiters + 1]
                    weight = 0
                    for member in component:
                        weight = max(weight, len(component) + beyond[member])
                    for member in component:
                        visits[member] = weight
                    waiters -= len(component)
                    most = max(most, weight)
    return most - 1
