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

from gadget_design.compiled import compiled, compiled_step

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
    deep_cluster: Ints  # the clusters of the resting points below those seen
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


class _Numbering(NamedTuple):
    """Numbers keys in the order in which they come, by an open-addressing table."""

    keys: Ints
    table: Ids
    used: Ints  # one number


class _Moves(NamedTuple):
    """Those of each state that has been met."""

    span: Ids  # [state]: where they begin and end; NONE until they are listed
    moves: Ids
    results: Ids
    may_end: NDArray[np.bool_]  # [state]
    totals: Floats  # scratch space
    used: Ints  # one number


@compiled
def _numbering(capacity: int) -> _Numbering:
    table = np.full(2 * capacity, NONE, np.int32)
    return _Numbering(np.empty(capacity, np.int64), table, np.zeros(1, np.int64))


@compiled_step
def _find(table: Ids, keys: Ints, key: int) -> int:
    """Where ``key`` is in the table, or else where it would go."""
    mask = len(table) - 1
    position = _scramble(key) & mask
    while table[position] != NONE and keys[table[position]] != key:
        position = (position + 1) & mask
    return position


@compiled_step
def _number(known: _Numbering, key: int) -> int:
    keys, table, count = known
    position = _find(table, keys, key)
    if table[position] == NONE:
        table[position], keys[count[0]] = count[0], key
        count[0] += 1
    return int(table[position])


@compiled_step
def _callee_state(rules: Rules, state: int) -> int:
    """The same configuration, as the level below sees it."""
    mask = (1 << rules.bits) - 1
    for slot in range(len(rules.cluster)):
        shift = slot * rules.bits
        if rules.cluster[slot, state >> shift & mask] >= rules.first_top_cluster:
            state &= ~(mask << shift)
    return state << rules.level_bits | rules.resting_level


@compiled_step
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


@compiled_step
def _list_moves(
    rules: Rules,
    positions: Floats,
    here: int,
    states: _Numbering,
    listed: _Moves,
    widening: Widening,
    inherited: int,
) -> None:
    """The improving moves of a state that lead to one of the first states, or to a drawn one."""
    span, moves, results, may_end, totals, count = listed
    mask, state, span[here, 0] = (1 << rules.bits) - 1, states.keys[here], count[0]
    last, may_end[here] = _legal_moves(rules, positions, state, totals, moves, count[0])
    for index in range(span[here, 0], last):
        shift = (moves[index] >> rules.bits) * rules.bits
        result = state & ~(mask << shift) | (moves[index] & mask) << shift
        drawn = _scramble(result + widening.seed) < widening.stop_share * 2**28
        if drawn or 0 <= states.table[_find(states.table, states.keys, result)] < inherited:
            moves[count[0]], results[count[0]] = moves[index], _number(states, result)
            count[0] += 1
    span[here, 1] = count[0]


@compiled_step
def _add_edges(
    vertices: _Numbering,
    listed: _Moves,
    caller: int,
    procedure: int,
    here: int,
    edges: Ids,
    count: int,
) -> int:
    """After a call that ends in the state ``here``: one for each move, and one for ending there."""
    entry, last = vertices.keys[caller] >> 32, listed.span[here, 1]
    for index in range(listed.span[here, 0], last + (listed.may_end[here] and here != entry)):
        key = entry << 32 | (here << 1 | 1 if index == last else listed.results[index] << 1)
        edges[count, 0], edges[count, 1] = caller, _number(vertices, key)
        edges[count, 2], edges[count, 3] = procedure, NONE if index == last else listed.moves[index]
        count += 1
    return count


@compiled_step
def _open_call(vertices: _Numbering, callee: int, drawn: bool) -> int:
    """A new state gets the procedure that does nothing, and if drawn becomes an entry: then 1."""
    idle, before = callee << 32 | callee << 1 | 1, vertices.used[0]
    if _number(vertices, idle) < before or not drawn:
        return 0
    _number(vertices, idle - 1)
    return 1


@compiled
def _no_moves(rules: Rules, capacity: int) -> _Moves:
    return _Moves(
        np.full((capacity, 2), NONE, np.int32),
        np.empty(2 * capacity, np.int32),
        np.empty(2 * capacity, np.int32),
        np.empty(capacity, np.bool_),
        np.empty((rules.cluster_count + 1, 2)),
        np.zeros(1, np.int64),
    )


@compiled
def tabulate(
    rules: Rules, positions: Floats, entries: Ints, stops: Ints, widening: Widening, capacity: int
) -> tuple[bool, Ints, Ints, Ids]:
    """Return whether ``capacity`` sufficed, the states, the vertices and the edges.

    A vertex is ``entry << 32 | current << 1 | finished``, in numbers of states.
    An edge is (from, to, procedure called, move), where a move is ``slot << bits | digit``.
    """
    states, vertices, listed = (
        _numbering(capacity),
        _numbering(capacity),
        _no_moves(rules, capacity),
    )
    state, vertex = states.keys, vertices.keys
    edges = np.empty((EDGES_PER_VERTEX * capacity, 4), np.int32)
    # Linked lists of vertices, per entry state: its waiting callers (0) and its procedures (1).
    newest, older = np.full((capacity, 2), NONE, np.int32), np.empty(capacity, np.int32)
    room = capacity - len(rules.cluster) * ((1 << rules.bits) - 1) - 4
    if len(entries) + len(stops) > room:
        return False, state, vertex, edges
    for start in entries:
        _number(vertices, _number(states, start) * (1 << 32 | 2))
    for stop in stops:
        _number(states, stop)
    inherited, edge_count, added, new = states.used[0], 0, 0, 0
    while new < vertices.used[0]:
        if max(states.used[0], vertices.used[0]) > room:
            return False, state, vertex, edges
        finished, callee = vertex[new] & 1, vertex[new] >> 32
        if not finished:
            below = _callee_state(rules, state[vertex[new] >> 1 & CURRENT])
            callee = _number(states, below)
            drawn = _scramble(below ^ widening.seed) < widening.entry_share * 2**28
            added += _open_call(
                vertices, callee, drawn and added < widening.most_entries and callee >= len(entries)
            )
        older[new], newest[callee, finished] = newest[callee, finished], new
        partner = newest[callee, 1 - finished]
        while partner != NONE:
            moves, links = listed.used[0] // 2, edge_count // EDGES_PER_VERTEX
            if max(states.used[0], vertices.used[0], moves, links) > room:
                return False, state, vertex, edges
            caller, procedure = (int(partner), new) if finished else (new, int(partner))
            change = state[vertex[procedure] >> 1 & CURRENT] - state[callee] >> rules.level_bits
            here = _number(states, state[vertex[caller] >> 1 & CURRENT] + change)
            if listed.span[here, 0] == NONE:
                _list_moves(rules, positions, here, states, listed, widening, inherited)
            edge_count = _add_edges(vertices, listed, caller, procedure, here, edges, edge_count)
            partner = older[partner]
        new += 1
    return True, state[: states.used[0]], vertex[: vertices.used[0]], edges[:edge_count]
