"""Points and centres as one table of numbers, from a file or an array."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from numbers import Rational

import numpy as np

from gadget_design.model.errors import InputError, located, quoted
from gadget_design.model.files import FilePath
from gadget_design.reading.columns import PointTable, chosen_columns, read_columns
from gadget_design.reading.layout import Layout
from gadget_design.reading.sheet import counts_rows, is_absent, read_sheet
from gadget_design.reading.sources import Text, read_source, shown_name

_LARGE_TEXT = 2**20
_SAMPLE_LINES = 1_000


def read_table(source: object, layout: Layout, exact: bool, place: str) -> PointTable:
    """Of fractions if that is asked for, or if floating point would change a whole number."""
    if not isinstance(source, str | os.PathLike):
        if layout != Layout(drop_missing=layout.drop_missing):
            raise InputError(
                "delimiter, decimal, header, columns and row names apply to files only"
            )
        with located(place):
            return _from_array(source, layout, exact)
    content, name = read_source(source), shown_name(source)
    with located(name):
        if isinstance(content, Text):
            layout = layout._replace(delimiter=content.delimiter or layout.delimiter)
            table = (not exact and _in_bulk(content.content, layout)) or read_columns(
                read_sheet(content.content, layout), layout, exact
            )
            table = replace(table, notes=content.notes + table.notes)
        else:
            table = _from_array(content, layout, exact)
    count = f"{len(table.rows):,} rows, with the coordinates {quoted(', '.join(table.names))}"
    notes = [*table.notes, count]
    if table.rows.dtype == object and not exact:
        notes.append("its numbers need exact arithmetic, which is slower")
    return replace(table, notes=tuple(f"{name}: {note}" for note in notes))


def read_centres(source: object, points: PointTable, layout: Layout) -> PointTable:
    """A file of centres may have the columns of the points' file, or just the coordinates."""
    exact, dimension = points.rows.dtype == object, points.rows.shape[1]
    if not isinstance(source, str | os.PathLike):
        table = read_table(source, Layout(), exact, "centres")
    else:
        table = _centres_file(source, layout, exact, dimension)
    if table.rows.shape[1] != dimension:
        raise InputError(
            f"centres: they have {table.rows.shape[1]} coordinates, and the points {dimension}"
        )
    if table.names != points.names and sorted(table.names) == sorted(points.names):
        return replace(
            table, rows=table.rows[:, [table.names.index(name) for name in points.names]]
        )
    return table


def _centres_file(path: FilePath, layout: Layout, exact: bool, dimension: int) -> PointTable:
    """The options for the points apply as far as they help, and the dimension settles the rest."""
    plain = Layout(layout.delimiter, layout.decimal)
    readings = [plain._replace(columns=layout.columns), plain, plain._replace(row_names=False)]
    errors = []
    for reading in [*readings, plain._replace(header=layout.header)]:
        try:
            table = read_table(path, reading, exact, "centres")
        except InputError as error:
            errors.append(error)
            continue
        counts = counts_rows([str(x).removesuffix(".0") for x in table.rows[:, 0]])
        if table.rows.shape[1] == dimension + 1 and (counts or layout.row_names):
            return read_table(path, reading._replace(row_names=True), exact, "centres")
        return table
    raise errors[1]


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(".*\n|.+", text))


def _in_bulk(text: str, layout: Layout) -> PointTable | None:
    """A large table of plain numbers, read by numpy in a tenth of the time and memory.

    None if anything in it is unusual: the careful reader then says what.
    """
    if len(text) < _LARGE_TEXT or layout.columns or re.search(r"[eE]-\d{3}", text):
        return None
    try:
        sheet = read_sheet("".join(islice(_lines(text), _SAMPLE_LINES)), layout)
        sample = read_columns(sheet, layout, False)
        lines = islice(_lines(text), sheet.rows[0].line - 1, None)
        delimiter = None if sheet.delimiter == " " else sheet.delimiter
        rows = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:  # InputError is one
        return None
    same = sample.rows.dtype != object and np.array_equal(sample.rows, rows[: len(sample.rows)])
    plain = same and not sample.dropped and -(2.0**53) < rows.min() <= rows.max() < 2.0**53
    return replace(sample, rows=rows) if plain else None


def _is_absent(value: object) -> bool:
    """None, NaN, or pandas' <NA>."""
    return not isinstance(value, Rational) and is_absent(str(value).strip("<>"))


def _from_array(source: object, layout: Layout, exact: bool) -> PointTable:
    try:
        rows = np.asarray(source)
        if np.ma.is_masked(source):
            rows = np.ma.filled(np.ma.array(source, np.float64), np.nan)
        if rows.dtype.kind in "cV":
            raise TypeError
        if rows.dtype.kind in "SU":
            rows = rows.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError("expected rows of finite numbers, all of one length") from None
    if rows.ndim not in (1, 2) or not rows.size:
        raise InputError("expected one row of numbers for each")
    rows = rows.reshape(len(rows), -1)
    names = [str(n + 1) for n in range(rows.shape[1])]
    if layout.columns:
        chosen = chosen_columns(layout.columns, names)
        rows, names = rows[:, chosen], [names[index] for index in chosen]
    absent = np.vectorize(_is_absent, [bool])(rows) if rows.dtype == object else np.isnan(rows)
    missing = np.flatnonzero(absent.any(axis=1))
    if len(missing) and not layout.drop_missing:
        raise InputError(
            f"row {missing[0] + 1} (index {missing[0]}) holds NaN; mend it, or leave out such rows "
            "with --drop-missing (in Python, drop_missing=True)"
        )
    if len(missing) == len(rows):
        raise InputError("every row has a missing value")
    if rows.dtype != object and np.isinf(rows).any():
        raise InputError(f"row {np.isinf(rows).any(axis=1).argmax() + 1} holds an infinite value")
    rows = np.delete(rows, missing, axis=0) if len(missing) else rows
    large = rows.dtype.kind in "iu" and max(-int(rows.min()), int(rows.max())) > 2**53
    try:
        if exact or large or rows.dtype == object:
            rows = np.vectorize(Fraction, [object])(rows.astype(object))
        else:
            rows = rows.astype(np.float64, order="C", copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError("expected rows of finite numbers, all of one length") from None
    notes = (f"{len(missing):,} rows with a missing value are left out",) if len(missing) else ()
    return PointTable(rows, tuple(names), None, notes, tuple(missing.tolist()))
