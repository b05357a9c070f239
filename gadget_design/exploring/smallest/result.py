"""What ``smallest`` returns."""

from dataclasses import dataclass
from pathlib import Path

from gadget_design.model.solution import Solution
from gadget_design.shown import Shown


@dataclass(frozen=True, repr=False)
class Size(Shown):
    """The plans with just so many steps. Those neither working nor undecided are refuted."""

    steps: int
    plans: int
    working: int
    undecided: int  # with those that a stopped census has not reached
    base: float | None = None  # of the best that works
    solution: Solution | None = None
    solution_file: Path | None = None
    proved: bool = False  # the checker has refuted all others with at most so many steps
    certificate_file: Path | None = None  # of that proof, unless it is too large for a file
    undecided_files: tuple[Path, ...] = ()

    def shown(self) -> dict[str, object]:
        keys = "steps", "plans", "working", "undecided", "base", "proved"
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True, repr=False)
class Census(Shown):
    """What ``smallest`` decided. It is false unless each size is proved."""

    description: str  # of the class
    sizes: tuple[Size, ...]  # for 1 step, 2 steps, and so on
    interrupted: bool = False
    stopped: str | None = None  # why it ended early

    def shown(self) -> dict[str, object]:
        shortest = self.shortest
        best = {"shortest": shortest.steps, "base": shortest.base} if shortest else {}
        return {"steps": len(self.sizes), "decided": bool(self), **best}

    def __bool__(self) -> bool:
        return all(size.proved for size in self.sizes)

    @property
    def shortest(self) -> Size | None:
        """The first size at which a plan is known to work."""
        return next((size for size in self.sizes if size.working), None)

    @property
    def solution(self) -> Solution | None:
        """The best of that size."""
        return self.shortest.solution if self.shortest else None
