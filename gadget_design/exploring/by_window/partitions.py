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
        together = (1 << self.points) - 1 - sum(alone)
        return together, *alone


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
def number_in_group(blocks: NDArray[np.int32], clusters: Ints) -> int:
    """Of the state with these clusters, which are in rising order."""
    points = total = 0
    for count in range(len(clusters)):
        points |= clusters[count]
        total += blocks[count + 1, points, clusters[count]]
    return total


@compiled
def _highest_bit(mask: int) -> int:
    while mask & (mask - 1):
        mask &= mask - 1  # clears the lowest
    return mask


@compiled
def _counted(width: int) -> tuple[Ints, NDArray[np.int32]]:
    """The size of each group, by its points and its number of clusters; and the ``blocks``."""
    sizes = np.zeros((1 << width, width + 1), np.int64)
    blocks = np.zeros((width + 1, 1 << width, 1 << width), np.int32)
    sizes[0, 0] = 1
    for points in range(1, 1 << width):
        for cluster in range(_highest_bit(points), points + 1):
            if cluster & ~points:
                continue
            for count in range(1, width + 1):
                blocks[count, points, cluster] = sizes[points, count]
                sizes[points, count] += sizes[points ^ cluster, count - 1]
    return sizes, blocks


@compiled
def _listed(keys: Ints, groups: Ints, first: Ints) -> tuple[NDArray[np.int16], Ints, Ints]:
    """``states``, ``rest`` and ``place``. Each key is a group's points and number of clusters."""
    states = np.zeros((first[-1], groups.shape[1] - 1), np.int16)
    rest = np.zeros(first[-1], np.int64)
    place = np.zeros(first[-1], np.int64)
    state = 1  # state 0 has no points
    for key in keys[1:]:
        points, count = key[0], key[1]
        for cluster in range(_highest_bit(points), points + 1):
            group = groups[points & ~cluster, count - 1]
            if cluster & ~points or group < 0:
                continue
            for lower in range(first[group], first[group + 1]):
                states[state, 0] = cluster
                states[state, 1:] = states[lower, :-1]
                rest[state] = group
                place[state] = lower - first[group]
                state += 1
    return states, rest, place


def _starts_of(sizes: NDArray[np.int64 | np.bool_]) -> Ints:
    """Where each of these begins if they lie one after another, and where the last ends."""
    return np.append(0, np.cumsum(sizes))


@lru_cache(maxsize=4)
def partitions(window: Window) -> Partitions:
    top_point = 1 << (window.width - 1)
    top_level_first_point = 1 << (window.width - window.points)
    lowest_level = (1 << window.points) - 1
    sizes, blocks = _counted(window.width)
    # No run calls one with the very top point, so those only matter between resting states.
    sizes[[mask for mask in range(top_point, 2 * top_point) if lowest_level & ~mask]] = 0
    keys = np.argwhere(sizes)
    groups = np.full(sizes.shape, -1)
    groups[*keys.T] = np.arange(len(keys))
    first = _starts_of(sizes[*keys.T])
    states, rest, place = _listed(np.ascontiguousarray(keys), groups, first)
    low_groups = int(np.searchsorted(keys[:, 0], top_level_first_point))
    called_groups = int(np.searchsorted(keys[:, 0], top_point))

    def in_window_below(state: NDArray[np.int16]) -> int:
        shifted = (cluster << window.points for cluster in state if cluster)
        clusters = np.array(sorted([*window.resting, *shifted]))
        group = groups[clusters.sum(), len(clusters)]
        return int(first[group] + number_in_group(blocks, clusters))

    lowered = np.array([in_window_below(state) for state in states[: first[low_groups]]])
    is_end = np.arange(len(states)) < first[called_groups]
    is_end[lowered] = True
    ends_before = _starts_of(is_end)
    ends_before_group = np.repeat(ends_before[first[:-1]], np.diff(first))
    end = np.where(is_end, ends_before[:-1] - ends_before_group, -1)
    ends = np.diff(ends_before[first])
    table = _starts_of(ends**2)
    return Partitions(
        low_groups, first, table, ends, states, end, rest, place, lowered, groups, blocks
    )
