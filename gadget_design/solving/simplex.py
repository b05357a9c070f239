"""Decide a system of homogeneous linear inequalities exactly.

Near the smallest workable scale the cones are thinner than any floating-point tolerance, and the
exact LP libraries need a compiler. The systems are tiny, so a plain tableau does.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gadget_design.check.facts import Fact
from gadget_design.check.forms import Form, primitive


class Decision(NamedTuple):
    feasible: bool
    numbers: Form  # a point deep inside the cone, or else a weight for each fact


def decide(facts: Sequence[Fact], tick: Callable[[], None]) -> Decision:
    """The first fact must be strict.

    Minimise the 1-norm of a weighted sum of the forms, whose strict ones have a total weight of 1.
    At 0 the weights refute the facts. Otherwise the dual prices are the point of the unit cube that
    meets the strict ones with the most room. The tableau stays in integers (Bareiss, Edmonds).
    """
    used = [
        k
        for k, column in enumerate(zip(*(fact.form for fact in facts), strict=True))
        if any(column)
    ]
    size, count = len(used), len(facts)
    rows = [
        [fact.form[used[k]] for fact in facts]
        + [s * (j == k) for s in (-1, 1) for j in range(size)]
        + [0]
        for k in range(size)
    ]
    norms = [fact.strict * max(1, sum(map(abs, fact.form))) for fact in facts]
    rows.append(norms + [0] * 2 * size + [1])
    rows.append([0] * count + [1] * 2 * size + [0])
    basis, unit = [0] * (size + 1), 1

    def pivot(row: int, column: int) -> None:
        nonlocal unit
        if rows[row][column] < 0:
            rows[row] = [-entry for entry in rows[row]]
        lead, value = rows[row], rows[row][column]
        for index, other in enumerate(rows):
            if index != row:
                factor = other[column]
                rows[index] = [
                    (value * a - factor * b) // unit for a, b in zip(other, lead, strict=True)
                ]
        basis[row], unit = column, value

    pivot(size, 0)
    for k in range(size):
        pivot(k, count + k + size * (rows[k][-1] >= 0))
    # The lexicographic rule, on the columns of the first basis, keeps the method from cycling.
    tie_breaks = [-1, *basis]
    while rows[-1][-1] and (price := min(rows[-1][:-1])) < 0:
        tick()
        column = rows[-1].index(price)
        best, *others = (r for r in range(size + 1) if rows[r][column] > 0)
        for r in others:
            a, b = rows[r], rows[best]
            if next(filter(None, (a[j] * b[column] - b[j] * a[column] for j in tie_breaks))) < 0:
                best = r
        pivot(best, column)

    if rows[-1][-1]:
        point = {k: unit - rows[-1][count + n] for n, k in enumerate(used)}
        return Decision(True, primitive(point.get(k, 0) for k in range(len(facts[0].form)))[0])
    weights = {column: row[-1] for column, row in zip(basis, rows, strict=False)}
    return Decision(False, primitive(weights.get(column, 0) for column in range(count))[0])
