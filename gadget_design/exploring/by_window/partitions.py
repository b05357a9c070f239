"""Every clustering of every part of a window, numbered. None of this depends on positions.

The window's points are bits, the lowest point first, so a cluster is a mask. Clusters have no
names: a state lists them by falling mask, which puts the one with the highest point first. A
*group* is all states of one set of points with one number of clusters. Within it, those with the
same first cluster are a *block*, which is numbered like the group of the remaining points.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled
from gadget_design.model.errors import InputError
from gadget_design.model.repeating import check_gadget_size

Ints = NDArray[np.int64]

WIDEST = 10
CHEAP_WIDTH = 8  # each further point takes about thirty times as long


@dataclass(frozen=True)
class Window:
    """So many points can move. The levels below rest, each in so many clusters."""

    width: int
    points: int = 2
    clusters: int = 1

    def __post_init__(self) -> None:
        check_gadget_size(self.points, self.clusters)
        if not 2 * self.points <= self.width <= WIDEST:
            raise InputError(
                f"window: expected at least two levels of {self.points} points, and at most "
                f"{WIDEST} points, not {self.width}"
            )

    def resized(self, width: int) -> "Window":
        return Window(width, self.points, self.clusters)

    @property
    def resting(self) -> tuple[int, ...]:
        """The clusters of the lowest level at rest: its highest points together, the rest alone."""
        alone = [1 << point for point in reversed(range(self.clusters - 1))]
        return ((1 << self.points) - 1 - sum(alone), *alone)


class Partitions(NamedTuple):
    """The first ``low`` groups lack the top level. They stand for those of the window below."""

    low: int
    first: Ints  # [group]: its first state
    table: Ints  # [group]: where its table begins, with a value for each two of its ends
    ends: Ints  # [group]: at how many states a run in it may begin and end
    states: NDArray[np.int16]  # [state, cluster]
    end: Ints  # [state]: its number among those, or -1
    rest: Ints  # [state]: the group of its block
    place: Ints  # [state]: its number in the block
    lowered: Ints  # [low state]: itself in the window below, which has one more resting level
    groups: Ints  # [points, clusters]
    blocks: NDArray[np.int32]  # [clusters, points, first cluster]: where it begins in its group


@compiled
def number(blocks: NDArray[np.int32], clusters: Ints) -> int:
    """Of a state within its group. The clusters are in rising order."""
    points = total = 0
    for count in range(len(clusters)):
        points |= clusters[count]
        total += blocks[count + 1, points, clusters[count]]
    return total


@compiled
def highest_bit(mask: int) -> int:
    while mask & mask - 1:
        mask &= mask - 1
    return mask


@compiled
def _counted(width: int) -> tuple[Ints, NDArray[np.int32]]:
    sizes = np.zeros((1 << width, width + 1), np.int64)
    blocks = np.zeros((width + 1, 1 << width, 1 << width), np.int32)
    sizes[0, 0] = 1
    for points in range(1, 1 << width):
        for cluster in range(highest_bit(points), points + 1):
            for count in range(1, width + 1) if cluster & points == cluster else range(0):
                blocks[count, points, cluster] = sizes[points, count]
                sizes[points, count] += sizes[points ^ cluster, count - 1]
    return sizes, blocks


@compiled
def _listed(keys: Ints, groups: Ints, first: Ints) -> tuple[NDArray[np.int16], Ints, Ints]:
    states = np.zeros((first[-1], groups.shape[1] - 1), np.int16)
    rest, place, state = np.zeros(first[-1], np.int64), np.zeros(first[-1], np.int64), 1
    for key in keys[1:]:
        points, count = key[0], key[1]
        for cluster in range(highest_bit(points), points + 1):
            group = groups[points & ~cluster, count - 1]
            if cluster & points == cluster and group >= 0:
                for lower in range(first[group], first[group + 1]):
                    states[state, 0], states[state, 1:] = cluster, states[lower, :-1]
                    rest[state], place[state] = group, lower - first[group]
                    state += 1
    return states, rest, place


@lru_cache(maxsize=4)
def partitions(window: Window) -> Partitions:
    width, level = window.width, (1 << window.points) - 1
    sizes, blocks = _counted(width)
    # No run calls one with the very top point, so those only matter between resting states.
    sizes[[n for n in range(1 << width - 1, 1 << width) if n & level != level]] = 0
    keys = np.argwhere(sizes)
    groups = np.full(sizes.shape, -1)
    groups[*keys.T] = np.arange(len(keys))
    first = np.append(0, np.cumsum(sizes[*keys.T]))
    states, rest, place = _listed(np.ascontiguousarray(keys), groups, first)
    low, called = np.searchsorted(keys[:, 0], [1 << width - window.points, 1 << width - 1]).tolist()

    def lowered(state: NDArray[np.int16]) -> int:
        clusters = np.array(sorted([*window.resting, *(c << window.points for c in state if c)]))
        return int(first[groups[clusters.sum(), len(clusters)]] + number(blocks, clusters))

    below = np.array(list(map(lowered, states[: first[low]])))
    is_end = np.arange(len(states)) < first[called]
    is_end[below] = True
    before = np.append(0, np.cumsum(is_end))
    end = np.where(is_end, before[:-1] - np.repeat(before[first[:-1]], np.diff(first)), -1)
    ends = np.diff(before[first])
    table = np.append(0, np.cumsum(ends**2))
    return Partitions(low, first, table, ends, states, end, rest, place, below, groups, blocks)
