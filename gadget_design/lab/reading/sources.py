"""From a file or standard input, compressed or not, to the text of a table or to an array."""

import gzip
import io
import re
import sys
import zipfile
import zlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.lab.reading.workbook import UNREADABLE, read_workbook
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath, decoded, read_bytes, read_up_to
from gadget_design.model.numbers import MINUS_SIGNS

MAX_BYTES = 256 * 2**20
STANDARD_INPUT = "-"


class Text(NamedTuple):
    content: str
    notes: tuple[str, ...] = ()
    delimiter: str | None = None  # where it is known


def shown_name(path: FilePath) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_source(path: FilePath, sheet: str | None = None) -> Text | NDArray[Any]:
    """The first bytes tell the kind, whatever the name."""
    data = (
        read_up_to(sys.stdin.buffer, MAX_BYTES + 1)
        if path == STANDARD_INPUT
        else read_bytes(path, MAX_BYTES)
    )
    with located(shown_name(path)):
        if data.startswith(b"\x1f\x8b"):
            try:
                data = read_up_to(gzip.GzipFile(fileobj=io.BytesIO(data)), MAX_BYTES + 1)
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"the gzip file is damaged: {error}") from None
        zipped = data.startswith(b"PK\x03\x04")
        if (_unzipped_size(data) if zipped else len(data)) > MAX_BYTES:
            raise InputError(f"its content is larger than the limit of {MAX_BYTES >> 20} MiB")
        if zipped:
            text, notes = read_workbook(data, sheet)
            return Text(text.translate(MINUS_SIGNS), notes, "\t")
        if sheet is not None:
            raise InputError("--sheet goes with a workbook (.xlsx), and this is none")
        if data.startswith(b"\x93NUMPY"):
            return _array(data)
        text = decoded(data, fallback="cp1252").rstrip("\n ")
        del data
        if "\0" in text:
            raise InputError("this is not a text file; save the points as CSV, .xlsx or .npy")
        if re.match(r'\s*(\[\s*[\[{]|\{\s*")', text):
            raise InputError("points are not read from JSON; save them as CSV, .xlsx or .npy")
        return Text(text if text.isascii() else text.translate(MINUS_SIGNS))


def _array(data: bytes) -> NDArray[Any]:
    try:
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))
    except Exception as error:  # numpy parses the header as Python, and passes on what goes wrong
        cause = "it holds Python objects" if "pickle" in str(error) else "it is damaged"
        raise InputError(f"{cause}; save a plain array of numbers with numpy.save") from None


def _unzipped_size(data: bytes) -> int:
    try:
        return sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except Exception:  # a damaged archive fails in many ways
        raise InputError(UNREADABLE) from None
