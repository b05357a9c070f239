"""The moves that a storyboard shows, each with the state before it."""

from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from gadget_design.check.simulate import Played, played_moves
from gadget_design.drawing import subscripted, superscript
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref


class Frame(NamedTuple):
    number: int
    move: Played
    before: dict[Ref, Ref]

    @property
    def step(self) -> str:
        return f"{self.number}.  {subscripted(self.move.point)} → {subscripted(self.move.to)}"

    @property
    def gain(self) -> str:
        """To three digits, and all in one style."""
        gain = self.move.gain or Fraction(0)
        digits, _, exponent = f"{Decimal(gain.numerator) / gain.denominator:.2e}".partition("e")
        return f"gain {digits}·10{superscript(int(exponent))}"


def frames(gadget: Gadget, gadgets: int, first: int, last: int) -> list[Frame]:
    where, found = gadget.model.start(gadgets), []
    for number, move in enumerate(islice(played_moves(gadget, gadgets), last), 1):
        if number >= first:
            found.append(Frame(number, move, dict(where)))
        where[move.point] = move.to
    if not found:
        raise InputError(f"the run with {gadgets} gadgets has no move {first}; use more gadgets")
    return found
