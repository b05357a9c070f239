"""Files of labels: one a line, or as R and pandas write a vector."""

import csv
import re
from collections.abc import Collection

from gadget_design.lab.reading.sheet import counts_rows
from gadget_design.lab.reading.sources import Text, read_source, shown_name
from gadget_design.model.errors import InputError, located, quoted
from gadget_design.model.files import FilePath


def read_labels(path: FilePath, counts: Collection[int], notes: list[str]) -> list[str]:
    """``counts`` are the numbers of labels that would fit the points."""
    source, name = read_source(path), shown_name(path)
    with located(name):
        if not isinstance(source, Text):
            if source.size != max(source.shape, default=1):
                raise InputError(f"expected one label for each point, not a table {source.shape}")
            return list(map(str, source.ravel().tolist()))
        rows = _rows(source.content, source.delimiter)
        named = len(rows) > 1 and len(rows[-1]) == 2 and _has_row_names(rows, source.content)
        _check_widths(rows, 1 + named)
    if named:
        notes.append(f"{name}: column 1 holds row names and is left out")
    labels = [row[-1] for row in rows]
    if (named and _is_untitled(rows[0])) or _begins_with_a_title(labels, counts):
        notes.append(f"{name}: the first line, {quoted(labels.pop(0))}, is the header")
    return labels


def _check_widths(rows: list[list[str]], width: int) -> None:
    if wide := [row for row in rows if len(row) > width]:
        raise InputError(
            f"{quoted(', '.join(wide[0]))} has several columns; expected one label a line, "
            "with or without a row name"
        )
    if short := [row for row in rows[1:] if len(row) < width]:
        raise InputError(f"the row {quoted(short[0][0])} has no label")


def _begins_with_a_title(labels: list[str], counts: Collection[int]) -> bool:
    if len(labels) in counts or len(labels) - 1 not in counts:
        return False
    return labels[0] not in labels[1:] or labels[0] == "0"  # pandas' name for a nameless column


def _is_untitled(header: list[str]) -> bool:
    return len(header) == 1 or not header[0]


def _rows(text: str, delimiter: str | None) -> list[list[str]]:
    lines = [line.strip(" ") for line in text.split("\n") if line.strip(" \t,;\xa0")]
    last = re.sub('"[^"]*"', '""', lines[-1]) if lines else ""
    # Without quotation marks, a space is part of a label.
    marks = "\t;," + (" " if '"' in last else "")
    delimiter = delimiter or next((mark for mark in marks if mark in last), ",")
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter)]
    except csv.Error as error:
        raise InputError(str(error)) from None
    return rows if any(any(row[1:]) for row in rows) else [row[:1] for row in rows]


def _has_row_names(rows: list[list[str]], text: str) -> bool:
    """They are under no title, or count the rows, or are quoted and all different."""
    names = [row[0] for row in rows[1:]]
    in_quotes = all(line.startswith('"') for line in text.split("\n") if line.strip())
    counting = counts_rows([rows[0][0], *names]) or counts_rows(names)
    return counting or ((_is_untitled(rows[0]) or in_quotes) and len(set(names)) == len(names))
