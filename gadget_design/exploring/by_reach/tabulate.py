"""The compiled search for every procedure that a geometry allows.

A procedure takes a packed state (see ``space``) to another, with the deep levels at rest at both
ends. Its body alternates a call one level down with a move of its own. Which procedures exist is
a least fixed point, found as in Reps, Horwitz and Sagiv's tabulation: each pair of a waiting
caller and a finished callee is combined exactly once, and only states that occur are visited.
``graph`` describes the result.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step
from gadget_design.exploring.by_reach.graph import (
    CALL,
    MOVE,
    NONE,
    SOURCE,
    TARGET,
    Floats,
    Ids,
    Ints,
    current_of,
    entry_of,
    finished_of,
    vertex_key,
)
from gadget_design.exploring.by_reach.numbering import (
    HASH_RANGE,
    Numbering,
    empty_numbering,
    hashed,
    look_up,
    number_of,
)

# Rounding must never make a move look legal, or the graph could have a cycle.
SAFETY = 1.0 + 1e-6
EDGES_PER_VERTEX = 4
_MOVES_PER_STATE = 2
_SIZE, _SUM = 0, 1  # of a cluster's points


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


class _Moves(NamedTuple):
    """Those of each state that has been met."""

    span: Ids  # [state]: where they begin and end; NONE until they are listed
    moves: Ids
    results: Ids  # the state after each move
    may_end: NDArray[np.bool_]  # [state]
    totals: Floats  # scratch space, by cluster; NONE indexes a spare last row
    used: Ints  # one number: how many moves there are


@compiled
def _no_moves(rules: Rules, capacity: int) -> _Moves:
    return _Moves(
        np.full((capacity, 2), NONE, np.int32),
        np.empty(_MOVES_PER_STATE * capacity, np.int32),
        np.empty(_MOVES_PER_STATE * capacity, np.int32),
        np.empty(capacity, np.bool_),
        np.empty((rules.cluster_count + 1, 2)),
        np.zeros(1, np.int64),
    )


@compiled_step
def _digit(state: int, slot: int, bits: int) -> int:
    return (state >> (slot * bits)) & ((1 << bits) - 1)


@compiled_step
def _after_move(state: int, move: int, bits: int) -> int:
    mask = (1 << bits) - 1
    slot, digit = move >> bits, move & mask
    shift = slot * bits
    return (state & ~(mask << shift)) | (digit << shift)


@compiled_step
def _callee_state(rules: Rules, state: int) -> int:
    """The same configuration, as the level below sees it."""
    mask = (1 << rules.bits) - 1
    for slot in range(len(rules.cluster)):
        if rules.cluster[slot, _digit(state, slot, rules.bits)] >= rules.first_top_cluster:
            state &= ~(mask << (slot * rules.bits))  # the point is now away
    return (state << rules.level_bits) | rules.resting_level


@compiled_step
def _add_up_clusters(rules: Rules, positions: Floats, state: int, totals: Floats) -> bool:
    """Fill in ``totals``, and tell whether a procedure may end in this state."""
    slots = len(rules.cluster)
    totals[:] = 0.0
    for index in range(len(rules.deep_cluster)):
        totals[rules.deep_cluster[index], _SIZE] += 1.0
        totals[rules.deep_cluster[index], _SUM] += positions[slots + index]
    at_rest = True
    for slot in range(slots):
        digit = _digit(state, slot, rules.bits)
        at_rest &= rules.at_rest[slot, digit]
        totals[rules.cluster[slot, digit], _SIZE] += 1.0
        totals[rules.cluster[slot, digit], _SUM] += positions[slot]
    return at_rest


@compiled_step
def _improves(x: float, totals: Floats, source: int, target: int) -> bool:
    """The gain is u²/(s(s - 1)) - v²/(t(t + 1)), for clusters of the sizes s and t."""
    s, t = totals[source, _SIZE], totals[target, _SIZE]
    u = s * x - totals[source, _SUM]
    v = t * x - totals[target, _SUM]
    return bool(u * u * t * (t + 1.0) > SAFETY * v * v * s * (s - 1.0))


@compiled_step
def _append_improving_moves(
    rules: Rules, positions: Floats, state: int, totals: Floats, moves: Ids, count: int
) -> int:
    """Returns the new count."""
    for slot in range(len(rules.cluster)):
        digit = _digit(state, slot, rules.bits)
        source = rules.cluster[slot, digit]
        if totals[source, _SIZE] < 2.0 or source == NONE:
            continue
        for to in range(1, 1 << rules.bits):
            if not rules.own[slot, digit, to]:
                continue
            if _improves(positions[slot], totals, source, rules.cluster[slot, to]):
                moves[count] = (slot << rules.bits) | to
                count += 1
    return count


@compiled_step
def _list_moves(
    rules: Rules,
    positions: Floats,
    here: int,
    states: Numbering,
    listed: _Moves,
    widening: Widening,
    own_states: int,
) -> None:
    """The improving moves that lead to one of the candidate's own states, or to a drawn one."""
    span, moves, results, may_end, totals, used = listed
    state = states.keys[here]
    first = used[0]
    may_end[here] = _add_up_clusters(rules, positions, state, totals)
    last = _append_improving_moves(rules, positions, state, totals, moves, first)
    for index in range(first, last):
        result = _after_move(state, moves[index], rules.bits)
        drawn = hashed(result + widening.seed) < widening.stop_share * HASH_RANGE
        if drawn or 0 <= look_up(states, result) < own_states:
            moves[used[0]] = moves[index]
            results[used[0]] = number_of(states, result)
            used[0] += 1
    span[here, 0] = first
    span[here, 1] = used[0]


