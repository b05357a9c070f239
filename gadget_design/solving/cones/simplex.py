"""Decide a system of homogeneous linear inequalities exactly.

Near the smallest workable scale the cones are thinner than any floating-point tolerance, and the
exact LP libraries need a compiler. The systems are tiny, so a plain tableau does.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.facts import Fact
from gadget_design.check.forms import Form, primitive
from gadget_design.stopping import check_deadline


class Decision(NamedTuple):
    feasible: bool
    numbers: Form  # a point deep inside the cone, or else the weights
    weights: Form  # for each fact: they refute the facts, or come nearest to that
    room: Fraction  # how deep inside the point is, from 0 to 1


def decide(facts: Sequence[Fact]) -> Decision:
    """The first fact must be strict.

    Minimise the 1-norm of a weighted sum of the forms, whose strict ones have a total weight of 1.
    At 0 the weights refute the facts. Otherwise the dual prices are the point of the unit cube that
    meets the strict ones with the most room. The tableau stays in integers (Bareiss, Edmonds).
    """
    columns = zip(*(fact.form for fact in facts), strict=True)
    used = [k for k, column in enumerate(columns) if any(column)]
    tableau = _Tableau(facts, used)
    tableau.minimise()
    *rows, prices = tableau.rows
    basic = {column: row[-1] for column, row in zip(tableau.basis, rows, strict=True)}
    weights = primitive(basic.get(column, 0) for column in range(len(facts)))[0]
    if not prices[-1]:
        return Decision(False, weights, weights, Fraction(0))
    on_axis = {k: tableau.unit - prices[len(facts) + n] for n, k in enumerate(used)}
    point = primitive(on_axis.get(k, 0) for k in range(len(facts[0].form)))[0]
    return Decision(True, point, weights, Fraction(abs(prices[-1]), tableau.unit))


class _Tableau:
    """Its columns are the weights, the sum's excess and shortfall on each axis, and the right side.

    Its rows are the axes, the total weight, and the prices. All are ``unit`` times their values.
    """

    def __init__(self, facts: Sequence[Fact], axes: list[int]) -> None:
        size, count = len(axes), len(facts)
        self.rows = [
            [fact.form[axis] for fact in facts]
            + [sign * (j == k) for sign in (-1, 1) for j in range(size)]
            + [0]
            for k, axis in enumerate(axes)
        ]
        norms = [fact.strict * max(1, sum(map(abs, fact.form))) for fact in facts]
        self.rows += [norms + [0] * 2 * size + [1], [0] * count + [1] * 2 * size + [0]]
        self.basis, self.unit = [0] * (size + 1), 1
        self.pivot(size, 0)
        for k in range(size):
            self.pivot(k, count + k + size * (self.rows[k][-1] >= 0))

    def pivot(self, row: int, column: int) -> None:
        rows, unit = self.rows, self.unit
        if rows[row][column] < 0:
            rows[row] = [-entry for entry in rows[row]]
        lead, value = rows[row], rows[row][column]
        for index, other in enumerate(rows):
            if index != row:
                factor, pairs = other[column], zip(other, lead, strict=True)
                rows[index] = [(value * a - factor * b) // unit for a, b in pairs]
        self.basis[row], self.unit = column, value

    def minimise(self) -> None:
        # The lexicographic rule, on the columns of the first basis, keeps the method from cycling.
        rows, tie_breaks = self.rows, [-1, *self.basis]
        while rows[-1][-1] and (price := min(rows[-1][:-1])) < 0:
            check_deadline()
            column = rows[-1].index(price)
            best, *others = (r for r in range(len(self.basis)) if rows[r][column] > 0)
            for r in others:
                a, b = rows[r], rows[best]
                if (
                    next(filter(None, (a[j] * b[column] - b[j] * a[column] for j in tie_breaks)))
                    < 0
                ):
                    best = r
            self.pivot(best, column)
