"""What the gadgets of a model must satisfy at one scale, as far as a search has needed to know."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from gadget_design.check.forms import Condition
from gadget_design.check.inequality import Rival, Transfer
from gadget_design.check.kinds import checks
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model


class Requirements:
    """The model's inequalities, and then any of the endless others that a point has broken."""

    def __init__(self, model: Model, scale: Fraction | None) -> None:
        self.model = model
        self.scale = scale
        self.checks = checks(model)
        self.transfers: list[Transfer] = []
        self.conditions: list[Condition] = []
        self.add(self.checks.inequalities(model))

    def add(self, transfers: Iterable[Transfer]) -> None:
        known = set(map(str, self.transfers))
        added = [each for each in transfers if not known or str(each) not in known]
        self.transfers += added
        self.conditions += self.checks.conditions(self.model, self.scale, added)

    @property
    def distance(self) -> int | None:
        """Of the farthest rival."""
        distances = (each.distance for each in self.transfers if isinstance(each, Rival))
        return max((each for each in distances if each is not None), default=None)

    def further(self, point: Sequence[int]) -> bool:
        """For a point that meets all conditions so far: whether it breaks others, now added."""
        if more := self.checks.violated(Gadget(self.model, self.scale, tuple(point))):
            self.add(more)
        return bool(more)

    def broken(self, point: Sequence[int], margin: Fraction) -> list[int]:
        """The numbers of some conditions that a point breaks; none only if it meets them all."""
        found = [n for n, each in enumerate(self.conditions) if not each.holds(point, margin)]
        return self.broken(point, margin) if not found and self.further(point) else found
