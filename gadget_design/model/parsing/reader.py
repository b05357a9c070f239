"""Reading a model's keys one by one, with all faults gathered. This is the same for all kinds."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, cast

from gadget_design.model.documents import (
    Table,
    check_format,
    choice,
    fields,
    flag,
    items,
    table,
    text,
)
from gadget_design.model.domain import Domain
from gadget_design.model.errors import Faults, InputError, Value
from gadget_design.model.geometry import Vector
from gadget_design.model.location import TOP, Where, location
from gadget_design.model.method import HARTIGAN, LLOYD, METHODS
from gadget_design.model.model import Model
from gadget_design.model.numbers import bounded, rational
from gadget_design.model.parsing.names import read_name
from gadget_design.model.steps import Move

GEOMETRY_KEYS = ("dimension", "method", "forced", "guess")
_BOX_OFF_THE_LINE = 10**9

COMMENTS = {
    "forced": "With true, the designed move must always be the only one that improves.",
    "weights": "How many points lie at each of these positions.",
    "[guess]": "solve begins at these positions.",
}


class Reader:
    """A part that is missing or faulty gets a stand-in, and the model is then never used."""

    def __init__(self, document: Table, source: str) -> None:
        self.document = document
        self.source = source
        self.faults = Faults()

    def part(self, place: Where, read: Callable[[Any], Value], otherwise: Any) -> Value:
        """What ``read`` makes of the value at a place."""
        value: object = self.document
        for key in location(place).keys:
            if not isinstance(value, dict) or key not in value:
                return cast(Value, otherwise)
            value = value[key]
        return self.faults.attempt(lambda: read(value), otherwise)

    def field(self, place: Where, read: Callable[..., Value], otherwise: Any, **more: Any) -> Value:
        """Like ``part``, for the readers that take a value and its place."""
        return self.part(place, lambda value: read(value, place, **more), otherwise)

    def expect_keys(
        self, place: Where, required: Collection[str], optional: Collection[str] = ()
    ) -> None:
        self.field(place, fields, {}, required=required, optional=optional)

    def heading(self, required: Collection[str], optional: Collection[str]) -> Table:
        """Check the top-level keys, and read the fields that every model has."""
        self.faults.attempt(lambda: check_format(self.document))
        shared = ("format", "kind", "description", "domain")
        self.expect_keys(TOP, ("name", *required), (*shared, *optional))
        return {
            "name": self.field("name", text, ""),
            "description": self.field("description", text, ""),
            "source": self.source,
        }

    def geometry(self, most_dimensions: int) -> Table:
        """The fields for the kinds that allow any dimension and either method."""
        method = METHODS[self.field("method", choice, HARTIGAN.name, options=METHODS)]
        forced = self.field("forced", flag, method == LLOYD)
        if method == LLOYD and not forced:
            self.faults.add("forced", "Lloyd's method has no choice, so it takes only forced runs")
        dimension = self.field("dimension", bounded, 1, least=1, most=most_dimensions)
        wide_box = Domain(None, -_BOX_OFF_THE_LINE, _BOX_OFF_THE_LINE)
        domain = wide_box if dimension > 1 else Domain()
        return {"method": method, "forced": forced, "dimension": dimension, "domain": domain}

    def for_points(
        self,
        place: Where,
        points: Collection[str],
        read: Callable[[Any, Where], Value],
        required: bool = False,
    ) -> dict[str, Value]:
        """A table with a value for each point, or for some."""
        given = self.field(place, by_name, None)
        if given is None:
            return {}
        expected = (points, ()) if required else ((), points)
        self.faults.attempt(lambda: fields(given, place, *expected))
        found = {}
        for point in points if required else given:
            if point in given and point in points:
                value = self.faults.attempt(partial(read, given[point], location(place) / point))
                if value is not None:
                    found[point] = value
        return found

    def check_mover(self, model: Model, move: Move, place: Where) -> None:
        if model.method == HARTIGAN and model.weight(move.point) > 1:
            self.faults.add(
                place,
                f"'{move}' moves a weighted point, whose copies move singly under Hartigan-Wong; "
                "give the copy that moves a name of its own",
            )


def by_name(value: object, place: Where) -> Table:
    """A table whose keys are names."""
    named: Table = {}
    for key, each in table(value, place).items():
        name = read_name(key, (location(place) / key).called(str(place)))
        if name in named:
            raise InputError.at(place, f"{name} appears twice; rename one")
        named[name] = each
    return named


def read_vector(value: object, place: Where, dimension: int) -> Vector:
    is_bare_number = dimension == 1 and not isinstance(value, list | tuple)
    listed = [value] if is_bare_number else items(value, place)
    if len(listed) != dimension:
        raise InputError.at(
            place, f"the dimension is {dimension}, and this has {len(listed)} values"
        )
    return tuple(rational(entry, place) for entry in listed)


def read_guess(value: object, model: Model) -> dict[str, Vector]:
    place = location("guess")
    given = fields(value, place, (), model.position_names)
    if given and not model.takes_a_guess:
        raise InputError.at(place, "with levels on the line, the search takes no guess; drop it")
    return {name: read_vector(x, place / name, model.dimension) for name, x in given.items()}
