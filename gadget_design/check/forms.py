"""On the line, the inequalities at a fixed scale as linear forms in the unknowns.

With u and v as in ``model.method``, a move improves exactly when |u| is above a fixed multiple of
|v|. A rival fails to improve when |v| is at least a multiple of |u|: the same kind of condition.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from gadget_design.check.derive import derive
from gadget_design.check.inequality import Rival, Transfer
from gadget_design.model.geometry import Number, power
from gadget_design.model.model import Model, Ref

Form = tuple[int, ...]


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
        n, d = slope.numerator, sign * slope.denominator
        pairs = list(zip(self.u, self.v, strict=True))
        return tuple(d * u - n * v for u, v in pairs), tuple(d * u + n * v for u, v in pairs)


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


def point_form(model: Model, scale: Fraction, point: Ref) -> tuple[Number, ...]:
    """A placed point's position, with its level counted from the unit gadget."""
    mapped = power(model.step(scale, (1,)), model.steps_from_unit(point))
    ((factor,),) = mapped.matrix
    return (
        *(factor if name == point.name else 0 for name in model.position_names),
        *mapped.translation,
    )


def gap_form(model: Model, scale: Fraction, left: Ref, right: Ref) -> Form:
    """A form that is positive when ``left`` lies left of ``right``, two points of an instance."""
    forms = (point_form(model, scale, point.up(-1)) for point in (left, right))
    return primitive(b - a for a, b in zip(*forms, strict=True))[0]


def order_forms(model: Model, order: Sequence[str]) -> list[Form]:
    """Forms that are all positive when the named points lie in that order."""
    return [
        tuple((name == right) - (name == left) for name in model.variables)
        for left, right in pairwise(order)
    ]


def conditions(
    model: Model, scale: Fraction, transfers: Sequence[Transfer] | None = None
) -> list[Condition]:
    """One for each transfer of a tower, in the same order; by default, for each of its moves."""
    transfers = derive(model) if transfers is None else transfers
    points = {point for each in transfers for point in each.source + each.target}
    exact = {point: point_form(model, scale, point) for point in points}
    unit = math.lcm(*(c.denominator for form in exact.values() for c in form))
    whole = {point: [int(c * unit) for c in form] for point, form in exact.items()}

    @cache
    def offset(point: Ref, cluster: tuple[Ref, ...]) -> tuple[int, Form, Fraction]:
        weights = [model.weight(member) for member in cluster]
        columns = zip(whole[point], *(whole[member] for member in cluster), strict=True)
        size = sum(weights)
        return size, *primitive(size * x - dot(weights, rest) for x, *rest in columns)

    result = []
    for each in transfers:
        (s, u, u_factor), (t, v, v_factor) = (
            offset(each.point, c) for c in (each.source, each.target)
        )
        ratio = (
            Fraction(model.method.leaving(s), model.method.joining(t)) * (v_factor / u_factor) ** 2
        )
        is_rival = isinstance(each, Rival)
        result.append(Condition(v, u, 1 / ratio, False) if is_rival else Condition(u, v, ratio))
    return result
