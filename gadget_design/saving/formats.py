"""What a file holds: the end of its name decides."""

from collections.abc import Sequence
from pathlib import Path

from gadget_design.check.certificate import AboutModel, Certificate
from gadget_design.check.proof import Proof
from gadget_design.model import limits
from gadget_design.model.documents import to_json
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, write_text
from gadget_design.model.model import Model
from gadget_design.model.solution import Solution
from gadget_design.model.solution_table import table_text
from gadget_design.model.spreadsheet import as_text, csv_text
from gadget_design.model.toml_text import model_to_toml, result_to_toml

Result = Solution | Proof


def suffix_of(path: FilePath) -> str:
    return Path(path).suffix.lower()


def model_of(found: Model | Result) -> Model:
    if isinstance(found, Solution | AboutModel):
        return found.model
    if isinstance(found, Proof):
        raise InputError("this certificate is about no single model")
    return found


def text_of(found: Model | Result, path: FilePath) -> str:
    """TOML for .toml, a table for .csv, and otherwise JSON. A model alone is always TOML."""
    suffix = suffix_of(path)
    if isinstance(found, Model):
        if suffix in (".json", ".csv"):
            raise InputError(
                f"{path}: a model is written as TOML; choose a name that ends in .toml"
            )
        return model_to_toml(found)
    if suffix == ".toml":
        return result_to_toml(model_of(found), found.to_table(), isinstance(found, Proof))
    if suffix == ".csv":
        if isinstance(found, Proof):
            raise InputError(f"{path}: a certificate is no table; choose a name that ends in .json")
        return table_of([found])
    document = found.to_table()
    # Indenting would triple a deep tree; but a released kind of file stays as it was.
    is_small = isinstance(found, Solution) or (
        isinstance(found, Certificate) and document["format"] < 5
    )
    return to_json(document, compact=not is_small)


def table_of(solutions: Sequence[Solution]) -> str:
    return table_text(solutions[0].model, [solution.to_table() for solution in solutions])


def write_column(path: FilePath, cells: Sequence[str]) -> None:
    """One a line, as a table has them; but a .txt file gets no quotation marks."""
    if suffix_of(path) == ".txt":
        write_text(path, "".join(f"{as_text(cell)}\n" for cell in cells))
    else:
        write_text(path, csv_text([cell] for cell in cells))


def readable(text: str, path: FilePath) -> bytes:
    """Only what can be read again is written."""
    content = text.encode()
    if len(content) > limits.FILE_BYTES:
        limit = f"{limits.FILE_BYTES >> 20} MiB"
        raise InputError(f"{path}: the file would be larger than the limit of {limit}")
    return content
