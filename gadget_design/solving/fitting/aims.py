"""What a fit off the line aims at: moves that improve, and rivals that do not."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.finite.run import inequalities, rivals
from gadget_design.check.inequality import Rival, Transfer
from gadget_design.check.tower.derive import derive
from gadget_design.check.tower.rivals import rivals_at
from gadget_design.model import limits
from gadget_design.model.finite import Finite
from gadget_design.model.geometry import Matrix, identity
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower


class Aims(NamedTuple):
    moves: Sequence[Transfer]
    rivals: Sequence[Rival]
    inward_rivals: Sequence[Rival]  # each also stands for those with a cluster at the origin
    matrix: Matrix  # each point is the image of an unknown under some power of it
    power: Callable[[Ref], int]


def tower_aims(model: Tower, scale: Fraction) -> Aims:
    """With the map's fixed point at the origin."""
    step = model.step(scale)
    # Far enough for a cluster to have shrunk to a hundredth.
    shrunk = math.ceil(4 * math.log(10) / abs(math.log(step.factor)))
    distance = min(max(model.reach.span + 1, shrunk), limits.RIVAL_DISTANCE)
    return aims_within(model, distance, step.factor > 1)._replace(matrix=step.matrix)


def aims_within(model: Tower, distance: int, growing: bool) -> Aims:
    """For a forced run, the rivals up to a distance. The caller supplies the true matrix."""
    moves = derive(model)
    by_distance = [rivals_at(model, apart) for apart in range(distance + 1) if model.forced]
    near = [rival for listed in by_distance for rival in listed]
    farthest = by_distance[-1] if by_distance else []
    inward = [each for each in farthest if (each.joins.level < each.leaves.level) == growing]
    return Aims(moves, near, inward, model.turn, model.steps_from_unit)


def finite_aims(model: Finite, _scale: None) -> Aims:
    others = rivals(model) if model.forced else []
    return Aims(inequalities(model), others, [], identity(model.dimension), lambda _: 0)
