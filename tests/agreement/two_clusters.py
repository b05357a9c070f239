"""The verdict for two clusters against plain unrolling."""

import random
import re
from fractions import Fraction
from itertools import islice

from helpers import model_of
from oracles import two_clusters as oracle
from oracles.definition import ImpossibleError
from random_models import at

from gadget_design import InputError, UndecidedError, load_solution, make_gadget, verify

RECORDS = ["two-clusters", "two-clusters", "two-clusters-triple", "two-clusters-136"]
SCALES = [2, 3, 3, 4, 7, -2, -3, *map(Fraction, ["3/2", "9/8", "-5/4", "1/2", "-2/3", "9/10"])]
MOVES_UNROLLED, GADGETS_UNROLLED = 700, 16


def possible(tables, last=5):
    try:
        return sum(len([*islice(oracle.run(tables, m), 200)]) for m in range(1, last + 1))
    except ImpossibleError:
        return 0


def random_tables(draw):
    """Nine in ten are possible while they are small."""
    points = "abcd"[: draw.randint(1, 4)]
    start = {
        p: "AB"[n % 2] if draw.random() < 0.8 else draw.choice("AB") for n, p in enumerate(points)
    }
    gadget = {"points": list(points), "clusters": ["A", "B"], "start": start}
    names, depth, choosy = (
        "PQR"[: draw.randint(1, 3)],
        draw.choice([0, 0, 1, 2]),
        draw.random() < 0.9,
    )

    def body(reach, most):
        steps, turn = [], draw.randint(0, 1)
        for _ in range(draw.randint(most > 2, most)):
            if draw.random() < 0.4:
                steps.append(at(draw.choice(names), -draw.choice([1, 1, 1, 2, 3])))
            else:
                turn = 1 - turn
                steps.append(f"{at(draw.choice(points), -draw.randint(0, reach))} -> {'AB'[turn]}")
        return steps

    for _ in range(300):
        base = {str(depth): {name: body(0, 1) for name in names}} if depth else {}
        if draw.random() < 0.2:
            base[str(draw.randint(3, 6))] = {draw.choice(names): body(0, 2)}
        schedule = {
            "entry": "P",
            "procedures": {name: body(depth, 5) for name in names},
            "base": base,
        }
        tables = {
            "format": 3,
            "name": "random",
            "total_clusters": 2,
            "gadget": gadget,
            "schedule": schedule,
        }
        if not choosy or possible(tables) > 8:
            break
    return tables


def random_case(draw):
    """Of some values, those that last longest."""
    tables, size, best = random_tables(draw), draw.choice([2, 4, 30]), None
    for _ in range(draw.choice([5, 60, 60])):
        scale = draw.choice(SCALES)
        values = [
            draw.randint(-size * k, size * k) for _ in tables["gadget"]["points"] for k in (1, 3)
        ]
        try:
            lasts = next(
                m for m in range(1, 8) if m == 7 or not oracle.pushes(tables, values, scale, m)
            )
        except ImpossibleError:
            lasts = 7
        best = max(best or (0,), (lasts, values, scale))
        if lasts == 7:
            break
    return tables, *best[1:]


def nudged_case(draw):
    record = load_solution(draw.choice(RECORDS))
    factor = draw.choice([1, 2, 10, 100]) * draw.choice([1, -1])
    values = [factor * x for x in record.values]
    for _ in range(draw.randint(0, 3)):
        index = draw.randrange(len(values)) | (draw.random() < 0.85)
        values[index] += draw.choice([1, -1]) * draw.choice([1, draw.randint(0, abs(factor))])
    change = draw.choice([0, 0, 0, 0, 1, Fraction(draw.randint(-12, 12), 10)])
    scale = record.scale + change
    return record.model.to_table(), values, scale if abs(scale) > 1 else record.scale


def unrolled(tables, values, scale):
    """Each m with its number of moves and those that fail; with None if it is impossible."""
    budget = MOVES_UNROLLED
    for m in range(1, GADGETS_UNROLLED + 1):
        try:
            gains = list(islice(oracle.gains(tables, values, scale, m), budget + 1))
        except ImpossibleError:
            yield m, None, None
            return
        if (budget := budget - len(gains)) < 0:
            return
        yield m, len(gains), {number for number, gain in enumerate(gains, 1) if gain <= 0}


def compare(seed):
    draw = random.Random(seed)
    tables, values, scale = (nudged_case if seed % 3 == 0 else random_case)(draw)
    rows = list(unrolled(tables, values, scale))
    (last, length, _), model = rows[-1], model_of(tables)
    try:
        verdict = verify(make_gadget(values, model, scale))
    except InputError as error:
        said = int(re.search(r"m = (\d+)", str(error))[1])
        assert said == last if length is None else said > last
        return "impossible"
    except UndecidedError as error:
        said = int(re.search(r"m = (\d+)", str(error))[1])
        assert "tie" in str(error)
        assert not any(failing for m, _, failing in rows if m < said + 12)
        assert said > last or not oracle.pushes(tables, values, scale, said)
        return "tie"
    assert [length for _, length, _ in rows] == [model.schedule.length(m) for m, *_ in rows]
    x = oracle.instance(tables, values, scale, 30)[0]
    assert verdict.distinct == (len(set(x.values())) == len(x))
    first, failing = next(((m, failing) for m, _, failing in rows if failing), (None, None))
    if first:
        assert verdict.first_failing_gadgets == first
        assert {each.number for each in verdict.failing} <= failing
        return "fails with m < 4" if first < 4 else "fails later"
    if verdict.valid:
        assert verdict.length.exponential or oracle.pushes(tables, values, scale, 12)
        return "valid and exponential" if verdict.length.exponential else "valid"
    assert (m := verdict.first_failing_gadgets) > last
    if (number := verdict.failing[0].number) < 20_000:
        assert next(islice(oracle.gains(tables, values, scale, m), number - 1, None)) <= 0
    return "fails beyond the unrolled"
