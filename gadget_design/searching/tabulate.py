"""The compiled search for every procedure that a geometry allows.

A procedure takes a packed state (see ``space``) to another, with the deep levels at rest at both
ends. Its body alternates a call one level down with a move of its own. Which procedures exist is
a least fixed point, found as in Reps, Horwitz and Sagiv's tabulation: each pair of a waiting
caller and a finished callee is combined exactly once, and only states that occur are visited.

A *vertex* is (entry state, current state, finished or not); a finished one is a procedure. An
*edge* is a call followed by a move, or by the end of the procedure.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled

Ints = NDArray[np.int64]
Ids = NDArray[np.int32]
Floats = NDArray[np.float64]

NONE = -1
CURRENT = 0x7FFFFFFF  # masks the current state in a vertex, once that is shifted by 1
# Rounding must never make a move look legal, or the graph could have a cycle.
SAFETY = 1.0 + 1e-6
EDGES_PER_VERTEX = 4


class Rules(NamedTuple):
    """A search space and a resting state, as tables indexed by slot and digit."""

    bits: int
    level_bits: int
    resting_level: int
    first_top_cluster: int
    cluster: Ints  # the cluster that a digit means; NONE if it is out of sight
    own: NDArray[np.bool_]  # [slot, from, to]: a move that this level's procedures may make
    at_rest: NDArray[np.bool_]  # a digit that a procedure may end with
    deep_cluster: Ints  # the clusters of the resting points below the window
    cluster_count: int


class Widening(NamedTuple):
    """The entries and stops allowed beside the candidate's own: a seeded sample of those met."""

    seed: int = 0
    entry_share: float = 0.0
    most_entries: int = 0
    stop_share: float = 0.0


@compiled
def _scramble(key: int) -> int:
    """28 bits that look random."""
    return (key ^ key >> 29) * 0x5851F42D4C957F2D >> 36 & 0xFFFFFFF


@compiled
def _find(table: Ids, keys: Ints, key: int) -> int:
    """Where ``key`` is in an open-addressing table, or else where it would go."""
    mask = len(table) - 1
    position = _scramble(key) & mask
    while table[position] != NONE and keys[table[position]] != key:
        position = (position + 1) & mask
    return position


@compiled
def _intern(table: Ids, keys: Ints, count: int, key: int) -> int:
    """The number of ``key``, which is ``count`` if it is new."""
    position = _find(table, keys, key)
    if table[position] == NONE:
        table[position], keys[count] = count, key
    return int(table[position])


@compiled
def _callee_state(rules: Rules, state: int) -> int:
    """The same configuration, as the level below sees it."""
    mask = (1 << rules.bits) - 1
    for slot in range(len(rules.cluster)):
        shift = slot * rules.bits
        if rules.cluster[slot, state >> shift & mask] >= rules.first_top_cluster:
            state &= ~(mask << shift)
    return state << rules.level_bits | rules.resting_level


@compiled
def _legal_moves(
    rules: Rules, positions: Floats, state: int, totals: Floats, moves: Ids, count: int
) -> tuple[int, bool]:
    """Append each improving move to ``moves``; also tell whether a procedure may end here."""
    mask = (1 << rules.bits) - 1
    slots = len(rules.cluster)
    totals[:] = 0.0
    for index in range(len(rules.deep_cluster)):
        totals[rules.deep_cluster[index], 0] += 1.0
        totals[rules.deep_cluster[index], 1] += positions[slots + index]
    at_rest = True
    for slot in range(slots):
        digit = state >> slot * rules.bits & mask
        at_rest &= rules.at_rest[slot, digit]
        # NONE indexes a spare last row.
        totals[rules.cluster[slot, digit], 0] += 1.0
        totals[rules.cluster[slot, digit], 1] += positions[slot]
    for slot in range(slots):
        digit = state >> slot * rules.bits & mask
        source = rules.cluster[slot, digit]
        s = totals[source, 0]
        if s < 2.0 or source == NONE:
            continue
        for to in range(1, mask + 1):
            if rules.own[slot, digit, to]:
                target = rules.cluster[slot, to]
                t = totals[target, 0]
                u = s * positions[slot] - totals[source, 1]
                v = t * positions[slot] - totals[target, 1]
                if u * u * t * (t + 1.0) > SAFETY * v * v * s * (s - 1.0):
                    moves[count] = slot << rules.bits | to
                    count += 1
    return count, at_rest


