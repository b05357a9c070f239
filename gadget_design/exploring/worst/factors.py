"""The moves of the graph with their gains in factors, and with the names that a certificate uses.

For a point p and a set A, put r(A) = √(|A| / (|A| + 1))·(p - the mean of A). If p leaves the points
A for the points B, it gains (r(A) - r(B))·(r(A) + r(B)).
"""

from string import ascii_lowercase as letters

import numpy as np

from gadget_design.exploring.worst.graph import graph, moves_from
from gadget_design.exploring.worst.kernel import Floats
from gadget_design.solving.questions.worst_case import Moves

Members = tuple[int, ...]


def factored_moves(points: int, clusters: int) -> Moves:
    edges = graph(points, clusters)
    position = np.tri(points, points - 1, -1)  # of each point, as a sum of gaps

    def r(point: int, members: Members) -> Floats:
        offset: Floats = position[point] - position[list(members)].mean(axis=0)
        return offset * float(np.sqrt(len(members) / (len(members) + 1)))

    starts, names, factors = [], [], []
    forms: list[Floats] = []
    conditions: dict[str, int] = {}
    for labels in edges.labels.tolist():
        sets = [tuple(p for p in range(points) if labels[p] == own) for own in range(clusters)]
        starts.append("|".join(map(_name, sets)))
        for point, target in moves_from(labels):
            left = tuple(other for other in sets[labels[point]] if other != point)
            first, second = sorted([left, sets[target]])
            difference, total = (f"{letters[point]}:{_name(first)}{s}{_name(second)}" for s in "-+")
            if f"{total}>0" not in conditions:
                forms += [r(point, first) - r(point, second), r(point, first) + r(point, second)]
                for name in (f"{difference}>0", f"{difference}<0", f"{total}>0", f"{total}<0"):
                    conditions[name] = len(conditions)
            sign = ">0" if first == left else "<0"
            factors.append((conditions[difference + sign], conditions[f"{total}>0"]))
            names.append(letters[point] + letters[sets[target][0]])
    first_less_last_gap = position[1] - position[0] - (position[-1] - position[-2])
    return Moves(
        starts={name: number for number, name in enumerate(starts)},
        first=edges.first_neighbour,
        names=names,
        leads_to=edges.neighbours,
        factors=np.array(factors, np.int32),
        forms=np.array([*forms, first_less_last_gap]),
        conditions=conditions,
    )


def _name(members: Members) -> str:
    return "".join(letters[point] for point in members)
