"""Steps of the arguments in docs/known.md and docs/three-clusters.md, on small cases."""

import math
import random
from fractions import Fraction
from itertools import combinations, compress, pairwise, permutations, product

import numpy as np
import pytest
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


def r(size):
    return math.sqrt(size * (size + 1))


def close(value):
    return pytest.approx(value, abs=1e-7)


def sizes_and_sums(xs, labels):
    clusters = [[x for x, own in zip(xs, labels, strict=True) if own == c] for c in range(3)]
    return list(map(len, clusters)), list(map(sum, clusters))


def coordinates(xs, labels, first, second):
    """The pair's e and f."""
    sizes, sums = sizes_and_sums(xs, labels)
    a, b, third = sizes[first], sizes[second], 3 - first - second
    e = math.sqrt(a * b / (a + b)) * (sums[first] / a - sums[second] / b)
    return e, math.sqrt(len(xs) / (sizes[third] * (a + b))) * sums[third]


@pytest.fixture(scope="module")
def three_clusters():
    """For some points that add up to 0: the improving moves from each state."""
    graphs = []
    for raw in ([0, 0, 1, 1, 2], [0, 3, 4, 9, 40], [0, 5, 5, 8, 17, 19]):
        xs = [len(raw) * x - sum(raw) for x in raw]
        states = [each for each in product(range(3), repeat=len(xs)) if len(set(each)) == 3]
        cost = {labels: total_cost(xs, labels) for labels in states}
        moves = {labels: [] for labels in states}
        for labels, n, to in product(states, range(len(xs)), range(3)):
            after = (*labels[:n], to, *labels[n + 1 :])
            if cost.get(after, math.inf) < cost[labels]:
                moves[labels].append((n, after))
        graphs.append((xs, cost, moves))
    return graphs


def test_with_three_clusters_a_move_raises_its_gap_and_meets_its_condition(three_clusters):
    tightest = 0
    for xs, cost, moves in three_clusters:
        for labels, (n, after) in ((each, move) for each in moves for move in moves[each]):
            pair = source, target = labels[n], after[n]
            (e, f), (later_e, later_f) = (coordinates(xs, each, *pair) for each in (labels, after))
            sizes, sums = sizes_and_sums(xs, labels)
            square = sum(Fraction(total**2, size) for size, total in zip(sizes, sums, strict=True))
            assert cost[labels] == sum(x * x for x in xs) - square
            assert (e * e + f * f, later_f) == (close(square), close(f))
            j, k = sizes[source] - 1, sizes[target]
            d, other = ((j + 1) * xs[n] - sums[source]) / r(j), (k * xs[n] - sums[target]) / r(k)
            assert later_e**2 - e**2 == close(cost[labels] - cost[after]) == d**2 - other**2
            weight = abs(later_e) - abs(e)
            tightest = max(tightest, (abs(d) - abs(other)) / (math.sqrt(2 * len(xs)) * weight))
    assert 0.3 < tightest <= 1


def test_a_swap_adds_h_and_its_weight_depends_on_whether_it_flips(three_clusters):
    flipped = []
    for xs, _, moves in three_clusters:
        for labels, (x, between) in ((each, move) for each in moves for move in moves[each]):
            pair = first, second = between[x], labels[x]
            for y, after in moves[between]:
                if (between[y], after[y]) == pair:
                    e, later = (coordinates(xs, each, *pair)[0] for each in (labels, after))
                    root = math.sqrt(1 / labels.count(first) + 1 / labels.count(second))
                    h = (xs[x] - xs[y]) * root
                    flipped.append(e * later < 0)
                    assert later == close(e + h)
                    assert abs(later) - abs(e) == close(abs(2 * e + h if flipped[-1] else h))
                    assert h * later > 0
    assert min(flipped.count(True), flipped.count(False)) > 100


