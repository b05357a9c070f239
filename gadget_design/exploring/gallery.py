"""``gallery``: solutions side by side, each verified afresh."""

import os
from dataclasses import dataclass
from operator import le
from pathlib import Path

from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.verify import verdict_with_levels
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import is_certificate, parse_solution, read_result
from gadget_design.progress import stage
from gadget_design.shown import Rows, Shown


@dataclass(frozen=True, repr=False)
class Exhibit(Shown):
    """A construction in the ``gallery``."""

    name: str
    verdict: RepeatingVerdict
    dominated: bool  # by one of its kind that is no worse in base, points, clusters and procedures

    def shown(self) -> dict[str, object]:
        facts = {key: getattr(self.verdict, key) for key in ("valid", "base", "growth", "forced")}
        return {"name": self.name, **facts, "steps": self.steps}

    @property
    def steps(self) -> int:
        """The moves and calls in its procedures, base cases aside, as ``smallest`` counts."""
        return sum(map(len, self.verdict.gadget.model.procedures.values()))

    @property
    def sound(self) -> bool:
        return bool(self.verdict)


@plain_arguments()
def gallery(*folders: FilePath) -> tuple[Exhibit, ...]:
    """Verify the shipped constructions, and list them by rising base.

    :param folders: Folders with more solutions. Those without levels have no base, and are skipped.

    >>> "paper" in [exhibit.name for exhibit in gallery() if exhibit.verdict.valid]
    True
    """
    files = shipped("solutions", ".json")
    for folder in folders:
        if not os.path.isdir(folder):
            raise InputError(f"{folder}: there is no such folder")
        files |= {str(path): path for path in sorted(Path(folder).glob("*.json"))}
    documents = {name: read_result(path) for name, path in files.items()}
    verdicts = {}
    for number, (name, (document, path)) in enumerate(documents.items(), 1):
        solution = None if is_certificate(document) else parse_solution(document, path)
        if solution and solution.scale:
            with stage(f"{name}, {number} of {len(documents)}"):
                verdicts[name] = verdict_with_levels(solution, "gallery")
                _ = verdicts[name].forcing  # while the schedule's effects are still at hand
    sound = list(filter(None, verdicts.values()))

    def dominated(verdict: RepeatingVerdict) -> bool:
        mine, others = _costs(verdict), (_costs(v) for v in sound if _kind(v) == _kind(verdict))
        return any(other != mine and all(map(le, other, mine)) for other in others)

    exhibits = [Exhibit(name, each, dominated(each)) for name, each in verdicts.items()]
    return Rows(sorted(exhibits, key=lambda exhibit: (exhibit.verdict.base, exhibit.name)))


def _kind(verdict: RepeatingVerdict) -> tuple[object, ...]:
    model = verdict.gadget.model
    return model.dimension, model.method, model.forced, model.kind


def _costs(verdict: RepeatingVerdict) -> tuple[float, ...]:
    model = verdict.gadget.model
    return (
        -verdict.base,
        model.gadget.size,
        len(model.gadget.clusters),
        len(model.procedures),
    )
