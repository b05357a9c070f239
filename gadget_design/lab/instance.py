"""Points in any dimension, with a clustering to start from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from gadget_design.check.simulate import Clustering
from gadget_design.model.gadget import Gadget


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
    state = Clustering(gadget, gadgets)
    names = [tuple(ref.label for ref in refs) for refs in (state.points, state.clusters)]
    return ExactInstance(tuple((x,) for x in state.x), state.unit, tuple(state.where), *names)
