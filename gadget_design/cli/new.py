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
from gadget_design.model.model_file import DEFAULT_MODEL
from gadget_design.model.toml_text import commented
from gadget_design.saving import model_in, write_document


def new(
    file: Annotated[str, Argument(help="The model file to write, such as mine.toml.")],
    source: Annotated[
        str, Option("--from", metavar="MODEL", help="The model to begin with, or a solution.")
    ] = DEFAULT_MODEL,
    json: options.Json = False,
) -> Exit:
    """Write a commented model to edit, which solve takes as it is."""
    if not file.endswith(".toml"):
        raise InputError(f"{file}: the name of a model must end in .toml")
    if os.path.lexists(file):
        raise InputError(f"{file} exists already; choose another name")
    model = model_in(source)
    write_document(
        file, commented(replace(model, name=text(Path(file).stem, "name"), description=""))
    )
    status = written(file, json)
    if not json:
        note(f"Edit it, and then run: gadget-design solve {file}")
    return status
