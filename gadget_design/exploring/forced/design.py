"""A design: a schedule whose bits are points between clusters, with weights and real positions."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.forced.bit_schedule import DOWN, UP, BitSchedule, can_be_forced
from gadget_design.exploring.forced.comparisons import NOBODY, Run, comparisons
from gadget_design.exploring.forced.pairing import Pairs
from gadget_design.model.method import LLOYD, Method
from gadget_design.solving.fitting.system import Ints, Map, System

LEAST_STRETCH, MOST_STRETCH = math.log(1.8), math.log(32.0)
UNFITTED = -1.0  # the margin of a design with no useful positions
LEAST_MARGIN = 1e-7  # less would need very long numbers
_WATCHED = 4  # the level whose points stand for the regular ones
_LEVELS_BELOW = 3
_SHRUNK = 100  # a cluster this much smaller may be taken to lie at the origin
_MOST_REGULAR_LEVELS, _MOST_IF_TRIPLING = 7, 4


class Ends(NamedTuple):
    """What makes the middle levels a whole gadget. The top level has its own positions too."""

    lowest: int  # levels with their own positions
    moving: int  # a mask of the bits that move on level 1
    leaf_weights: tuple[int, ...]


@dataclass(frozen=True)
class Design:
    dimension: int
    method: Method
    schedule: BitSchedule
    pairs: Pairs
    weights: tuple[int, ...]  # of each cluster's anchor, which may be 0, and then of each bit
    mirrored: bool  # the map reflects the last axis
    # Positions of a level's points, then with ends of each own level and the leaf; then σ and θ.
    x: tuple[float, ...]
    ends: Ends | None = None
    margin: float = UNFITTED

    @property
    def clusters(self) -> int:
        return len(self.weights) - len(self.pairs)

    @property
    def anchor_weights(self) -> tuple[int, ...]:
        return self.weights[: self.clusters]

    @property
    def works(self) -> bool:
        return self.margin > LEAST_MARGIN

    @property
    def points(self) -> float:
        """For each doubling of the run."""
        return sum(self.weights) / self.schedule.doublings

    @property
    def mapping(self) -> Map:
        matrix = np.diag([1.0] * (self.dimension - 1) + [-1.0 if self.mirrored else 1.0])
        unmirrored_axes = self.dimension - 1 if self.mirrored else self.dimension
        return Map(matrix, LEAST_STRETCH, MOST_STRETCH, turns=unmirrored_axes >= 2)

    def may_work(self) -> bool:
        """Two quick tests that need no positions."""
        return self.system(rough=True) is not None and can_be_forced(self.schedule)

    def system(self, rough: bool = False) -> System | None:
        """None if no positions could work."""
        if self.ends is None:
            runs = [self._middle_run(rough)]
        else:
            sizes = self._sizes_compared(self.ends, rough)
            runs = [self._whole_run(self.ends, levels, rough) for levels in sizes]
        systems = []
        for run in runs:
            possible, system = comparisons(run)
            if not possible:
                return None
            systems.append(system)
        return systems[0] if len(systems) == 1 else _joined(systems)

    def _sizes_compared(self, ends: Ends, rough: bool) -> tuple[int, ...]:
        """Numbers of levels: the two least, and one at which the ends are far apart."""
        least = ends.lowest + 2
        log_stretch = self.x[-2]
        apart = 0 if rough else math.ceil(math.log(_SHRUNK) / log_stretch)
        most = _MOST_REGULAR_LEVELS if self.schedule.doublings == 1 else _MOST_IF_TRIPLING
        return least, least + 1, least + min(3 + apart, most)

    def _weights_by_level(self, levels: int) -> Ints:
        weights = np.tile(self.weights, (levels, 1))
        weights[0, self.clusters :] = 0  # the leaf has no bits
        return weights

    def _middle_run(self, rough: bool) -> Run:
        """All levels are regular, and only the points of one are compared."""
        states, due = _middle_states(self.schedule, len(self.weights))
        levels = states.shape[1]
        return Run(
            states,
            due,
            np.array(self.pairs),
            self._weights_by_level(levels),
            columns=np.zeros(levels, np.int64),
            steps=np.arange(levels) - _WATCHED,
            movers=(_WATCHED, _WATCHED),
            targets=(_WATCHED - _LEVELS_BELOW, _WATCHED + 1),
            first_regular=0,
            lloyd=self.method == LLOYD,
            rough=rough,
        )

    def _whole_run(self, ends: Ends, levels: int, rough: bool) -> Run:
        width, top = len(self.weights), levels - 1
        states, due = _whole_states(self.schedule, width, levels, ends.moving)
        weights = self._weights_by_level(levels)
        weights[0, : self.clusters] = ends.leaf_weights
        # In x, the regular level comes first, then the lowest ones, the top and the leaf.
        places = np.zeros(levels, np.int64)
        places[1 : ends.lowest + 1] = range(1, ends.lowest + 1)
        places[top] = ends.lowest + 1
        places[0] = ends.lowest + 2
        return Run(
            states,
            due,
            np.array(self.pairs),
            weights,
            columns=places * width,
            steps=np.maximum(np.arange(levels) - 1, 0),
            movers=(0, top),
            targets=(0, top),
            first_regular=ends.lowest + 1,
            lloyd=self.method == LLOYD,
            rough=rough,
        )


def _states(flips: list[tuple[int, int]], levels: int, width: int, bits: int) -> tuple[Ints, Ints]:
    """The ``states`` and ``due`` of a run."""
    level, bit = np.array(flips).T
    changes = np.zeros((len(flips) + 1, levels), np.int64)
    changes[np.arange(1, len(flips) + 1), level] = 1 << bit
    anchors = width - bits
    due = np.append(level * width + anchors + bit, NOBODY)
    return np.bitwise_xor.accumulate(changes), due


@lru_cache(maxsize=64)
def _middle_states(schedule: BitSchedule, width: int) -> tuple[Ints, Ints]:
    """One whole cycle of the level two above the watched one. It ends where it began."""
    top = _WATCHED + 2
    flips = [*schedule.flips(UP, top), *schedule.flips(DOWN, top)]
    states, due = _states(flips, top + 1, width, schedule.bits)
    due[-1] = due[0]
    return states, due


@lru_cache(maxsize=32)
def _whole_states(schedule: BitSchedule, width: int, levels: int, moving: int) -> tuple[Ints, Ints]:
    flips = list(schedule.flips(UP, levels - 1, moving))
    return _states(flips, levels, width, schedule.bits)


def _joined(systems: list[System]) -> System:
    """One system over the same unknowns. Each one's numbers follow those of the one before."""
    parts = []
    points = sets = members = terms = 0
    for each in systems:
        shifted = each._replace(
            first_member=each.first_member[:-1] + members,
            members=each.members + points,
            term_point=each.term_point + points,
            term_set=each.term_set + sets,
            larger=each.larger + terms,
            smaller=each.smaller + terms,
        )
        parts.append(shifted)
        points += len(each.steps)
        sets += len(each.first_member) - 1
        members += len(each.members)
        terms += len(each.factors)
    joined = System(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    return joined._replace(first_member=np.append(joined.first_member, members))
