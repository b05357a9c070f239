"""A model with numbers, and the instances that it stands for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from gadget_design.model.domain import TRANSLATION
from gadget_design.model.finite import Finite
from gadget_design.model.geometry import Number, Similarity, Vector, simplified
from gadget_design.model.method import Mass
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, integer
from gadget_design.model.plain import plain, plain_arguments
from gadget_design.model.plan import Plan
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.model.tuples import Values, exact_values
from gadget_design.model.two_clusters import TwoClusters
from gadget_design.shown import Shown

if TYPE_CHECKING:  # only type checkers know defaults before Python 3.13
    import typing_extensions as later

    Kind = later.TypeVar("Kind", bound=Model, default=Model, covariant=True)
    Scale = later.TypeVar("Scale", bound=Fraction | None, default=Fraction | None, covariant=True)
else:
    Kind = TypeVar("Kind")
    Scale = TypeVar("Scale")


@dataclass(frozen=True, repr=False)
class Gadget(Shown, Generic[Kind, Scale]):
    """A ``model`` with a ``scale`` and ``values``, from ``make_gadget``. It may not be valid.

    A model without levels has the scale None.
    """

    model: Kind
    scale: Scale
    values: tuple[int, ...]  # the coordinates of each of the model's unknowns in turn
    denominator: int = field(default=1, kw_only=True)  # of all values, if they are a user's data

    def __post_init__(self) -> None:
        # A constructor and dataclasses.replace are ways in for foreign numbers, too.
        object.__setattr__(self, "values", tuple(map(plain, self.values)))
        if self.scale is not None:
            object.__setattr__(self, "scale", Fraction(plain(self.scale)))

    def shown(self) -> dict[str, object]:
        scale = {} if self.scale is None else {"scale": self.scale}
        return {"model": self.model.name, **scale, "values": self.values}

    @property
    def bare(self) -> "Gadget[Kind, Scale]":
        """Only what a verdict depends on, as a key to caches."""
        return Gadget(self.model.anonymous, self.scale, self.values, denominator=self.denominator)

    @cached_property
    def coordinates(self) -> dict[str, tuple[int, ...]]:
        """The values, by unknown."""
        size = self.model.dimension
        return {
            name: self.values[size * number : size * (number + 1)]
            for number, name in enumerate(self.model.unknowns)
        }

    @property
    def positions(self) -> dict[str, Number | list[Number]]:
        """By name: a number on the line, and otherwise a list."""
        coordinates = self.coordinates
        return {name: _listed(self._true(coordinates[name])) for name in self.model.position_names}

    @property
    def translation(self) -> Number | list[Number] | None:
        """The shift from each level to the next, if there are levels."""
        return None if self.scale is None else _listed(self.step.translation)

    @cached_property
    def step(self) -> Similarity:
        """The map from each level to the next."""
        model = with_levels(self.model, "step")
        return model.step(cast(Fraction, self.scale), self.coordinates.get(TRANSLATION))

    def vector(self, point: Ref) -> Vector:
        """Where a point of an inequality lies. Its level counts from the unit gadget."""
        if point not in self._vectors:
            whole = self.model.position(point, self.coordinates, self.scale)
            self._vectors[point] = self._true(whole)
        return self._vectors[point]

    @cached_property
    def _vectors(self) -> dict[Ref, Vector]:
        return {}

    def _true(self, whole: Vector) -> Vector:
        if self.denominator == 1:
            return whole
        return tuple(simplified(Fraction(x, self.denominator)) for x in whole)

    def mass(self, points: Iterable[Ref]) -> Mass:
        return Mass.of((self.model.weight(point), self.vector(point)) for point in points)

    def plan(self, gadgets: int | None = None) -> Plan:
        """The start and the moves of the instance with that many gadgets."""
        return self.model.plan(gadgets, self.scale)

    def vectors(self, gadgets: int | None = None) -> dict[Ref, Vector]:
        """Where each point of that instance lies."""
        return self.model.positions(self.plan(gadgets), self.vector)

    def position(self, point: Ref) -> Number | Vector:
        """Like ``vector``, but a number on the line."""
        return _unwrapped(self.vector(point))

    def instance(self, gadgets: int | None = None) -> dict[Ref, Number | Vector]:
        """Like ``vectors``, but numbers on the line."""
        return {point: _unwrapped(x) for point, x in self.vectors(gadgets).items()}


RepeatingGadget = Gadget[Repeating, Fraction]
TowerGadget = Gadget[Tower, Fraction]
TwoClusterGadget = Gadget[TwoClusters, Fraction]
FiniteGadget = Gadget[Finite, None]


def _listed(x: Vector) -> Number | list[Number]:
    return x[0] if len(x) == 1 else list(x)


def _unwrapped(x: Vector) -> Number | Vector:
    return Fraction(x[0]) if len(x) == 1 else x


@plain_arguments()
def make_gadget(
    values: Values, model: ModelLike = DEFAULT_MODEL, scale: Rational | None = None
) -> Gadget:
    """Give a model's unknowns values of your own. Nothing is checked but their number.

    :param values: By name, as a dictionary or as text such as ``"a=9, b=6, ..."``; or in the
        model's order, which for a tower is gadget points, leaf points, own positions and the
        translation. Fractions are made whole by one common factor, which changes no verdict.
    :param model: A model, its keys, its file, or the name of a shipped one.
    :param scale: The factor from each level to the next; by default the model's own.

    >>> make_gadget("a=4.5, b=3, p=2.5, q=6.5, f=0, t=4").values
    (9, 6, 5, 13, 0, 8)
    """
    model = load_model(model)
    whole, _ = made_whole(exact_values(values, model), model)
    return Gadget(model, model.chosen_scale(scale), whole)


def made_whole(numbers: list[Fraction] | list[Number], model: Model) -> tuple[tuple[int, ...], int]:
    """The numbers times their common denominator, and that denominator."""
    place = "gadget, made whole"
    denominator = 1
    for each in {number.denominator for number in numbers}:
        denominator = math.lcm(denominator, each)
        integer(denominator // each, place, model.digits)  # it must not grow without bound
    scaled = (number.numerator * (denominator // number.denominator) for number in numbers)
    return tuple(integer(number, place, model.digits) for number in scaled), denominator
