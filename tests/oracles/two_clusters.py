"""An instance with two clusters, from the tables of its model, and its run by the cost alone."""

from fractions import Fraction

from oracles.definition import ImpossibleError, place


def steps(body):
    return [step for step in body.split(",") if step.strip()] if isinstance(body, str) else body


def moves(tables, name, level, idle):
    if level < 0 or (name, level) in idle:
        return
    idle.add((name, level))
    schedule = tables["schedule"]
    cases = sorted((int(count), case) for count, case in schedule.get("base", {}).items())
    bodies = [case[name] for count, case in cases if level < count and name in case]
    for step in steps([*bodies, schedule["procedures"][name]][0]):
        point, arrow, to = step.partition("->")
        made = (
            [(place(point, level), to.strip())]
            if arrow
            else moves(tables, *place(step, level), idle)
        )
        for move in made:
            idle.discard((name, level))
            yield move


def run(tables, m):
    """Raises ``ImpossibleError`` unless the moves are possible and take turns."""
    where = {(p, i): to for i in range(m) for p, to in tables["gadget"]["start"].items()}
    last = None
    for point, to in moves(tables, tables["schedule"]["entry"], m - 1, set()):
        if where.get(point, to) == to or to == last:
            raise ImpossibleError
        where[point] = last = to
        yield point, to


def instance(tables, values, scale, m):
    """The position and the first cluster of each point."""
    gadget, s = tables["gadget"], Fraction(scale)
    x, where = {}, {}
    for i in range(m):
        size = s.numerator**i * s.denominator ** (m - 1 - i)
        for name, w, t in zip(gadget["points"], values[::2], values[1::2], strict=True):
            x[name, i], where[name, i] = (-w * t * size**2, w * size), gadget["start"][name]
    first = next(run(tables, m), (None, "A"))[1]
    homes = ["A" if first == "B" else "B"]
    for cluster, other in ("AB", "BA"):
        homes += [cluster] * ([*where.values()].count(other) - [*where.values()].count(cluster))
    for number, home in enumerate(homes):
        x["O", -1 - number], where["O", -1 - number] = (number, 0), home
    d = 1 + sum(abs(a) for a, _ in x.values())
    x = {point: (a, d * b) for point, (a, b) in x.items()}
    for anchor, cluster, total in (("P", "A", d * d), ("Q", "B", -d * d)):
        own = [x[point] for point in where if where[point] == cluster]
        x[anchor] = total - sum(a for a, _ in own), -sum(b for _, b in own)
        where[anchor] = cluster
    return x, where


def cost(x, where):
    """Each point's squared distance from its cluster's mean, in whole numbers until the end."""
    total = 0
    for cluster in "AB":
        own = [x[point] for point in where if where[point] == cluster]
        n, (first, second) = len(own), map(sum, zip(*own, strict=True))
        total += Fraction(sum((n * a - first) ** 2 + (n * b - second) ** 2 for a, b in own), n * n)
    return total


def gains(tables, values, scale, m):
    x, where = instance(tables, values, scale, m)
    before = cost(x, where)
    for point, to in run(tables, m):
        where[point] = to
        yield before - (before := cost(x, where))


def pushes(tables, values, scale, m):
    """Whether each move takes z strictly further from its point's threshold."""
    names, z = tables["gadget"]["points"], 0
    for (name, i), to in run(tables, m):
        w, t = (values[2 * names.index(name) + k] * scale**i for k in (0, 1))
        if abs(z - t) >= abs((z := z + (w if to == "A" else -w)) - t):
            return False
    return True
