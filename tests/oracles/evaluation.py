"""The search's evaluation of a geometry in plain Python, with every state allowed.

A state gives each point of the window its cluster as (level, index), or None if that is above the
procedure's level.
"""

from functools import cache
from itertools import product

SAFETY = 1 + 1e-6


def decode(space, packed):
    places = [digit and space.cluster_of(digit) for digit in space.digits(packed)]
    return tuple(
        (space.point(n)[0] + place[0], place[1]) if place else None
        for n, place in enumerate(places)
    )


def procedure_values(space, candidate, rounds):
    """The value of each procedure (first state, last state) after so many rounds."""
    r, bottom = space.points, space.bottom
    rest = [space.cluster_of(digit) for digit in candidate.rest]
    window = list(product(range(bottom, space.down + 1), range(r)))
    deep = list(product(range(bottom - space.down - 1, bottom), range(r)))
    xs = [candidate.positions[i] * candidate.scale**level for level, i in window + deep]
    resting = tuple((level + rest[i][0], rest[i][1]) for level, i in deep)

    def rests(level, i, cluster, boundary):
        if cluster is None or max(level, cluster[0]) > boundary:
            return True
        return cluster == (
            level + rest[i][0] if level + rest[i][0] <= boundary else level,
            rest[i][1],
        )

    @cache
    def may_end(state):
        return all(rests(*point, c, -space.depth) for point, c in zip(window, state, strict=True))

    @cache
    def own_moves(state):
        members = {}
        for x, cluster in zip(xs, state + resting, strict=True):
            members.setdefault(cluster, []).append(x)
        results = []
        for n, ((level, i), source) in enumerate(zip(window, state, strict=True)):
            if source is None or len(here := members[source]) < 2:
                continue
            saved = len(here) / (len(here) - 1) * (xs[n] - sum(here) / len(here)) ** 2
            for to in product(
                range(level - space.down, level + space.up + 1), range(space.clusters)
            ):
                if (
                    to != source
                    and max(level, source[0], to[0]) == 0
                    and rests(level, i, to, -space.depth - 1)
                ):
                    there = members[to]
                    if (
                        saved
                        > SAFETY
                        * len(there)
                        / (len(there) + 1)
                        * (xs[n] - sum(there) / len(there)) ** 2
                    ):
                        results.append((*state[:n], to, *state[n + 1 :]))
        return results

    @cache
    def from_below(state):
        return tuple(
            (c[0] + 1, c[1]) if c and c[0] < 0 else None for c in resting[-r:] + state[:-r]
        )

    @cache
    def after_call(state, end):
        changed = [(c[0] - 1, c[1]) if c else None for c in end[r:]] + [None] * r
        return tuple(new or old for new, old in zip(changed, state, strict=True))

    def one_round(known, entries):
        @cache
        def onwards(state):
            entries.add(below := from_below(state))
            best = {}
            for end, worth in [(below, 0), *known.get(below, {}).items()]:
                here = after_call(state, end)
                options = [(here, worth)] * may_end(here)
                options += [
                    (last, worth + 1 + more)
                    for moved in own_moves(here)
                    for last, more in onwards(moved).items()
                ]
                for last, value in options:
                    best[last] = max(value, best.get(last, 0))
            return best

        return {e: {last: v for last, v in onwards(e).items() if last != e} for e in list(entries)}

    entries, values = {decode(space, packed) for packed in candidate.entries}, {}
    while True:  # which procedures exist at all
        found = {
            entry: dict.fromkeys(ends, 0) for entry, ends in one_round(values, entries).items()
        }
        if found == values and len(found) == len(entries):
            break
        values = found
    for _ in range(rounds):
        values = one_round(values, entries)
    return {(first, last): value for first, ends in values.items() for last, value in ends.items()}
