"""The two clusters of each bit. A move can only set off the next if the two share a cluster."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise

from gadget_design.exploring.forced.logic import DOWN, UP, Logic

Seats = tuple[tuple[int, int], ...]
"""For each bit, its cluster when clear and when set; below 0, those one level down."""


def _triggers(logic: Logic) -> list[tuple[int, int, int]]:
    """Each two bits that flip one after the other, and how many levels the first lies higher."""
    # A level moves first and last in its procedures, so no two flips in a row are further apart.
    pairs = (pair for call in (UP, DOWN) for pair in pairwise(logic.flips(call, 2)))
    return sorted({(first, second, high - low) for (high, first), (low, second) in pairs})


@cache
def _pairs(clusters: int) -> tuple[list[tuple[int, int]], dict[int, list[int]]]:
    """All pairs of clusters; and for each, as a mask, those that it meets so many levels lower."""
    pairs = list(combinations(range(-clusters, clusters), 2))
    return pairs, {
        lower: [
            sum(
                1 << n
                for n, other in enumerate(pairs)
                if {k + lower * clusters for k in pair} & {*other}
            )
            for pair in pairs
        ]
        for lower in (-1, 0, 1)
    }


def seatings(
    logic: Logic, clusters: int, repeats: int, draw: random.Random | None = None
) -> Iterator[Seats]:
    """All in which each move can set off the next, up to the clusters' names and each pair's order.

    Points between the same two clusters nearly always pull each other along, so only so many bits
    may repeat the pair of another. ``draw`` shuffles the order.
    """
    pairs, meets = _pairs(clusters)
    links: list[list[tuple[int, list[int]]]] = [[] for _ in range(logic.bits)]
    for first, second, lower in _triggers(logic):
        links[first].append((second, meets[lower]))
        links[second].append((first, meets[-lower]))

    def extended(
        seats: Seats, options: list[int], used: int, spare: int, named: int
    ) -> Iterator[Seats]:
        if (bit := len(seats)) == logic.bits:
            yield from [seats] if named == clusters else []
            return
        choices = [n for n in range(len(pairs)) if options[bit] >> n & 1]
        for n in draw.sample(choices, len(choices)) if draw else choices:
            a, b = (k % clusters for k in pairs[n])
            if a > named or b > max(named, a + 1):
                continue
            left = spare - (used >> n & 1)
            narrowed = [mask if left else mask & ~(used | 1 << n) for mask in options]
            narrowed[bit] = 1 << n
            for other, met in links[bit]:
                narrowed[other] &= met[n]
            if all(narrowed[bit:]):
                yield from extended(
                    (*seats, pairs[n]), narrowed, used | 1 << n, left, max(named, a + 1, b + 1)
                )

    return extended((), [2 ** len(pairs) - 1] * logic.bits, 0, repeats, 0)
