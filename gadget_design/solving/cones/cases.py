"""The search through cases.

A *case* is a list of facts. A question looks at each case. It either *closes* it, with weights that
make some of its facts contradict each other, or *splits* it into two cases with more facts; or it
has found what it seeks, and raises. The result is a tree, which ``certificates.written`` writes
down. The search needs nothing of a fact but that it is hashable.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from gadget_design.check.symbolic.cases import Weight
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.stopping import check_deadline

AnyFact = TypeVar("AnyFact", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Split(Generic[AnyFact]):
    node: Table  # as a certificate has it, without the two sides
    facts: Callable[[int], Sequence[AnyFact]]  # that the side with this sign adds
    move: int | None = None  # the number of the condition, if it splits on one
    first: int = 1  # the sign of the side to try first
    note: Any = None  # what the cases below may reuse


@dataclass(frozen=True)
class Case(Generic[AnyFact]):
    facts: tuple[AnyFact, ...]
    path: tuple[tuple[Split[AnyFact], int], ...] = ()  # each split above, with the side taken

    @property
    def moves(self) -> list[int]:
        """Those whose signs are chosen."""
        return [split.move for split, _ in self.path if split.move is not None]

    def side(self, split: Split[AnyFact], sign: int) -> "Case[AnyFact]":
        return Case((*self.facts, *split.facts(sign)), (*self.path, (split, sign)))


@dataclass(frozen=True)
class Closed(Generic[AnyFact]):
    """The end of a case. It rests on the facts that it weighs, and on no others."""

    weights: Mapping[AnyFact, int | Weight]
    node: Table | None = None  # for a reason other than a zero sum: how a certificate states it

    @property
    def needs(self) -> frozenset[AnyFact]:
        return frozenset(self.weights)


@dataclass(frozen=True)
class Branch(Generic[AnyFact]):
    split: Split[AnyFact]
    sides: dict[int, "Tree[AnyFact]"]
    needs: frozenset[AnyFact] = field(repr=False)  # of the facts above it


Tree = Closed[AnyFact] | Branch[AnyFact]
Decide = Callable[[Case[AnyFact]], Closed[AnyFact] | Branch[AnyFact] | Split[AnyFact]]


def search(facts: Sequence[AnyFact], decide: Decide[AnyFact], most: int) -> Tree[AnyFact]:
    """Depth first, with at most so many splits. ``decide`` may also hand back a whole subtree."""
    splits = 0

    def grown(case: Case[AnyFact]) -> Tree[AnyFact]:
        nonlocal splits
        check_deadline()
        if not isinstance(split := decide(case), Split):
            return split
        if (splits := splits + 1) > most or len(case.path) >= limits.NESTING:
            raise UndecidedError(
                f"a certificate would have over {most:,} cases, or {limits.NESTING} in a row"
            )
        sides = {}
        needs: set[AnyFact] = set()
        for sign in (split.first, -split.first):
            below = case.side(split, sign)
            added = set(below.facts[len(case.facts) :])
            sides[sign] = tree = grown(below)
            if added and added.isdisjoint(tree.needs):
                return tree  # it holds without this split, and so on the other side too
            needs |= tree.needs - added
        return Branch(split, sides, frozenset(needs))

    return grown(Case(tuple(facts)))


def closed_by(facts: Sequence[AnyFact], weights: Sequence[int]) -> Closed[AnyFact]:
    """With a weight for each of these facts, which may repeat."""
    total: dict[AnyFact, int] = {}
    for fact, weight in zip(facts, weights, strict=True):
        if weight:
            total[fact] = total.get(fact, 0) + weight
    return Closed(total)


def moves_used(tree: Tree[Any]) -> set[int]:
    if isinstance(tree, Closed):
        return set()
    own = set() if tree.split.move is None else {tree.split.move}
    return own.union(*map(moves_used, tree.sides.values()))
