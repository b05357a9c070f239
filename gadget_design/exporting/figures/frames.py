"""The moves that a storyboard shows, each with the state before it."""

from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from gadget_design.check.simulate import played_moves
from gadget_design.exporting.figures.sizes import shown_plan
from gadget_design.exporting.notation import cluster_symbol, point_symbol, short_gain
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.plan import Plan, Played
from gadget_design.model.steps import Ref

MAX_FRAMES = 60
MAX_MOVES = 10**6


class Frame(NamedTuple):
    number: int
    move: Played
    before: dict[Ref, Ref]

    @property
    def step(self) -> str:
        return f"{self.number}.  {point_symbol(self.move.point)} → {cluster_symbol(self.move.to)}"

    @property
    def gain(self) -> str:
        # The font of the titles lacks most of Unicode's superscripts.
        return "gain " + short_gain(self.move.gain or Fraction(0), "$^{{{}}}$".format)


def frames(gadget: Gadget, gadgets: int | None, first: int, last: int) -> tuple[Plan, list[Frame]]:
    """With their instance, which by default is the smallest that has these moves."""
    if not 1 <= first <= last < first + MAX_FRAMES:
        raise InputError(f"moves: expected a range such as 1..16, of at most {MAX_FRAMES} moves")
    plan = shown_plan(gadget, gadgets, last, MAX_MOVES)
    if first > plan.length:
        raise InputError(f"moves: this run has only {plan.length:,}, and so no move {first}")
    where = dict(plan.start)
    found = []
    for number, move in enumerate(islice(played_moves(gadget, plan.gadgets), last), 1):
        if number >= first:
            found.append(Frame(number, move, dict(where)))
        where[move.point] = move.to
    return plan, found
