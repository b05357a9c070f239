"""What a user asks of ``repair``, in the form that each kind of model takes it."""

from collections.abc import Callable
from typing import NamedTuple

from gadget_design.model.solution import Solution
from gadget_design.solving.scales import Scales


class Request(NamedTuple):
    edits: int
    scale: Scales
    most_finds: int
    workers: int
    deliver: Callable[[tuple[str, ...], Solution, float | None], None]
    """Takes a find's edits, its solution and its base."""
