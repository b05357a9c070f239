"""Whole runs of a model's tables in any dimension, state by state, with gains from the cost."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from oracles.definition import ImpossibleError, moves, start


def own(tables):
    levels = tables["gadget"].get("own", {})
    return levels.get("lowest", 0), levels.get("top", 0)


def least(tables):
    return max(2, 1 + sum(own(tables)))


def position_name(tables, point, m):
    (name, level), (lowest, top) = point, own(tables)
    if 1 <= level <= lowest:
        return f"{name}@{level}"
    if level >= m - top:
        return f"{name}@top" if level == m - 1 else f"{name}@top-{m - 1 - level}"
    return name


def states(tables, m):
    """The members of each cluster, and the next move or None. Both dicts change as it goes on."""
    where, members = start(tables, m), defaultdict(set)
    for point, cluster in where.items():
        members[cluster].add(point)
    clusters = {(c, i) for i in range(m) for c in tables["gadget" if i else "leaf"]["clusters"]}
    if members.keys() != clusters:
        raise ImpossibleError
    for point, to, *renamed in moves(tables, tables["schedule"]["entry"], m - 1):
        if point not in where or to not in clusters or where[point] == to:
            raise ImpossibleError
        if len(members[where[point]]) == 1:
            raise ImpossibleError
        yield where, members, (point, to)
        members[where[point]].remove(point)
        members[to].add(point)
        where[point] = to
        if renamed:
            rename(where, members, renamed)
    yield where, members, None


def rename(where, members, renamed):
    before = set(map(frozenset, members.values()))
    for point, name in renamed:
        if point not in where or name not in members:
            raise ImpossibleError
        members[where[point]].remove(point)
        members[name].add(point)
        where[point] = name
    if set(map(frozenset, members.values())) != before:
        raise ImpossibleError


def shifted(tables, m, point, *sets):
    """A transfer with its levels counted from the mover's."""
    unit = max(1, point[1])
    return tuple(
        frozenset((position_name(tables, p, m), p[1] - unit) for p in each)
        for each in ([point], *sets)
    )


def first_meetings(tables, last, budget):
    """Each designed transfer with its first m; the last m run; and whether that was impossible."""
    met = {}
    for m in range(least(tables), last + 1):
        seen = set()
        try:
            for where, members, move in states(tables, m):
                if (budget := budget - 1) < 0:
                    return met, m - 1, False
                if move:
                    seen.add(
                        (move[0], frozenset(members[where[move[0]]]), frozenset(members[move[1]]))
                    )
        except ImpossibleError:
            return met, m, True
        for transfer in seen:
            met.setdefault(shifted(tables, m, *transfer), m)
    return met, last, False


def first_offers(tables, last, distance):
    """Each transfer over that many levels which a state offers and the schedule does not make."""
    met = {}
    for m in range(least(tables), last + 1):
        seen = {
            (point, frozenset(members[source]), frozenset(members[to]))
            for where, members, move in states(tables, m)
            for point, source in where.items()
            for to in members
            if abs(to[1] - source[1]) == distance and to != source and (point, to) != move
        }
        for transfer in seen:
            met.setdefault(shifted(tables, m, *transfer), m)
    return met


def instance(tables, positions, translation, scale, m):
    size = len(translation)
    matrix = tables.get("matrix") or [[int(i == j) for j in range(size)] for i in range(size)]

    @cache
    def mapped(name, times):
        if times < 1:
            return tuple(positions[name])
        return tuple(
            scale * sum(Fraction(a) * b for a, b in zip(row, mapped(name, times - 1), strict=True))
            + shift
            for row, shift in zip(matrix, translation, strict=True)
        )

    return {p: mapped(position_name(tables, p, m), p[1] - 1) for p in start(tables, m)}


class Rival(NamedTuple):
    move: tuple
    made: int  # moves before it
    last: bool  # the run has ended
    apart: int  # levels


def judge(tables, x, m):
    """None if a designed move fails; else each other improving move of each state."""
    weights = tables["gadget"].get("weights", {}) | tables["leaf"].get("weights", {})
    unit = math.lcm(*(Fraction(c).denominator for point in x.values() for c in point))
    x = {point: [int(c * unit) for c in x[point]] for point in x}

    def cost(counted):
        """The squared distances from the mean sum to those within all pairs, over the size."""
        pairs = combinations(counted, 2)
        total = sum(v * w * squared_distance(x[p], x[q]) for (p, v), (q, w) in pairs)
        return Fraction(total, sum(w for _, w in counted) or 1)

    @cache
    def price(point, members):
        """Of one copy's membership: in cost, or for Lloyd's method in squared distance."""
        counted = [(p, weights.get(p[0], 1)) for p in members]
        if tables.get("method") == "lloyd":
            size = sum(w for _, w in counted)
            total = map(sum, zip(*([w * c for c in x[p]] for p, w in counted), strict=True))
            return Fraction(squared_distance([size * c for c in x[point]], total), size**2)
        if point in members:
            return cost(counted) - cost([(p, w - (p == point)) for p, w in counted])
        return cost([*counted, (point, 1)]) - cost(counted)

    @cache
    def leavers(source, target):
        return [point for point in source if price(point, source) > price(point, target)]

    rivals = []
    for made, (where, members, move) in enumerate(states(tables, m)):
        frozen = {cluster: frozenset(points) for cluster, points in members.items()}
        pairs = permutations(frozen, 2)
        improving = {(point, to) for own, to in pairs for point in leavers(frozen[own], frozen[to])}
        if move and move not in improving:
            return None
        for point, to in improving - {move}:
            rivals.append(Rival((point, to), made, not move, abs(where[point][1] - to[1])))
    return rivals


def squared_distance(first, second):
    return sum((a - b) ** 2 for a, b in zip(first, second, strict=True))
