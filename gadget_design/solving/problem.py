"""A model at one scale, in one domain, and the exact test that every proposed point must pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from gadget_design.check.coincidence import neighbours
from gadget_design.check.forms import Condition, Form, primitive
from gadget_design.check.proof import unmet_conditions
from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model, Ref
from gadget_design.solving.cancellations import cancellations
from gadget_design.solving.requirements import Requirements

Point = tuple[int, ...]


def require_linear(model: Model, what: str) -> None:
    if not model.linear:
        raise InputError(
            f"{what}: this needs the exact linear encoding, which exists only on the line and "
            "for two clusters; in "
            f"dimension {model.dimension} a gain is a difference of squared lengths, not of squares"
        )


@dataclass(frozen=True)
class Problem:
    model: Model
    scale: Fraction
    domain: Domain

    @cached_property
    def requirements(self) -> Requirements:
        return Requirements(self.model, self.scale)

    @cached_property
    def cancellations(self) -> list[Form]:
        return cancellations(self.model, self.scale)

    @property
    def conditions(self) -> list[Condition]:
        return self.requirements.conditions

    def resized(self, radius: int) -> "Problem":
        """The same problem, in the box of that radius with the same signs."""
        sign = self.domain.sign
        domain = replace(self.domain, min=-radius * (sign < 1), max=radius * (sign > -1))
        return replace(self, domain=domain)

    def gadget(self, point: Sequence[int]) -> Gadget:
        return Gadget(self.model, self.scale, tuple(point))

    def broken_moves(self, point: Sequence[int]) -> list[int]:
        return self.requirements.broken(point, self.domain.margin)

    def clash(self, point: Sequence[int]) -> tuple[Ref, Ref] | None:
        """Two points that coincide, where the domain forbids it."""
        return (
            self.requirements.family.coincidence(self.gadget(point))
            if self.domain.distinct
            else None
        )

    def gap(self, pair: tuple[Ref, Ref]) -> list[Form]:
        """Forms that are all 0 if the two coincide."""
        return self.requirements.family.gaps(self.model, self.scale, *pair)

    def gaps(self, radius: int) -> list[list[Form]]:
        """On the line, every gap that can vanish while the values are within the radius."""
        model, (n, d) = self.model, self.scale.as_integer_ratio()
        # Points k levels apart meet only if scale^k is a ratio of two numbers of at most this size.
        size = (abs(d - n) + d) * max(radius, 1)
        levels = (
            2 * radius + 1 if n == d else 2 if n == -d else int(math.log(size, max(abs(n), d))) + 1
        )
        return [
            self.gap((low, high.up(further)))
            for low, high, endless in neighbours(model)
            for further in range(levels + 2 if endless else 1)
        ]

    def accepts(self, point: Sequence[int]) -> bool:
        margin = self.domain.margin
        improves = all(each.holds(point, margin) for each in self.conditions)
        if not improves or unmet_conditions(self.gadget(point), self.domain):
            return False
        return not self.requirements.further(point)

    def coordinates(self, up_to_shift: bool) -> list[Form]:
        """Forms that tell two gadgets apart.

        Shifting every point by d adds (1 - scale)·d to the translation.
        """
        count = len(self.model.variables)
        units = [tuple(int(i == k) for i in range(count)) for k in range(count)]
        if not up_to_shift or TRANSLATION not in self.model.unknowns:
            return units
        differences = [(-1, *unit[1:]) for unit in units[1:-1]]
        return [*differences, primitive((self.scale - 1, *units[-1][1:]))[0]]
