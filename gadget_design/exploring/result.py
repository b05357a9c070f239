"""What ``explore`` returns."""

from dataclasses import dataclass
from pathlib import Path

from gadget_design.model.solution import Solution


@dataclass(frozen=True)
class Record:
    """A construction that has passed the proof and the simulator."""

    solution: Solution
    growth: float
    base: float
    model_file: Path
    solution_file: Path


@dataclass(frozen=True)
class Exploration:
    records: tuple[Record, ...]  # the strongest first, then ever simpler ones
    candidates: int
    checkpoint: Path
    interrupted: bool
    stopped: str | None = None  # why the search ended early, if a worker or a scheduler failed
    summary: str = ""

    def __bool__(self) -> bool:
        return bool(self.records)

    @property
    def solution(self) -> Solution | None:
        return self.records[0].solution if self.records else None
