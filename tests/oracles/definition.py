"""The k-means cost, and a schedule run straight from a model's tables."""

import math
import re
from fractions import Fraction
from functools import cache
from itertools import product


def cost(points):
    """The sum of squared distances to the mean, for numbers or for tuples."""
    rows = [point if isinstance(point, tuple) else (point,) for point in points]
    return sum(map(cost_along, zip(*rows, strict=True)))


def cost_along(axis):
    """In a unit that makes the points and their mean whole numbers, since fractions are slow."""
    unit = len(axis) * math.lcm(*(x.denominator for x in axis))
    whole = [int(x.numerator) * (unit // int(x.denominator)) for x in axis]
    mean = sum(whole) // len(whole)
    return Fraction(sum((x - mean) ** 2 for x in whole), unit**2)


def total_cost(points, labels):
    return sum(
        cost([p for p, own in zip(points, labels, strict=True) if own == label])
        for label in set(labels)
    )


def gain(x, others, target):
    return cost([x, *others]) + cost(target) - cost(others) - cost([x, *target])


@cache
def place(text, level):
    name, offset = re.fullmatch(r"\s*([\w']+)(?:\[(.*)\])?\s*", text).groups()
    return name, level + int(offset or 0)


def start(tables, m):
    where = {}
    for level in range(m):
        for point, cluster in tables["gadget" if level else "leaf"]["start"].items():
            where[point, level] = place(cluster, level)
    for point, cluster in tables.get("top", {}).get("start", {}).items():
        if place(point, m - 1)[1] >= 1 and place(cluster, m - 1)[1] >= 0:
            where[place(point, m - 1)] = place(cluster, m - 1)
    return where


def moves(tables, name, level, idle=None):
    """Each a point, a cluster, and any points with new names for their clusters.

    ``idle`` gathers the calls that moved nothing, of which there can be exponentially many.
    """
    idle = set() if idle is None else idle
    if level < 1 or (name, level) in idle:
        return
    idle.add((name, level))
    schedule = tables["schedule"]
    cases = sorted((int(top), case) for top, case in schedule.get("base", {}).items())
    bodies = [case[name] for top, case in cases if level <= top and name in case]
    for step in [*bodies, schedule["procedures"][name]][0]:
        if "->" in step:
            move, *names = step.split(";")
            renamed = [
                (place(point, level), place(new, level))
                for new, points in (each.split("=") for each in names)
                for point in points.split()
            ]
            made = [(*(place(part, level) for part in move.split("->")), *renamed)]
        else:
            made = moves(tables, *place(step, level), idle)
        for move in made:
            idle.discard((name, level))
            yield move


class ImpossibleError(Exception):
    pass


def situations(tables, m):
    """For each move: the point, the rest of its cluster, and the cluster that it joins."""
    where = start(tables, m)
    clusters = {(c, i) for i in range(m) for c in tables["gadget" if i else "leaf"]["clusters"]}
    if set(where.values()) != clusters:
        raise ImpossibleError
    for point, to in moves(tables, tables["schedule"]["entry"], m - 1):
        others = [p for p in where if where[p] == where.get(point) and p != point]
        if not others or to not in clusters or where[point] == to:
            raise ImpossibleError
        yield point, others, [p for p in where if where[p] == to]
        where[point] = to


def positions(tables, values, scale, m):
    given = dict(zip(tables["gadget"]["points"] + tables["leaf"]["points"], values, strict=False))
    x = {(name, 0): Fraction(given[name]) for name in tables["leaf"]["points"]}
    for level, name in product(range(1, m), tables["gadget"]["points"]):
        x[name, level] = (
            Fraction(given[name]) if level == 1 else scale * x[name, level - 1] + values[-1]
        )
    return x


def gains(tables, values, scale, m):
    x = positions(tables, values, scale, m)
    for point, others, target in situations(tables, m):
        yield gain(x[point], [x[p] for p in others], [x[p] for p in target])


def works(tables, values, scale, m, margin=0):
    """Whether each move of each run with up to m gadgets improves, by the margin."""
    for gadgets in range(2, m + 1):
        x = positions(tables, values, scale, gadgets)
        for point, others, target in situations(tables, gadgets):
            saved, spent = (
                cost([x[p] for p in [point, *rest]]) - cost([x[p] for p in rest])
                for rest in (others, target)
            )
            if saved <= spent or saved < (1 + margin) * spent:
                return False
    return True
