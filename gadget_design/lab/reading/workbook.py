"""One sheet of an .xlsx workbook, as tab-separated text with the same row numbers."""

import csv
import io
import warnings
from typing import Any

from gadget_design.model import documents
from gadget_design.model.errors import InputError, quoted

UNREADABLE = "this is not a text file, nor a readable .xlsx; save it as CSV"

_Cells = dict[tuple[int, int], Any]
"""By row and column, without the empty ones."""


def read_workbook(data: bytes, name: str | None) -> tuple[str, tuple[str, ...]]:
    """The named sheet, or else the first visible one that holds anything; and notes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and such
            written, saved = (_sheets(data, data_only) for data_only in (False, True))
            visible = [title for title, each in written.items() if each.sheet_state == "visible"]
            for title in visible if name is None else [documents.choice(name, "sheet", written)]:
                if cells := _cells(written[title]):
                    break
            if formulas := [place for place, cell in cells.items() if cell.data_type == "f"]:
                first, cells = cells[formulas[0]].coordinate, _cells(saved[title])
                # Programs that cannot calculate save no value, or 0 for all.
                values = [cells[place].value if place in cells else None for place in formulas]
                if not cells.keys() >= set(formulas) or set(values) == {0}:
                    raise InputError(
                        f"the formulas, from {first} on, have no saved values; open and save it "
                        "in a spreadsheet program, or paste them as values"
                    )
    except InputError:
        raise
    except Exception:  # a damaged or foreign archive fails in many ways
        raise InputError(UNREADABLE) from None
    note = f"of its {len(written)} sheets, {quoted(title)} is read; --sheet chooses another"
    return _as_text(cells), (note,) if len(written) > 1 else ()


def _sheets(data: bytes, data_only: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    return {sheet.title: sheet for sheet in book.worksheets}


def _cells(sheet: Any) -> _Cells:
    sheet.reset_dimensions()  # some writers state them wrongly
    cells = (cell for row in sheet.iter_rows() for cell in row)
    return {(c.row, c.column): c for c in cells if c.value is not None or c.data_type == "str"}


def _as_text(cells: _Cells) -> str:
    texts = {
        place: " ".join(str(c.value).split()) for place, c in cells.items() if c.value is not None
    }
    rows, columns = ({place[axis] for place in texts} or {0} for axis in (0, 1))
    span, stream = range(min(columns), max(columns) + 1), io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(
        [texts.get((row, column), "") for column in span] if row in rows else []
        for row in range(1, max(rows) + 1)
    )
    return stream.getvalue()
