"""From a candidate's best policy to procedures with base cases."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gadget_design.exploring.by_reach.evaluate import (
    ROUNDS,
    Graph,
    Policy,
    best_policy,
    build_graph,
)
from gadget_design.exploring.by_reach.graph import NONE, Ids, finished_of
from gadget_design.exploring.by_reach.iterate import best_bodies, call_graph, power_iteration
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.records.procedures import (
    POINT_NAMES,
    DraftSteps,
    Procedure,
    cluster_names,
)
from gadget_design.model.steps import Move, Ref

# Of the steps of a base case. A call costs more if it brings in a procedure of its own.
_MOVE_WORTH, _CALL_WORTH, _NEW_CALL_WORTH = -0.1, -1.0, -5.0


@dataclass(frozen=True)
class Draft:
    space: Space
    candidate: Candidate
    procedures: dict[int, Procedure]
    entries: dict[int, int]  # the procedures that have the full growth, with their first states
    growth: float


def extract(space: Space, candidate: Candidate) -> Draft | None:
    graph = build_graph(space, candidate)
    if graph is None or not len(graph.edges):
        return None
    policy = max(
        (best_policy(graph, rounds) for rounds in (ROUNDS, ROUNDS + 1, 2 * ROUNDS, 4 * ROUNDS)),
        key=lambda policy: (round(policy.growth, 4), -len(policy.procedures)),
    )
    recursive, entries = _core(graph, policy)
    reader = _Reader(space, graph)
    procedures: dict[int, Procedure] = {}
    for vertex, last_edge in _base_cases(graph, recursive):
        base, level = reader.body(vertex, last_edge, procedures)
        procedures[vertex] = Procedure(base, base, level, level)
    for vertex in recursive:
        body, level = reader.body(vertex, policy.last_edge, procedures)
        old = procedures[vertex]
        procedures[vertex] = Procedure(body, old.base, level, min(level, old.base_level))
    states = {vertex: graph.entry_state(vertex) for vertex in entries}
    return Draft(space, candidate, procedures, states, policy.growth)


def _core(graph: Graph, policy: Policy) -> tuple[list[int], list[int]]:
    """The smallest closed set of procedures with the full growth, and those that need all of it."""
    needed_by: dict[frozenset[int], list[int]] = {}
    growths = {}
    for vertex in policy.procedures.tolist():
        root = np.array([vertex], np.int32)
        procedures, calls = call_graph(graph.edges, policy.last_edge, graph.initial, root)
        group = frozenset(procedures.tolist())
        needed_by.setdefault(group, []).append(vertex)
        if group not in growths:
            growths[group] = power_iteration(calls, len(group))
    best = max(growths.values())
    core = min((group for group in growths if growths[group] > best - 1e-4), key=len)
    return sorted(core), needed_by[core]


def _base_cases(graph: Graph, recursive: list[int]) -> Iterator[tuple[int, Ids]]:
    """Each procedure, callees first, with the round that first gives it a body: a short one."""
    finished = finished_of(graph.vertices) == 1
    worth = np.where(finished, graph.initial, -np.inf)  # minus infinity: it has no body yet
    call_worth = np.full(len(worth), _NEW_CALL_WORTH)
    call_worth[recursive] = _CALL_WORTH
    while np.isinf(worth[recursive]).any():
        values, last_edge = best_bodies(graph.edges, graph.initial, worth, _MOVE_WORTH)
        new = np.flatnonzero(finished & np.isinf(worth) & np.isfinite(values))
        worth[new] = call_worth[new]
        yield from ((vertex, last_edge) for vertex in new.tolist())


@dataclass(frozen=True)
class _Reader:
    space: Space
    graph: Graph

    def body(
        self, vertex: int, last_edge: Ids, known: dict[int, Procedure]
    ) -> tuple[DraftSteps, int]:
        """A procedure's steps, and the lowest level on which they can run."""
        graph = self.graph
        backwards: list[Move | int] = []
        level = 0
        while graph.has_steps(vertex):
            vertex, _, callee, packed_move = graph.edges[last_edge[vertex]].tolist()
            if packed_move != NONE:
                move, depth = self._move(self._after_call(vertex, callee), packed_move)
                backwards.append(move)
                level = max(level, depth)
            if graph.has_steps(callee):
                backwards.append(callee)
                level = max(level, known[callee].base_level + 1)
        return tuple(reversed(backwards)), level

    def _after_call(self, caller: int, callee: int) -> int:
        """The state that the caller is in then."""
        space, graph = self.space, self.graph
        change = graph.current_state(callee) - graph.entry_state(callee)
        return graph.current_state(caller) + (change >> (space.bits * space.points))

    def _move(self, state: int, packed_move: int) -> tuple[Move, int]:
        """And how many levels down its point and its clusters reach."""
        space = self.space
        slot, digit = divmod(packed_move, 1 << space.bits)
        level, index = space.point(slot)
        source = space.cluster_of(space.digits(state)[slot])
        target = space.cluster_of(digit)
        to = Ref(cluster_names(space.clusters)[target.number], level + target.offset)
        lowest = level + min(0, source.offset, target.offset)
        return Move(Ref(POINT_NAMES[index], level), to), -lowest
