"""A design: a logic whose bits are points between clusters, with weights and real positions."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.forced.comparisons import Run, comparisons
from gadget_design.exploring.forced.logic import DOWN, UP, Logic
from gadget_design.solving.fitting.system import Ints, Map, System

LEAST_STRETCH, MOST_STRETCH = math.log(1.8), math.log(32.0)
LEAST_MARGIN = 1e-7  # less would need very long numbers
_WATCHED = 4  # the level whose points stand for the regular ones
_LEVELS_BELOW = 3
_SHRUNK = 100  # a cluster this much smaller may be taken to lie at the origin
_MOST_REGULAR_LEVELS = 7


class Ends(NamedTuple):
    """What makes the middle levels a whole gadget. The top level has its own positions too."""

    lowest: int  # levels with their own positions
    moving: int  # a mask of the bits that move on level 1
    leaf_weights: tuple[int, ...]


@dataclass(frozen=True)
class Design:
    dimension: int
    foresight: int  # 1 for Hartigan-Wong, 0 for Lloyd
    logic: Logic
    seats: tuple[tuple[int, int], ...]  # each bit's two clusters; below 0, those one level down
    weights: tuple[int, ...]  # of each cluster's anchor, which may be 0, and then of each bit
    mirrored: bool  # the map reflects the last axis
    # Positions of a level's points, then with ends of each own level and the leaf; then σ and θ.
    x: tuple[float, ...]
    ends: Ends | None = None
    margin: float = -1.0

    @property
    def clusters(self) -> int:
        return len(self.weights) - len(self.seats)

    @property
    def works(self) -> bool:
        return self.margin > LEAST_MARGIN

    @property
    def points(self) -> float:
        """A doubling."""
        return sum(self.weights) / self.logic.doublings

    @property
    def mapping(self) -> Map:
        matrix = np.diag([1.0] * (self.dimension - 1) + [-1.0 if self.mirrored else 1.0])
        return Map(matrix, LEAST_STRETCH, MOST_STRETCH, self.dimension > 1 + self.mirrored)

    def system(self, rough: bool = False) -> System | None:
        """None if no positions could work."""
        if self.ends is None:
            return self._compared(_middle_run(self.logic, len(self.weights)), None, rough)
        least = self.ends.lowest + 2
        apart = 0 if rough else math.ceil(math.log(_SHRUNK) / self.x[-2])
        regular = min(3 + apart, _MOST_REGULAR_LEVELS if self.logic.doublings == 1 else 4)
        systems = [
            self._compared(
                _whole_run(self.logic, len(self.weights), gadgets, self.ends.moving),
                self.ends,
                rough,
            )
            for gadgets in (least, least + 1, least + regular)
        ]
        return None if None in systems else _joined(list(filter(None, systems)))

    def _compared(self, run: tuple[Ints, Ints], ends: Ends | None, rough: bool) -> System | None:
        states, due = run
        width, top = len(self.weights), states.shape[1] - 1
        weights, levels = np.tile(self.weights, (top + 1, 1)), np.arange(top + 1)
        weights[0, self.clusters :] = 0
        if ends:
            weights[0, : self.clusters] = ends.leaf_weights
            own = [
                ends.lowest + 2,
                *range(1, ends.lowest + 1),
                *[0] * (top - ends.lowest - 1),
                ends.lowest + 1,
            ]
            scope = (
                np.array(own) * width,
                np.maximum(levels - 1, 0),
                np.array([0, top]),
                np.array([0, top]),
                ends.lowest + 1,
            )
        else:
            targets = np.array([_WATCHED - _LEVELS_BELOW, _WATCHED + 1])
            scope = (0 * levels, levels - _WATCHED, np.array([_WATCHED, _WATCHED]), targets, 0)
        hopeful, system = comparisons(
            Run(states, due, np.array(self.seats), weights, *scope, self.foresight, rough)
        )
        return system if hopeful else None


def _states(flips: list[tuple[int, int]], levels: int, width: int, bits: int) -> tuple[Ints, Ints]:
    changes = np.zeros((len(flips) + 1, levels), np.int64)
    level, bit = np.array(flips).T
    changes[np.arange(1, len(flips) + 1), level] = 1 << bit
    return np.bitwise_xor.accumulate(changes), np.append(level * width + width - bits + bit, -1)


@lru_cache(maxsize=64)
def _middle_run(logic: Logic, width: int) -> tuple[Ints, Ints]:
    """One whole cycle of the level two above the watched one. It ends where it began."""
    top = _WATCHED + 2
    states, due = _states(
        [*logic.flips(UP, top), *logic.flips(DOWN, top)], top + 1, width, logic.bits
    )
    due[-1] = due[0]
    return states, due


@lru_cache(maxsize=32)
def _whole_run(logic: Logic, width: int, gadgets: int, moving: int) -> tuple[Ints, Ints]:
    return _states(list(logic.flips(UP, gadgets - 1, moving)), gadgets, width, logic.bits)


def _joined(systems: list[System]) -> System:
    parts, points, sets, members, terms = [], 0, 0, 0, 0
    for each in systems:
        shifts = (0, 0, members, points, 0, points, sets, 0, terms, terms)
        arrays = each._replace(first_member=each.first_member[:-1])
        parts.append([array + shift for array, shift in zip(arrays, shifts, strict=True)])
        points, sets = points + len(each.steps), sets + len(each.first_member) - 1
        members, terms = members + len(each.members), terms + len(each.factors)
    joined = System(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    return joined._replace(first_member=np.append(joined.first_member, members))
