"""The moves that a storyboard shows, each with the state before it."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from gadget_design.check.simulate import Played, played_moves
from gadget_design.drawing import symbol
from gadget_design.exporting.figures.sizes import shown_size
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref

MAX_FRAMES = 60
MAX_MOVES = 10**6


class Frame(NamedTuple):
    number: int
    move: Played
    before: dict[Ref, Ref]

    @property
    def step(self) -> str:
        return f"{self.number}.  {symbol(self.move.point)} → {symbol(self.move.to)}"

    @property
    def gain(self) -> str:
        """To three digits."""
        gain = self.move.gain or Fraction(0)
        digits, _, exponent = f"{Decimal(gain.numerator) / gain.denominator:.2e}".partition("e")
        if int(exponent) == 0:
            return f"gain ${digits}$"
        return rf"gain ${digits} \cdot 10^{{{int(exponent)}}}$"


def frames(gadget: Gadget, gadgets: int | None, first: int, last: int) -> tuple[int, list[Frame]]:
    """With the number of gadgets, which by default is the least that has these moves."""
    if not 1 <= first <= last < first + MAX_FRAMES:
        raise InputError(f"moves: expected a range such as 1..16, of at most {MAX_FRAMES} moves")
    gadgets = shown_size(gadget, gadgets, last, MAX_MOVES)
    where, found = gadget.model.start(gadgets), []
    for number, move in enumerate(islice(played_moves(gadget, gadgets), last), 1):
        if number >= first:
            found.append(Frame(number, move, dict(where)))
        where[move.point] = move.to
    if not found:
        raise InputError(f"the run with {gadgets} gadgets has no move {first}; use more gadgets")
    return gadgets, found
