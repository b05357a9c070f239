"""Files of points as people save them.

Nothing is dropped or guessed in silence: ``notes`` says how the file was read, and where two
readings are possible the error names the option that chooses.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from gadget_design.lab.sheet import Sheet, is_missing, is_numeric, read_sheet
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located, quoted, unknown
from gadget_design.model.files import FilePath, read_text
from gadget_design.model.numbers import MINUS_SIGNS

MAX_BYTES = 256 * 2**20
START_COLUMN = "cluster"

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?|\d+/0*[1-9]\d*)", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ",."}
_IDENTIFIER = re.compile(
    r"(?i:|#|id|index|row|point|name|label|class|group|target|unnamed: \d+|.*[_ .]id)|.*[a-z]I[Dd]"
)


class Layout(NamedTuple):
    """Settles what a file leaves open. None: work it out."""

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: str | Sequence[str | int] | None = None  # the coordinates, by name or number from 1
    labels: str | None = None  # the column with the starting clusters


@dataclass(frozen=True)
class PointFile:
    columns: list[list[str]]  # each cell is a decimal with a point, or a fraction
    names: tuple[str, ...]
    labels: list[str] | None
    notes: tuple[str, ...]
    exact: bool  # floating point would change a whole number or a fraction

    def numbers(self, exact: bool) -> list[list[Fraction]] | list[list[float]]:
        """By column."""
        if exact:
            return [list(map(Fraction, column)) for column in self.columns]
        return [[float(Fraction(x) if "/" in x else x) for x in column] for column in self.columns]


def read_points(path: FilePath, layout: Layout) -> PointFile:
    text = read_text(path, MAX_BYTES, fallback="cp1252").translate(MINUS_SIGNS)
    with located(path):
        if "\0" in text or text.startswith("PK\x03\x04"):
            raise InputError("this is not a text file; save the points as CSV")
        sheet = read_sheet(text, layout.delimiter, layout.decimal, layout.header)
        return _Columns(sheet, layout).read()


class _Columns:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout, self.notes = sheet, layout, list(sheet.notes)
        self.table = [
            list(column) for column in zip(*(row.cells for row in sheet.rows), strict=True)
        ]
        self.names = sheet.header or [str(n + 1) for n in range(len(self.table))]

    def read(self) -> PointFile:
        start = self._start_column()
        chosen = self._coordinates(start)
        if not (self.sheet.header or self.layout.delimiter or self.layout.columns):
            self._check_commas()
        mark = self.layout.decimal or self._find_decimal([self.table[index] for index in chosen])
        columns = [
            self._cleaned(index, documents.choice(mark, "decimal", (".", ","))) for index in chosen
        ]
        exact = any("/" in x or (len(x) > 15 and _rounds(x)) for x in chain(*columns))
        names = tuple(self.names[index] for index in chosen)
        self.notes.append(
            f"{len(self.sheet.rows):,} rows, with the coordinates {quoted(', '.join(names))}"
        )
        labels = None if start is None else self.table[start]
        return PointFile(columns, names, labels, tuple(self.notes), exact)

    def _column(self, name: str) -> int:
        if self.names.count(name) > 1:
            raise InputError(f"several columns are called {quoted(name)}; give its number")
        known = self.names + [str(n + 1) for n in range(len(self.names))]
        if name not in known:
            raise InputError(unknown("column", name, self.names))
        return known.index(name) % len(self.names)

    def _start_column(self) -> int | None:
        if self.layout.labels is not None:
            with located("--labels names no file"):
                return self._column(self.layout.labels)
        index = next((n for n, name in enumerate(self.names) if name.lower() == START_COLUMN), None)
        if index is not None:
            self.notes.append(f"column {quoted(self.names[index])} holds clusters")
        return index

    def _coordinates(self, start: int | None) -> list[int]:
        if given := self.layout.columns:
            listed = given.split(",") if isinstance(given, str) else given
            return [self._column(str(name).strip()) for name in listed]
        chosen = []
        for index, (name, column) in enumerate(zip(self.names, self.table, strict=True)):
            if index == start:
                continue
            if not any(map(is_numeric, column)) and not all(is_missing(x) and x for x in column):
                self.notes.append(f"column {quoted(name)} holds no plain numbers and is left out")
            elif (
                len(self.table) > 1
                and _IDENTIFIER.fullmatch(name)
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
            raise InputError(f"{quoted(grouped[0])} has a thousands separator; save it without")
        mark = "," if commas else "."
        marked = commas or [cell for cell in chain(*columns) if "." in cell]
        # With semicolons, a point may group thousands, as a comma may anywhere.
        doubtful = commas or self.sheet.delimiter == ";"
        if marked and doubtful and all(map(_GROUPED[mark].fullmatch, marked)):
            raise InputError(
                f"in {quoted(marked[0])}, '{mark}' may mark decimals or thousands; pass "
                f"--decimal {mark} for decimals, or save the file without thousands separators"
            )
        return mark

    def _cleaned(self, index: int, mark: str) -> list[str]:
        column, swap = self.table[index], str.maketrans(",.", ".,")
        cells = column if mark == "." else [cell.translate(swap) for cell in column]
        checks: list[tuple[Callable[[str], object], str]] = [
            (lambda x: len(x) <= 2 * limits.COORDINATE_DIGITS, "has too many digits"),
            (_NUMBER.fullmatch, f"is not a finite number with '{mark}' for decimals"),
            (_in_range, "is beyond the range of floating point"),
        ]
        for passes, fault in checks:
            if not all(map(passes, cells)):
                row = next(n for n, cell in enumerate(cells) if not passes(cell))
                found = quoted(column[row]) if column[row] else "an empty cell"
                raise InputError(
                    f"line {self.sheet.rows[row].line}, column {quoted(self.names[index])}: "
                    f"{found} {fault}; mend it, or list the coordinates with --columns"
                )
        return cells


def read_labels(path: FilePath) -> list[str]:
    lines = [line.strip() for line in read_text(path, MAX_BYTES, "cp1252").split("\n")]
    if wide := [number for number, line in enumerate(lines, 1) if re.search("[,;\t]", line)]:
        raise InputError(f"{path}: line {wide[0]} has several columns; expected one label a line")
    return list(filter(None, lines))


def _rounds(number: str) -> bool:
    return number.lstrip("+-").isdecimal() and abs(int(number)) > 2**53


def _in_range(number: str) -> bool:
    """Whole numbers and fractions of any size are read exactly."""
    if "/" in number or 1e-307 < abs(value := float(number)) < math.inf:
        return True
    return _rounds(number) or (value == 0 and not Fraction(number))
