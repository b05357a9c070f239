"""From the text of a delimited file to its header and its rows of data."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gadget_design.model import documents
from gadget_design.model.errors import InputError, quoted
from gadget_design.reading.layout import Layout

DELIMITERS = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "bar": "|"}
MOST_TITLES = 10

_NUMERIC = re.compile(r"[^\w]{0,3}\.?\d[\d.,/'\s]*([eE][+-]?\d+)?[^\w]{0,3}")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "?", "inf", "infinity"}
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "count", "std"}
# Not comments: a spreadsheet's errors, and a column that is called "#".
_COMMENT = re.compile(r"^ *#(?![,;|\t]|[A-Z/0]+[!?]|N/A)(.*)$", re.MULTILINE)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    delimiter: str
    header: list[str] | None
    rows: list[Row]  # at least one, all of one width
    notes: list[str]
    row_names: bool = False  # the first column names the rows


def is_numeric(cell: str) -> bool:
    """Meant as a number, even if it is not a readable one."""
    return bool(_NUMERIC.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.lower().lstrip("+-") in _MISSING


def is_absent(cell: str) -> bool:
    """No value at all, as opposed to an infinite one."""
    return is_missing(cell) and "inf" not in cell.lower()


def counts_rows(cells: Sequence[str]) -> bool:
    return any(all(c == str(n) for n, c in enumerate(cells, first)) for first in (0, 1))


def read_sheet(text: str, layout: Layout) -> Sheet:
    delimiter, decimal, named = layout.delimiter, layout.decimal, layout.header
    if hint := re.match(r'"?sep=([^\w"\n])"?\n', text):  # Excel's
        text, delimiter = text[hint.end() - 1 :], hint[1]
    elif delimiter is not None and delimiter not in DELIMITERS.values():
        delimiter = DELIMITERS[documents.choice(delimiter, "delimiter", DELIMITERS)]
    last_comment = None
    opening = re.match(r"(?: *(?:#.*)?\n)*", text)
    if opening and (comments := _COMMENT.findall(opening[0])):
        last_comment = comments[-1]
    text, comment_count = _COMMENT.subn("", text)
    notes = [f"{comment_count} lines that begin with # are comments"] if comment_count else []

    delimiter = delimiter or _find_delimiter(text, decimal)
    rows = _split(text, delimiter)
    in_quotes = _first_column_in_quotes(text, rows, delimiter)
    over_names = None if named is False else _header_over_row_names(rows, in_quotes, layout)
    titles, header = over_names or _top(rows, named)
    notes += [f"line {line} is a title: {quoted(cells[0])}" for line, cells in rows[:titles]]
    if header:
        notes.append(f"line {header.line} is the header")
    rows = rows[titles + bool(header) :]
    if not rows:
        raise InputError("it holds no points; expected one row of numbers for each")
    _check_rows(rows, header or rows[0])
    names = header.cells if header else None
    if names is None and named is not False and last_comment:  # numpy writes its header so
        cells = [cell.strip() for cell in last_comment.strip().split(delimiter)]
        if len(cells) == len(rows[0].cells) and not any(map(is_numeric, cells)):
            names = cells
    if names is None and named is None:
        _check_first_row(rows)
    row_names = layout.row_names
    if row_names is None:
        untitled = names is not None and len(names) > 1 and not names[0]
        row_names = bool(over_names) or untitled or (in_quotes and names is None)
        if not (row_names or names or layout.columns):
            _check_first_column(rows)
    return Sheet(delimiter, names, rows, notes, row_names)


def _first_column_in_quotes(text: str, rows: list[Row], delimiter: str) -> bool:
    """R puts row names in quotation marks, and leaves numbers bare."""
    mark = re.escape(delimiter)
    line = re.compile(rf'^"[^"\n]*"{mark}(?:"[^"\n]*"{mark})*[^"\n{mark}]', re.MULTILINE)
    data = [cells[0] for _, cells in rows if any(map(is_numeric, cells[1:]))]
    return len(set(data)) == len(data) and sum(1 for _ in line.finditer(text)) >= max(1, len(data))


def _header_over_row_names(
    rows: list[Row], in_quotes: bool, layout: Layout
) -> tuple[int, Row] | None:
    """R's write.table leaves out the title over its row names; write.csv and pandas leave it empty.

    Returns the number of lines before that header, and the header with an empty first title.
    """
    for index, (line, cells) in enumerate(rows[: min(MOST_TITLES, len(rows) - 1)]):
        names = [row.cells[0] for row in rows[index + 1 :]]
        width, counting = len(rows[-1].cells), counts_rows(names)
        if len(cells) == width and not cells[0] and all(cells[1:]):
            textual = not any(map(is_numeric, cells[1:]))
            if textual or counting or counts_rows(cells[1:]) or not any(map(is_numeric, names)):
                return index, Row(line, cells)
        elif len(cells) == width - 1 and len(rows[index + 1].cells) == width and all(cells):
            # A lone line of text over two columns may as well be a title.
            textual = not any(map(is_numeric, cells))
            sure = in_quotes or (textual and (layout.row_names or (counting and len(names) > 1)))
            if sure and any(map(is_numeric, rows[index + 1].cells[1:])):
                return index, Row(line, ["", *cells])
        if any(map(is_numeric, cells)):
            break
    return None


def _check_first_column(rows: list[Row]) -> None:
    if len(rows) > 2 and len(rows[0].cells) > 1 and counts_rows([row.cells[0] for row in rows]):
        raise InputError(
            "column 1 just counts the rows, so it may be a coordinate or the rows' names; say "
            "which with --row-names or --no-row-names"
        )


def _find_delimiter(text: str, decimal: str | None) -> str:
    lines = [line for line in text[-100_000:].split("\n") if line.strip()]
    sample = [re.sub('"[^"]*"', "q", line).strip(" ") for line in lines[-50:]]
    # In "1,5 2,5" the commas are decimal ones.
    spaced = all(
        re.search(r"[^,\s] +[^,\s]", x) and all(map(is_numeric, x.split())) for x in sample[-2:]
    )
    for mark in "\t;|" + ("" if decimal == "," or spaced else ",") + " ":
        if 2 * sum(mark in line for line in sample) > len(sample):
            return mark
    return ";" if decimal == "," else ","


def _split(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, width, line = [], 0, 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_a_row(cell, delimiter) for cell in cells):
                raise csv.Error("a quotation mark takes in the rows below it; close or remove it")
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
                if any(cells[width:]):
                    width = 1 + max(index for index, cell in enumerate(cells) if cell)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None
    for row in rows:
        del row.cells[width:]
    return rows


def _holds_a_row(cell: str, delimiter: str) -> bool:
    return any(map(is_numeric, re.split(f"[\n{re.escape(delimiter)}]", cell.partition("\n")[2])))


def _top(rows: list[Row], named: bool | None) -> tuple[int, Row | None]:
    """The number of title lines, and the header. A row that might be a point is neither."""
    shapes = Counter(tuple(map(is_numeric, cells)) for _, cells in rows[: MOST_TITLES + 100])
    shape = next((shape for shape, _ in shapes.most_common() if any(shape)), ())

    def is_text(cell: str) -> bool:
        return not is_numeric(cell) and not is_missing(cell)

    def is_names(cells: list[str]) -> bool:
        over_numbers = [cell for cell, numeric in zip(cells, shape, strict=False) if numeric]
        textual = any(map(is_text, over_numbers)) and not any(map(is_numeric, over_numbers))
        return len(cells) == len(shape) and textual and any(cells[1:])

    if not shape:
        return len(rows[:MOST_TITLES]), None
    lone = 0
    while lone < MOST_TITLES and is_text(rows[lone].cells[0]) and not any(rows[lone].cells[1:]):
        lone += 1
    if named is False:
        return lone, None
    if len(shape) == 1 and lone:
        return lone - 1, rows[lone - 1]
    for index, row in enumerate(rows[: MOST_TITLES + 1]):
        if is_names(row.cells):
            return index, row
        if not is_text(row.cells[0]) or (len(row.cells) == len(shape) and any(row.cells[1:])):
            break
    return lone, rows[lone] if named else None


def _check_rows(rows: list[Row], first: Row) -> None:
    for line, cells in rows:
        if len(cells) != len(first.cells):
            raise InputError(
                f"line {line} has {len(cells)} values, and line {first.line} has "
                f"{len(first.cells)}; mend one of them, or name the separator with --delimiter"
            )
    for line, cells in rows[-3:]:
        if words := [cell for cell in cells if cell.lower().rstrip(":") in _SUMMARIES]:
            raise InputError(
                f"line {line} looks like a summary ({quoted(words[0])}); remove or rename it"
            )


def _check_first_row(rows: list[Row]) -> None:
    """Columns are sometimes named by counting from 0, or by years."""
    first, last = ([cell for cell in row.cells if is_numeric(cell)] for row in (rows[0], rows[-1]))

    def are_years(cells: list[str]) -> bool:
        return all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)

    counting = first == list(map(str, range(len(first)))) and any("." in cell for cell in last)
    if len(first) > 1 and (counting or (are_years(first) and not are_years(last))):
        raise InputError(
            f"line {rows[0].line} may be a point or the columns' names; say which with --header "
            "or --no-header"
        )
