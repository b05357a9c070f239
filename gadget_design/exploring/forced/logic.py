"""Schedules on bits, and whether any pairwise energy forces one.

Each level has some bits. ``up`` sets them all and ``down`` clears them, with calls to the level
below in between. A bit will be a point that swings between two clusters. With heavy anchors, points
that share a cluster interact in pairs, so a schedule is worth embedding only if some energy of
pairs, growing by a factor a level, lets exactly the designed bit flip. That is a linear program.
"""

import math
import random
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

UP, DOWN = -1, -2
Steps = tuple[int, ...]
"""Each a bit's number, or a call."""

# The calls of up and of down. Together they must alternate.
PATTERNS = (((UP, DOWN), (UP, DOWN)), ((UP, DOWN, UP), (DOWN,)), ((UP, DOWN, UP), (DOWN, UP, DOWN)))
_ENERGY_FACTOR = 30


class Logic(NamedTuple):
    up: Steps
    down: Steps

    @property
    def bits(self) -> int:
        return max(self.up) + 1

    @property
    def doublings(self) -> float:
        """Of the run's length, by one more level."""
        return math.log2(3 if self.down.count(DOWN) == 2 else 2)

    def flips(self, call: int, level: int, lowest: int = -1) -> Iterator[tuple[int, int]]:
        """Each move's level and bit. Level 1 moves only the bits of the mask ``lowest``."""
        for step in (self.up if call == UP else self.down) if level else ():
            if step < 0:
                yield from self.flips(step, level - 1, lowest)
            elif level > 1 or lowest >> step & 1:
                yield level, step


def with_calls(bits: list[int], calls: Steps, gaps: tuple[int, ...]) -> Steps:
    """Each call comes after so many of the bits."""
    steps = list(bits)
    for call, gap in reversed(list(zip(calls, gaps, strict=True))):
        steps.insert(gap, call)
    return tuple(steps)


def every_logic(bits: int, pattern: tuple[Steps, Steps]) -> Iterator[Logic]:
    """Up to the names of the bits. A level must move before each call, and after the last."""
    for order in permutations(range(bits)):
        for gaps in product(*(combinations(range(1, bits), len(calls)) for calls in pattern)):
            yield Logic(*map(with_calls, (list(range(bits)), list(order)), pattern, gaps))


def random_logic(bits: int, pattern: tuple[Steps, Steps], draw: random.Random) -> Logic:
    gaps = [tuple(sorted(draw.sample(range(1, bits), len(calls)))) for calls in pattern]
    return Logic(
        *map(with_calls, (list(range(bits)), draw.sample(range(bits), bits)), pattern, gaps)
    )


@lru_cache(maxsize=1 << 16)
def can_be_forced(logic: Logic) -> bool:
    """Level 2 is watched, while level 3 goes up and down under level 4."""
    count, state, seen = logic.bits, [0] * 5, set()
    for level, bit in logic.flips(UP, 4):
        seen.add((*state[1:4], bit if level == 2 else -1))
        state[level] ^= 1 << bit
    if len({each[:3] for each in seen}) < len(seen):  # one state, and two things to do in it
        return False
    masks = np.array(sorted(seen))
    lower, own, upper = (masks[:, k, None] >> np.arange(count) & 1 for k in range(3))
    rows = np.zeros((count, len(masks), 2, count, count))
    for bit in range(count):
        # What setting the bit adds to the energy: alone, with its own level, below and above.
        others = own | (np.arange(count) == bit)
        rows[bit, :, 0, bit, bit:], rows[bit, :, 0, :bit, bit] = others[:, bit:], others[:, :bit]
        rows[bit, :, 1, bit, :] += lower
        rows[bit, :, 1, :, bit] += _ENERGY_FACTOR * upper
        rows[bit] *= np.where(own[:, bit] ^ (masks[:, 3] == bit), 1, -1)[:, None, None, None]
    matrix = rows.reshape(-1, 2 * count**2)
    return bool(
        linprog(np.zeros(2 * count**2), matrix, -np.ones(len(matrix)), bounds=(None, None)).status
        == 0
    )
