"""How each kind of model is repaired."""

from collections.abc import Callable
from typing import Any

from gadget_design.exploring.repair.first_part import longest_first_part
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repairs
from gadget_design.exploring.repair.with_levels import repair_with_levels

REPAIRING: dict[str, Callable[[Any, Request], Repairs]] = {
    "tower": repair_with_levels,
    "two-clusters": repair_with_levels,
    "finite": longest_first_part,
}
"""Each hands its finds to the request, and returns the rest of the result."""
