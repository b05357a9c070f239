"""Whether real positions exist, against z3, which gets each gain from the cost's definition."""

import random
from fractions import Fraction

import z3
from oracles import definition

from agreement import finite
from gadget_design import InputError, check_certificate, inequalities, make_model, solve
from gadget_design.check.cases import moves_in
from gadget_design.check.inequality import Transfer
from gadget_design.model.steps import Ref
from gadget_design.solving.questions.cancelling import cancelling
from gadget_design.solving.questions.every_scale import decide_moves

EFFORT = 400_000  # z3's own count of steps, so that no answer depends on the clock
SCALE = z3.Real("scale")


def cost(points):
    """By the distances between the points, which needs no division by an unknown."""
    squares = [(x - y) * (x - y) for n, x in enumerate(points) for y in points[:n]]
    return z3.Sum([z3.RealVal(0), *squares]) / len(points)


def improves(x, others, target):
    return cost([x, *others]) + cost(target) > cost(others) + cost([x, *target])


def satisfiable(conditions):
    """None if z3 cannot tell."""
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.set(rlimit=EFFORT)
    solver.add(conditions)
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def agreed(ours, theirs, kind):
    assert theirs in (None, ours)
    return f"{kind}{', z3 undecided' if theirs is None else ''}"


def compare_finite(seed):
    """Any moves that can be made, and lead to a new clustering. Many such runs are impossible."""
    draw = random.Random(seed)
    size, clusters = draw.randint(4, 5), draw.randint(2, 3)
    start = [*range(clusters), *(draw.randrange(clusters) for _ in range(size - clusters))]
    labels, moves, conditions = list(start), [], []
    seen = [_sets(start)]
    x = [z3.RealVal(0), *z3.Reals(" ".join(f"x{n}" for n in range(1, size)))]
    for _ in range(draw.randint(12, 30)):
        point, to = draw.randrange(size), draw.randrange(clusters)
        others = [x[n] for n in range(size) if labels[n] == labels[point] and n != point]
        after = [to if n == point else label for n, label in enumerate(labels)]
        if others and len(moves) < 8 and _sets(after) not in seen:
            seen.append(_sets(after))
            conditions.append(
                improves(x[point], others, [x[n] for n in range(size) if labels[n] == to])
            )
            moves.append((point, to))
            labels[point] = to
    (result,) = solve(finite.model_of(start, moves), bounds=(-(10**4), 10**4)).scales
    assert result.values or result.impossible
    return agreed(not result.impossible, satisfiable(conditions), _kind(result.impossible))


def _sets(labels):
    return {frozenset(n for n, own in enumerate(labels) if own == label) for label in labels}


def _kind(impossible):
    if not impossible:
        return "works"
    assert check_certificate(impossible.certificate) is None
    return _kind_of_tree(impossible.certificate.tree)


def _kind_of_tree(tree):
    return next(
        (key for key in ("cancel", "border", "root") if f"'{key}'" in str(tree)), "rational"
    )


def _copy(value, shift, level):
    for _ in range(level):
        value = SCALE * value + shift
    for _ in range(-level):
        value = (value - shift) / SCALE
    return value


def compare_moves(seed):
    """Bare moves on three levels, at every scale."""
    draw = random.Random(seed)
    points = [Ref(name, level) for name in "ab" for level in range(3)]
    moves = []
    for _ in range(draw.randint(3, 7)):
        x, *others = draw.sample(points, draw.randint(3, 5))
        cut = draw.randint(1, len(others) - 1)
        moves.append(Transfer(x, tuple(sorted([x, *others[:cut]])), tuple(sorted(others[cut:]))))
    answer = decide_moves(moves, "ab")
    assert not answer.open
    if answer.tree:
        moves = [move for move in moves if str(move) in set(moves_in(answer.tree))]
    x = {p: _copy(z3.Real(p.name), z3.Real("t"), p.level) for p in points}
    conditions = [SCALE != 0 if answer.tree else answer.scale == SCALE, z3.Real("a") == 0]
    for move in moves:
        others = [x[p] for p in move.source if p != move.point]
        conditions.append(improves(x[move.point], others, [x[p] for p in move.target]))
    kind = _kind_of_tree(answer.tree) if answer.tree else "works"
    return agreed(not answer.tree, satisfiable(conditions), kind)


def random_tower(draw):
    steps = [f"{p} -> {to}" for p in "xy" for to in ("K", "K[-1]")] + ["P[-1]", "Q[-1]"]
    while True:
        tables = {
            "gadget": {
                "points": ["a", "x", "y"],
                "clusters": ["K"],
                "start": dict.fromkeys("axy", "K"),
            },
            "leaf": {"points": ["z"], "clusters": ["K"], "start": {"z": "K"}},
            "schedule": {
                "entry": "P",
                "procedures": {name: draw.choices(steps, k=draw.randint(1, 5)) for name in "PQ"},
            },
            "domain": {"min": draw.choice([0, -1000]), "max": 1000},
        }
        try:
            moves = inequalities(tables)
            if len(moves) > 5 and (draw.random() < 0.03 or not cancelling(moves)):
                return tables
        except InputError:
            pass


def compare_tower(seed):
    draw = random.Random(seed)
    tables = random_tower(draw)
    scale = draw.choice(["any", "any", 1, -1, Fraction(1, 2), 2])
    result = solve(make_model(tables), scale)
    last = max(each.first_gadgets for each in inequalities(tables))
    if solution := result.solution:
        assert definition.works(tables, solution.values, solution.scale, last + 1)
        return "works"
    (impossible,) = (each.impossible for each in result.scales)
    values = {name: z3.Real(name) for name in "axyzt"}
    conditions = [SCALE != 0 if scale == "any" else scale == SCALE]
    if tables["domain"]["min"] == 0:
        conditions += [value >= 0 for value in values.values()]

    # All of the model's moves are too many for z3, so it gets those of the conflict.
    def at(point):
        return _copy(values[point.name], values["t"], 0 if point.name == "z" else point.level)

    assert set(impossible.conflict) <= set(inequalities(tables))
    for move in impossible.conflict:
        others = [at(point) for point in move.source if point != move.point]
        conditions.append(improves(at(move.point), others, list(map(at, move.target))))
    return agreed(False, satisfiable(conditions), _kind(impossible))
