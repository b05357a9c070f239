"""Which columns of a sheet are coordinates. Files, arrays and data frames all come through here.

Nothing is dropped or guessed in silence: ``notes`` says how the sheet was read, and where two
readings are possible the error names the option that chooses.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gadget_design.lab.reading import numerals
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.sheet import Column, Sheet, is_numeric, is_text
from gadget_design.model import documents
from gadget_design.model.errors import InputError, located, quoted, unknown

# Each is matched against the words of a column's title, so "km.Cluster_ID" is "km cluster id".
_CLUSTERS = re.compile(r"(.* )?(clusters?|k ?means)( (id|labels?|no|number|name|index))?")
_LABEL = re.compile(
    r"|index|row|point|name|class|group|target|unnamed|no|nr|obs|(.* )?(id|labels?)|.*cluster.*"
)
_WEIGHT = re.compile(r"(.* )?weights?|wt|count|freq(uency)?")


@dataclass(frozen=True)
class PointTable:
    rows: NDArray[Any]  # of floats, or of Fractions for an exact run
    names: tuple[str, ...]
    labels: list[str] | None
    notes: tuple[str, ...]
    dropped: tuple[int, ...]  # the rows with a missing value, numbered from 0


def read_columns(sheet: Sheet, layout: Layout, exact: bool) -> PointTable:
    return _Columns(sheet, layout).read(exact)


def _listed_columns(given: str | Sequence[str | int], names: list[str]) -> list[int]:
    """Each item is a name, a number from 1, or a range of them such as 2..5, 2-5 or x:z."""
    known, chosen = names + [str(n + 1) for n in range(len(names))], list[int]()
    for item in given.split(",") if isinstance(given, str) else given:
        item = str(item).strip()
        ends = [item, item]
        for mark in ("-", ":", "..") if item not in known else ():
            parts = [part.strip() for part in item.split(mark)]
            if len(parts) == 2 and all(part in known or part.isdecimal() for part in parts):
                ends = parts
        first, last = (_column(end, names) for end in ends)
        if first > last:
            raise InputError(f"columns: the range {quoted(item)} is empty; name the left one first")
        chosen += range(first, last + 1)
    return chosen


def _column(name: str, names: list[str]) -> int:
    if names.count(name) > 1:
        raise InputError(f"several columns are called {quoted(name)}; give its number")
    known = names + [str(n + 1) for n in range(len(names))]
    if name not in known:
        raise InputError(unknown("column", name, names))
    return known.index(name) % len(names)


def _words(title: str) -> str:
    words = re.findall(r"[^\W\d_]+|^\d+", re.sub("([a-z])([A-Z])", r"\1 \2", title))
    return " ".join(words).lower()


def _texts(column: Column) -> list[str]:
    return column if isinstance(column, list) else list(map(str, column.tolist()))


class _Columns:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout, self.notes = sheet, layout, list(sheet.notes)
        self.names = [*sheet.header, [str(n + 1) for n in range(len(sheet.columns))]][0]
        self.titles = [list(map(_words, cells)) for cells in zip(*sheet.header, strict=True)]
        self.row_names = sheet.row_names if layout.row_names is None else layout.row_names

    def read(self, exact: bool) -> PointTable:
        sheet, layout, start = self.sheet, self.layout, self._start_column()
        if layout.columns:
            chosen = _listed_columns(layout.columns, self.names)
        elif not (chosen := [n for n in range(len(self.names)) if n != start and self._is_kept(n)]):
            raise InputError("no column holds coordinates")
        values = self._numbers(chosen, exact)
        for index, column in zip(chosen, values, strict=True):
            settled = layout.columns or (index == 0 and layout.row_names is not None)
            if len(self.names) > 1 and not settled:
                self._check_coordinate(index, column)
        rows = np.column_stack(values)
        dropped = self._missing_rows(rows, chosen)
        labels = None if start is None else _texts(sheet.columns[start])
        if dropped:
            rows = np.delete(rows, dropped, axis=0)
            labels = labels and np.delete(labels, dropped).tolist()
        names = tuple(self.names[index] for index in chosen)
        return PointTable(rows, names, labels, tuple(self.notes), tuple(dropped))

    def _is_called(self, index: int, pattern: re.Pattern[str]) -> bool:
        titles = self.titles[index] if self.titles else []
        return any(map(pattern.fullmatch, filter(None, titles) if any(titles) else titles))

    def _start_column(self) -> int | None:
        if self.layout.labels is not None:
            with located("--labels names no file"):
                return _column(self.layout.labels, self.names)
        found = [n for n, name in enumerate(self.names) if name.lower() == "cluster"]
        for index, column in enumerate(() if self.layout.columns else self.sheet.columns):
            if self._is_called(index, _CLUSTERS) and not re.search(
                r"[.,]0*[1-9]", " ".join(_texts(column))
            ):
                found.append(index)
        self.notes += [f"column {quoted(self.names[n])} holds clusters" for n in found[:1]]
        return found[0] if found else None

    def _is_kept(self, index: int) -> bool:
        column, name = self.sheet.columns[index], quoted(self.names[index])
        if index == 0 and self.row_names:
            self.notes.append("column 1 holds row names and is left out")
        elif isinstance(column, np.ndarray) or any(map(is_numeric, column)):
            return True
        elif all(column) and not any(map(is_text, column)):
            return True  # of NA alone, which is then an error
        else:
            self.notes.append(f"column {name} holds no plain numbers and is left out")
        return False

    def _numbers(self, chosen: list[int], exact: bool) -> list[NDArray[Any]]:
        sheet, layout = self.sheet, self.layout
        if not (sheet.header or layout.delimiter or layout.columns or self.row_names):
            self._check_commas()
        texts = [x for n in chosen if isinstance(c := sheet.columns[n], list) for x in c]
        mark = layout.decimal or numerals.decimal_mark(texts, sheet.delimiter)
        documents.choice(mark, "decimal", (".", ","))
        columns = [numerals.plain(sheet.columns[n], mark, partial(self._error, n)) for n in chosen]
        exact = exact or any(map(numerals.needs_exactness, columns))
        return [numerals.numbers(column, exact) for column in columns]

    def _check_commas(self) -> None:
        """Without a header, "1,5" may be two values or one."""
        if self.sheet.delimiter == "," and len(self.sheet.columns) == 2:
            whole, tail = map(_texts, self.sheet.columns)
            plain = all(x.lstrip("-").isdecimal() for x in whole) and all(map(str.isdecimal, tail))
            if plain and any(len(x) > 1 and x[0] == "0" for x in tail):
                raise InputError(
                    "each line may be two values, or one with a decimal comma; say which with "
                    "--delimiter comma or --decimal ,"
                )
            if plain:
                self.notes.append("each line is read as two values; for one, pass --decimal ,")

    def _check_coordinate(self, index: int, values: NDArray[Any]) -> None:
        """By its title and by its numbers, however they are spelt."""
        column = f"column {index + 1} ({quoted(self.names[index])})"
        advice = "list the coordinates with --columns"
        if self._is_called(index, _WEIGHT):
            raise InputError(
                f"{column} may be a coordinate or weights, which are not read; {advice}"
            )
        if self._is_called(index, _LABEL) and not (values[values == values] % 1).any():
            raise InputError(
                f"{column} may be a coordinate or a label; {advice}, or start from it with --labels"
            )
        if len(values) > 2 and values[0] in (0, 1) and (np.diff(values) == 1).all():
            if index == 0 and self.sheet.from_file and not self.sheet.header:
                raise InputError(
                    "column 1 just counts the rows, so it may be a coordinate or the rows' names; "
                    "say which with --row-names or --no-row-names"
                )
            self.notes.append(f"{column} just counts the rows; if it is no coordinate, {advice}")

    def _missing_rows(self, rows: NDArray[Any], chosen: list[int]) -> list[int]:
        holes, columns = np.nonzero(rows != rows)
        dropped: list[int] = np.unique(holes).tolist()
        if dropped and not self.layout.drop_missing:
            fault = "is no value, and --drop-missing (drop_missing=True) leaves out such rows"
            raise self._error(chosen[columns[0]], dropped[0], fault)
        if len(dropped) == len(rows):
            raise InputError("every row has a missing value; list the coordinates with --columns")
        self.notes += [
            f"{len(dropped):,} rows with a missing value are left out, first {self._place(row)}"
            for row in dropped[:1]
        ]
        return dropped

    def _place(self, row: int) -> str:
        lines = self.sheet.lines
        return f"line {lines[row]}" if lines else f"row {row + 1} (index {row})"

    def _error(self, index: int, row: int, fault: str) -> InputError:
        cell = str(self.sheet.columns[index][row])
        names = row == 0 and self.sheet.lines and not self.sheet.header and is_text(cell)
        return InputError(
            f"{self._place(row)}, column {quoted(self.names[index])}: "
            f"{quoted(cell) if cell else 'an empty cell'} {fault}; mend it, or "
            + ("pass --header if it is a name" if names else "list the coordinates with --columns")
        )
