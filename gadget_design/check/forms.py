"""The inequalities at a fixed scale, as linear forms in the unknowns.

With u = |S|·x - ΣS and v = |T|·x - ΣT, a gain is u²/(|S|(|S|-1)) - v²/(|T|(|T|+1)). It is
positive exactly when |u| is above a fixed multiple of |v|.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from gadget_design.check.derive import derive
from gadget_design.model.gadget import level_map
from gadget_design.model.model import Model, Ref

Form = tuple[int, ...]


class Condition(NamedTuple):
    """The move improves when u² > ratio · v²."""

    u: Form
    v: Form
    ratio: Fraction

    def holds(self, values: Sequence[int], margin: Fraction) -> bool:
        saved = dot(self.u, values) ** 2 * self.ratio.denominator
        spent = dot(self.v, values) ** 2 * self.ratio.numerator
        return saved > spent and (not margin or saved >= (1 + margin) * spent)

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


def primitive(form: Iterable[Fraction | int]) -> tuple[Form, Fraction]:
    """Coprime integers, and the positive factor that gives the form back."""
    form = list(form)
    denominator = math.lcm(*(c.denominator for c in form))
    whole = [c.numerator * (denominator // c.denominator) for c in form]
    divisor = math.gcd(*whole) or 1
    return tuple(c // divisor for c in whole), Fraction(divisor, denominator)


def point_form(model: Model, scale: Fraction, point: Ref) -> tuple[Fraction, ...]:
    """A point's position, with its level counted from the unit gadget."""
    factor, shift = level_map(model, scale, point)
    return (*(factor * (name == point.name) for name in model.points), shift)


def gap_form(model: Model, scale: Fraction, left: Ref, right: Ref) -> Form:
    """A form that is positive when ``left`` lies left of ``right``, two points of an instance."""
    forms = (point_form(model, scale, point.up(-1)) for point in (left, right))
    return primitive(b - a for a, b in zip(*forms, strict=True))[0]


def order_forms(model: Model, order: Sequence[str]) -> list[Form]:
    """Forms that are all positive when the named points lie in that order."""
    return [
        tuple((name == right) - (name == left) for name in model.unknowns)
        for left, right in pairwise(order)
    ]


def conditions(model: Model, scale: Fraction) -> list[Condition]:
    """One for each derived inequality, in the same order."""
    form = cache(partial(point_form, model, scale))

    @cache
    def offset(point: Ref, cluster: tuple[Ref, ...]) -> tuple[Form, Fraction]:
        columns = zip(form(point), *map(form, cluster), strict=True)
        return primitive(len(cluster) * x - sum(filter(None, rest)) for x, *rest in columns)

    result = []
    for inequality in derive(model):
        s, t = len(inequality.source), len(inequality.target)
        u, u_factor = offset(inequality.point, inequality.source)
        v, v_factor = offset(inequality.point, inequality.target)
        ratio = Fraction(s * (s - 1), t * (t + 1)) * (v_factor / u_factor) ** 2
        result.append(Condition(u, v, ratio))
    return result
