"""All clusterings of n points into k clusters, and the single moves between them, as arrays.

The names of clusters do not matter, so they are numbered as they first appear among the points.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step

Ints = NDArray[np.int32]
Labels = NDArray[np.int8]


class Graph(NamedTuple):
    # Sets of points. Each is an earlier one and one more point; the first is empty.
    smaller_set: Ints
    added_point: Ints
    labels: Labels  # by clustering: the cluster of each point
    clusters: Ints  # by clustering: the numbers of its sets
    first_neighbour: Ints  # by clustering: where it begins in the next, and where the last ends
    neighbours: Ints  # the clusterings that are one move away, in the order of ``moves_from``


def moves_from(labels: list[int]) -> list[tuple[int, int]]:
    """Each as a point and the cluster that it joins."""
    return [
        (point, target)
        for point, source in enumerate(labels)
        for target in range(max(labels) + 1)
        if target != source and labels.count(source) > 1
    ]


@lru_cache(maxsize=2)
def graph(points: int, clusters: int) -> Graph:
    """The largest takes about half a second."""
    labels = _clusterings(points, clusters)
    masks = np.zeros((len(labels), clusters), np.int32)
    for point in range(points):
        masks[np.arange(len(labels)), labels[:, point]] += 1 << point
    # Taking off the highest points leads from each cluster to the empty set.
    used = np.unique(masks)
    sets = np.unique(np.concatenate([used % (1 << kept) for kept in range(points + 1)]))
    highest = np.maximum(0, np.frexp(sets)[1] - 1)
    alone = np.count_nonzero(masks & (masks - 1) == 0, axis=1)
    first_neighbour = np.cumsum([0, *((points - alone) * (clusters - 1))], dtype=np.int32)
    neighbours = np.empty(first_neighbour[-1], np.int32)
    _fill_neighbours(labels, _stirling(points, clusters), neighbours)
    return Graph(
        smaller_set=np.searchsorted(sets, sets & ~(1 << highest)).astype(np.int32),
        added_point=highest.astype(np.int32),
        labels=labels,
        clusters=np.searchsorted(sets, masks).astype(np.int32),
        first_neighbour=first_neighbour,
        neighbours=neighbours,
    )


def _clusterings(points: int, clusters: int) -> Labels:
    @cache
    def listed(n: int, k: int) -> Labels:
        """First those in which the last point is alone, then those in which it joins others."""
        if k in (1, n):
            return np.array([np.arange(n) % k], np.int8)
        fewer, as_many = listed(n - 1, k - 1), listed(n - 1, k)
        others = np.vstack([fewer, as_many.repeat(k, axis=0)])
        last = np.concatenate([np.full(len(fewer), k - 1), np.tile(np.arange(k), len(as_many))])
        return np.column_stack([others, last.astype(np.int8)])

    return listed(points, clusters)


def _stirling(points: int, clusters: int) -> Ints:
    """How many clusterings there are, for each n and k that can grow to those given."""
    counts = np.zeros((points + 1, clusters + 1), np.int32)
    counts[0, 0] = 1
    for n in range(1, points + 1):
        for k in range(max(1, n - (points - clusters)), clusters + 1):
            counts[n, k] = counts[n - 1, k - 1] + k * counts[n - 1, k]
    return counts


@compiled_step
def _place(labels: Labels, counts: Ints, names: Ints) -> int:
    """In the list of ``_clusterings``, whatever the labels. ``names`` is scratch."""
    for cluster in range(len(names)):
        names[cluster] = -1
    place = named = 0
    for point in range(len(labels)):
        name = names[labels[point]]
        if name < 0:
            names[labels[point]] = named
            named += 1
        else:
            place = counts[point, named - 1] + place * named + name
    return place


@compiled
def _fill_neighbours(clusterings: Labels, counts: Ints, neighbours: Ints) -> None:
    names = np.empty(counts.shape[1] - 1, np.int32)
    edge = 0
    for clustering in range(len(clusterings)):
        labels = clusterings[clustering]
        for point in range(len(labels)):
            source = labels[point]
            size = 0
            for label in labels:
                size += label == source
            for target in range(len(names)):
                if target != source and size > 1:
                    labels[point] = target
                    neighbours[edge] = _place(labels, counts, names)
                    edge += 1
            labels[point] = source
