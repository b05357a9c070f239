"""Saving a command's results, with none lost if that fails."""

from collections.abc import Sequence
from pathlib import Path

import gadget_design
from gadget_design.check.proof import Proof
from gadget_design.cli.output import emit, note, say
from gadget_design.model.errors import InputError
from gadget_design.model.files import is_stream, write_text
from gadget_design.model.solution import Solution
from gadget_design.saving import is_folder
from gadget_design.solving.result import SolveResult


def folder_beside(output: str | None) -> str | None:
    """For a certificate, which must never take the place of a solution at the path for one."""
    if output is None or is_stream(output):
        return None
    return output if is_folder(output) else f"{Path(output).parent}/"


def save_all(results: Sequence[Solution | Proof], output: str | None) -> list[Path]:
    """Further results get numbered names beside the first."""
    paths = []
    try:
        for number, result in enumerate(results, 1):
            path: str | Path | None = output
            if output and number > 1 and not (is_folder(output) or is_stream(output)):
                path = Path(output).with_stem(f"{Path(output).stem}-{number}")
            paths.append(gadget_design.save(result, path))
    except InputError:
        note("So that nothing is lost, each result follows as a line of JSON, ready to be saved.")
        for result in results:
            emit(result.to_table())
        raise
    return paths


def save_csv(result: SolveResult, output: str) -> list[Path]:
    """The one file, once for each solution."""
    if result.solutions:
        try:
            write_text(output, result.to_csv())
        except InputError:
            note("So that nothing is lost, the table follows.")
            say(*result.to_csv().splitlines())
            raise
    return [Path(output)] * len(result.solutions)
