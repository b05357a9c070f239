"""A model at one scale, in one domain, and the exact test that every proposed point must pass."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from gadget_design.check.forms import Condition, Form
from gadget_design.check.kinds import checks
from gadget_design.check.side_conditions import SideCondition, side_conditions
from gadget_design.check.verify import unmet_conditions
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model
from gadget_design.model.steps import Ref
from gadget_design.progress import report
from gadget_design.solving.kinds import solving, unit_forms
from gadget_design.solving.requirements import Requirements

Point = tuple[int, ...]


class FoundError(Exception):
    """A case holds a gadget, so there is no certificate."""

    def __init__(self, point: Point, scale: Fraction | None = None) -> None:
        self.point = point
        self.scale = scale  # if the search ranges over scales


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
    scale: Fraction | None
    domain: Domain

    @cached_property
    def requirements(self) -> Requirements:
        return Requirements(self.model, self.scale)

    @cached_property
    def equations(self) -> list[Form]:
        return solving(self.model).equations(self.model, self.scale)

    @cached_property
    def side_conditions(self) -> list[SideCondition]:
        return side_conditions(self.model, self.domain, self.scale)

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

    def broken_moves(self, point: Sequence[int], among: Iterable[int] | None = None) -> list[int]:
        if among is not None:
            margin = self.domain.margin
            return [
                move for move in sorted(among) if not self.conditions[move].holds(point, margin)
            ]
        return self.requirements.broken(point, self.domain.margin)

    def clash(self, point: Sequence[int]) -> tuple[Ref, Ref] | None:
        """Two points that coincide, where the domain forbids it."""
        return checks(self.model).coincidence(self.gadget(point)) if self.domain.distinct else None

    def gap(self, pair: tuple[Ref, Ref]) -> list[Form]:
        """Forms that are all 0 if the two coincide."""
        return checks(self.model).gaps(self.model, self.scale, *pair)

    def gaps(self, radius: int) -> list[list[Form]]:
        """Every gap that can vanish while the values are within the radius."""
        return list(map(self.gap, solving(self.model).may_meet(self.model, self.scale, radius)))

    def accepts(self, point: Sequence[int]) -> bool:
        margin = self.domain.margin
        improves = all(each.holds(point, margin) for each in self.conditions)
        if not improves or unmet_conditions(self.gadget(point), self.domain):
            return False
        return not self.requirements.further(point)

    def coordinates(self, up_to_shift: bool) -> list[Form]:
        """Forms that tell two gadgets apart."""
        if up_to_shift:
            return solving(self.model).shape(self.model, self.scale)
        return unit_forms(self.model)

    def report(self, doing: str) -> None:
        report(doing if self.scale is None else f"scale {self.scale}: {doing}")
