"""A model with numbers, and the instances that it stands for."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gadget_design.model import limits
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.geometry import Number, Similarity, Vector, power
from gadget_design.model.method import Mass
from gadget_design.model.model import Model, Ref
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, integer, nonzero_scale, rational
from gadget_design.model.plain import plain, plain_arguments
from gadget_design.model.shown import Shown
from gadget_design.model.tuples import typed_values


@dataclass(frozen=True, repr=False)
class Gadget(Shown):
    """Positions for a model. Nothing is known about them until they are verified."""

    model: Model
    scale: Fraction
    values: tuple[int, ...]  # the coordinates of each of the model's unknowns in turn

    def __post_init__(self) -> None:
        # A constructor and dataclasses.replace are ways in, too.
        object.__setattr__(self, "scale", Fraction(plain(self.scale)))
        object.__setattr__(self, "values", tuple(map(plain, self.values)))

    def shown(self) -> dict[str, object]:
        return {"model": self.model.name, "scale": self.scale, "values": self.values}

    @property
    def bare(self) -> "Gadget":
        """Only what a verdict depends on, as the key to caches."""
        return Gadget(self.model.anonymous, self.scale, self.values)

    @cached_property
    def coordinates(self) -> dict[str, tuple[int, ...]]:
        d = self.model.dimension
        return {name: self.values[d * n : d * n + d] for n, name in enumerate(self.model.unknowns)}

    @property
    def positions(self) -> dict[str, int | list[int]]:
        """As a solution file has them: a number on the line, and otherwise a list."""
        return {name: self._written(name) for name in self.model.position_names}

    @property
    def translation(self) -> int | list[int]:
        return self._written(TRANSLATION)

    def _written(self, name: str) -> int | list[int]:
        x = self.coordinates.get(name, (0,) * self.model.dimension)
        return x[0] if len(x) == 1 else list(x)

    @cached_property
    def step(self) -> Similarity:
        """The map from each level to the next."""
        return self.model.step(self.scale, self.coordinates.get(TRANSLATION))

    def vector(self, point: Ref) -> Vector:
        """Where a placed point lies, with its level counted from the unit gadget."""
        if point not in self._vectors:
            steps = self.model.steps_from_unit(point)
            self._vectors[point] = power(self.step, steps)(self.coordinates[point.name])
        return self._vectors[point]

    @cached_property
    def _vectors(self) -> dict[Ref, Vector]:
        return {}

    def mass(self, points: Iterable[Ref]) -> Mass:
        return Mass.of((self.model.weight(point), self.vector(point)) for point in points)

    @property
    def most_gadgets(self) -> int:
        entries = [entry for row in self.step.matrix for entry in row]
        unit = math.lcm(*(entry.denominator for entry in entries))
        digits = (
            math.log10(max(int(self.step.factor * unit**2), unit**2, 4)) / 2 * self.model.degree
        )
        return min(limits.GADGETS, int(limits.COORDINATE_DIGITS / digits))

    def check_size(self, gadgets: int) -> None:
        least = self.model.least_gadgets
        if not least <= gadgets <= self.most_gadgets:
            why = {1: "one level", 2: "the leaf and one more"}.get(
                least, "the leaf and each own level"
            )
            raise InputError(
                f"gadgets: expected {least} ({why}) to {self.most_gadgets:,} at this "
                f"scale, not {gadgets}"
            )

    def vectors(self, gadgets: int) -> dict[Ref, Vector]:
        """Every point of the instance with that many gadgets, the leaf among them."""
        self.check_size(gadgets)
        model = self.model
        placed = {p: model.placed(p, gadgets - 1) for p in model.points_on(range(gadgets))}
        return model.embedded(
            {p: self.vector(at.up(-model.lowest_level)) for p, at in placed.items()}
        )

    def position(self, point: Ref) -> Number | Vector:
        """Like ``vector``, but a number on the line."""
        return _plain(self.vector(point))

    def instance(self, gadgets: int) -> dict[Ref, Number | Vector]:
        """Like ``vectors``, but numbers on the line."""
        return {point: _plain(x) for point, x in self.vectors(gadgets).items()}


def _plain(x: Vector) -> Number | Vector:
    return Fraction(x[0]) if len(x) == 1 else x


@plain_arguments()
def make_gadget(
    values: str | Iterable[Rational] | Mapping[str, object],
    model: ModelLike = DEFAULT_MODEL,
    scale: Rational | None = None,
) -> Gadget:
    """A gadget from its values: by name, or as gadget points, leaf points, own positions and then
    the translation. Fractions are made whole by one common factor, which changes no verdict."""
    model = load_model(model)
    numbers = exact_values(values, model)
    unit = math.lcm(*(number.denominator for number in numbers))
    whole = tuple(integer(number * unit, "gadget, made whole") for number in numbers)
    return Gadget(model, scale_or_default(model, scale), whole)


def exact_values(
    values: str | Iterable[Rational] | Mapping[str, object], model: Model
) -> list[Fraction]:
    if isinstance(values, Mapping):
        values = ", ".join(f"{name}={_as_typed(value)}" for name, value in values.items())
    if isinstance(values, str):
        values = typed_values(values, model)
    values = [x for each in values for x in (each if isinstance(each, list | tuple) else [each])]
    if len(values) != (expected := len(model.unknowns) * model.dimension):
        each = f" with {model.dimension} coordinates each" if model.dimension > 1 else ""
        raise InputError(
            f"gadget: expected {expected} values for the model {quoted(model.name)}, "
            f"({', '.join(model.short_unknowns)}){each}, not {len(values)}"
        )
    return [rational(value, f"gadget, value {n}") for n, value in enumerate(values, 1)]


def _as_typed(value: object) -> str:
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def scale_or_default(model: Model, scale: object) -> Fraction:
    chosen = model.domain.scale if scale is None else nonzero_scale(scale)
    if chosen is None:
        raise InputError(f"{model.source}: no scale is given; pass one, or set it under [domain]")
    if model.dimension > 1 and model.step(chosen).factor == 1:
        raise InputError(
            f"scale: at {chosen} all levels have one size; in this model they must grow or shrink"
        )
    return chosen