@compiled_step
def _write_edge(edges: Ids, row: int, source: int, target: int, call: int, move: int) -> None:
    edges[row, SOURCE] = source
    edges[row, TARGET] = target
    edges[row, CALL] = call
    edges[row, MOVE] = move


@compiled_step
def _add_edges(
    vertices: Numbering,
    listed: _Moves,
    caller: int,
    procedure: int,
    here: int,
    edges: Ids,
    count: int,
) -> int:
    """After a call that ends in the state ``here``: one for each move, and one for ending there."""
    entry = entry_of(vertices.keys[caller])
    for index in range(listed.span[here, 0], listed.span[here, 1]):
        moved = number_of(vertices, vertex_key(entry, listed.results[index], False))
        _write_edge(edges, count, caller, moved, procedure, listed.moves[index])
        count += 1
    if listed.may_end[here] and here != entry:
        ended = number_of(vertices, vertex_key(entry, here, True))
        _write_edge(edges, count, caller, ended, procedure, NONE)
        count += 1
    return count


@compiled_step
def _open_call(vertices: Numbering, callee: int, may_enter: bool) -> bool:
    """A state that is called for the first time gets the procedure that does nothing.

    If allowed it also becomes an entry, at which real procedures begin. Tells whether it did.
    """
    known = vertices.used[0]
    is_new = number_of(vertices, vertex_key(callee, callee, True)) >= known
    if not (is_new and may_enter):
        return False
    number_of(vertices, vertex_key(callee, callee, False))
    return True


@compiled
def tabulate(
    rules: Rules, positions: Floats, entries: Ints, stops: Ints, widening: Widening, capacity: int
) -> tuple[bool, Ints, Ints, Ids]:
    """Return whether ``capacity`` sufficed, the states, the vertices' keys and the edges."""
    states = empty_numbering(capacity)
    vertices = empty_numbering(capacity)
    listed = _no_moves(rules, capacity)
    state, key = states.keys, vertices.keys
    edges = np.empty((EDGES_PER_VERTEX * capacity, 4), np.int32)
    # Linked lists of vertices, per entry state: its waiting callers (0) and its procedures (1).
    newest = np.full((capacity, 2), NONE, np.int32)
    older = np.empty(capacity, np.int32)
    # No index is checked, so stop while there is still room for all moves of one more state.
    most_moves = len(rules.cluster) * ((1 << rules.bits) - 1)
    room = capacity - most_moves - 4
    if len(entries) + len(stops) > room:
        return False, state, key, edges

    for packed in entries:
        entry = number_of(states, packed)
        number_of(vertices, vertex_key(entry, entry, False))
    for packed in stops:
        number_of(states, packed)
    own_states = states.used[0]

    vertex = edge_count = entries_added = 0
    while vertex < vertices.used[0]:
        if max(states.used[0], vertices.used[0]) > room:
            return False, state, key, edges
        finished = finished_of(key[vertex])
        if finished:
            callee = entry_of(key[vertex])
        else:
            below = _callee_state(rules, state[current_of(key[vertex])])
            callee = number_of(states, below)
            drawn = hashed(below ^ widening.seed) < widening.entry_share * HASH_RANGE
            may_enter = drawn and entries_added < widening.most_entries and callee >= len(entries)
            entries_added += _open_call(vertices, callee, may_enter)
        older[vertex] = newest[callee, finished]
        newest[callee, finished] = vertex

        # A procedure meets all that wait for it, and a caller meets all procedures so far.
        partner = newest[callee, 1 - finished]
        while partner != NONE:
            moves_used = listed.used[0] // _MOVES_PER_STATE
            edges_used = edge_count // EDGES_PER_VERTEX
            if max(states.used[0], vertices.used[0], moves_used, edges_used) > room:
                return False, state, key, edges
            caller, procedure = (int(partner), vertex) if finished else (vertex, int(partner))
            change = (state[current_of(key[procedure])] - state[callee]) >> rules.level_bits
            here = number_of(states, state[current_of(key[caller])] + change)
            if listed.span[here, 0] == NONE:
                _list_moves(rules, positions, here, states, listed, widening, own_states)
            edge_count = _add_edges(vertices, listed, caller, procedure, here, edges, edge_count)
            partner = older[partner]
        vertex += 1
    return True, state[: states.used[0]], key[: vertices.used[0]], edges[:edge_count]
