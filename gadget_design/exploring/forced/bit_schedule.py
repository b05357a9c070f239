"""Schedules on bits, and whether any pairwise energy forces one.

Each level has some bits. ``up`` sets them all and ``down`` clears them, with calls to the level
below in between. A bit will be a point that swings between two clusters. With heavy anchors, points
that share a cluster interact in pairs, so a schedule is worth embedding only if some energy of
pairs, growing by a factor a level, lets exactly the designed bit flip. That is a linear program.
"""

import math
import random
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

UP, DOWN = -1, -2
ALL_BITS = -1  # as a mask
Steps = tuple[int, ...]
"""Each a bit's number, or a call."""

# The calls of up and of down. Together they must alternate.
PATTERNS = (
    ((UP, DOWN), (UP, DOWN)),
    ((UP, DOWN, UP), (DOWN,)),
    ((UP, DOWN, UP), (DOWN, UP, DOWN)),
)
_ENERGY_FACTOR = 30
_NO_BIT = -1


class BitSchedule(NamedTuple):
    up: Steps
    down: Steps

    @property
    def bits(self) -> int:
        return max(self.up) + 1

    @property
    def doublings(self) -> float:
        """Of the run's length, by one more level."""
        return math.log2(3 if self.down.count(DOWN) == 2 else 2)

    def flips(self, call: int, level: int, moving: int = ALL_BITS) -> Iterator[tuple[int, int]]:
        """Each move's level and bit. Level 1 moves only the bits of the mask ``moving``."""
        if level == 0:
            return
        for step in self.up if call == UP else self.down:
            if step in (UP, DOWN):
                yield from self.flips(step, level - 1, moving)
            elif level > 1 or (moving >> step) & 1:
                yield level, step


def _with_calls(bits: Iterable[int], calls: Steps, gaps: Iterable[int]) -> Steps:
    """Each call comes after so many of the bits."""
    steps = list(bits)
    for call, gap in reversed(list(zip(calls, gaps, strict=True))):
        steps.insert(gap, call)
    return tuple(steps)


def every_schedule(bits: int, pattern: tuple[Steps, Steps]) -> Iterator[BitSchedule]:
    """Up to the names of the bits. A level must move before each call, and after the last."""
    up_calls, down_calls = pattern
    for order, up_gaps, down_gaps in product(
        permutations(range(bits)),
        combinations(range(1, bits), len(up_calls)),
        combinations(range(1, bits), len(down_calls)),
    ):
        up = _with_calls(range(bits), up_calls, up_gaps)
        yield BitSchedule(up, _with_calls(order, down_calls, down_gaps))


def random_schedule(bits: int, pattern: tuple[Steps, Steps], draw: random.Random) -> BitSchedule:
    up_calls, down_calls = pattern
    up_gaps = sorted(draw.sample(range(1, bits), len(up_calls)))
    down_gaps = sorted(draw.sample(range(1, bits), len(down_calls)))
    order = draw.sample(range(bits), bits)
    up = _with_calls(range(bits), up_calls, up_gaps)
    return BitSchedule(up, _with_calls(order, down_calls, down_gaps))


@lru_cache(maxsize=1 << 16)
def can_be_forced(schedule: BitSchedule) -> bool:
    """Level 2 is watched, while level 3 goes up and down under level 4."""
    masks = [0] * 5  # by level
    seen = set()  # the masks of levels 1 to 3, and the bit of level 2 that is due
    for level, bit in schedule.flips(UP, 4):
        seen.add((*masks[1:4], bit if level == 2 else _NO_BIT))
        masks[level] ^= 1 << bit
    if len({each[:3] for each in seen}) < len(seen):  # one state, and two things to do in it
        return False
    rows = _energy_rows(np.array(sorted(seen)), schedule.bits)
    no_objective = np.zeros(rows.shape[1])
    result = linprog(no_objective, rows, -np.ones(len(rows)), bounds=(None, None))
    return bool(result.status == 0)


def _energy_rows(seen: NDArray[np.int64], count: int) -> NDArray[np.float64]:
    """For each bit and state, a linear form that must be negative.

    The unknowns are the energies of two bits that are both set: within a level, where a bit with
    itself counts too, and between a level and the one below.
    """
    bits = np.arange(count)
    lower, own, upper = ((seen[:, level, None] >> bits) & 1 for level in range(3))
    due = seen[:, 3]
    rows = np.zeros((count, len(seen), 2, count, count))
    for bit in range(count):
        within, between = rows[bit, :, 0], rows[bit, :, 1]
        # What setting the bit adds to the energy.
        partners = own | (bits == bit)
        within[:, bit, bit:] = partners[:, bit:]
        within[:, :bit, bit] = partners[:, :bit]
        between[:, bit, :] += lower
        between[:, :, bit] += _ENERGY_FACTOR * upper
        better_set = own[:, bit] ^ (due == bit)
        rows[bit] *= np.where(better_set, 1, -1)[:, None, None, None]
    return rows.reshape(-1, 2 * count**2)
