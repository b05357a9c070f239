"""The command new."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gadget_design.cli import options
from gadget_design.cli.output import Exit, note, written
from gadget_design.model.documents import text
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, load_model
from gadget_design.model.toml_text import commented
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import without_ends
from gadget_design.saving import model_in, write_document


def new(
    file: Annotated[str, Argument(help="The model file to write, such as mine.toml.")],
    source: Annotated[
        str | None,
        Option("--from", metavar="MODEL", help="A whole model to begin with, or a solution."),
    ] = None,
    json: options.Json = False,
) -> Exit:
    """Write a commented plan to edit, which solve takes as it is."""
    if not file.endswith(".toml"):
        raise InputError(f"{file}: the name of a model must end in .toml")
    if os.path.lexists(file):
        raise InputError(f"{file} exists already; choose another name")
    model = _first_plan() if source is None else model_in(source)
    write_document(
        file, commented(replace(model, name=text(Path(file).stem, "name"), description=""))
    )
    status = written(file, json)
    if not json:
        note(f"Edit it, and then run: gadget-design solve {file}")
    return status


def _first_plan() -> Model:
    tower = load_model(DEFAULT_MODEL)
    assert isinstance(tower, Tower)
    return without_ends(tower)
