"""``gallery``: solutions side by side, each verified afresh."""

import os
from dataclasses import dataclass
from operator import le
from pathlib import Path

from gadget_design.check.proof import Verdict, verify
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped
from gadget_design.model.solution import parse_solution, read_result


@dataclass(frozen=True)
class Exhibit:
    name: str
    verdict: Verdict
    dominated: bool  # another is no worse in base, points, clusters and procedures, and not equal


def gallery(*folders: FilePath) -> tuple[Exhibit, ...]:
    """The shipped solutions and those in the given folders, by rising base."""
    files = shipped("solutions", ".json")
    for folder in folders:
        if not os.path.isdir(folder):
            raise InputError(f"{folder}: there is no such folder")
        files |= {str(path): path for path in sorted(Path(folder).glob("*.json"))}
    documents = {name: read_result(path) for name, path in files.items()}
    verdicts = {
        name: verify(parse_solution(document, path))
        for name, (document, path) in documents.items()
        if "tree" not in document
    }
    costs = [_costs(verdict) for verdict in verdicts.values() if verdict.valid]

    def dominated(mine: tuple[float, ...]) -> bool:
        return any(other != mine and all(map(le, other, mine)) for other in costs)

    exhibits = [Exhibit(name, each, dominated(_costs(each))) for name, each in verdicts.items()]
    return tuple(sorted(exhibits, key=lambda exhibit: (exhibit.verdict.base, exhibit.name)))


def _costs(verdict: Verdict) -> tuple[float, ...]:
    model = verdict.gadget.model
    return (
        -verdict.base,
        len(model.gadget.points),
        len(model.gadget.clusters),
        len(model.procedures),
    )
