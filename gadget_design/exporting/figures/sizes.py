"""How many gadgets to show."""

from itertools import islice

from gadget_design.check.growth import counts
from gadget_design.check.simulate import checked_length
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget

MAX_SHOWN_POINTS = 400


def shown_size(gadget: Gadget, gadgets: int | None, wanted: int, most: int) -> int:
    """The given number; or the fewest gadgets that make ``wanted`` moves, if a few dozen do."""
    if gadgets is None:
        least = gadget.model.least_gadgets
        rows = islice(counts(gadget.model), least - 1, min(40, gadget.most_gadgets))
        lengths = [min(row[gadget.model.entry], wanted) for row in rows]
        gadgets = least + lengths.index(max(lengths))
    checked_length(gadget, gadgets, most)
    if (points := len(gadget.instance(gadgets))) > MAX_SHOWN_POINTS:
        raise InputError(
            f"gadgets: that makes {points} points, and {MAX_SHOWN_POINTS} can be shown"
        )
    return gadgets
