"""The one builder of a certificate's tree of cases. ``check.cases`` says what such a tree proves.

A *case* is a list of facts. Whoever builds a tree looks at each case, and either closes it with
weights that make its facts contradict each other, or *splits* it into two with more facts.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from gadget_design.check.facts import SIGNS, Fact, gap_facts, move_facts, split_facts
from gadget_design.check.forms import Form
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.model.steps import Ref
from gadget_design.solving.problem import Point, Problem


class FoundError(Exception):
    """A case holds a gadget, so there is no certificate."""

    def __init__(self, point: Point) -> None:
        self.point = point


class Split(NamedTuple):
    node: Table  # as the certificate has it, without the two sides
    facts: Callable[[int], list[Fact]]  # that the side with this sign adds
    move: int | None = None  # the number of the condition, if it splits on one
    first: int = 1  # the sign of the side to try first
    note: Any = None  # what the cases below may reuse


class Case(NamedTuple):
    facts: list[Fact]
    path: tuple[tuple[Split, int], ...] = ()  # each split above, with the side taken

    @property
    def moves(self) -> list[int]:
        return [split.move for split, _ in self.path if split.move is not None]


def build_tree(facts: list[Fact], decide: Callable[[Case], Table | Split], most: int) -> Table:
    """``decide`` gives a ``contradiction`` or a split; at most so many splits in all."""
    splits = 0

    def grown(case: Case) -> Table:
        nonlocal splits
        if not isinstance(split := decide(case), Split):
            return split
        if (splits := splits + 1) > most or len(case.path) >= limits.NESTING:
            raise UndecidedError(
                f"a certificate would have over {most:,} cases, or {limits.NESTING} in a row"
            )
        sides = sorted(SIGNS.items(), key=lambda side: side[1] != split.first)
        return split.node | {
            name: grown(Case(case.facts + split.facts(sign), (*case.path, (split, sign))))
            for name, sign in sides
        }

    return grown(Case(facts))


def contradiction(terms: Iterable[object], weights: Iterable[int]) -> Table:
    return {"weights": {str(t): str(w) for t, w in zip(terms, weights, strict=True) if w}}


def on_move(problem: Problem, move: int, slope: Fraction) -> Split:
    """On the sign of its u."""
    node = {"move": str(problem.requirements.transfers[move]), "slope": str(slope)}
    return Split(node, lambda sign: move_facts(problem.conditions[move], slope, sign), move)


def on_gap(problem: Problem, pair: tuple[Ref, Ref]) -> Split:
    """On which of two distinct points lies to the left."""
    if problem.model.dimension > 1:
        raise UndecidedError("off the line, a certificate cannot use that the points are distinct")
    node = {"apart": [point.full_label for point in pair]}
    return Split(node, lambda sign: gap_facts(problem.gap(pair)[0], sign))


def on_form(form: Form, at: int) -> Split:
    """On whether a whole value is above ``at``."""
    # The side of the origin first, so that a gadget that is met tends to be a small one.
    node, first = {"form": list(form), "at": at}, 1 if at < 0 else -1
    return Split(node, lambda sign: split_facts(form, at, sign), first=first)
