"""Models from the whole format, up to its limits. Most are possible; most are low."""

from oracles.definition import place

from gadget_design.model import limits


def height(draw, most, usual=2):
    return draw.randint(0, most if draw.random() < 0.12 else usual)


def at(name, level):
    return f"{name}[{level:+}]" if level else name


def with_names_swapped(draw, there, back, homes, reach):
    """Two clusters trade names after the first move, and again after the second.

    Their members are those of the usual start, so this is right only if all else is at rest.
    """
    (point, to), (_, home) = ([place(part, 0) for part in s.split("->")] for s in (there, back))
    usual = {"a": ("A", 0), "b": ("B", 0), "z": ("B", 0)} | homes
    where = {(p, n): (c, n + up) for p, (c, up) in usual.items() for n in range(-reach, 1)}
    pair = draw.sample(sorted({to, home, ("A", 0), ("B", 0), ("B", -1)}), 2)
    other = dict(zip(pair, pair[::-1], strict=True))

    def names(where):
        members = {c: [at(*p) for p in where if where[p] == c] for c in pair}
        return "".join(f"; {at(*other[c])} = {' '.join(members[c])}" for c in pair if members[c])

    first = names(where | {point: to})
    second = names({p: other.get(c, c) for p, c in where.items()})
    return there + first, f"{at(*point)} -> {at(*other.get(home, home))}{second}"


def whole_format_tables(draw, reach=limits.REACH, base_levels=limits.BASE_LEVELS, renaming=False):
    names = ["P", "Q", "R"][: draw.randint(1, 3)]
    down, up = height(draw, reach), height(draw, reach, 0)
    depth, calls = height(draw, reach, 1), max(1, height(draw, reach))
    homes = {"p": ("A", 0), "q": (draw.choice("AB"), draw.choice([0, 0, -1, 1]))}

    def call():
        return at(draw.choice(names), -draw.choice([1, calls, draw.randint(1, calls)]))

    def steps(index):
        kind = draw.random()
        if kind < 0.3:
            return [call()]
        if kind < 0.36 and names[index + 1 :]:
            return [draw.choice(names[index + 1 :])]
        name, level = draw.choice("pq"), -draw.choice([0, 0, depth])
        cluster = max(-reach, level + draw.choice([-down, up, draw.randint(-down, up)]))
        home = at(homes[name][0], max(-reach, level + homes[name][1]))
        there = f"{at(name, level)} -> {at('B' if name == 'p' else draw.choice('AB'), cluster)}"
        back = f"{at(name, level)} -> {home}"
        if renaming and draw.random() < 0.7:
            there, back = with_names_swapped(draw, there, back, homes, reach)
        return draw.choice([[there], [there, back], [there, back], [there, call(), back]])

    def body(index):
        return [each for _ in range(draw.randint(1, 2)) for each in steps(index)]

    procedures = {"main": [at("P", -min(reach, max(up, homes["q"][1], draw.random() < 0.2)))]}
    procedures |= {name: body(index) for index, name in enumerate(names)}
    base = {}
    if (needed := down + depth) > 1 or draw.random() < 0.3:
        base[str(max(1, needed - (draw.random() < 0.1)))] = {name: [] for name in names}
    if draw.random() < 0.3:
        level = 1 + height(draw, base_levels - 1, 4)
        base.setdefault(str(level), {})[draw.choice(names)] = draw.choice([[], body(3)])
    if draw.random() < 0.1:
        base.setdefault("1", {})["P"] = ["h[-1] -> B", *draw.choice([[], ["h[-1] -> A[-1]"]])]
    top = {"q": "A"} if homes["q"][1] > 0 else {}
    for _ in range(draw.choice([0, 1, 2, 3])):
        far = draw.random() < 0.3
        level = -draw.randint(0, reach if far else 1)
        cluster = draw.randint(-reach, 0) if far else -draw.randint(0, min(2, reach))
        top[at(draw.choice("zzzpq"), level)] = at(draw.choice("AB"), cluster)
    tables = {
        "format": 2,
        "name": "random",
        "gadget": {
            "points": ["a", "b", "p", "q", "z"],
            "clusters": ["A", "B"],
            "start": {"a": "A", "b": "B", "z": "B"} | {p: at(*to) for p, to in homes.items()},
        },
        "leaf": {
            "points": ["f", "g", "h"],
            "clusters": ["A", "B"],
            "start": {"f": "A", "g": "B", "h": draw.choice(["A", "A", "A[+1]"])},
        },
        "top": {"start": top},
        "schedule": {"entry": "main", "procedures": procedures, "base": base},
    }
    if draw.random() < 0.1:  # then A can run empty
        tables["gadget"]["start"]["a"] = "B"
    if draw.random() < 0.25:
        most = min(reach, limits.OWN_LEVELS)
        tables["gadget"]["own"] = {"lowest": height(draw, most), "top": height(draw, most)}
    return tables
