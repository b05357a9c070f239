"""A checked certificate, unfolded into what both of its write-ups need."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from gadget_design.check.cases import Refutation, moves_in
from gadget_design.check.facts import SIGNS
from gadget_design.check.inequality import Rival, Transfer
from gadget_design.check.symbolic.cases import SymbolicCase
from gadget_design.check.symbolic.facts import SymbolicCondition
from gadget_design.model.documents import Table


class Move(NamedTuple):
    """A move that must improve, or a rival that must not."""

    number: int
    transfer: Transfer
    condition: SymbolicCondition

    @property
    def is_rival(self) -> bool:
        return isinstance(self.transfer, Rival)

    @property
    def is_a_gain(self) -> bool:
        return getattr(self.transfer, "IS_A_GAIN", True)


class Slope(NamedTuple):
    """Of a split on a move: ``factor``·√``root``."""

    move: str
    factor: Fraction
    root: int

    @classmethod
    def of(cls, node: Table) -> "Slope":
        return cls(node["move"], Fraction(node["slope"]), int(node.get("root", 1)))


class Step(NamedTuple):
    """A node of the tree, in the case that it is about."""

    node: Table
    case: SymbolicCase
    sides: dict[int, "Step"]  # by sign; none if it closes its case

    def walk(self) -> Iterator["Step"]:
        yield self
        for side in self.sides.values():
            yield from side.walk()


@dataclass(frozen=True)
class Argument:
    claim: Refutation
    tree: Table

    @property
    def cancels(self) -> bool:
        return "cancel" in self.tree

    @cached_property
    def moves(self) -> dict[str, Move]:
        """By name."""
        moves = {}
        for number, name in enumerate(dict.fromkeys(moves_in(self.tree)), 1):
            transfer = self.claim.named(name, "tree")
            nothing = SymbolicCondition((), (), Fraction(0))  # off the line there is none
            condition = (
                nothing if self.cancels else self.claim.symbolic.condition({"move": name}, "")
            )
            moves[name] = Move(number, transfer, condition)
        return moves

    @cached_property
    def first(self) -> Step:
        return self._step(self.tree, self.claim.first_case())

    @cached_property
    def slopes(self) -> dict[Slope, Step]:
        """Each with one split that has it."""
        return {Slope.of(step.node): step for step in self.first.walk() if "slope" in step.node}

    @cached_property
    def pairs(self) -> dict[tuple[str, ...], Step]:
        """Of points that must lie apart, each with one split on them."""
        return {tuple(s.node["apart"]): s for s in self.first.walk() if "apart" in s.node}

    def _step(self, node: Table, case: SymbolicCase) -> Step:
        sides = {
            sign: self._step(node[name], self.claim.side(node, sign, case))
            for name, sign in SIGNS.items()
            if name in node
        }
        return Step(node, case, sides)
