"""Moves and rivals that stand for their copies on all higher levels.

Their levels count from the moving point's, which is the unit gadget; for a point of the leaf,
level 1 is.
"""

from dataclasses import dataclass, field
from typing import ClassVar

from gadget_design.check.inequality import Inequality, Rival
from gadget_design.model.gadget import RepeatingGadget
from gadget_design.model.steps import Place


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
