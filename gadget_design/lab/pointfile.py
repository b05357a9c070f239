"""Files of points as people save them.

Nothing is dropped or guessed in silence: what is set aside is listed in ``notes``, and where two
readings are possible the error names the option that chooses.
"""

import csv
import io
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located, quoted, unknown
from gadget_design.model.files import FilePath, read_text
from gadget_design.model.numbers import MINUS_SIGNS

MAX_BYTES = 256 * 2**20
START_COLUMN = "cluster"
DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}

_DECIMAL = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?"
_NUMBER = re.compile(rf"{_DECIMAL}|[+-]?\d+/\d*[1-9]\d*", re.ASCII)
_LOOKS_NUMERIC = re.compile(r"[^\w]{0,3}\.?\d[\d.,/'\s]*([eE][+-]?\d+)?[^\w]{0,3}")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "?", "-", "inf", "infinity"}
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ",."}
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average"}
_IDENTIFIERS = {"", "id", "index", "row", "point", "name", "label", "class", "group", "target"}


class Layout(NamedTuple):
    """Settles what a file leaves open. None: work it out."""

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: str | None = None  # the coordinates, by name or by number from 1, with commas between
    labels: str | None = None  # the column with the starting clusters


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class PointFile:
    columns: list[list[str]]  # each cell is a decimal with a point, or a fraction
    labels: list[str] | None
    notes: tuple[str, ...]
    exact: bool  # floating point would change a whole number or a fraction

    def numbers(self, exact: bool) -> list[list[Fraction]] | list[list[float]]:
        """By column."""
        if exact:
            return [list(map(Fraction, column)) for column in self.columns]
        return [[float(Fraction(x) if "/" in x else x) for x in column] for column in self.columns]


def read_points(path: FilePath, layout: Layout) -> PointFile:
    text = read_text(path, MAX_BYTES, fallback="cp1252")
    with located(path):
        if "\0" in text or text.startswith("PK\x03\x04"):
            raise InputError("this is not a text file; save the points as CSV")
        return _Reader(text, layout).read()


def _is_numeric(cell: str) -> bool:
    return bool(_LOOKS_NUMERIC.fullmatch(cell))


def _is_missing(cell: str) -> bool:
    return cell.lower().lstrip("+-") in _MISSING


