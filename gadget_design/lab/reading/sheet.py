"""A sheet: the columns of a file, an array or a data frame, before any is given a meaning."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.model.errors import InputError
from gadget_design.model.plain import plain

Column = list[str] | NDArray[Any]
"""Text, or numbers with NaN for a missing one."""

_NUMERIC = re.compile(r"[^\w]{0,3}\.?\d[\d.,/'\s]*([eE][+-]?\d+)?[^\w]{0,3}")
_ABSENT = {"", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "?"}


class Sheet(NamedTuple):
    columns: Sequence[Column]
    header: list[list[str]]  # its rows: none, the names, or the names and the units
    lines: Sequence[int] = ()  # of the rows, in a text file
    notes: Sequence[str] = ()
    delimiter: str | None = None
    row_names: bool = False  # the first column names the rows
    from_file: bool = True


def is_numeric(cell: str) -> bool:
    """Meant as a number, even if it is not a readable one."""
    return bool(_NUMERIC.fullmatch(cell))


def is_absent(cell: str) -> bool:
    return cell.lower().lstrip("+-") in _ABSENT


def is_text(cell: str) -> bool:
    return not (is_numeric(cell) or is_absent(cell) or re.fullmatch(r"(?i)[+-]?inf(inity)?", cell))


def counts_rows(cells: Sequence[str]) -> bool:
    return any(all(c == str(n) for n, c in enumerate(cells, first)) for first in (0, 1))


def array_sheet(source: Any, from_file: bool) -> Sheet:
    """Of rows of numbers, a structured array or a data frame."""
    try:
        if np.ma.is_masked(source):
            source = np.ma.filled(np.ma.array(source, np.float64), np.nan)
        if not hasattr(source, "columns"):
            source = np.asarray(source)
        names = list(source.columns if hasattr(source, "columns") else source.dtype.names or ())
        if hasattr(source, "items"):  # pandas, whose names may repeat
            columns = [np.asarray(column) for _, column in source.items()]
        elif names:
            columns = [np.asarray(source[name]) for name in names]
        else:
            columns = [source] if source.ndim == 1 else list(source.T)
        if not columns or any(c.ndim != 1 or not c.size or c.dtype.kind in "cV" for c in columns):
            raise TypeError
    except (TypeError, ValueError):
        raise InputError("expected one row of real numbers for each, all of one length") from None
    header = [list(map(str, names))] if any(isinstance(name, str) for name in names) else []
    return Sheet(list(map(_column, columns)), header, from_file=from_file)


def _column(cells: NDArray[Any]) -> Column:
    if cells.dtype.kind in "biuf":
        return cells
    if cells.dtype == object:
        cells = np.fromiter(map(plain, cells), object)
    if cells.dtype == object and all(c is None or hasattr(c, "as_integer_ratio") for c in cells):
        return np.array([np.nan if cell is None else cell for cell in cells], object)
    return [cell.strip() for cell in cells.astype(str).tolist()]
