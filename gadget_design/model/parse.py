"""From the tables of a model file to a ``Model``, with an error for all that the text shows."""

from dataclasses import replace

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
from gadget_design.model.errors import InputError, unknown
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
_LEVEL = ("points", "clusters", "start")
_BOX_OFF_THE_LINE = 10**9


def parse_model(document: Table, source: str) -> Model:
    number = check_format(document)
    model = (_two_clusters if "total_clusters" in document else _tower)(document, source)
    model = replace(
        model,
        domain=model.domain_with(document.get("domain", {}), model.domain, "domain"),
        guess=_guess(document.get("guess", {}), model),
    )
    check_calls_on_one_level(model)
    _check_method(model)
    if model.format > number:
        features = "a dimension, weights, own levels, a method, a guess, renaming and 'forced' need"
        raise InputError(
            f"format: {'two clusters need' if model.total_clusters else features} "
            f"format = {model.format}"
        )
    return model


def _common(document: Table, names: Names) -> Table:
    """The fields that both families have."""
    schedule = fields(document["schedule"], "schedule", ("entry", "procedures"), ("base",))
    written = table(schedule["procedures"], "schedule.procedures")
    if len(written) > limits.PROCEDURES:
        raise InputError(f"schedule.procedures: the limit is {limits.PROCEDURES:,} procedures")
    names.procedures = dict.fromkeys(read_name(name, "schedule.procedures") for name in written)
    return {
        "name": text(document["name"], "name"),
        "description": text(document.get("description", ""), "description"),
        "gadget": names.gadget,
        "leaf": names.leaf,
        "top_start": _top_start(document.get("top", {"start": {}}), names),
        "entry": names.procedure(read_name(schedule["entry"], "schedule.entry"), "schedule.entry"),
        "procedures": read_procedures(written, "schedule.procedures", names),
        "base_cases": read_base_cases(schedule.get("base", {}), names),
    }


def _two_clusters(document: Table, source: str) -> Model:
    required = "format", "name", "total_clusters", "gadget", "schedule"
    fields(document, "", required, ("description", "domain"))
    if integer(document["total_clusters"], "total_clusters") != TwoClusters.total_clusters:
        raise InputError("total_clusters: only 2 is possible; leave it out for a number that grows")
    level = _level(fields(document["gadget"], "gadget", _LEVEL), "gadget", ())
    if len(level.clusters) != 2:
        raise InputError(f"gadget.clusters: expected two names, not {len(level.clusters)}")
    if taken := next(filter(RESERVED.fullmatch, level.points), None):
        raise InputError(f"gadget.points: {taken} names a point that never moves; choose another")
    starts: dict[str, Ref] = {point: Single(to.name) for point, to in level.start.items()}
    names = SingleClusterNames(EvenedLevel(level.points, level.clusters, starts), Level((), (), {}))
    for point, cluster in level.start.items():
        names.check_cluster(cluster, f"gadget.start.{point}")
    model = TwoClusters(**_common(document, names), domain=Domain(), source=source, dimension=2)
    if model.renames:
        raise InputError("schedule: the two clusters keep their names; drop what follows a ';'")
    return model


def _tower(document: Table, source: str) -> Model:
    fields(document, "", ("format", "name", "gadget", "leaf", "schedule"), _OPTIONAL)
    gadget = _level(document["gadget"], "gadget", ("away", "own"))
    leaf = _level(document["leaf"], "leaf", ())
    common = _common(document, _names(gadget, leaf, document["gadget"].get("away", {})))
    own = fields(document["gadget"].get("own", {}), "gadget.own", (), ("lowest", "top"))
    method = METHODS[choice(document.get("method", HARTIGAN.name), "method", METHODS)]
    dimension = bounded(document.get("dimension", 1), "dimension", 1, limits.DIMENSION)
    return Model(
        **common,
        domain=Domain(None, -_BOX_OFF_THE_LINE, _BOX_OFF_THE_LINE) if dimension > 1 else Domain(),
        source=source,
        dimension=dimension,
        matrix=_matrix(document["matrix"], dimension) if "matrix" in document else None,
        method=method,
        forced=flag(document.get("forced", method == LLOYD), "forced"),
        own_lowest=bounded(own.get("lowest", 0), "gadget.own.lowest", 0, limits.OWN_LEVELS),
        own_top=bounded(own.get("top", 0), "gadget.own.top", 0, limits.OWN_LEVELS),
    )


def _level(value: object, place: str, optional: tuple[str, ...]) -> Level:
    level = fields(value, place, _LEVEL, ("weights", *optional))
    points = read_names(level["points"], f"{place}.points")
    if TRANSLATION in points:
        raise InputError(f"{place}.points: the name {TRANSLATION} is taken; choose another")
    start = fields(_by_name(level["start"], f"{place}.start"), f"{place}.start", points)
    where = f"{place}.weights"
    weights = {
        name: bounded(weight, f"{where}.{name}", 1, limits.WEIGHT)
        for name, weight in fields(
            _by_name(level.get("weights", {}), where), where, (), points
        ).items()
    }
    result = Level(
        points,
        read_names(level["clusters"], f"{place}.clusters"),
        {name: read_ref(start[name], f"{place}.start.{name}") for name in points},
        {name: weight for name, weight in weights.items() if weight > 1},
    )
    if result.size > limits.WEIGHT:
        raise InputError(f"{where}: a level may weigh {limits.WEIGHT:,}, not {result.size:,}")
    return result


def _by_name(value: object, place: str) -> Table:
    return {read_name(name, place): each for name, each in table(value, place).items()}


def _names(gadget: Level, leaf: Level, away: object) -> Names:
    if shared := [name for name in leaf.points if name in gadget.points]:
        raise InputError(f"leaf.points: {shared[0]} is a gadget point too; give it its own name")
    names = Names(gadget, leaf)
    for place, level in (("gadget", gadget), ("leaf", leaf)):
        for point, cluster in level.start.items():
            names.check_cluster(cluster, f"{place}.start.{point}", level)
    for point, to in fields(
        _by_name(away, "gadget.away"), "gadget.away", (), gadget.points
    ).items():
        names.away[point] = read_ref(to, f"gadget.away.{point}")
        names.check_cluster(names.away[point], f"gadget.away.{point}")
    return names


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
