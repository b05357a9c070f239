"""Moves whose gains add up to nothing, as those of a move and its reverse do.

Under Hartigan-Wong, a gain is the cost of the move's two clusters before it, less their cost after
it. If these costs cancel, set by set, then the moves cannot all improve: wherever the points lie,
at any scale and in any dimension.
"""

from collections import Counter
from collections.abc import Callable

from gadget_design.check.inequality import Transfer
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import integer
from gadget_design.model.steps import Ref


def costs_in_gain(move: Transfer) -> list[tuple[frozenset[Ref], int]]:
    """Each set with its sign. A single point costs nothing."""
    source, target = frozenset(move.source), frozenset(move.target)
    signed = [(source, 1), (target, 1), (source - {move.point}, -1), (target | {move.point}, -1)]
    return [(points, sign) for points, sign in signed if len(points) > 1]


def check_cancelling(node: Table, named: Callable[[object, str], Transfer], place: str) -> None:
    """``named`` gives a move that must lower the cost. Raises ``InputError`` at a flaw."""
    written = documents.table(documents.fields(node, place, ("cancel",))["cancel"], place)
    total: Counter[frozenset[Ref]] = Counter()
    weights = {name: integer(weight, place) for name, weight in written.items()}
    if min(weights.values(), default=0) <= 0:
        raise InputError(f"{place}: expected some moves, each with a positive weight")
    for name, weight in weights.items():
        for points, sign in costs_in_gain(named(name, place)):
            total[points] += sign * weight
    if any(total.values()):
        raise InputError(f"{place}: the gains do not cancel")
