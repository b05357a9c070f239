"""What ``repair`` returns."""

from dataclasses import dataclass
from pathlib import Path

from gadget_design.model.solution import Solution
from gadget_design.shown import Shown

NEW_ENDS = "Replace the ends: the leaf, the base cases and how the run begins."


@dataclass(frozen=True, repr=False)
class Repair(Shown):
    """A working model near the given one. It is ``solution.model``."""

    edits: tuple[str, ...]  # sentences, to be applied in this order
    solution: Solution  # verified
    base: float | None  # rounded down; None for a finite model
    model_file: Path | None = None
    solution_file: Path | None = None

    def shown(self) -> dict[str, object]:
        base = {"base": self.base} if self.base else {}
        return {"edits": " ".join(self.edits) or "none", **base, **self.solution.shown()}


@dataclass(frozen=True, repr=False)
class Repairs(Shown):
    """What ``repair`` found. It is false if there are no ``finds``, and that proves nothing."""

    finds: tuple[Repair, ...]  # the fewest edits first, then the highest base
    candidates: int  # how many models were tried
    own_base: float | None = None  # if the given model works; all finds are then above it
    stopped: str | None = None  # why some models were not tried, or not settled
    interrupted: bool = False

    def shown(self) -> dict[str, object]:
        stopped = {"stopped": self.stopped} if self.stopped else {}
        return {"finds": len(self.finds), "candidates": self.candidates, **stopped}

    def __bool__(self) -> bool:
        return bool(self.finds)
