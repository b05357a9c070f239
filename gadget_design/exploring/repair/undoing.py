"""Moves that undo each other, so that their gains add up to 0 at every scale.

Most neighbours whose moves can be made fail in this way. It is the argument of
``check.cancelling``, on bit masks and in floating point.
"""

from collections.abc import Collection

import numpy as np

from gadget_design.exploring.repair.trial import Situation
from gadget_design.solving.cones.rows import look_at


def undoing(met: Collection[Situation]) -> set[Situation]:
    """Some such moves, or none."""
    costs = {each: _costs(each) for each in sorted(met)}
    for each in costs:
        bit = 1 << each.point
        reverse = Situation(each.point, each.target | bit, each.source & ~bit, each.origin)
        if reverse in costs:
            return {each, reverse}
    # Each set that one of them breaks up, another must make.
    while costs:
        signed = {term for own in costs.values() for term in own.items()}
        balanced = {
            each: own
            for each, own in costs.items()
            if all((points, -sign) in signed for points, sign in own.items())
        }
        if len(balanced) == len(costs):
            break
        costs = balanced
    if not costs:
        return set()
    sets = list(dict.fromkeys(points for own in costs.values() for points in own))
    rows = np.array(
        [[*(own.get(points, 0) for points in sets), -1] for own in costs.values()], float
    )
    weights, all_gain = look_at(rows)
    if all_gain is not None:
        return set()
    return {each for each, weight in zip(costs, weights, strict=True) if weight > 0}


def _costs(move: Situation) -> dict[int, int]:
    """The sets whose costs make up its gain, each with its sign. A single point costs nothing."""
    bit = 1 << move.point
    signs = {move.source: 1, move.target: 1, move.source & ~bit: -1, move.target | bit: -1}
    return {points: sign for points, sign in signs.items() if points.bit_count() > 1}
