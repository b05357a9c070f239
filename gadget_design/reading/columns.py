"""Which columns of a sheet are coordinates, and their numbers.

Nothing is dropped or guessed in silence: ``notes`` says how the file was read, and where two
readings are possible the error names the option that chooses.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located, quoted, unknown
from gadget_design.reading.layout import Layout
from gadget_design.reading.sheet import Sheet, is_absent, is_missing, is_numeric

START_COLUMN = "cluster"

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?|\d+/0*[1-9]\d*)", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ",."}
# By the decimal mark: a number whose thousands are grouped with the other one.
_THOUSANDS = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d+)?")
    for mark, other in (".,", ",.")
}
_IDENTIFIER = re.compile(
    r"(?i:|#|id|index|row|point|name|label|class|group|target|unnamed: \d+|.*[_ .]id)|.*[a-z]I[Dd]"
)


@dataclass(frozen=True)
class PointTable:
    rows: NDArray[Any]  # of floats, or of Fractions for an exact run
    names: tuple[str, ...]
    labels: list[str] | None
    notes: tuple[str, ...]
    dropped: tuple[int, ...]  # the rows with a missing value, numbered from 0


def read_columns(sheet: Sheet, layout: Layout, exact: bool) -> PointTable:
    return _Columns(sheet, layout).read(exact)


def chosen_columns(given: str | Sequence[str | int], names: list[str]) -> list[int]:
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


class _Columns:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout, self.notes = sheet, layout, list(sheet.notes)
        self.table = [
            list(column) for column in zip(*(row.cells for row in sheet.rows), strict=True)
        ]
        self.names = sheet.header or [str(n + 1) for n in range(len(self.table))]
        self.lines = [row.line for row in sheet.rows]

    def read(self, exact: bool) -> PointTable:
        start = self._start_column()
        chosen = self._coordinates(start)
        dropped = self._drop_missing(chosen) if self.layout.drop_missing else []
        if not (
            self.sheet.header
            or self.layout.delimiter
            or self.layout.columns
            or self.sheet.row_names
        ):
            self._check_commas()
        mark = self.layout.decimal or self._find_decimal([self.table[index] for index in chosen])
        columns = [
            self._cleaned(index, documents.choice(mark, "decimal", (".", ","))) for index in chosen
        ]
        exact |= any("/" in x or (len(x) > 15 and _rounds(x)) for x in chain(*columns))
        numbers = [list(map(Fraction if exact else float, column)) for column in columns]
        rows = np.ascontiguousarray(np.array(numbers, object if exact else np.float64).T)
        names = tuple(self.names[index] for index in chosen)
        labels = None if start is None else self.table[start]
        return PointTable(rows, names, labels, tuple(self.notes), tuple(dropped))

    def _drop_missing(self, chosen: list[int]) -> list[int]:
        rows = zip(*(self.table[index] for index in chosen), strict=True)
        kept = [not any(map(is_absent, row)) for row in rows]
        if not any(kept):
            raise InputError("every row has a missing value; list the coordinates with --columns")
        if dropped := [number for number, keep in enumerate(kept) if not keep]:
            self.notes.append(
                f"{len(dropped):,} rows with a missing value are left out, the first on line "
                f"{self.lines[dropped[0]]}"
            )
        self.table = [list(compress(column, kept)) for column in self.table]
        self.lines = list(compress(self.lines, kept))
        return dropped

    def _start_column(self) -> int | None:
        if self.layout.labels is not None:
            with located("--labels names no file"):
                return _column(self.layout.labels, self.names)
        index = next((n for n, name in enumerate(self.names) if name.lower() == START_COLUMN), None)
        if index is not None:
            self.notes.append(f"column {quoted(self.names[index])} holds clusters")
        return index

    def _coordinates(self, start: int | None) -> list[int]:
        if self.layout.columns:
            return chosen_columns(self.layout.columns, self.names)
        chosen = []
        for index, (name, column) in enumerate(zip(self.names, self.table, strict=True)):
            if index == start:
                continue
            if index == 0 and self.sheet.row_names:
                self.notes.append("column 1 holds row names and is left out")
            elif not any(map(is_numeric, column)) and not all(is_missing(x) and x for x in column):
                self.notes.append(f"column {quoted(name)} holds no plain numbers and is left out")
            elif (
                len(self.table) > 1
                and _IDENTIFIER.fullmatch(name)
                and (index or self.layout.row_names is None)
                and all(map(str.isdecimal, column))
            ):
                raise InputError(
                    f"column {index + 1} ({quoted(name)}) may be a coordinate or a label; list the "
                    "coordinates with --columns, or start from it with --labels"
                )
            else:
                chosen.append(index)
        if not chosen:
            raise InputError("no column holds coordinates")
        return chosen

    def _check_commas(self) -> None:
        """Without a header, "1,5" may be two values or one."""
        if self.sheet.delimiter == "," and len(self.table) == 2:
            whole, tail = self.table
            plain = all(x.lstrip("-").isdecimal() for x in whole) and all(map(str.isdecimal, tail))
            if plain and any(len(x) > 1 and x[0] == "0" for x in tail):
                raise InputError(
                    "each line may be two values, or one with a decimal comma; say which with "
                    "--delimiter comma or --decimal ,"
                )
            if plain:
                self.notes.append("each line is read as two values; for one, pass --decimal ,")

    def _find_decimal(self, columns: list[list[str]]) -> str:
        commas = [cell for cell in chain(*columns) if "," in cell]
        if grouped := [cell for cell in commas if "." in cell or cell.count(",") > 1]:
            # As in 1,200.5 and 1,200,000, or else as in 1.200,5.
            return (
                "."
                if grouped[0].rfind(".") > grouped[0].rfind(",") or "." not in grouped[0]
                else ","
            )
        mark = "," if commas else "."
        marked = commas or [cell for cell in chain(*columns) if "." in cell]
        # With semicolons, a point may group thousands, as a comma may anywhere.
        doubtful = commas or self.sheet.delimiter == ";"
        if marked and doubtful and all(map(_GROUPED[mark].fullmatch, marked)):
            raise InputError(
                f"in {quoted(marked[0])}, '{mark}' may mark decimals or thousands; pass "
                f"--decimal {mark} for decimals, or --decimal {'.,'.strip(mark)} for thousands"
            )
        return mark

    def _cleaned(self, index: int, mark: str) -> list[str]:
        column, swap = self.table[index], str.maketrans(",.", ".,")
        other, is_grouped = mark.translate(swap), _THOUSANDS[mark].fullmatch
        cells = [x.replace(other, "") if other in x and is_grouped(x) else x for x in column]
        cells = cells if mark == "." else [cell.translate(swap) for cell in cells]
        checks: list[tuple[Callable[[str], object], str]] = [
            (lambda x: len(x) <= 2 * limits.COORDINATE_DIGITS, "has too many digits"),
            (_NUMBER.fullmatch, f"is not a finite number with '{mark}' for decimals"),
            (_in_range, "is beyond the range of floating point"),
        ]
        for passes, fault in checks:
            if not all(map(passes, cells)):
                row = next(n for n, cell in enumerate(cells) if not passes(cell))
                found = quoted(column[row]) if column[row] else "an empty cell"
                fix = "leave out such rows with --drop-missing, " if is_absent(column[row]) else ""
                raise InputError(
                    f"line {self.lines[row]}, column {quoted(self.names[index])}: "
                    f"{found} {fault}; mend it, {fix}or list the coordinates with --columns"
                )
        return cells


def _rounds(number: str) -> bool:
    whole = number.lstrip("+-").removesuffix(".0")
    return whole.isdecimal() and int(whole) > 2**53


def _in_range(number: str) -> bool:
    """Whole numbers and fractions of any size are read exactly."""
    if "/" in number or 1e-307 < abs(value := float(number)) < math.inf:
        return True
    return _rounds(number) or (value == 0 and not Fraction(number))
