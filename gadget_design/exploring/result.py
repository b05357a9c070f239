"""What ``explore`` returns."""

from dataclasses import dataclass
from pathlib import Path

from gadget_design.model.solution import Solution
from gadget_design.shown import Shown


@dataclass(frozen=True, repr=False)
class Record(Shown):
    """A construction that has passed the proof and the simulator."""

    solution: Solution
    growth: float
    base: float
    model_file: Path
    solution_file: Path

    def shown(self) -> dict[str, object]:
        return {"base": self.base, "growth": self.growth, "file": self.solution_file}


@dataclass(frozen=True, repr=False)
class Exploration(Shown):
    """What ``explore`` proved. It is false if there are no ``records``."""

    records: tuple[Record, ...]  # the strongest first, then ever simpler ones
    candidates: int
    checkpoint: Path
    interrupted: bool
    stopped: str | None = None  # why the search ended early, if a worker or a scheduler failed
    summary: str = ""

    def shown(self) -> dict[str, object]:
        best = self.records[0].shown() if self.records else {}
        return {"records": len(self.records), **best, "candidates": self.candidates}

    def __bool__(self) -> bool:
        return bool(self.records)

    @property
    def solution(self) -> Solution | None:
        return self.records[0].solution if self.records else None
