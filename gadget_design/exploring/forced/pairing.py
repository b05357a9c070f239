"""The two clusters of each bit. A move can only set off the next if the two share a cluster."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise

from gadget_design.exploring.forced.bit_schedule import DOWN, UP, BitSchedule

Pairs = tuple[tuple[int, int], ...]
"""For each bit, its cluster when clear and when set; below 0, those one level down."""


def _triggers(schedule: BitSchedule) -> list[tuple[int, int, int]]:
    """Each two bits that flip one after the other, and how many levels the first lies higher."""
    # A level moves first and last in its procedures, so no two flips in a row are further apart.
    triggers = set()
    for call in (UP, DOWN):
        for (first_level, first), (second_level, second) in pairwise(schedule.flips(call, 2)):
            triggers.add((first, second, first_level - second_level))
    return sorted(triggers)


@cache
def _all_pairs(clusters: int) -> list[tuple[int, int]]:
    """A set of them is a mask, with a bit for each."""
    return list(combinations(range(-clusters, clusters), 2))


@cache
def _sharing(clusters: int, levels_lower: int) -> list[int]:
    """For each pair, those that share a cluster with it if their bit lies so many levels lower."""
    pairs = _all_pairs(clusters)
    masks = []
    for pair in pairs:
        seen_from_there = {cluster + levels_lower * clusters for cluster in pair}
        sharing = (n for n, other in enumerate(pairs) if not seen_from_there.isdisjoint(other))
        masks.append(sum(1 << n for n in sharing))
    return masks


def pairings(
    schedule: BitSchedule, clusters: int, repeats: int, draw: random.Random | None = None
) -> Iterator[Pairs]:
    """All in which each move can set off the next, up to the clusters' names and each pair's order.

    Points between the same two clusters nearly always pull each other along, so only so many bits
    may repeat the pair of another. ``draw`` shuffles the order.
    """
    pairs = _all_pairs(clusters)
    links: list[list[tuple[int, list[int]]]] = [[] for _ in range(schedule.bits)]
    for first, second, levels_lower in _triggers(schedule):
        links[first].append((second, _sharing(clusters, levels_lower)))
        links[second].append((first, _sharing(clusters, -levels_lower)))

    def extended(
        chosen: Pairs, options: list[int], used: int, repeats: int, named: int
    ) -> Iterator[Pairs]:
        """``options`` has a mask of pairs for each bit. So far, ``named`` clusters occur."""
        bit = len(chosen)
        if bit == schedule.bits:
            if named == clusters:
                yield chosen
            return
        choices = [n for n in range(len(pairs)) if (options[bit] >> n) & 1]
        if draw:
            choices = draw.sample(choices, len(choices))
        for n in choices:
            a, b = (cluster % clusters for cluster in pairs[n])
            if a > named or b > max(named, a + 1):  # clusters are named as they first occur
                continue
            now_used = used | (1 << n)
            repeats_left = repeats - 1 if now_used == used else repeats
            narrowed = [mask if repeats_left else mask & ~now_used for mask in options]
            narrowed[bit] = 1 << n
            for other, sharing in links[bit]:
                narrowed[other] &= sharing[n]
            if all(narrowed[bit:]):
                now_named = max(named, a + 1, b + 1)
                yield from extended(
                    (*chosen, pairs[n]), narrowed, now_used, repeats_left, now_named
                )

    every_pair = (1 << len(pairs)) - 1
    return extended((), [every_pair] * schedule.bits, 0, repeats, 0)