@compiled
def tabulate(
    rules: Rules, positions: Floats, entries: Ints, stops: Ints, widening: Widening, capacity: int
) -> tuple[bool, Ints, Ints, Ids]:
    """Return whether ``capacity`` sufficed, the states, the vertices and the edges.

    A vertex is ``entry << 32 | current << 1 | finished``, in numbers of states.
    An edge is (from, to, procedure called, move), where a move is ``slot << bits | digit``.
    """
    mask = (1 << rules.bits) - 1
    headroom = len(rules.cluster) * mask + 4
    states, state_table = np.empty(capacity, np.int64), np.full(2 * capacity, NONE, np.int32)
    vertices, vertex_table = np.empty(capacity, np.int64), np.full(2 * capacity, NONE, np.int32)
    edges = np.empty((EDGES_PER_VERTEX * capacity, 4), np.int32)
    moves, move_results = np.empty(2 * capacity, np.int32), np.empty(2 * capacity, np.int32)
    move_range = np.full((capacity, 2), NONE, np.int32)
    may_end = np.empty(capacity, np.bool_)
    # Linked lists of vertices, per entry state: its waiting callers (0) and its procedures (1).
    newest, older = np.full((capacity, 2), NONE, np.int32), np.empty(capacity, np.int32)
    totals = np.empty((rules.cluster_count + 1, 2))
    state_count = vertex_count = edge_count = move_count = added = 0

    if len(entries) + len(stops) + headroom > capacity:
        return False, states, vertices, edges
    for start in entries:
        _intern(state_table, states, state_count, start)
        _intern(vertex_table, vertices, vertex_count, state_count << 32 | state_count << 1)
        state_count += 1
        vertex_count += 1
    for stop in stops:
        state_count += _intern(state_table, states, state_count, stop) == state_count
    inherited = state_count

    vertex = 0
    while vertex < vertex_count:
        if max(state_count, vertex_count) + headroom > capacity:
            return False, states, vertices, edges
        finished = vertices[vertex] & 1
        callee = vertices[vertex] >> 32
        if not finished:
            below = _callee_state(rules, states[vertices[vertex] >> 1 & CURRENT])
            callee = _intern(state_table, states, state_count, below)
            state_count += callee == state_count
            idle = callee << 32 | callee << 1 | 1
            if _intern(vertex_table, vertices, vertex_count, idle) == vertex_count:
                vertex_count += 1
                drawn = _scramble(below ^ widening.seed) < widening.entry_share * 2**28
                if drawn and added < widening.most_entries and callee >= len(entries):
                    _intern(vertex_table, vertices, vertex_count, idle - 1)
                    vertex_count += 1
                    added += 1
        older[vertex] = newest[callee, finished]
        newest[callee, finished] = vertex

        partner = newest[callee, 1 - finished]
        while partner != NONE:
            used = max(state_count, vertex_count, move_count // 2, edge_count // EDGES_PER_VERTEX)
            if used + headroom > capacity:
                return False, states, vertices, edges
            caller, procedure = (int(partner), vertex) if finished else (vertex, int(partner))
            change = states[vertices[procedure] >> 1 & CURRENT] - states[callee]
            state = states[vertices[caller] >> 1 & CURRENT] + (change >> rules.level_bits)
            here = _intern(state_table, states, state_count, state)
            state_count += here == state_count
            if move_range[here, 0] == NONE:
                move_range[here, 0] = move_count
                last, may_end[here] = _legal_moves(
                    rules, positions, state, totals, moves, move_count
                )
                for index in range(move_range[here, 0], last):
                    shift = (moves[index] >> rules.bits) * rules.bits
                    result = state & ~(mask << shift) | (moves[index] & mask) << shift
                    drawn = _scramble(result + widening.seed) < widening.stop_share * 2**28
                    if drawn or 0 <= state_table[_find(state_table, states, result)] < inherited:
                        stop = _intern(state_table, states, state_count, result)
                        state_count += stop == state_count
                        moves[move_count], move_results[move_count] = moves[index], stop
                        move_count += 1
                move_range[here, 1] = move_count

            entry = vertices[caller] >> 32 << 32
            can_end = may_end[here] and here != entry >> 32
            for index in range(move_range[here, 0], move_range[here, 1] + can_end):
                ends = index == move_range[here, 1]
                key = entry | (here << 1 | 1 if ends else move_results[index] << 1)
                target = _intern(vertex_table, vertices, vertex_count, key)
                vertex_count += target == vertex_count
                edges[edge_count, 0] = caller
                edges[edge_count, 1] = target
                edges[edge_count, 2] = procedure
                edges[edge_count, 3] = NONE if ends else moves[index]
                edge_count += 1
            partner = older[partner]
        vertex += 1
    return True, states[:state_count], vertices[:vertex_count], edges[:edge_count]