class _Reader:
    def __init__(self, text: str, layout: Layout) -> None:
        self.layout = layout
        self.notes: list[str] = []
        text = text.translate(MINUS_SIGNS)
        if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's
            text = text[hint.end() - 1 :]
        self.delimiter = hint[1] if hint else self._find_delimiter(text)
        self.rows = self._split(text)

    def read(self) -> PointFile:
        header = self._take_header()
        width = len(self.rows[0].cells)
        for row in self.rows:
            if len(row.cells) != width:
                raise InputError(
                    f"line {row.line} has {len(row.cells)} values, and line {self.rows[0].line} "
                    f"has {width}; mend it, or name the separator with --delimiter"
                )
        line, cells = self.rows[-1]
        if totals := [cell for cell in cells if cell.lower().rstrip(":") in _SUMMARIES]:
            raise InputError(
                f"line {line} looks like a summary ({quoted(totals[0])}); remove or rename it"
            )
        table = [list(column) for column in zip(*(row.cells for row in self.rows), strict=True)]
        names = (header or []) + [str(n + 1) for n in range(len(header or []), width)]
        start = self._start_column(names)
        chosen = self._coordinates(table, names, start, header is not None)
        if header is None and not (self.layout.delimiter or self.layout.columns):
            self._check_commas(table)
        mark = self.layout.decimal or self._find_decimal([table[index] for index in chosen])
        columns = [self._cleaned(table[index], names[index], mark) for index in chosen]
        exact = any("/" in x or (len(x) > 15 and _rounds(x)) for x in chain(*columns))
        if start is not None and "" in table[start]:
            raise InputError(
                f"line {self.rows[table[start].index('')].line} has no starting cluster"
            )
        return PointFile(columns, None if start is None else table[start], (*self.notes,), exact)

    def _find_delimiter(self, text: str) -> str:
        if self.layout.delimiter:
            return DELIMITERS[documents.choice(self.layout.delimiter, "delimiter", DELIMITERS)]
        lines = [line for line in text[-100_000:].split("\n") if line.strip() and line[0] != "#"]
        sample = [re.sub('"[^"]*"', "q", line).strip(" ") for line in lines[-50:]]
        # In "1,5 2,5" the commas are decimal ones.
        spaced = all(
            re.search(r"[^,\s] +[^,\s]", x) and all(map(_is_numeric, x.split()))
            for x in sample[-2:]
        )
        for mark in "\t;|" + ("" if self.layout.decimal == "," or spaced else ",") + " ":
            if 2 * sum(mark in line for line in sample) > len(sample):
                return mark
        return ";" if self.layout.decimal == "," else ","

    def _split(self, text: str) -> list[_Row]:
        reader = csv.reader(io.StringIO(text), delimiter=self.delimiter, skipinitialspace=True)
        rows, comments = [], []
        try:
            for cells in reader:
                cells = [cell.strip() for cell in cells]
                if (
                    cells
                    and re.match(r"#(\s|$)", cells[0])
                    and not any(map(_is_numeric, cells[1:2]))
                ):
                    comments.append(reader.line_num)
                elif any(cells):
                    rows.append(_Row(reader.line_num, cells))
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        if comments:
            self.notes.append(
                f"{len(comments)} comment lines, from line {comments[0]} on, are not points"
            )
        width = max((len(cells) - _blanks_at_end(cells) for _, cells in rows), default=0)
        for row in rows:
            del row.cells[width:]
        return rows

    def _take_header(self) -> list[str] | None:
        """Remove the lines above the points: titles, and perhaps a header."""
        numeric_rows = (
            row.cells for row in reversed(self.rows) if any(map(_is_numeric, row.cells))
        )
        last = next(numeric_rows, [])
        numeric = [n for n, cell in enumerate(last) if _is_numeric(cell)] or range(len(last))

        def is_data(cells: list[str]) -> bool:
            if len(cells) != len(last):
                return all(map(_is_numeric, cells))
            values = [cells[n] for n in numeric]
            return any(map(_is_numeric, values)) or (all(map(_is_missing, values)) and any(values))

        first = next((n for n, row in enumerate(self.rows) if is_data(row.cells)), len(self.rows))
        if self.layout.header and not (first and len(self.rows[first - 1].cells) == len(last)):
            first += 1
        above, self.rows = self.rows[:first], self.rows[first:]
        if not self.rows:
            raise InputError("it holds no points; expected one row of numbers for each")
        if above and self.layout.header is False:
            raise InputError(f"line {above[0].line} holds no point, and no header was expected")
        header = None
        if above and len(above[-1].cells) == len(last) and above[-1].cells[-1]:
            line, header = above.pop()
            self.notes.append(f"line {line} is the header: {quoted(', '.join(header))}")
        elif self.layout.header is None and len(last) > 1:
            counting = [str(n) for n in range(len(last))]
            if self.rows[0].cells in (counting, ["", *counting[:-1]]) and any(
                "." in x for x in last
            ):
                raise InputError(
                    f"line {self.rows[0].line} may be a point or the columns' numbers; "
                    "say which with --header or --no-header"
                )
        self.notes += [f"line {line} is a title: {quoted(cells[0])}" for line, cells in above[:10]]
        if len(above) > 10:
            raise InputError(f"line {above[0].line}: over 10 lines of text precede the points")
        return header

    def _column(self, name: str, names: list[str]) -> int:
        if names.count(name) > 1:
            raise InputError(f"several columns are called {quoted(name)}; give its number")
        numbers = [str(n + 1) for n in range(len(names))]
        if name not in names + numbers:
            raise InputError(unknown("column", name, names))
        return (names + numbers).index(name) % len(names)

    def _start_column(self, names: list[str]) -> int | None:
        if self.layout.labels is not None:
            return self._column(self.layout.labels, names)
        index = next((n for n, name in enumerate(names) if name.lower() == START_COLUMN), None)
        if index is not None:
            self.notes.append(f"column {quoted(names[index])} holds clusters, not coordinates")
        return index

    def _coordinates(
        self, table: list[list[str]], names: list[str], start: int | None, named: bool
    ) -> list[int]:
        if self.layout.columns:
            return [self._column(name.strip(), names) for name in self.layout.columns.split(",")]
        chosen = []
        for index, (name, column) in enumerate(zip(names, table, strict=True)):
            if index == start:
                continue
            if not any(map(_is_numeric, column)) and not all(_is_missing(x) and x for x in column):
                self.notes.append(f"column {quoted(name)} holds no numbers and is not a coordinate")
            elif (
                named
                and len(table) > 1
                and name.lower() in _IDENTIFIERS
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

    def _check_commas(self, table: list[list[str]]) -> None:
        """Without a header, "1,5" may be two values or one."""
        if self.delimiter == "," and len(table) == 2:
            whole, tail = table
            plain = all(x.lstrip("-").isdecimal() for x in whole) and all(map(str.isdecimal, tail))
            if plain and any(len(x) > 1 and x[0] == "0" for x in tail):
                raise InputError(
                    "each line may be two values, or one with a decimal comma; say which with "
                    "--delimiter , or --decimal ,"
                )
            if plain:
                self.notes.append("each line is read as two values; for one, pass --decimal ,")

    def _find_decimal(self, columns: list[list[str]]) -> str:
        commas = [cell for cell in chain(*columns) if "," in cell]
        if grouped := [cell for cell in commas if "." in cell or cell.count(",") > 1]:
            raise InputError(
                f"{quoted(grouped[0])} has a thousands separator; save the file without"
            )
        mark = "," if commas else "."
        marked = commas or [cell for cell in chain(*columns) if "." in cell]
        # With semicolons, a point may group thousands, as a comma may anywhere.
        if (
            marked
            and (commas or self.delimiter == ";")
            and all(map(_GROUPED[mark].fullmatch, marked))
        ):
            raise InputError(
                f"in {quoted(marked[0])}, '{mark}' may mark decimals or thousands; pass "
                f"--decimal {mark} for decimals, or save the file without thousands separators"
            )
        return mark

    def _cleaned(self, column: list[str], name: str, mark: str) -> list[str]:
        documents.choice(mark, "decimal", (".", ","))
        swap = str.maketrans(",.", ".,")
        cells = column if mark == "." else [cell.translate(swap) for cell in column]
        checks: list[tuple[Callable[[str], object], str]] = [
            (lambda x: len(x) <= 2 * limits.COORDINATE_DIGITS, "has too many digits"),
            (_NUMBER.fullmatch, f"is not a finite number with '{mark}' for decimals"),
            (_in_range, "is beyond the range of floating point"),
        ]
        for passes, fault in checks:
            if not all(map(passes, cells)):
                index = next(n for n, cell in enumerate(cells) if not passes(cell))
                found = quoted(column[index]) if column[index] else "an empty cell"
                raise InputError(
                    f"line {self.rows[index].line}, column {quoted(name)}: {found} {fault}; mend "
                    "it, or list the coordinates with --columns"
                )
        return cells


def _blanks_at_end(cells: list[str]) -> int:
    return next(n for n, cell in enumerate(reversed(cells)) if cell)


def _rounds(number: str) -> bool:
    return number.lstrip("+-").isdecimal() and abs(int(number)) > 2**53


def _in_range(number: str) -> bool:
    """Whole numbers and fractions of any size are read exactly."""
    if "/" in number or 1e-307 < abs(value := float(number)) < math.inf:
        return True
    return _rounds(number) or (value == 0 and not Fraction(number))
