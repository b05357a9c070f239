"""Which instance to show."""

from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.plan import Plan

MAX_SHOWN_POINTS = 5_000
MOST_POINTS_NAMED = 24  # with more, only those that move are named


def shown_plan(gadget: Gadget, gadgets: int | None, wanted: int, most: int) -> Plan:
    """Of the given size; or of the least that makes ``wanted`` moves, if a few dozen gadgets do."""
    plan = sized_plan(gadget, gadgets, wanted)
    plan.require_at_most(most)
    if len(plan.start) > MAX_SHOWN_POINTS:
        excess = f"there are {len(plan.start):,} points, and {MAX_SHOWN_POINTS:,} can be shown"
        raise InputError(plan.too_large(excess))
    return plan


def sized_plan(gadget: Gadget, gadgets: int | None, wanted: int) -> Plan:
    return gadget.plan(gadget.model.size_with(wanted, gadget.scale) if gadgets is None else gadgets)
