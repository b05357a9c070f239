"""From a candidate to its best recursive schedule, in floating point. Nothing here is a proof."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gadget_design.exploring.by_reach.iterate import (
    best_schedule,
    call_graph,
    first_edges,
    mark_bodies,
    useful_edges,
)
from gadget_design.exploring.by_reach.rules import rules_for
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.by_reach.tabulate import (
    CURRENT,
    EDGES_PER_VERTEX,
    Floats,
    Ids,
    Ints,
    Widening,
    tabulate,
)

ROUNDS = 16
SMALLEST_CAPACITY = 1 << 10
LARGEST_CAPACITY = 1 << 20
NO_WIDENING = Widening()


class Graph(NamedTuple):
    """Every procedure that a candidate allows, with all of its possible bodies."""

    states: Ints
    vertices: Ints
    found: Ids  # all edges, in the order in which they were found
    edges: Ids
    origin: Floats

    @property
    def size(self) -> int:
        return max(len(self.states), len(self.vertices), len(self.found) // EDGES_PER_VERTEX)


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
    entries, stops = np.array(candidate.entries, np.int64), np.array(candidate.stops, np.int64)
    capacity = min(LARGEST_CAPACITY, max(SMALLEST_CAPACITY, 2 << expected.bit_length()))
    while True:
        fits, states, vertices, found = tabulate(
            rules, positions, entries, stops, widening, capacity
        )
        if fits:
            return Graph(states, vertices, found, *useful_edges(vertices, found))
        if capacity == LARGEST_CAPACITY:
            return None
        capacity = min(LARGEST_CAPACITY, 4 * capacity)


def best_policy(graph: Graph, rounds: int = ROUNDS) -> Policy:
    """The longest bodies after some rounds. The graph must have an edge."""
    return Policy(*best_schedule(graph.vertices, graph.edges, graph.origin, rounds))


def trimmed(candidate: Candidate, graph: Graph, policy: Policy) -> Candidate:
    """The candidate with just the states that a policy needs, its base cases included."""
    first = first_edges(graph.found, len(graph.origin))
    procedures = call_graph(graph.found, first, graph.origin, policy.procedures)[0]
    passed = np.zeros(len(graph.origin), np.bool_)
    mark_bodies(graph.found, first, procedures, passed)
    mark_bodies(graph.edges, policy.last_edge, policy.procedures, passed)
    entries = set(graph.states[graph.vertices[procedures] >> 32].tolist())
    stops = set(graph.states[graph.vertices[passed] >> 1 & CURRENT].tolist())
    return replace(candidate, entries=tuple(sorted(entries)), stops=tuple(sorted(stops)))
