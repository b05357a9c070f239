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
from gadget_design.exploring.by_reach.iterate import best_bodies, call_graph, power_iteration
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.by_reach.tabulate import CURRENT, NONE, Ids
from gadget_design.exploring.records.procedures import (
    POINT_NAMES,
    DraftSteps,
    Procedure,
    cluster_names,
)
from gadget_design.model.steps import Move, Ref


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
    states = {vertex: int(graph.states[graph.vertices[vertex] >> 32]) for vertex in entries}
    return Draft(space, candidate, procedures, states, policy.growth)


def _core(graph: Graph, policy: Policy) -> tuple[list[int], list[int]]:
    """The smallest closed set of procedures with the full growth, and those that need all of it."""
    needs = {
        vertex: call_graph(
            graph.edges, policy.last_edge, graph.origin, np.array([vertex], np.int32)
        )
        for vertex in policy.procedures.tolist()
    }
    groups: dict[frozenset[int], list[int]] = {}
    for vertex, (procedures, _) in needs.items():
        groups.setdefault(frozenset(procedures.tolist()), []).append(vertex)
    growths = {group: power_iteration(needs[groups[group][0]][1], len(group)) for group in groups}
    best = max(growths.values())
    core = min((group for group in groups if growths[group] > best - 1e-4), key=len)
    return sorted(core), groups[core]


def _base_cases(graph: Graph, recursive: list[int]) -> Iterator[tuple[int, Ids]]:
    """Each procedure, callees first, with the round that first gives it a body: a short one."""
    finished = graph.vertices & 1 == 1
    worth = np.where(finished, graph.origin, -np.inf)
    # A call costs more if it brings in a procedure that the schedule does not have anyway.
    price = np.full(len(worth), -5.0)
    price[recursive] = -1.0
    while np.isinf(worth[recursive]).any():
        values, last_edge = best_bodies(graph.edges, graph.origin, worth, -0.1)
        new = np.flatnonzero(finished & np.isinf(worth) & np.isfinite(values))
        worth[new] = price[new]
        yield from ((vertex, last_edge) for vertex in new.tolist())


@dataclass(frozen=True)
class _Reader:
    space: Space
    graph: Graph

    def body(
        self, vertex: int, last_edge: Ids, known: dict[int, Procedure]
    ) -> tuple[DraftSteps, int]:
        """A procedure's steps, and the lowest level on which they can run."""
        space, graph = self.space, self.graph
        steps: list[Move | int] = []
        level = 0
        while graph.origin[vertex] < 0:
            vertex, _, callee, move = graph.edges[last_edge[vertex]].tolist()
            if move != NONE:
                slot, digit = divmod(move, 1 << space.bits)
                point_level, point = space.point(slot)
                offset, cluster = space.seat(digit)
                entry = int(graph.states[graph.vertices[callee] >> 32])
                change = (self._state(callee) - entry) >> space.bits * space.points
                source = space.seat(space.digits(self._state(vertex) + change)[slot])[0]
                to = Ref(cluster_names(space.clusters)[cluster], point_level + offset)
                steps.append(Move(Ref(POINT_NAMES[point], point_level), to))
                level = max(level, -point_level - min(0, offset, source))
            if graph.origin[callee] < 0:
                steps.append(callee)
                level = max(level, known[callee].base_level + 1)
        return tuple(reversed(steps)), level

    def _state(self, vertex: int) -> int:
        return int(self.graph.states[self.graph.vertices[vertex] >> 1 & CURRENT])
