"""From a candidate to its best recursive schedule, in floating point. Nothing here is a proof."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.by_reach.graph import Floats, Ids, Ints, current_of, entry_of
from gadget_design.exploring.by_reach.iterate import (
    best_schedule,
    call_graph,
    first_edges,
    initial_values,
    mark_bodies,
    useful_edges,
)
from gadget_design.exploring.by_reach.rules import rules_for
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.by_reach.tabulate import EDGES_PER_VERTEX, Widening, tabulate

ROUNDS = 16
SMALLEST_CAPACITY = 1 << 10
LARGEST_CAPACITY = 1 << 20
NO_WIDENING = Widening()


class Graph(NamedTuple):
    """Every procedure that a candidate allows, with all of its possible bodies."""

    states: Ints
    vertices: Ints
    found: Ids  # all edges, in the order in which they were found
    edges: Ids  # the useful ones
    initial: Floats  # each vertex's value before any step

    @property
    def size(self) -> int:
        return max(len(self.states), len(self.vertices), len(self.found) // EDGES_PER_VERTEX)

    def entry_state(self, vertex: int) -> int:
        return int(self.states[entry_of(self.vertices[vertex])])

    def current_state(self, vertex: int) -> int:
        return int(self.states[current_of(self.vertices[vertex])])

    def has_steps(self, vertex: int) -> bool:
        return bool(self.initial[vertex] < 0)


class Policy(NamedTuple):
    """One body for each procedure: a recursive schedule, less its base cases."""

    values: Floats
    last_edge: Ids
    procedures: Ids
    growth: float


def build_graph(
    space: Space, candidate: Candidate, widening: Widening = NO_WIDENING, expected: int = 0
) -> Graph | None:
    """None if the graph is too large. The ``expected`` size only saves retries."""
    rules, levels, indices = rules_for(space, candidate.rest)
    positions = np.array(candidate.positions)[indices] * candidate.scale**levels
    entries = np.array(candidate.entries, np.int64)
    stops = np.array(candidate.stops, np.int64)
    capacity = min(LARGEST_CAPACITY, max(SMALLEST_CAPACITY, 2 << expected.bit_length()))
    while True:
        fits, states, vertices, found = tabulate(
            rules, positions, entries, stops, widening, capacity
        )
        if fits:
            return Graph(
                states, vertices, found, useful_edges(vertices, found), initial_values(vertices)
            )
        if capacity == LARGEST_CAPACITY:
            return None
        capacity = min(LARGEST_CAPACITY, 4 * capacity)


def best_policy(graph: Graph, rounds: int = ROUNDS) -> Policy:
    """The longest bodies after some rounds. The graph must have an edge."""
    return Policy(*best_schedule(graph.vertices, graph.edges, graph.initial, rounds))


def trimmed(candidate: Candidate, graph: Graph, policy: Policy) -> Candidate:
    """The candidate with just the states that a policy needs, its base cases included."""
    first = first_edges(graph.found, len(graph.initial))
    procedures = call_graph(graph.found, first, graph.initial, policy.procedures)[0]
    passed = np.zeros(len(graph.initial), np.bool_)
    mark_bodies(graph.found, first, procedures, passed)
    mark_bodies(graph.edges, policy.last_edge, policy.procedures, passed)
    entries = set(graph.states[entry_of(graph.vertices[procedures])].tolist())
    stops = set(graph.states[current_of(graph.vertices[passed])].tolist())
    return replace(candidate, entries=tuple(sorted(entries)), stops=tuple(sorted(stops)))
