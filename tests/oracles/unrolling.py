"""Whole runs of a model's tables in any dimension, state by state, with gains from the cost."""

from collections import defaultdict
from fractions import Fraction
from functools import cache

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
    found = {}
    for point in start(tables, m):
        x = positions[position_name(tables, point, m)]
        for _ in range(point[1] - 1):
            x = [
                scale * sum(Fraction(a) * b for a, b in zip(row, x, strict=True)) + shift
                for row, shift in zip(matrix, translation, strict=True)
            ]
        found[point] = tuple(x)
    return found


def judge(tables, x, m):
    """None if a designed move fails; else each rival, as (moves before it, last?, levels apart)."""
    weights = tables["gadget"].get("weights", {}) | tables["leaf"].get("weights", {})

    @cache
    def copies(members):
        return tuple((point, weights.get(point[0], 1)) for point in members)

    @cache
    def centre(counted):
        size = sum(w for _, w in counted)
        return [Fraction(sum(w * x[p][k] for p, w in counted), size) for k in range(dimension)]

    def away(point, counted):
        return sum((a - b) ** 2 for a, b in zip(x[point], centre(counted), strict=True))

    @cache
    def cost(counted):
        return sum(w * away(point, counted) for point, w in counted if w)

    @cache
    def price(point, members):
        """Of one copy's membership: in cost, or for Lloyd's method in squared distance."""
        counted = copies(members)
        if tables.get("method") == "lloyd":
            return away(point, counted)
        if point in members:
            return cost(counted) - cost(tuple((p, w - (p == point)) for p, w in counted))
        return cost((*counted, (point, 1))) - cost(counted)

    dimension, rivals = len(next(iter(x.values()))), []
    for made, (where, members, move) in enumerate(states(tables, m)):
        frozen = {cluster: frozenset(points) for cluster, points in members.items()}
        improving = {
            (point, to)
            for point, source in where.items()
            for to in frozen
            if to != source and price(point, frozen[source]) > price(point, frozen[to])
        }
        if move and move not in improving:
            return None
        rivals += [(made, not move, abs(where[p][1] - to[1])) for p, to in improving - {move}]
    return rivals
