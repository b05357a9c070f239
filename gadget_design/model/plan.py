"""One instance of a model, without positions: where its points start, and the moves they make.

A kind with levels has a plan for each number of gadgets. Whatever runs, draws or exports one
instance works from its plan, and so is the same for all kinds.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from gadget_design.model.errors import InputError
from gadget_design.model.numbers import readable
from gadget_design.model.steps import Move, Place, Ref

BLOCK_LENGTH = 1024

Stack = tuple[tuple[Place, int], ...]
"""The steps of a schedule that are under way, with their levels; the top one first."""

Block = list[tuple[int, int]]
"""Some moves in a row, each as the numbers of its point and of its new cluster."""

Numbering = Callable[[Ref, Ref], tuple[int, int]]


class Played(NamedTuple):
    """A move of a run. The gain is None if it is not known, or the move cannot be made at all."""

    point: Ref
    to: Ref
    gain: Fraction | None
    stack: Stack = ()

    def to_table(self) -> dict[str, str | None]:
        gain = None if self.gain is None else str(self.gain)
        return {"point": self.point.label, "to": self.to.label, "gain": gain}


@dataclass(frozen=True)
class Plan(ABC):
    gadgets: int | None  # None if the model has no levels
    start: dict[Ref, Ref]  # each point's cluster
    clusters: list[Ref]

    @property
    @abstractmethod
    def length(self) -> int:
        """The number of moves."""

    @abstractmethod
    def written_moves(self, skip: int = 0) -> Iterator[tuple[Move, Stack]]:
        """The moves as the model writes them, leaving out the first ``skip``."""

    def moves(self, skip: int = 0) -> Iterator[Played]:
        """The same, where each cluster keeps the name that it has at the start."""
        for move, stack in self.written_moves(skip):
            yield Played(move.point, move.to, None, stack)

    def blocks(self, numbering: Numbering) -> Iterator[Block]:
        """The same by number, for speed."""
        numbered = (numbering(move.point, move.to) for move in self.moves())
        while block := list(islice(numbered, BLOCK_LENGTH)):
            yield block

    def too_large(self, excess: str, remedy: str = "") -> str:
        """A message that this instance passes a limit, with what the user can do about it."""
        return f"{excess}; {remedy}" if remedy else excess

    def require_at_most(self, moves: int, remedy: str = "") -> None:
        if self.length > moves:
            excess = f"the run has {readable(self.length)} moves"
            limit = f"more than the limit of {readable(moves)}"
            raise InputError(self.too_large(f"{excess}, {limit}", remedy))
