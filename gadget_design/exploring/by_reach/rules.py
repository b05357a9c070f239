"""A search space and a resting state, as the tables that the compiled search reads."""

import math
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from gadget_design.exploring.by_reach.graph import NONE, Ints
from gadget_design.exploring.by_reach.space import AWAY, LARGEST_SCALE, Candidate, Space
from gadget_design.exploring.by_reach.tabulate import Rules

_MOST_FIRST_ENTRIES = 256


@lru_cache(maxsize=4096)
def rules_for(space: Space, rest: tuple[int, ...]) -> tuple[Rules, Ints, Ints]:
    """The tables for ``tabulate``, and the level and index of each point that they mention."""
    lowest = space.bottom - space.down  # of the clusters that the points seen can reach
    digits = range(1, space.digit(space.up + 1, 0))

    def number(level: int, digit: int) -> int:
        """Of the cluster that a point of this level means by the digit."""
        offset, index = space.cluster_of(digit)
        in_sight = lowest <= level + offset <= 0
        return (level + offset - lowest) * space.clusters + index if in_sight else NONE

    def highest(level: int, digit: int) -> int:
        """The level of the point or of its cluster, whichever is higher."""
        return level + max(0, space.cluster_of(digit).offset)

    def rests(level: int, index: int, digit: int, boundary: int) -> bool:
        free = highest(level, digit) > boundary
        return free or digit == space.settled(level, rest[index], boundary)

    codes = 1 << space.bits
    cluster = np.full((space.slots, codes), NONE)
    at_rest = np.ones((space.slots, codes), np.bool_)
    own = np.zeros((space.slots, codes, codes), np.bool_)
    points = [space.point(slot) for slot in range(space.slots)]
    for slot, (level, index) in enumerate(points):
        for digit in digits:
            cluster[slot, digit] = number(level, digit)
            at_rest[slot, digit] = rests(level, index, digit, -space.depth)
            for to in digits:
                # A move that stays below level 0 belongs to a procedure further down.
                on_level_0 = max(highest(level, digit), highest(level, to)) == 0
                allowed = rests(level, index, to, -space.depth - 1)
                own[slot, digit, to] = to != digit and on_level_0 and allowed
    deep = list(product(range(lowest - 1, space.bottom), range(space.points)))
    rules = Rules(
        bits=space.bits,
        level_bits=space.bits * space.points,
        resting_level=space.state(rest),
        first_top_cluster=-lowest * space.clusters,
        cluster=cluster,
        own=own,
        at_rest=at_rest,
        deep_cluster=np.array([number(level, rest[index]) for level, index in deep], np.int64),
        cluster_count=(1 - lowest) * space.clusters,
    )
    levels, indices = np.array(points + deep).T
    return rules, levels, indices


@lru_cache(maxsize=4096)
def first_entries(space: Space, rest: tuple[int, ...]) -> tuple[int, ...]:
    """States to begin with: all that have no empty cluster, or a sample where they are many."""
    rules = rules_for(space, rest)[0]
    options = []
    for slot in range(space.slots):
        level = space.point(slot)[0]
        digits = np.flatnonzero((rules.cluster[slot] != NONE) & rules.at_rest[slot]).tolist()
        may_be_away = level + space.up > 0
        options.append([AWAY, *digits] if may_be_away else digits)
    if math.prod(map(len, options)) <= _MOST_FIRST_ENTRIES:
        rows = np.array(list(product(*options)))
    else:
        generator = np.random.default_rng(0)
        columns = [generator.choice(digits, _MOST_FIRST_ENTRIES) for digits in options]
        rows = np.stack(columns, axis=1)
    states = (rows << (space.bits * np.arange(space.slots))).sum(axis=1)
    return tuple(np.unique(states[_filled(rules, rows)]).tolist())


def is_sound(space: Space, candidate: Candidate) -> bool:
    """Whether a candidate from a file is one that a search in this space could have made."""
    state_count = 1 << (space.slots * space.bits)
    if not (
        len(candidate.positions) == len(candidate.rest) == space.points
        and all(candidate.positions)
        and 1 < abs(candidate.scale) <= LARGEST_SCALE
        and set(candidate.rest) <= set(space.resting_digits())
        and len(set(candidate.entries)) == len(candidate.entries)
        and all(0 <= state < state_count for state in candidate.entries + candidate.stops)
    ):
        return False
    rules = rules_for(space, candidate.rest)[0]
    digits = [space.digits(state) for state in candidate.entries]
    rows = np.array(digits, np.int64).reshape(-1, space.slots)
    at_rest = rules.at_rest[np.arange(space.slots), rows]
    return bool(at_rest.all() and _filled(rules, rows).all())


def _filled(rules: Rules, rows: Ints) -> NDArray[np.bool_]:
    """For each row of digits, whether it leaves no cluster empty."""
    filled = np.zeros((len(rows), rules.cluster_count + 1), np.bool_)  # NONE marks the last column
    filled[:, rules.deep_cluster] = True
    clusters = rules.cluster[np.arange(rows.shape[1]), rows]
    np.put_along_axis(filled, clusters, True, axis=1)
    return np.asarray(filled[:, :-1].all(axis=1))
