"""A model at one scale, in one domain, and the exact test that every proposed point must pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from gadget_design.check.coincidence import coincidence
from gadget_design.check.forms import Condition, Form, conditions, gap_form, primitive
from gadget_design.check.proof import unmet_conditions
from gadget_design.model.domain import Domain
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model, Ref

Point = tuple[int, ...]


@dataclass(frozen=True)
class Problem:
    model: Model
    scale: Fraction
    domain: Domain

    @cached_property
    def conditions(self) -> list[Condition]:
        return conditions(self.model, self.scale)

    def resized(self, radius: int) -> "Problem":
        """The same problem, in the box of that radius with the same signs."""
        sign = self.domain.sign
        domain = replace(self.domain, min=-radius * (sign < 1), max=radius * (sign > -1))
        return replace(self, domain=domain)

    def gadget(self, point: Sequence[int]) -> Gadget:
        return Gadget(self.model, self.scale, tuple(point))

    def broken_moves(self, point: Sequence[int]) -> list[int]:
        margin = self.domain.margin
        return [n for n, each in enumerate(self.conditions) if not each.holds(point, margin)]

    def clash(self, point: Sequence[int]) -> tuple[Ref, Ref] | None:
        """Two points that coincide, where the domain forbids it."""
        return coincidence(self.gadget(point)) if self.domain.distinct else None

    def gap(self, pair: tuple[Ref, Ref]) -> Form:
        return gap_form(self.model, self.scale, *pair)

    def gaps(self, radius: int) -> list[Form]:
        """Every gap between two points that can vanish while the values are within the radius."""
        model, (n, d) = self.model, self.scale.as_integer_ratio()
        # Points k levels apart meet only if scale^k is a ratio of two numbers of at most this size.
        size = (abs(d - n) + d) * max(radius, 1)
        levels = (
            2 * radius + 1 if n == d else 2 if n == -d else int(math.log(size, max(abs(n), d))) + 1
        )
        points = [
            Ref(name, level) for level in range(levels + 2) for name in model.level(level).points
        ]
        low = range(len(model.points))
        return [self.gap((points[index], other)) for index in low for other in points[index + 1 :]]

    def accepts(self, point: Sequence[int]) -> bool:
        margin = self.domain.margin
        improves = all(each.holds(point, margin) for each in self.conditions)
        return improves and not unmet_conditions(self.gadget(point), self.domain)

    def coordinates(self, up_to_shift: bool) -> list[Form]:
        """Forms that tell two gadgets apart.

        Shifting every point by d adds (1 - scale)·d to the translation.
        """
        count = len(self.model.unknowns)
        units = [tuple(int(i == k) for i in range(count)) for k in range(count)]
        if not up_to_shift:
            return units
        differences = [(-1, *unit[1:]) for unit in units[1:-1]]
        return [*differences, primitive((self.scale - 1, *units[-1][1:]))[0]]
