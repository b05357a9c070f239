"""The steps of the two arguments in docs/known.md, on every state of small inputs."""

import math
import random
from fractions import Fraction
from itertools import compress, product

from oracles.definition import total_cost


def improving(points, labels, k):
    cost = total_cost(points, labels)
    for n, to in product(range(len(points)), range(k)):
        after = (*labels[:n], to, *labels[n + 1 :])
        if labels.count(labels[n]) > 1 and total_cost(points, after) < cost:
            yield n, after


def test_with_two_clusters_on_the_line_a_move_ends_a_phase_or_raises_the_sum_of_ranks():
    draw, within, from_zero = random.Random(1), 0, 0
    for size in (2, 9, 900) * 4:
        n = draw.randint(4, 7)
        raw = [draw.randint(0, size) for _ in range(n)]
        xs = [n * x - sum(raw) for x in raw]
        r = [math.sqrt(a * (n - a)) for a in range(n + 1)]

        def rank(value, xs=xs):
            return sum((x < value) + (x <= value) for x in xs) / 2

        def phase_and_sum(labels, xs=xs, r=r, n=n):
            total = sum(x for x, own in zip(xs, labels, strict=True) if own)
            inside = [x for x, own in zip(xs, labels, strict=True) if own == (total > 0)]
            e = abs(total) / r[len(inside)]
            bounds = [rank((r[a + 1] - r[a]) * e) for a in range(1, n - 1)]
            passed = sum(e > abs(x) / (r[a] + r[a + 1]) for x in xs for a in range(1, n - 1))
            return (bounds, passed), sum(map(rank, inside)) - sum(bounds[: len(inside) - 1])

        for labels in product((0, 1), repeat=n):
            for _, after in improving(xs, labels, 2) if 0 < sum(labels) < n else ():
                assert sum(compress(xs, after)) != 0
                if sum(compress(xs, labels)) == 0:
                    from_zero += 1
                    continue
                (phase, before), (later, risen) = phase_and_sum(labels), phase_and_sum(after)
                within += phase == later
                assert phase != later or risen >= before + 0.5
    assert within > 100
    assert from_zero > 0


def test_a_point_with_no_improving_move_is_strictly_nearest_to_its_centre_or_lies_at_two():
    draw, forced, shared = random.Random(2), 0, 0
    for size in (9, 9, 9, 2, 1, 1):
        points = [(draw.randint(0, size), draw.randint(0, size)) for _ in range(5)]
        for labels in (each for each in product(range(3), repeat=5) if len(set(each)) == 3):
            movers = [n for n, _ in improving(points, labels, 3)]
            members = [
                [p for p, own in zip(points, labels, strict=True) if own == c] for c in range(3)
            ]
            centres = [
                [Fraction(sum(axis), len(axis)) for axis in zip(*each, strict=True)]
                for each in members
            ]
            forced += len(movers) == 1
            for n in set(range(5)) - set(movers):
                squares = [
                    sum((a - b) ** 2 for a, b in zip(points[n], c, strict=True)) for c in centres
                ]
                own = squares.pop(labels[n])
                assert own < min(squares) or own == min(squares) == 0
                shared += own == min(squares)
    assert min(forced, shared) > 10
