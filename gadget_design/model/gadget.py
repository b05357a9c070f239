"""A model with numbers, and the instances that it stands for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gadget_design.model import limits
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.model import Model, Ref
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, integer, integers, nonzero_scale


def level_map(model: Model, scale: Fraction, point: Ref) -> tuple[Fraction, Fraction]:
    """(a, b) such that ``point``, counted from the unit gadget, lies at a·x + b·translation."""
    steps = point.level + (point.name in model.leaf.points)
    factor = scale**steps
    return factor, Fraction(steps) if scale == 1 else (factor - 1) / (scale - 1)


@dataclass(frozen=True)
class Gadget:
    """Positions for a model. Nothing is known about them until they are verified."""

    model: Model
    scale: Fraction
    values: tuple[int, ...]  # gadget points, leaf points, translation

    @property
    def positions(self) -> dict[str, int]:
        return dict(zip(self.model.points, self.values, strict=False))

    @property
    def translation(self) -> int:
        return self.values[-1]

    def position(self, point: Ref) -> Fraction:
        """Where a point lies, with its level counted from the unit gadget."""
        factor, shift = level_map(self.model, self.scale, point)
        return factor * self.values[self.model.points.index(point.name)] + shift * self.translation

    @property
    def most_gadgets(self) -> int:
        digits = math.log10(max(abs(self.scale.numerator), self.scale.denominator, 2))
        return min(limits.GADGETS, int(limits.COORDINATE_DIGITS / digits))

    def check_size(self, gadgets: int) -> None:
        if not 2 <= gadgets <= self.most_gadgets:
            raise InputError(
                f"gadgets: expected 2 (the leaf and one more) to {self.most_gadgets:,} at this "
                f"scale, not {gadgets}"
            )

    def instance(self, gadgets: int) -> dict[Ref, Fraction]:
        """Every point of the instance with that many gadgets, the leaf among them."""
        self.check_size(gadgets)
        given = {name: Fraction(value) for name, value in self.positions.items()}
        points = {Ref(name, 0): given[name] for name in self.model.leaf.points}
        for level in range(1, gadgets):
            for name in self.model.gadget.points:
                points[Ref(name, level)] = given[name]
                given[name] = self.scale * given[name] + self.translation
        return points


def make_gadget(
    values: str | Sequence[int], model: ModelLike = DEFAULT_MODEL, scale: Rational | None = None
) -> Gadget:
    """A gadget from a tuple: gadget points, leaf points, then the translation."""
    model = load_model(model)
    if isinstance(values, str):
        values = integers(values, "gadget")
    if len(values) != len(model.unknowns):
        raise InputError(
            f"gadget: expected {len(model.unknowns)} values for the model {quoted(model.name)}, "
            f"({', '.join(model.short_unknowns)}), "
            f"not {len(values)}"
        )
    numbers = tuple(integer(value, f"gadget, value {n}") for n, value in enumerate(values, 1))
    return Gadget(model, scale_or_default(model, scale), numbers)


def scale_or_default(model: Model, scale: object) -> Fraction:
    if scale is not None:
        return nonzero_scale(scale)
    if model.domain.scale is None:
        raise InputError(f"{model.source}: no scale is given; pass one, or set it under [domain]")
    return model.domain.scale
