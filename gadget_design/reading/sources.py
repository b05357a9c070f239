"""From a file or standard input, compressed or not, to the text of a table or to an array."""

import csv
import gzip
import io
import sys
import warnings
import zipfile
import zlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.model.errors import InputError, located, quoted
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


def read_source(path: FilePath) -> Text | NDArray[Any]:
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
        if len(data) > MAX_BYTES:
            raise InputError(f"its content is larger than the limit of {MAX_BYTES >> 20} MiB")
        if data.startswith(b"\x93NUMPY"):
            return _array(data)
        if data.startswith(b"PK\x03\x04"):
            return _workbook(data)
        text = decoded(data, fallback="cp1252")
        del data
        if "\0" in text:
            raise InputError("this is not a text file; save the points as CSV, .xlsx or .npy")
        return Text(text if text.isascii() else text.translate(MINUS_SIGNS))


def _array(data: bytes) -> NDArray[Any]:
    try:
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))
    except Exception as error:  # numpy parses the header as Python, and passes on what goes wrong
        cause = "it holds Python objects" if "pickle" in str(error) else "it is damaged"
        raise InputError(f"{cause}; save a plain array of numbers with numpy.save") from None


def _workbook(data: bytes) -> Text:
    """The first sheet that holds anything, as tab-separated text with the same row numbers."""
    import openpyxl

    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise InputError(f"its content is larger than the limit of {MAX_BYTES >> 20} MiB")
        with warnings.catch_warnings(action="ignore"):  # about styles and such
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state them wrongly
                rows = [
                    ["" if c is None else " ".join(str(c).split()) for c in row]
                    for row in sheet.values
                ]
                if any(map(any, rows)):
                    break
    except InputError:
        raise
    except Exception:  # a damaged or foreign archive fails in many ways
        raise InputError("this is not a text file, nor a readable .xlsx; save it as CSV") from None
    width, stream = max(map(len, rows), default=0), io.StringIO()
    left = min(
        (next(n for n, cell in enumerate(row) if cell) for row in rows if any(row)), default=0
    )
    padded = (row[left:] + [""] * (width - max(left, len(row))) for row in rows)
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(padded)
    several = f"of its {len(book.worksheets)} sheets, {quoted(sheet.title)} is read"
    return Text(
        stream.getvalue().translate(MINUS_SIGNS),
        (several,) if len(book.worksheets) > 1 else (),
        "\t",
    )
