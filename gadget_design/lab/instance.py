"""Points in any dimension, with a clustering to start from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gadget_design.check.clustering import Clustering
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget

MAX_COPIES = 10**6


@dataclass(frozen=True)
class ExactInstance:
    """Integer coordinates, which are the true ones times ``unit``."""

    points: tuple[tuple[int, ...], ...]
    unit: int
    labels: tuple[int, ...]
    point_names: tuple[str, ...]
    cluster_names: tuple[str, ...]


def in_integers(rows: Sequence[Sequence[Fraction]]) -> tuple[tuple[tuple[int, ...], ...], int]:
    """The rows times their common denominator, and that denominator."""
    unit = math.lcm(*{x.denominator for row in rows for x in row})
    return tuple(tuple(x.numerator * (unit // x.denominator) for x in row) for row in rows), unit


def gadget_instance(gadget: Gadget, gadgets: int) -> ExactInstance:
    """Each copy of a weighted point is a point of its own."""
    state = Clustering(gadget, gadgets)
    names = [tuple(ref.label for ref in refs) for refs in (state.points, state.clusters)]
    points = list(zip(*state.axes, strict=True))
    copies = [point for point, weight in enumerate(state.weights) for _ in range(weight)]
    if len(copies) > MAX_COPIES:
        raise InputError(f"gadgets: that makes {len(copies):,} points; the limit is {MAX_COPIES:,}")
    return ExactInstance(
        tuple(points[point] for point in copies),
        state.unit,
        tuple(state.where[point] for point in copies),
        tuple(names[0][point] for point in copies),
        names[1],
    )
