"""What solving needs to know of each kind of model, beyond what the checker tells it."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.checks import OwnModel, OwnScale
from gadget_design.check.forms import Form, difference, primitive
from gadget_design.check.tower.coincidence import neighbours
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.cancellations import cancellations
from gadget_design.solving.fitting.aims import Aims, tower_aims
from gadget_design.solving.scales import Scales, read_scales


class Solving(NamedTuple):
    scales: Callable[[OwnModel, Scales, int], list[OwnScale]]
    """Those that a user asks for, with the largest denominator."""
    shape: Callable[[OwnModel, OwnScale], list[Form]]
    """Forms on which two gadgets agree exactly if one is the other shifted."""
    endless: Callable[[OwnModel], str | None]
    """Why no finite program lists all of its conditions; None if one does."""
    equations: Callable[[OwnModel, OwnScale], list[Form]] = lambda *_: []
    """Forms that every gadget makes 0. They only guide a search."""
    may_meet: Callable[[OwnModel, OwnScale, int], list[tuple[Ref, Ref]]] = lambda *_: []
    """For a finite program: all points that can coincide while the values are within a radius."""
    aims: Callable[[OwnModel, OwnScale], Aims] | None = None
    """For a kind whose models need not be linear: what positions are fitted to."""


def solving(model: Model) -> Solving:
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


SOLVING = {
    "tower": Solving(
        scales=read_scales,
        shape=_tower_shape,
        endless=lambda model: "a forced run has endless rivals" if model.forced else None,
        may_meet=_tower_meetings,
        aims=tower_aims,
    ),
    "two-clusters": Solving(
        scales=read_scales,
        shape=lambda model, _: unit_forms(model),
        endless=lambda _: "two clusters have endless conditions",
        equations=cancellations,
    ),
}
