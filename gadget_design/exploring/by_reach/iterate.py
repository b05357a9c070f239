"""Compiled value iteration over the procedures that ``tabulate`` found.

A procedure's value is its longest body, where a move counts 1 and a call counts the callee's
value of the round before. The best bodies of a late round are a recursive schedule.
"""

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled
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
)

POWER_STEPS = 100


@compiled
def initial_values(vertices: Ints) -> Floats:
    """Before any step: 0 where a body begins, and minus infinity elsewhere."""
    initial = np.empty(len(vertices))
    for vertex in range(len(vertices)):
        begins = entry_of(vertices[vertex]) == current_of(vertices[vertex])
        initial[vertex] = 0.0 if begins else -np.inf
    return initial


@compiled
def useful_edges(vertices: Ints, edges: Ids) -> Ids:
    """The edges that lie on some body, each after all that lead to it.

    A depth-first search goes backwards from each procedure.
    """
    # For each vertex, a linked list of the edges into it.
    newest = np.full(len(vertices), NONE, np.int32)
    older = np.empty(len(edges), np.int32)
    for edge in range(len(edges)):
        older[edge] = newest[edges[edge, TARGET]]
        newest[edges[edge, TARGET]] = edge

    ordered, count = np.empty_like(edges), 0
    seen = np.zeros(len(vertices), np.bool_)
    unexplored = newest.copy()
    stack = np.empty(len(vertices), np.int32)
    for procedure in range(len(vertices)):
        if not finished_of(vertices[procedure]):
            continue
        stack[0] = procedure
        height = 1
        while height:
            vertex = stack[height - 1]
            edge = unexplored[vertex]
            if edge != NONE:
                unexplored[vertex] = older[edge]
                source = edges[edge, SOURCE]
                if not seen[source]:
                    seen[source] = True
                    stack[height] = source
                    height += 1
                continue
            height -= 1
            edge = newest[vertex]
            while edge != NONE:
                for column in range(4):
                    ordered[count, column] = edges[edge, column]
                count += 1
                edge = older[edge]
    return ordered[:count]


@compiled
def best_bodies(
    edges: Ids, initial: Floats, call_worth: Floats, move_worth: float
) -> tuple[Floats, Ids]:
    """One round: the best value of each vertex, and the last edge of a path that has it."""
    values = initial.copy()
    last_edge = np.full(len(initial), NONE, np.int32)
    for edge in range(len(edges)):
        value = values[edges[edge, SOURCE]] + call_worth[edges[edge, CALL]]
        if edges[edge, MOVE] != NONE:
            value += move_worth
        if value > values[edges[edge, TARGET]]:
            values[edges[edge, TARGET]] = value
            last_edge[edges[edge, TARGET]] = edge
    return values, last_edge


@compiled
def call_graph(edges: Ids, last_edge: Ids, initial: Floats, roots: Ids) -> tuple[Ids, Ids]:
    """The procedures that ``roots`` need, and the calls among them as pairs of their indices."""
    procedures = np.empty(len(initial), np.int32)
    index = np.full(len(initial), NONE, np.int32)
    for count in range(len(roots)):
        procedures[count] = roots[count]
        index[roots[count]] = count
    calls = []
    caller, count = 0, len(roots)
    while caller < count:
        vertex = procedures[caller]
        while initial[vertex] < 0:  # back through its body
            callee = edges[last_edge[vertex], CALL]
            if initial[callee] < 0:  # else the call does nothing
                if index[callee] == NONE:
                    procedures[count] = callee
                    index[callee] = count
                    count += 1
                calls.append((caller, index[callee]))
            vertex = edges[last_edge[vertex], SOURCE]
        caller += 1
    pairs = np.empty((len(calls), 2), np.int32)
    for call in range(len(calls)):
        pairs[call, 0], pairs[call, 1] = calls[call]
    return procedures[:count], pairs


@compiled
def mark_bodies(edges: Ids, last_edge: Ids, procedures: Ids, marks: NDArray[np.bool_]) -> None:
    """Mark the vertices that the bodies of these procedures pass through."""
    for procedure in procedures:
        vertex = procedure
        while last_edge[vertex] != NONE:
            vertex = edges[last_edge[vertex], SOURCE]
            marks[vertex] = True


@compiled
def first_edges(edges: Ids, vertex_count: int) -> Ids:
    """The edge by which each vertex was found. Bodies made of these never call in a circle."""
    first = np.full(vertex_count, NONE, np.int32)
    for edge in range(len(edges) - 1, -1, -1):
        first[edges[edge, TARGET]] = edge
    return first


@compiled
def power_iteration(calls: Ids, count: int) -> float:
    """The largest root of the call matrix A, by way of A + I, which has no period to trip over."""
    vector, growth = np.ones(count), 0.0
    for _ in range(POWER_STEPS):
        following = vector.copy()
        for call in range(len(calls)):
            following[calls[call, 0]] += vector[calls[call, 1]]
        growth = 0.0
        for index in range(count):
            growth = max(growth, following[index])
        for index in range(count):
            vector[index] = following[index] / growth
    return growth - 1.0


@compiled
def best_schedule(
    vertices: Ints, edges: Ids, initial: Floats, rounds: int
) -> tuple[Floats, Ids, Ids, float]:
    """After some rounds: the values, the last edges, the longest procedure's needs, its growth."""
    values, last_edge = best_bodies(edges, initial, np.zeros(len(initial)), 1.0)
    for _ in range(rounds - 1):
        values, last_edge = best_bodies(edges, initial, values, 1.0)
    longest, most = np.zeros(1, np.int32), 0.0
    for vertex in range(len(vertices)):
        if finished_of(vertices[vertex]) and values[vertex] > most:
            longest[0] = vertex
            most = values[vertex]
    procedures, calls = call_graph(edges, last_edge, initial, longest)
    return values, last_edge, procedures, power_iteration(calls, len(procedures))
