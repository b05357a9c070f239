"""On the line, moves and rivals as conditions on linear forms in the unknowns.

With u and v as in ``model.method``, a move improves exactly when |u| is above a fixed multiple of
|v|. A rival fails to improve when |v| is at least a multiple of |u|: the same kind of condition.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from operator import mul
from typing import NamedTuple

from gadget_design.check.inequality import Rival, Transfer
from gadget_design.model.geometry import Number
from gadget_design.model.model import Model
from gadget_design.model.steps import Ref

Form = tuple[int, ...]
"""A coefficient for each of the model's variables."""


class Condition(NamedTuple):
    """u² > ratio · v² for a move. For a rival, u and v have changed places, and ≥ is enough."""

    u: Form
    v: Form
    ratio: Fraction
    strict: bool = True

    def margin(self, asked: Fraction) -> Fraction:
        """A domain's margin is asked of moves only."""
        return asked if self.strict else Fraction(0)

    def holds(self, values: Sequence[int], margin: Fraction) -> bool:
        larger = dot(self.u, values) ** 2 * self.ratio.denominator
        smaller = dot(self.v, values) ** 2 * self.ratio.numerator
        if not self.strict:
            return larger >= smaller
        return larger > smaller and (not margin or larger >= (1 + margin) * smaller)

    def sides(self, sign: int, slope: Fraction) -> tuple[Form, Form]:
        """Two forms that are both positive exactly when sign · u > slope · |v|."""
        u = [sign * slope.denominator * coefficient for coefficient in self.u]
        v = [slope.numerator * coefficient for coefficient in self.v]
        pairs = list(zip(u, v, strict=True))
        return tuple(a - b for a, b in pairs), tuple(a + b for a, b in pairs)


def dot(form: Sequence[int], values: Sequence[int]) -> int:
    total: int = sum(map(mul, form, values))
    return total


def negated(form: Sequence[int]) -> Form:
    return tuple(-coefficient for coefficient in form)


def primitive(form: Iterable[Number]) -> tuple[Form, Fraction]:
    """Coprime integers, and the positive factor that gives the form back."""
    form = list(form)
    denominator = math.lcm(*(c.denominator for c in form))
    whole = [c.numerator * (denominator // c.denominator) for c in form]
    divisor = math.gcd(*whole) or 1
    return tuple(c // divisor for c in whole), Fraction(divisor, denominator)


def difference(model: Model, left: str, right: str) -> Form:
    """One variable less another: it is positive when ``left`` is the smaller."""
    return tuple((name == right) - (name == left) for name in model.variables)


class _Offset(NamedTuple):
    """size·x - (the sum of a cluster) = factor · form. This is u or v."""

    size: int
    form: Form
    factor: Fraction


def conditions_on_the_line(
    model: Model, transfers: Sequence[Transfer], position: Callable[[Ref], Sequence[Number]]
) -> list[Condition]:
    """One for each transfer, in the same order. ``position`` gives a point's as a form."""
    exact = {
        point: position(point) for point in {p for t in transfers for p in t.source + t.target}
    }
    # A common factor changes no condition, and whole numbers are quicker.
    unit = math.lcm(*(c.denominator for form in exact.values() for c in form))
    whole = {point: [int(c * unit) for c in form] for point, form in exact.items()}

    @cache
    def offset(point: Ref, cluster: tuple[Ref, ...]) -> _Offset:
        weights = [model.weight(member) for member in cluster]
        size = sum(weights)
        by_variable = zip(*(whole[member] for member in cluster), strict=True)
        total = [dot(weights, coefficients) for coefficients in by_variable]
        form = (size * x - of_all for x, of_all in zip(whole[point], total, strict=True))
        return _Offset(size, *primitive(form))

    def condition(transfer: Transfer) -> Condition:
        u = offset(transfer.point, transfer.source)
        v = offset(transfer.point, transfer.target)
        divisors = Fraction(model.method.leaving(u.size), model.method.joining(v.size))
        ratio = divisors * (v.factor / u.factor) ** 2
        if isinstance(transfer, Rival):
            return Condition(v.form, u.form, 1 / ratio, strict=False)
        return Condition(u.form, v.form, ratio)

    return list(map(condition, transfers))
