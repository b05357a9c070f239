"""The class of ``smallest`` from its definition: every text of a plan, played on one tall tower.

A plan is a start and bodies. A step is ("move", point, (cluster, level)) or ("call", body, down).
"""

from functools import cache
from itertools import combinations_with_replacement, permutations, product

POINTS, CLUSTERS, PROCEDURES = "abcdef", "CDE", "PQRSTUVW"


def all_plans(points, clusters, procedures, lowest, highest, depth, steps):
    """With no pruning, and each under all its names."""
    places = list(product(range(clusters), range(lowest, highest + 1)))
    starts = [s for s in product(places, repeat=points) if len({c for c, _ in s}) == clusters]
    for count in range(1, procedures + 1):
        moves = [*product(["move"], range(points), places)]
        calls = product(["call"], range(count), range(1, depth + 1))
        for text in product([moves[0], *calls], repeat=steps):
            for cuts in combinations_with_replacement(range(steps + 1), count - 1):
                parts = list(map(slice, (0, *cuts), (*cuts, steps)))
                if is_in_class([text[part] for part in parts]):
                    for full in product(*(moves if s[0] == "move" else [s] for s in text)):
                        bodies = tuple(full[part] for part in parts)
                        yield from ((start, bodies) for start in starts)


def is_in_class(bodies):
    """Every procedure is used and moves something, and the run is exponential."""
    shape = (tuple(step if step[0] == "call" else None for step in body) for body in bodies)
    return _is_in_class(tuple(shape))


@cache
def _is_in_class(bodies):
    used = [0]
    for number in used:
        used += {step[1] for step in bodies[number] if step} - set(used)
    if len(used) < len(bodies) or not all(bodies):
        return False
    lengths = [[0] * len(bodies)] * 4
    for _ in range(120):
        lengths.append([sum(lengths[-s[2]][s[1]] if s else 1 for s in body) for body in bodies])
    # From 60 levels to 120, a polynomial of these degrees grows some 16 times at the most.
    return all(lengths[-1]) and lengths[-1][0] > 100 * lengths[63][0]


def least_renaming(plan):
    start, bodies = plan
    clusters = len({cluster for cluster, _ in start})

    def renamed(points, names, later):
        order = (0, *later)

        def step(kind, which, where):
            if kind == "call":
                return kind, order.index(which), where
            return kind, points.index(which), (names[where[0]], where[1])

        return (
            tuple((names[start[point][0]], start[point][1]) for point in points),
            tuple(tuple(step(*each) for each in bodies[number]) for number in order),
        )

    orders = range(len(start)), range(clusters), range(1, len(bodies))
    return min(renamed(*each) for each in product(*map(permutations, orders)))


def from_text(text):
    """As a certificate lists a plan."""

    def ref(written, names):
        return names.index(written[0]), int(written[2:-1] or 0)

    def step(written):
        if "->" in written:
            return "move", POINTS.index(written[0]), ref(written[5:], CLUSTERS)
        body, level = ref(written, PROCEDURES)
        return "call", body, -level

    start, *bodies = text.split("; ")
    return (
        tuple(ref(each[5:], CLUSTERS) for each in start.split(", ")),
        tuple(tuple(map(step, body[4:].split(", "))) for body in bodies),
    )


def played_far(plan, span, distances=range(24, 36)):
    """Those made so many levels below the top, as (point, others in its cluster, target).

    Their levels count from the point's. The whole run is played, but a call is skipped if it cannot
    reach the level in question, or has been seen.
    """
    start, bodies = plan
    window = list(product(range(len(start)), range(-span, span + 1)))
    moves = set()

    @cache
    def play(body, level, state):
        for kind, which, where in bodies[body] if level >= -span else ():
            if kind == "call":
                state = play(which, level - where, state)
            elif level <= span:
                now = dict(zip(window, state, strict=True))
                point, to = (which, level), (where[0], where[1] + level)
                if level == 0:
                    others = frozenset(p for p in window if now[p] == now[point] and p != point)
                    moves.add((point, others, frozenset(p for p in window if now[p] == to)))
                state = tuple((now | {point: to}).values())
        return state

    for top in distances:
        play(0, top, tuple((start[point][0], start[point][1] + level) for point, level in window))
    return moves


def fails_plainly(moves):
    """A move cannot be made, or is the reverse of another."""
    return any(
        not others or not target or point in target or (point, target, others) in moves
        for point, others, target in moves
    )


def surviving(plans, *far):
    return {plan for plan in plans if not fails_plainly(played_far(plan, *far))}
