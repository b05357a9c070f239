"""Numbers for keys, in the order in which they come: a hash table for compiled code."""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled, compiled_step
from gadget_design.exploring.by_reach.graph import NONE, Ids, Ints

HASH_RANGE = 1 << 28


class Numbering(NamedTuple):
    keys: Ints  # by number
    table: Ids  # of numbers, with open addressing
    used: Ints  # one number: how many keys there are


@compiled
def hashed(key: int) -> int:
    """A number below ``HASH_RANGE`` that looks random."""
    mixed = (key ^ (key >> 29)) * 0x5851F42D4C957F2D
    return (mixed >> 36) & (HASH_RANGE - 1)


@compiled
def empty_numbering(capacity: int) -> Numbering:
    """The capacity must be a power of 2, and the caller must stay within it."""
    table = np.full(2 * capacity, NONE, np.int32)
    return Numbering(np.empty(capacity, np.int64), table, np.zeros(1, np.int64))


@compiled_step
def _position(table: Ids, keys: Ints, key: int) -> int:
    """Where ``key`` is in the table, or else where it would go."""
    mask = len(table) - 1
    position = hashed(key) & mask
    while table[position] != NONE and keys[table[position]] != key:
        position = (position + 1) & mask
    return position


@compiled_step
def look_up(known: Numbering, key: int) -> int:
    """Its number, or ``NONE``."""
    return int(known.table[_position(known.table, known.keys, key)])


@compiled_step
def number_of(known: Numbering, key: int) -> int:
    """A new key gets the next number."""
    keys, table, used = known
    position = _position(table, keys, key)
    if table[position] == NONE:
        table[position] = used[0]
        keys[used[0]] = key
        used[0] += 1
    return int(table[position])
