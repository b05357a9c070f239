"""What the gadgets of a model must satisfy at one scale, as far as a search has needed to know."""

from collections.abc import Sequence
from fractions import Fraction

from gadget_design.check.cases import required
from gadget_design.check.forcing import forcing
from gadget_design.check.forms import Condition, conditions
from gadget_design.check.inequality import Transfer
from gadget_design.check.proof import OPEN_QUESTION
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model


class Requirements:
    """The designed moves come first. Rivals are endless, so they are added as points meet them."""

    def __init__(self, model: Model, scale: Fraction) -> None:
        self.model, self.scale = model, scale
        self.transfers: list[Transfer] = []
        self.conditions: list[Condition] = []
        self.extend(None)

    def extend(self, distance: int | None) -> None:
        added = list(required(self.model, distance).values())[len(self.transfers) :]
        self.transfers += added
        self.conditions += conditions(self.model, self.scale, added)
        self.distance = distance

    def broken(self, point: Sequence[int], margin: Fraction) -> list[int]:
        """The numbers of some conditions that a point breaks; none only if it meets them all."""
        found = [n for n, each in enumerate(self.conditions) if not each.holds(point, margin)]
        if found or not self.model.forced:
            return found
        answer = forcing(Gadget(self.model, self.scale, tuple(point)))
        if answer.rival:
            self.extend(answer.rival.distance)
            return self.broken(point, margin)
        if answer.distance is None:
            raise UndecidedError(f"{tuple(point)} may or may not be forced: {OPEN_QUESTION}")
        return []
