"""Points in any dimension, with a clustering to start from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from gadget_design.check.clustering import Clustering
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import GadgetLike, as_gadget
from gadget_design.shown import Shown

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_COPIES = 10**6


@dataclass(frozen=True, repr=False, eq=False)
class Instance(Shown):
    """A construction's n points in d dimensions, and the clustering that its run starts from."""

    points: "NDArray[np.float64]"  # n × d, rounded
    exact: tuple[tuple[Fraction, ...], ...]
    labels: "NDArray[np.int64]"  # each point's cluster, numbered from 0
    names: tuple[str, ...]  # of the points; the copies of a weighted point share one
    clusters: tuple[str, ...]  # the name of each label

    def shown(self) -> dict[str, object]:
        count, dimension = self.points.shape
        return {"points": count, "dimension": dimension, "clusters": len(self.clusters)}


@plain_arguments()
def instance(solution: GadgetLike, gadgets: int | None = None) -> Instance:
    """One instance as arrays, for other programs. It need not be valid.

    :param solution: A solution, a gadget, a search's result, a file or a shipped name.
    :param gadgets: The number of levels, for a model that has them.

    >>> instance("paper", gadgets=2).points.ravel().tolist()
    [0.0, 9.0, 6.0, 5.0, 13.0]
    """
    import numpy as np

    gadget = as_gadget(solution)
    whole = gadget_instance(gadget, gadgets)
    exact = tuple(tuple(Fraction(x, whole.unit) for x in point) for point in whole.points)
    try:
        points = np.array(exact, float)
    except OverflowError:
        excess = "the positions are too large for floats"
        raise InputError(gadget.plan(gadgets).too_large(excess)) from None
    return Instance(points, exact, np.array(whole.labels), whole.point_names, whole.cluster_names)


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


def gadget_instance(gadget: Gadget, gadgets: int | None) -> ExactInstance:
    """Each copy of a weighted point is a point of its own."""
    state = Clustering(gadget, gadgets)
    names = [tuple(ref.label for ref in refs) for refs in (state.points, state.clusters)]
    points = list(zip(*state.axes, strict=True))
    copies = [point for point, weight in enumerate(state.weights) for _ in range(weight)]
    if len(copies) > MAX_COPIES:
        excess = f"there are {len(copies):,} points, and the limit is {MAX_COPIES:,}"
        raise InputError(state.plan.too_large(excess))
    return ExactInstance(
        tuple(points[point] for point in copies),
        state.unit,
        tuple(state.where[point] for point in copies),
        tuple(names[0][point] for point in copies),
        names[1],
    )
