"""The keys of a tower, and of a plan: a tower without a leaf."""

from functools import partial

from gadget_design.model import limits
from gadget_design.model.documents import fields, items, table
from gadget_design.model.errors import InputError, unknown
from gadget_design.model.geometry import Matrix, squared_stretch
from gadget_design.model.location import TOP, location
from gadget_design.model.numbers import bounded
from gadget_design.model.parsing import reader as shared
from gadget_design.model.parsing import schedule
from gadget_design.model.parsing.levels import Scope, check_clusters, read_level
from gadget_design.model.parsing.names import read_ref
from gadget_design.model.parsing.reader import GEOMETRY_KEYS, Reader, read_vector
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan, can_be_planned

NEWER_FEATURES = "a dimension, weights, own levels, a method, a guess, renaming and 'forced'"
COMMENTS = {
    **shared.COMMENTS,
    **schedule.COMMENTS,
    "format": "A construction: a gadget that is copied to m levels, and the moves that its points "
    "make. 'gadget-design solve FILE' finds values for which every move lowers the cost. Without "
    "a [leaf] it is a plan: solve then finds the ends of the tower too, and the entry if you leave "
    "it out.",
    "matrix": "Times the scale, this takes each level to the next.",
    "own": "So many of the lowest and of the top levels have positions of their own.",
    "[leaf]": "Level 0, which lies below the copies of the gadget.",
    "[top]": "Where the top levels start differently.",
}


def read(reader: Reader) -> Tower:
    is_plan = "leaf" not in reader.document
    heading = reader.heading(("gadget", "schedule"), (*GEOMETRY_KEYS, "matrix", "leaf", "top"))
    if is_plan:
        reader.expect_keys("schedule", ("procedures",), ("entry", "base"))
    else:
        reader.expect_keys("schedule", ("entry", "procedures"), ("base",))
    reader.expect_keys("gadget.own", (), ("lowest", "top"))
    geometry = reader.geometry(limits.DIMENSION)
    matrix = None
    if not any(fault.location == location("dimension") for fault in reader.faults.found):
        matrix = reader.part("matrix", partial(_matrix, dimension=geometry["dimension"]), None)
    own_lowest = reader.field("gadget.own.lowest", bounded, 0, least=0, most=limits.OWN_LEVELS)
    own_top = reader.field("gadget.own.top", bounded, 0, least=0, most=limits.OWN_LEVELS)
    scope = _scope(reader, is_plan)
    model = (TowerPlan if is_plan else Tower)(
        **heading,
        **geometry,
        **schedule.read_schedule(reader, scope),
        gadget=scope.gadget,
        leaf=scope.leaf,
        top_start=reader.part("top", partial(_top_start, scope=scope), {}),
        matrix=matrix,
        own_lowest=own_lowest,
        own_top=own_top,
    )
    if is_plan:
        _check_plan(reader, model)
    if not reader.faults.found:
        reader.faults.attempt(lambda: schedule.check_calls_on_one_level(model.schedule))
    for step in model.schedule.steps() if model.weighted else ():
        if isinstance(step, Move):
            reader.check_mover(model, step, "schedule")
    return model


def _check_plan(reader: Reader, plan: Tower) -> None:
    if not can_be_planned(plan) or plan.own_lowest or plan.own_top:
        reader.faults.add(
            TOP,
            "the key 'leaf' is missing; solve finds one only on the line, and without 'forced' "
            "and 'own'",
        )
    if not (plan.procedures or reader.faults.found):
        reader.faults.add("schedule.procedures", "expected at least one procedure")


def _scope(reader: Reader, is_plan: bool) -> Scope:
    gadget = read_level(reader, "gadget", ("weights", "away", "own"))
    leaf = read_level(reader, "leaf", ("weights",))
    for name in leaf.points:
        if name in gadget.points:
            reader.faults.add("leaf.points", f"{name} is a gadget point too; give it its own name")
    parts = [gadget] if is_plan else [gadget, leaf]
    if not all(part.points and part.clusters for part in parts):
        reader.faults.raise_any()  # or every step would be a fault too
    scope = Scope(gadget, leaf)
    scope.away = reader.for_points("gadget.away", gadget.points, read_ref)
    check_clusters(reader, scope, "gadget.start", gadget.start, gadget)
    check_clusters(reader, scope, "leaf.start", leaf.start, leaf)
    check_clusters(reader, scope, "gadget.away", scope.away, gadget)
    return scope


def _top_start(value: object, scope: Scope) -> dict[Ref, Ref]:
    place = location("top.start")
    start = {}
    for key, written in table(fields(value, "top", ("start",))["start"], place).items():
        point = read_ref(key, place)
        if point.name not in scope.gadget.points:
            raise InputError.at(place, unknown("point", point.name, scope.gadget.points))
        to = scope.move(point, read_ref(written, place / point), place / point).to
        if to.level > 0:
            raise InputError.at(place / point, f"there is no {to}; nothing lies above the top")
        start[point] = to
    return start


def _matrix(value: object, dimension: int) -> Matrix:
    place = location("matrix")
    if dimension == 1:
        raise InputError.at(
            place, "on the line the scale is the whole map; drop it, or set dimension"
        )
    rows = items(value, place)
    if len(rows) != dimension:
        raise InputError.at(place, f"the dimension is {dimension}, and this has {len(rows)} rows")
    matrix = tuple(
        read_vector(row, place.called(f"matrix, row {number}"), dimension)
        for number, row in enumerate(rows, 1)
    )
    if squared_stretch(matrix) is None:
        raise InputError.at(
            place,
            "it is no similarity; its rows must be perpendicular and of one length, not 0, "
            "as in [[3, -4], [4, 3]]",
        )
    return matrix
