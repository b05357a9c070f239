"""What solving needs to know of each kind of model, beyond what the checker tells it."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import combinations
from typing import Any, Generic, NamedTuple, NoReturn

from gadget_design.check.checks import Kind, Scale
from gadget_design.check.finite.checks import required
from gadget_design.check.forms import Form, difference, primitive
from gadget_design.check.inequality import Transfer
from gadget_design.check.tower.coincidence import neighbours
from gadget_design.check.tower.derive import derive
from gadget_design.model.errors import InputError
from gadget_design.model.finite import Finite, refuse_levels
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.steps import Ref, Single
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.model.two_clusters import TwoClusters
from gadget_design.solving.cancellations import cancellations
from gadget_design.solving.fitting.aims import Aims, finite_aims, tower_aims
from gadget_design.solving.scales import Scales, read_scales

MOST_FINITE_VALUES = 200
MOST_FINITE_MOVES = 2_000


class Solving(NamedTuple, Generic[Kind, Scale]):
    scales: Callable[[Kind, Scales, int], list[Scale]]
    """Those that a user asks for, with the largest denominator."""
    shape: Callable[[Kind, Scale], list[Form]]
    """Forms on which two gadgets agree exactly if one is the other shifted."""
    all_conditions: Callable[[Kind], Iterable[Transfer]]
    """For a file that must list them all. Raises ``InputError`` if they are endless."""
    equations: Callable[[Kind, Scale], list[Form]] = lambda *_: []
    """Forms that every gadget makes 0. They only guide a search."""
    may_meet: Callable[[Kind, Scale, int], list[tuple[Ref, Ref]]] = lambda *_: []
    """For a finite program: all points that can coincide while the values are within a radius."""
    aims: Callable[[Kind, Scale], Aims] | None = None
    """For a kind whose models need not be linear: what positions are fitted to."""


def solving(model: Model) -> Solving[Any, Any]:
    return for_kind(SOLVING, model, "solve")


def unit_forms(model: Model) -> list[Form]:
    return [tuple(int(name == own) for name in model.variables) for own in model.variables]


def _distances_from_first(model: Model) -> list[Form]:
    first, *others = model.position_names
    return [difference(model, first, other) for other in others]


def _tower_shape(model: Tower, scale: Fraction) -> list[Form]:
    """Shifting every point by d adds (1 - scale)·d to the translation."""
    between = [0] * (len(model.variables) - 2)
    return [*_distances_from_first(model), primitive((scale - 1, *between, 1))[0]]


def _tower_meetings(model: Tower, scale: Fraction, radius: int) -> list[tuple[Ref, Ref]]:
    if abs(scale) == 1:
        levels = 2 * radius + 1 if scale == 1 else 2
    else:
        # Points k levels apart meet only if scale^k is a ratio of two numbers of at most this size.
        top, bottom = scale.as_integer_ratio()
        size = (abs(bottom - top) + bottom) * max(radius, 1)
        levels = int(math.log(size, max(abs(top), bottom))) + 1
    return [
        (low, high.up(further))
        for low, high, endless in neighbours(model)
        for further in range(levels + 2 if endless else 1)
    ]


def _endless(cause: str) -> NoReturn:
    raise InputError(f"{cause}, and no finite program lists them all")


def _all_tower_conditions(model: Tower) -> Iterable[Transfer]:
    if isinstance(model, TowerPlan):
        model.refuse()
    return _endless("a forced run has endless rivals") if model.forced else derive(model)


def _no_scale(model: Finite, scale: Scales, denominator: int) -> list[None]:
    refuse_levels(scale, "scale")
    refuse_levels(None if denominator == 1 else denominator, "denominator")
    _small(model)
    return [None]


def _small(model: Finite) -> Finite:
    values = len(model.points) * model.dimension
    if values > MOST_FINITE_VALUES or len(model.moves) > MOST_FINITE_MOVES:
        raise InputError(
            f"{model.source}: {values:,} unknown values and {len(model.moves):,} moves are too "
            f"many to solve for; the limits are {MOST_FINITE_VALUES} and {MOST_FINITE_MOVES:,}"
        )
    return model


SOLVING: dict[str, Solving[Any, Any]] = {
    "tower": Solving[Tower, Fraction](
        scales=read_scales,
        shape=_tower_shape,
        all_conditions=_all_tower_conditions,
        may_meet=_tower_meetings,
        aims=tower_aims,
    ),
    "two-clusters": Solving[TwoClusters, Fraction](
        scales=read_scales,
        shape=lambda model, _: unit_forms(model),
        all_conditions=lambda _: _endless("two clusters have endless conditions"),
        equations=cancellations,
    ),
    "finite": Solving[Finite, None](
        scales=_no_scale,
        shape=lambda model, _: _distances_from_first(model),
        all_conditions=lambda model: required(_small(model)).values(),
        may_meet=lambda model, *_: list(combinations(map(Single, model.points), 2)),
        aims=finite_aims,
    ),
}
