"""Plans: towers whose ends are left open.

The *ends* of a tower are its leaf, its base cases, its top's start, its levels with positions of
their own, and the way in which its run begins. A plan has no leaf, and so no instances. It may
leave out the entry too. Any base cases and top start that it has are only suggestions.
"""

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, NoReturn

from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import nonzero_scale
from gadget_design.model.repeating import NO_LEVEL, Level
from gadget_design.model.steps import Call
from gadget_design.model.tower import Tower

_FORMAT = 5


@dataclass(frozen=True, repr=False, kw_only=True)
class TowerPlan(Tower):
    leaf: Level = NO_LEVEL
    entry: str = ""  # if empty, any procedure whose run is exponential

    __hash__ = Tower.__hash__

    @property
    def format(self) -> int:
        return _FORMAT

    def _own_keys(self) -> Table:
        keys = self.with_ends()._own_keys()
        del keys["leaf"]
        if not self.entry:
            del keys["schedule"]["entry"]
        return keys

    def given(self, domain: Domain) -> str:
        if self.entry:
            ends = f"whatever the ends, if the run is a call of {self.entry}"
        else:
            ends = "whatever the ends, if the run is exponential and a call of one procedure"
        return ", ".join(filter(None, [super().given(domain), ends]))

    def allows(self, scale: Fraction) -> bool:
        return abs(scale) > 1

    def chosen_scale(self, given: object) -> Fraction:
        scale = self.domain.scale if given is None else nonzero_scale(given)
        if scale is not None and not self.allows(scale):
            raise InputError(
                f"scale: a plan needs one above 1 or below -1; at {scale} the cost is polynomial "
                "in the number of levels, and so is every run"
            )
        return super().chosen_scale(given)

    def plan(self, gadgets: int | None, scale: Fraction | None = None) -> NoReturn:
        self.refuse()

    def sizes(self, given: object) -> NoReturn:
        self.refuse()

    def size_with(self, moves: int, scale: Fraction | None) -> NoReturn:
        self.refuse()

    def refuse(self) -> NoReturn:
        """For whatever needs an instance."""
        raise InputError(
            f"{self.source}: this is a plan, for it has no [leaf], and so it has no instances; "
            "'gadget-design solve' completes it"
        )

    def with_ends(self, **ends: Any) -> Tower:
        """A tower with these fields, and otherwise the plan's."""
        return Tower(**_fields_of(self) | ends)


def can_be_planned(tower: Tower) -> bool:
    """Ends are sought only on the line, and for runs that need not be forced."""
    return tower.dimension == 1 and not tower.forced


def without_ends(tower: Tower) -> TowerPlan:
    """Its plan: the gadget, the entry, and the procedures that the entry needs on high levels."""
    needed = [tower.entry]
    for name in needed:
        callees = (step.procedure for step in tower.procedures[name] if isinstance(step, Call))
        needed += (callee for callee in dict.fromkeys(callees) if callee not in needed)
    return replace(
        TowerPlan(**_fields_of(tower)),
        procedures={name: steps for name, steps in tower.procedures.items() if name in needed},
        leaf=NO_LEVEL,
        base_cases={},
        top_start={},
        own_lowest=0,
        own_top=0,
    )


def _fields_of(tower: Tower) -> dict[str, Any]:
    return {each.name: getattr(tower, each.name) for each in fields(tower)}
