"""Bare moves among the regular levels of a tower on the line: no leaf, no weights, no domain."""

from collections.abc import Sequence
from typing import NoReturn

from gadget_design.check.cancelling import check_cancelling
from gadget_design.check.inequality import Transfer
from gadget_design.check.symbolic.cases import SymbolicCase, SymbolicRefutation
from gadget_design.check.symbolic.facts import (
    SymbolicCondition,
    SymbolicFact,
    condition_on_the_line,
    level_form,
)
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.method import HARTIGAN


def regular_condition(transfer: Transfer, points: Sequence[str]) -> SymbolicCondition:
    """The point x of level k lies at s^k·x + (1 + s + … + s^(k-1))·t."""
    variables = (*points, TRANSLATION)
    return condition_on_the_line(
        transfer, lambda point: level_form(variables, *point), lambda _: 1, HARTIGAN
    )


def check_moves(
    transfers: Sequence[Transfer],
    points: Sequence[str],
    tree: Table,
    scales: ScaleRange = EVERY_SCALE,
) -> None:
    """That at none of these scales can all these moves improve. Raises ``InputError`` at a flaw."""
    by_name = {str(each): each for each in transfers}

    def named(name: object, place: str) -> Transfer:
        if not isinstance(name, str) or name not in by_name:
            raise InputError(f"{place}: there is no move {quoted(name)}")
        return by_name[name]

    def condition(node: Table, place: str) -> SymbolicCondition:
        return regular_condition(named(node["move"], place), points)

    def gap(_node: Table, place: str) -> NoReturn:
        raise InputError(f"{place}: nothing requires these points to lie apart")

    if "cancel" in documents.table(tree, "tree"):
        check_cancelling(tree, named, "tree")
    else:
        one = SymbolicFact((*[0] * (len(points) + 1), 1), strict=True)
        SymbolicRefutation(condition, gap).check(tree, SymbolicCase((one,), scales), "tree")