def squared_sine(sizes, pair, other):
    """Of the angle between two pairs' axes, from the metric alone."""
    u, v = ([(c == first) - (c == second) for c in range(3)] for first, second in (pair, other))

    def inner(u, v):
        return sum(map(Fraction, np.multiply(u, v).tolist(), sizes))

    return 1 - inner(u, v) ** 2 / (inner(u, u) * inner(v, v))


def test_the_angle_between_two_axes():
    for a, b, c in product(range(1, 7), repeat=3):
        expected = Fraction((a + b + c) * a, (a + b) * (a + c))
        assert squared_sine((a, b, c), (0, 1), (0, 2)) == expected


def test_the_forms_of_lemma_1_are_independent():
    """Where |μ| + |μ'| is 1, the size of v is largest when one of the two is 0."""
    for n in range(3, 13):
        pairs = [
            ((1 / r(i), 0, sign / r(k)), (0, 1 / r(j), other / r(k)))
            for i, j, k in product(range(1, n), repeat=3)
            for sign, other in product((-1, 1), repeat=2)
        ]
        pairs += [
            ((1 / alpha, sign / beta, 0), (ratio / alpha, other / (beta * stretch), 0))
            for alpha, beta in product((0.5, 1, n), repeat=2)
            for ratio, stretch in product((1 + 1 / (3 * n), n), (1, n))
            for sign, other in product((-1, 1), repeat=2)
        ]
        extremes = np.linalg.inv([(*pair, (1, 1, 1)) for pair in pairs])[:, :, :2]
        assert np.abs(extremes).sum(axis=1).max() <= 13 * n**2


def meet_lemma_1(earlier, later, n):
    """Each move gives its two clusters' sizes without the moving point."""
    shared = earlier.keys() & later.keys()
    if len(shared) == 1:
        return all(earlier[cluster] == later[cluster] for cluster in shared)
    return any(
        r(earlier[a]) / r(later[a]) >= 1 + 1 / (3 * n) and earlier[b] <= later[b]
        for a, b in permutations(shared)
    )


def test_two_of_the_three_moves_round_an_odd_leg_meet_lemma_1():
    directions, met = set(permutations(range(3), 2)) - {(1, 0)}, set()
    for start, before, after in product(product(range(1, 5), repeat=3), directions, directions):
        sizes, moves = list(start), []
        for source, target in (before, (0, 1), after):
            sizes[source] -= 1
            moves.append({source: sizes[source], target: sizes[target]})
            sizes[target] += 1
        if all(min(move.values()) > 0 for move in moves):
            met.add((before, after))
            assert any(meet_lemma_1(*two, sum(start)) for two in combinations(moves, 2))
    assert len(met) == 25


def chains(n):
    """The squared sines between four pairs in turn, and the numbers of points in the pairs."""
    pairs = list(combinations(range(3), 2))
    all_sizes = [(a, b, n - a - b) for a in range(1, n) for b in range(1, n - a)]
    links = {
        ((pair, sum(sizes[c] for c in pair)), (other, sum(sizes[c] for c in other))): (
            squared_sine(sizes, pair, other)
        )
        for sizes, pair, other in product(all_sizes, pairs, pairs)
    }
    return {
        (tuple(links[each] for each in pairwise(chain)), tuple(size for _, size in chain))
        for chain in product({first for first, _ in links}, repeat=4)
        if all(each in links for each in pairwise(chain))
    }


def test_a_carried_axis_is_the_same_line_or_at_a_fair_angle():
    vanishes = set()
    for n in range(3, 8):
        for (u, v, w), counts in chains(n):
            polynomial = u * u + v * v + w * w - 2 * (u * v + v * w + w * u) + 4 * u * v * w
            first, second, third = (math.asin(math.sqrt(each)) for each in (u, v, w))
            sines = [math.sin(first + s * second + t * third) for s in (-1, 1) for t in (-1, 1)]
            assert math.prod(sines) == close(polynomial)
            assert (polynomial * math.prod(counts) ** 2 / n**2).denominator == 1
            assert not any(1e-12 < abs(sine) < n**-6 for sine in sines)
            vanishes.add(polynomial == 0)
    assert vanishes == {True, False}
