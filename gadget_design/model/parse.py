"""From the tables of a model file to a ``Model``, with an error for all that the text shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, cast

from gadget_design.model import limits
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
from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import Faults, InputError, Value, unknown
from gadget_design.model.geometry import Matrix, Vector, squared_stretch
from gadget_design.model.method import HARTIGAN, LLOYD, METHODS
from gadget_design.model.model import Level, Model, Move, Ref, Single
from gadget_design.model.names import Names, SingleClusterNames, read_name, read_names, read_ref
from gadget_design.model.numbers import bounded, integer, rational
from gadget_design.model.parse_schedule import (
    check_calls_on_one_level,
    read_base_cases,
    read_procedures,
)
from gadget_design.model.two_clusters import RESERVED, EvenedLevel, TwoClusters

_OPTIONAL = ("description", "dimension", "matrix", "method", "forced", "top", "domain", "guess")
_BOX_OFF_THE_LINE = 10**9


def parse_model(document: Table, source: str) -> Model:
    """Parts that do not depend on each other are all read, so that the error has all faults."""
    number = check_format(document) if "format" in document else limits.FORMAT
    reader = _Reader(document, source)
    model = reader.two_clusters() if "total_clusters" in document else reader.tower()
    model = replace(
        model,
        domain=reader.part(
            "domain", partial(model.domain_with, domain=model.domain, place="domain"), model.domain
        ),
        guess=reader.part("guess", partial(_guess, model=model), {}),
    )
    reader.faults.raise_any()
    check_calls_on_one_level(model)
    _check_method(model)
    if model.format > number:
        features = "a dimension, weights, own levels, a method, a guess, renaming and 'forced' need"
        raise InputError(
            f"format: {'two clusters need' if model.total_clusters else features} "
            f"format = {model.format}"
        )
    return model


class _Reader:
    """A part that is missing or faulty gets a stand-in, and the model is then never used."""

    def __init__(self, document: Table, source: str) -> None:
        self.document, self.source, self.faults = document, source, Faults()

    def part(self, place: str, read: Callable[[Any], Value], otherwise: Any) -> Value:
        """The value at a dotted place."""
        value: object = self.document
        for key in place.split("."):
            if not isinstance(value, dict) or key not in value:
                return cast(Value, otherwise)
            value = value[key]
        return self.faults.attempt(lambda: read(value), otherwise)

    def field(self, place: str, read: Callable[..., Value], otherwise: Any, *more: object) -> Value:
        """For the readers that take a value, its place, and perhaps more."""
        return self.part(place, lambda value: read(value, place, *more), otherwise)

    def keys(self, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
        self.faults.attempt(lambda: check_format(self.document), 0)
        self.faults.attempt(lambda: fields(self.document, "", required, ("format", *optional)), {})
        self.field("schedule", fields, {}, ("entry", "procedures"), ("base",))

    def tower(self) -> Model:
        self.keys(("name", "gadget", "leaf", "schedule"), _OPTIONAL)
        gadget, leaf = (
            self.level("gadget", ("weights", "away", "own")),
            self.level("leaf", ("weights",)),
        )
        for name in set(leaf.points) & set(gadget.points):
            self.faults.found.append(
                f"leaf.points: {name} is a gadget point too; give it its own name"
            )
        names = Names(gadget, leaf)
        method = METHODS[self.field("method", choice, HARTIGAN.name, METHODS)]
        dimension = self.field("dimension", bounded, 0, 1, limits.DIMENSION)
        matrix = None
        if dimension or "dimension" not in self.document:
            matrix = self.part("matrix", partial(_matrix, dimension=dimension or 1), None)
        self.field("gadget.own", fields, {}, (), ("lowest", "top"))
        return Model(
            domain=Domain(None, -_BOX_OFF_THE_LINE, _BOX_OFF_THE_LINE)
            if dimension > 1
            else Domain(),
            dimension=dimension or 1,
            matrix=matrix,
            method=method,
            forced=self.field("forced", flag, method == LLOYD),
            own_lowest=self.field("gadget.own.lowest", bounded, 0, 0, limits.OWN_LEVELS),
            own_top=self.field("gadget.own.top", bounded, 0, 0, limits.OWN_LEVELS),
            **self.common(names, {"gadget": gadget, "leaf": leaf}),
        )

    def two_clusters(self) -> Model:
        self.keys(("name", "total_clusters", "gadget", "schedule"), ("description", "domain"))
        level, check = self.level("gadget", ()), self.faults.check
        check(
            self.field("total_clusters", integer, 2) == 2,
            "total_clusters: only 2 is possible; leave it out for a number that grows",
        )
        check(
            len(level.clusters) in (0, 2),
            f"gadget.clusters: expected two, not {len(level.clusters)}",
        )
        for name in filter(RESERVED.fullmatch, level.points):
            check(False, f"gadget.points: {name} names a point that never moves; choose another")
        start: dict[str, Ref] = {point: Single(to.name) for point, to in level.start.items()}
        names = SingleClusterNames(
            EvenedLevel(level.points, level.clusters, start), Level((), (), {})
        )
        model = TwoClusters(**self.common(names, {"gadget": level}), domain=Domain(), dimension=2)
        check(
            not model.renames,
            "schedule: the two clusters keep their names; drop what follows a ';'",
        )
        return model

    def level(self, place: str, optional: tuple[str, ...]) -> Level:
        self.field(place, fields, {}, ("points", "clusters", "start"), optional)
        points, clusters = (
            self.field(f"{place}.{key}", read_names, ()) for key in ("points", "clusters")
        )
        taken = f"{place}.points: the name {TRANSLATION} is taken; choose another"
        self.faults.check(TRANSLATION not in points, taken)
        if not points:
            return Level(points, clusters, {})
        start = self.each(f"{place}.start", points, read_ref, required=True)
        weights = self.each(
            f"{place}.weights", points, partial(bounded, least=1, most=limits.WEIGHT)
        )
        level = Level(points, clusters, start, {p: w for p, w in weights.items() if w > 1})
        heavy = f"{place}.weights: a level may weigh {limits.WEIGHT:,}, not {level.size:,}"
        self.faults.check(level.size <= limits.WEIGHT, heavy)
        return level

    def each(
        self,
        place: str,
        points: tuple[str, ...],
        read: Callable[[Any, str], Value],
        required: bool = False,
    ) -> dict[str, Value]:
        """A table with a value for each point, or for some."""
        if (given := self.field(place, _by_name, None)) is None:
            return {}
        self.faults.attempt(
            lambda: fields(given, place, points * required, points * (not required)), {}
        )
        listed = (
            (p for p in points if p in given) if required else (p for p in given if p in points)
        )
        found = {
            p: self.faults.attempt(partial(read, given[p], f"{place}.{p}"), None) for p in listed
        }
        return {point: value for point, value in found.items() if value is not None}

    def common(self, names: Names, levels: dict[str, Level]) -> Table:
        """The fields that both families have. What the steps name must be known by now."""
        name, description = (self.field(key, text, "") for key in ("name", "description"))
        written = self.field("schedule.procedures", table, {})
        if len(written) > limits.PROCEDURES:
            raise InputError(f"schedule.procedures: the limit is {limits.PROCEDURES:,} procedures")
        if not all(level.points and level.clusters for level in levels.values()):
            self.faults.raise_any()
        names.away = self.each("gadget.away", names.gadget.points, read_ref)
        homes = [
            (f"{place}.start.{p}", to, level)
            for place, level in levels.items()
            for p, to in level.start.items()
        ]
        for place, to, level in homes + [
            (f"gadget.away.{p}", to, names.gadget) for p, to in names.away.items()
        ]:
            self.faults.attempt(partial(names.check_cluster, to, place, level), None)
        read = (
            self.faults.attempt(partial(read_name, key, "schedule.procedures"), "")
            for key in written
        )
        names.procedures = dict.fromkeys(filter(None, read))
        entry = self.field("schedule.entry", read_name, "")
        if entry and "procedures" in self.document["schedule"]:
            self.faults.attempt(lambda: names.procedure(entry, "schedule.entry"), "")
        return {
            "name": name,
            "description": description,
            "source": self.source,
            "gadget": names.gadget,
            "leaf": names.leaf,
            "top_start": self.part("top", partial(_top_start, names=names), {}),
            "entry": entry,
            "procedures": read_procedures(written, "schedule.procedures", names, self.faults),
            "base_cases": self.part(
                "schedule.base", lambda cases: read_base_cases(cases, names, self.faults), {}
            ),
        }


def _by_name(value: object, place: str) -> Table:
    return {read_name(name, place): each for name, each in table(value, place).items()}


def _top_start(value: object, names: Names) -> dict[Ref, Ref]:
    start = {}
    for key, to in table(fields(value, "top", ("start",))["start"], "top.start").items():
        point = read_ref(key, "top.start")
        place = f"top.start.{point}"
        if point.name not in names.gadget.points:
            raise InputError(f"top.start: {unknown('point', point.name, names.gadget.points)}")
        start[point] = names.move(point, read_ref(to, place), place).to
        if start[point].level > 0:
            raise InputError(f"{place}: there is no {start[point]}; nothing lies above the top")
    return start


def _vector(value: object, place: str, dimension: int) -> Vector:
    listed = [value] if dimension == 1 and not isinstance(value, list) else items(value, place)
    if len(listed) != dimension:
        raise InputError(
            f"{place}: the dimension is {dimension}, and this has {len(listed)} values"
        )
    return tuple(rational(entry, place) for entry in listed)


def _matrix(value: object, dimension: int) -> Matrix:
    if dimension == 1:
        raise InputError(
            "matrix: on the line the scale is the whole map; drop it, or set dimension"
        )
    if len(rows := items(value, "matrix")) != dimension:
        raise InputError(f"matrix: the dimension is {dimension}, and this has {len(rows)} rows")
    matrix = tuple(_vector(row, f"matrix, row {n}", dimension) for n, row in enumerate(rows, 1))
    if squared_stretch(matrix) is None:
        raise InputError(
            "matrix: it is no similarity; its rows must be perpendicular and of one length, not 0, "
            "as in [[3, -4], [4, 3]]"
        )
    return matrix


def _guess(value: object, model: Model) -> dict[str, Vector]:
    given = fields(value, "guess", (), model.position_names)
    if given and model.dimension == 1:
        raise InputError("guess: on the line the search is exact and takes no guess; drop it")
    return {name: _vector(x, f"guess.{name}", model.dimension) for name, x in given.items()}


def _check_method(model: Model) -> None:
    if model.method == LLOYD and not model.forced:
        raise InputError("forced: Lloyd's method has no choice, so it takes only forced runs")
    for step in model.steps():
        if model.method == HARTIGAN and isinstance(step, Move) and model.weight(step.point) > 1:
            raise InputError(
                f"schedule: '{step}' moves a weighted point, whose copies move singly under "
                "Hartigan-Wong; give the copy that moves a name of its own"
            )
