"""All clusterings of n points into k clusters, and the single moves between them, as arrays."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]

Clustering = tuple[int, ...]
"""Its clusters as bit masks, in rising order, since their names do not matter."""


class Graph(NamedTuple):
    # Sets of points. Each is an earlier one and one more point; the first is empty.
    smaller_set: Ints
    added_point: Ints
    clusters: Ints  # by clustering: the numbers of its sets
    first_neighbour: Ints  # by clustering: where it begins in the next, and where the last ends
    neighbours: Ints  # the clusterings that are one move away


def clusterings(points: int, clusters: int) -> Iterator[Clustering]:
    """The last point joins a cluster of the others, or is alone."""
    if clusters in (1, points):
        everything = (1 << points) - 1
        yield (everything,) if clusters == 1 else tuple(1 << point for point in range(points))
        return
    last = 1 << (points - 1)
    for others in clusterings(points - 1, clusters - 1):
        yield (*others, last)
    for others in clusterings(points - 1, clusters):
        for joined in range(clusters):
            yield (*others[:joined], *others[joined + 1 :], others[joined] | last)


@lru_cache(maxsize=2)
def graph(points: int, clusters: int) -> Graph:
    listed = list(clusterings(points, clusters))
    number = {clustering: index for index, clustering in enumerate(listed)}
    neighbours = [[number[each] for each in _one_move_from(clustering)] for clustering in listed]
    masks = {mask for clustering in listed for mask in clustering}
    # Taking off the highest points leads from each cluster to the empty set.
    sets = sorted({mask % (1 << kept) for mask in masks for kept in range(points + 1)})
    set_number = {mask: index for index, mask in enumerate(sets)}
    added = [max(0, mask.bit_length() - 1) for mask in sets]
    smaller = [set_number[mask & ~(1 << point)] for mask, point in zip(sets, added, strict=True)]
    return Graph(
        smaller_set=np.array(smaller, np.int32),
        added_point=np.array(added, np.int32),
        clusters=np.array([[set_number[mask] for mask in each] for each in listed], np.int32),
        first_neighbour=np.array(list(accumulate(map(len, neighbours), initial=0)), np.int32),
        neighbours=np.array([other for each in neighbours for other in each], np.int32),
    )


def _one_move_from(clustering: Clustering) -> Iterator[Clustering]:
    for source, target in permutations(range(len(clustering)), 2):
        members = clustering[source]
        if members.bit_count() > 1:
            for point in range(members.bit_length()):
                if members & (bit := 1 << point):
                    after = list(clustering)
                    after[source] ^= bit
                    after[target] ^= bit
                    yield tuple(sorted(after))
