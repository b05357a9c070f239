"""Points and centres as one table of numbers, from a file, an array or a data frame."""

import os
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gadget_design.lab.reading.columns import PointTable, read_columns
from gadget_design.lab.reading.delimited import read_sheet
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.sheet import array_sheet, counts_rows
from gadget_design.lab.reading.sources import Text, read_source, shown_name
from gadget_design.model.errors import InputError, located, quoted
from gadget_design.progress import report

_BLOCK = 2**18  # characters
_HEAD = re.compile(r"(?:(?:\s*+#.*\n)*+\s*+.*\n?){1000}")  # so many rows
_OPEN_QUOTE = re.compile(r'^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"', re.MULTILINE)


def read_table(source: object, layout: Layout, exact: bool, place: str) -> PointTable:
    """Of fractions if that is asked for, or if floating point would change a whole number."""
    if not isinstance(source, str | os.PathLike):
        with located(place):
            return read_columns(array_sheet(source, False), layout, exact)
    report(f"reading {shown_name(source)}")
    content, name = read_source(source, layout.sheet), shown_name(source)
    with located(name):
        if isinstance(content, Text):
            layout = layout._replace(delimiter=content.delimiter or layout.delimiter)
            table = _in_bulk(content.content, layout, exact) or read_columns(
                read_sheet(content.content, layout), layout, exact
            )
            table = replace(table, notes=content.notes + table.notes)
        else:
            table = read_columns(array_sheet(content, True), layout, exact)
    count = f"{len(table.rows):,} rows, with the coordinates {quoted(', '.join(table.names))}"
    notes = [*table.notes, count]
    if table.rows.dtype == object and not exact:
        notes.append("its numbers need exact arithmetic, which is slower")
    return replace(table, notes=tuple(f"{name}: {note}" for note in notes))


def read_centres(source: object, points: PointTable, layout: Layout) -> PointTable:
    """Centres may have all columns of the points' table, or just the coordinates."""
    dimension = points.rows.shape[1]
    table = _centres(source, layout, points.rows.dtype == object, dimension)
    if table.rows.shape[1] != dimension:
        raise InputError(
            f"centres: they have {table.rows.shape[1]} coordinates, and the points {dimension}"
        )
    if table.names != points.names and sorted(table.names) == sorted(points.names):
        return replace(table, rows=table.rows[:, list(map(table.names.index, points.names))])
    return table


def _centres(source: object, layout: Layout, exact: bool, dimension: int) -> PointTable:
    """The options for the points apply as far as they help, and the dimension settles the rest."""
    plain = Layout(layout.delimiter, layout.decimal)
    readings = [plain._replace(columns=layout.columns), plain, plain._replace(row_names=False)]
    errors = []
    for reading in [*readings, plain._replace(header=layout.header)]:
        try:
            table = read_table(source, reading, exact, "centres")
        except InputError as error:
            errors.append(error)
            continue
        counts = counts_rows([str(x).removesuffix(".0") for x in table.rows[:, 0]])
        if table.rows.shape[1] == dimension + 1 and (counts or layout.row_names):
            return read_table(source, reading._replace(row_names=True), exact, "centres")
        return table
    raise errors[1]


def _in_bulk(text: str, layout: Layout, exact: bool) -> PointTable | None:
    """A large table of plain numbers, read by numpy in a tenth of the time and memory.

    None if it is not so plain. The rules are applied to its first rows, together with the last
    block and with the first that numpy refuses, so that most faults are named at once.
    """
    head = first_rows[0] if (first_rows := _HEAD.match(text)) else text
    if len(text) < len(head) + 2 * _BLOCK or _OPEN_QUOTE.search(head):
        return None

    def check(begin: int, end: int) -> None:
        last, skipped = head.count("\n"), text.count("\n", len(head), begin)
        if not _OPEN_QUOTE.search(block := text[begin:end]):
            sheet = read_sheet(head + block, layout, lambda n: n + skipped * (n > last))
            read_columns(sheet, layout, False)

    check(text.rfind("\n", 0, len(text) - _BLOCK) + 1, len(text))
    sample = read_columns(sheet := read_sheet(head, layout), layout, exact)
    commas = layout.decimal == "," or any("," in cell for each in sheet.columns for cell in each)
    changed = sample.dropped or sample.labels or layout.columns or commas
    if changed or sample.rows.dtype == object or len(sample.names) < len(sheet.columns):
        return None
    parts, begin = [sample.rows], len(head)
    while begin < len(text):
        end, rows = text.find("\n", begin + _BLOCK) + 1 or len(text), None
        if not re.search(r"[eE]-\d{3}", block := text[begin:end]) and block.strip():
            with suppress(ValueError):
                delimiter = None if sheet.delimiter == " " else sheet.delimiter
                rows = np.loadtxt(block.split("\n"), delimiter=delimiter, comments=None, ndmin=2)
        if rows is None or rows.shape[1] != len(sheet.columns) or not abs(rows).max() < 2.0**53:
            check(begin, end)
            return None
        parts.append(rows)
        begin = end
    return replace(sample, rows=np.concatenate(parts))
