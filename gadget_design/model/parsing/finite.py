"""The keys of a finite model."""

from collections.abc import Collection
from functools import partial

from gadget_design.model import limits
from gadget_design.model.documents import items
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import Faults, InputError, quoted, unknown
from gadget_design.model.finite import Finite
from gadget_design.model.location import Where, location
from gadget_design.model.numbers import bounded
from gadget_design.model.parsing import reader as shared
from gadget_design.model.parsing.names import read_name, sides_of_arrow, tidy
from gadget_design.model.parsing.reader import GEOMETRY_KEYS, Reader, by_name
from gadget_design.model.steps import Move, Single

_MOVES = location("moves")
_START = "The cluster in which each point begins. Values are listed in this order."

COMMENTS = {
    **shared.COMMENTS,
    "format": "Some points, and the moves that they make. 'gadget-design solve FILE' finds "
    "positions at which every move lowers the cost.",
    "moves": "'p -> C' moves the point p to the cluster C.",
    "start": _START,
    "[start]": _START,
    "[domain]": "solve tries whole values from min to max.",
}


def read(reader: Reader) -> Finite:
    heading = reader.heading(("start", "moves"), (*GEOMETRY_KEYS, "weights"))
    geometry = reader.geometry(limits.FINITE_DIMENSION)
    points = reader.field("start", _points, {})
    start = reader.for_points("start", points, read_name, required=True) if points else {}
    if not start or len(start) < len(points):
        reader.faults.raise_any()  # or every move would be a fault too
    read_weight = partial(bounded, least=1, most=limits.WEIGHT)
    weights = reader.for_points("weights", start, read_weight)
    model = Finite(
        **heading,
        **geometry,
        start=start,
        moves=reader.part(_MOVES, partial(_moves, start=start, faults=reader.faults), ()),
        weights={point: weight for point, weight in weights.items() if weight > 1},
    )
    for move in dict.fromkeys(model.moves) if model.weighted else ():
        reader.check_mover(model, move, _MOVES)
    return model


def _points(value: object, place: Where) -> Collection[str]:
    points = by_name(value, place)
    if not 1 <= len(points) <= limits.FINITE_POINTS:
        expected = f"expected 1 to {limits.FINITE_POINTS:,} points"
        raise InputError.at(place, f"{expected}, not {len(points):,}")
    if TRANSLATION in points:
        raise InputError.at(place, f"the name {TRANSLATION} is taken; choose another")
    return points


def _moves(value: object, start: dict[str, str], faults: Faults) -> tuple[Move, ...]:
    """A faulty move is noted, and left out."""
    if isinstance(value, str):
        value = [move for move in value.split(",") if move.strip()]
    listed = items(value, _MOVES)
    if len(listed) > limits.FINITE_MOVES:
        raise InputError.at(_MOVES, f"the limit is {limits.FINITE_MOVES:,} moves")
    clusters = dict.fromkeys(start.values())
    known: dict[str, Move] = {}  # a long run repeats its moves
    moves = []
    for number, written in enumerate(listed, 1):
        key = written if isinstance(written, str) else repr(written)
        if key not in known:
            place = _MOVES.numbered("move", number)
            move = faults.attempt(partial(_move, written, place, start, clusters))
            if faults.are_plenty:
                break
            if move is None:
                continue
            known[key] = move
        moves.append(known[key])
    return tuple(moves)


def _move(
    written: object, place: Where, points: Collection[str], clusters: Collection[str]
) -> Move:
    sides = (
        written
        if isinstance(written, list | tuple)
        else sides_of_arrow(tidy(written, place), place)
    )
    if len(sides) != 2:
        raise InputError.at(place, f"cannot read {quoted(written)}; a move is 'POINT -> CLUSTER'")
    point, cluster = (read_name(side, place) for side in sides)
    if point not in points:
        raise InputError.at(place, unknown("point", point, points))
    if cluster not in clusters:
        cause = "no point starts in that cluster, and none may be empty"
        raise InputError.at(place, f"{cause}: {unknown('cluster', cluster, clusters)}")
    return Move(Single(point), Single(cluster))
