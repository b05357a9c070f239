"""Moves and rivals that stand for their copies on all higher levels.

Their levels count from the moving point's, which is the unit gadget; for a point of the leaf,
level 1 is.
"""

from dataclasses import dataclass, field
from typing import ClassVar

from gadget_design.check.inequality import Inequality, Rival
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import RepeatingGadget
from gadget_design.model.schedule import Schedule
from gadget_design.model.steps import Place, Ref


@dataclass(frozen=True, slots=True)
class LevelInequality(Inequality):
    LEGEND: ClassVar[str] = (
        "Δ_x(S, T) is the fall in cost as x goes from S to T; x[-1] is one level below x."
    )

    place: Place = field(compare=False)
    first_gadgets: int = field(compare=False)  # the smallest m whose run makes this move

    def described(self, gadget: RepeatingGadget) -> str:
        """The state in which the move is made."""
        return str(self)


@dataclass(frozen=True, slots=True)
class LevelRival(Rival):
    first_gadgets: int = field(compare=False)  # the smallest m whose run has such a state
    unit: int = field(compare=False)  # the level of the unit gadget in that run

    @property
    def distance(self) -> int:
        return abs(self.leaves.level - self.joins.level)


def no_such_point(point: Ref) -> str:
    return f"there is no point {point.name} on level {point.level}; add a base case"


def impossible_step(schedule: Schedule, place: Place, cause: str, gadgets: int) -> InputError:
    """The error for a step that cannot be made, first in the run with so many gadgets."""
    quoting = place.location.called(f"{place.location} ('{schedule.step_at(place)}')")
    return InputError.at(quoting, f"{cause} (first with m = {gadgets} gadgets)")
