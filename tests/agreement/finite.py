"""Finite models against brute force, from the definition of the cost."""

import random
from fractions import Fraction
from itertools import product

import pytest
from oracles.definition import total_cost

from gadget_design import InputError, check_certificate, make_gadget, make_model, solve, verify


def random_run(draw, points, clusters):
    """Mostly improving moves, with now and then any move at all."""
    labels = [*range(clusters), *(draw.randrange(clusters) for _ in points[clusters:])]
    draw.shuffle(labels)
    start, moves = list(labels), []
    for _ in range(draw.randint(0, 6)):
        options = list(product(range(len(points)), range(clusters)))
        good = [move for move in options if (gain(points, labels, *move) or 0) > 0]
        if not good and draw.random() < 0.7:
            break
        possible = [move for move in options if gain(points, labels, *move) is not None]
        point, to = draw.choice(draw.choices([good or possible, possible, options], [22, 3, 1])[0])
        moves.append((point, to))
        labels[point] = to
    return start, moves


def gain(points, labels, point, to):
    if labels[point] == to or labels.count(labels[point]) == 1:
        return None
    after = [to if n == point else label for n, label in enumerate(labels)]
    return total_cost(points, labels) - total_cost(points, after)


def states(start, moves):
    labels = list(start)
    for point, to in moves:
        yield list(labels), (point, to)
        labels[point] = to
    yield labels, None


def improving(points, labels):
    options = product(range(len(points)), set(labels))
    return [move for move in options if (gain(points, labels, *move) or 0) > 0]


def is_possible(start, moves):
    zeros = [0] * len(start)
    return all(
        gain(zeros, labels, *move) is not None for labels, move in states(start, moves) if move
    )


def works(points, start, moves, forced):
    for labels, move in states(start, moves):
        if move and gain(points, labels, *move) <= 0:
            return False
        if forced and improving(points, labels) != ([move] if move else []):
            return False
    return True


def model_of(start, moves, **keys):
    return make_model(
        start={f"p{n}": f"C{label}" for n, label in enumerate(start)},
        moves=[(f"p{point}", f"C{to}") for point, to in moves],
        **keys,
    )


def compare_verdict(seed):
    draw = random.Random(seed)
    count, dimension = draw.randint(3, 7), draw.choice([1, 1, 2, 9])
    points = [tuple(draw.randint(-4, 4) for _ in range(dimension)) for _ in range(count)]
    start, moves = random_run(draw, points, draw.randint(2, min(4, count - 1)))
    gadget = make_gadget(points, model_of(start, moves, dimension=dimension))
    if not is_possible(start, moves):
        first = next(n for n in range(1, len(moves) + 1) if not is_possible(start, moves[:n]))
        with pytest.raises(InputError, match=f"move {first} "):
            verify(gadget)
        return "impossible"
    verdict, visited = verify(gadget), list(states(start, moves))
    gains = [gain(points, labels, *move) for labels, move in visited if move]
    assert list(verdict.gains) == gains
    assert verdict.distinct == (len(set(points)) == count)
    assert verdict.first_failing_move == next((n for n, g in enumerate(gains, 1) if g <= 0), None)
    if not verdict.valid:
        assert verdict.first_failure.gain == gains[verdict.first_failing_move - 1]
        return "invalid"
    assert verdict.local_optimum == (not improving(points, visited[-1][0]))
    others = [set(improving(points, labels)) - {move} for labels, move in visited]
    assert verdict.forced == (not any(others))
    if rival := verdict.rival:
        assert not any(others[: rival.after])
        move = int(rival.point.name[1:]), int(rival.joins.name[1:])
        assert move in others[rival.after]
        assert verdict.forcing.gain == gain(points, visited[rival.after][0], *move)
    return "forced" if verdict.forced else "valid"


def compare_optimum(seed):
    """With every tuple of a small box tried."""
    draw = random.Random(seed)
    count, (low, high) = draw.choice([3, 4, 4]), draw.choice([(0, 4), (-2, 2), (-3, 1)])
    guide = [Fraction(draw.randint(0, 30)) for _ in range(count)]
    start, moves = random_run(draw, guide, draw.randint(2, count - 1))
    if not is_possible(start, moves):
        with pytest.raises(InputError, match=r"already there|would empty"):
            solve(model_of(start, moves))
        return "impossible"
    forced, distinct = draw.random() < 0.3, draw.random() < 0.4
    fix = {"p1": 1} if draw.random() < 0.2 else {}
    order = ["p2", "p0"] if draw.random() < 0.2 else []
    gadgets = [
        x
        for x in product(range(low, high + 1), repeat=count)
        if (not distinct or len(set(x)) == count) and (not fix or x[1] == 1)
        if (not order or x[2] < x[0]) and works(x, start, moves, forced)
    ]
    gadgets.sort(key=lambda x: (sum(v * v for v in x), [-v for v in x]))
    result = solve(
        model_of(start, moves, forced=forced),
        bounds=(low, high),
        solver=draw.choice(["cpsat", "cbc"]),
        count=draw.choice([1, 3]),
        distinct=distinct,
        fix=fix,
        order=order,
        certify=True,
    )
    found = [solution.values for solution in result.solutions]
    assert (found, bool(found)) == (gadgets[: len(found)], bool(gadgets))
    assert check_certificate(result.certificate) is None
    if gadgets:
        return "optimal"
    return "none at any size" if result.scales[0].impossible else "none in the box"
