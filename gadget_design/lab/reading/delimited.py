"""From the text of a delimited file to a sheet: its separator, its header and its rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.sheet import Sheet, counts_rows, is_numeric, is_text
from gadget_design.model import documents
from gadget_design.model.errors import InputError, quoted

DELIMITERS = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "bar": "|"}
MOST_TITLES = 10

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "count", "std"}
# Not comments: a spreadsheet's errors, and a column that is called "#".
_COMMENT = re.compile(r"^ *#(?![,;|\t]|[A-Z/0]+[!?]|N/A)(.*)$", re.MULTILINE)
_YEAR = re.compile(r"(19|20)\d\d")


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_sheet(text: str, layout: Layout, line_in_file: Callable[[int], int] = int) -> Sheet:
    delimiter = layout.delimiter
    if hint := re.match(r'"?sep=([^\w"\n])"?\n', text):  # Excel's
        text, delimiter = text[hint.end() - 1 :], hint[1]
    elif delimiter is not None and delimiter not in DELIMITERS.values():
        delimiter = DELIMITERS[documents.choice(delimiter, "delimiter", DELIMITERS)]
    bare, comments = _COMMENT.subn("", text)
    delimiter = delimiter or _find_delimiter(bare, layout.decimal)
    rows = _split(bare, delimiter, line_in_file)
    in_quotes = _first_column_in_quotes(bare, rows, delimiter)
    titles, header = _header_over_row_names(rows, in_quotes, layout) or _top(rows, layout.header)
    notes = [f"{comments} lines that begin with # are comments"] if comments else []
    notes += [f"line {line} is a title: {quoted(cells[0])}" for line, cells in rows[:titles]]
    notes += map("line {0.line} {1}".format, header, ("is the header", "gives the units"))
    rows = rows[titles + len(header) :]
    _check_rows(header, rows)
    names = [row.cells for row in header]
    if not names and layout.header is not False:
        names = _header_in_a_comment(text, delimiter, len(rows[0].cells))
    if not names and layout.header is None:
        _check_first_row(rows)
    row_names = len(names[0]) > 1 and not names[0][0] if names else in_quotes
    columns = list(map(list, zip(*(row.cells for row in rows), strict=True)))
    return Sheet(columns, names, [row.line for row in rows], notes, delimiter, row_names)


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
    # In "a 5" over " 7", the space stands for an empty cell, so "a 5" is no title.
    padded = any(line != line.strip(" ") for line in lines)
    if padded and any(len(x := line.split()) > 1 and any(map(is_numeric, x)) for line in lines):
        return " "
    return ";" if decimal == "," else ","


def _split(text: str, delimiter: str, line_in_file: Callable[[int], int]) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, width, line = [], 0, 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_a_row(cell, delimiter) for cell in cells):
                raise csv.Error("a quotation mark takes in the rows below it; close or remove it")
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line_in_file(line), cells))
                if any(cells[width:]):
                    width = 1 + max(index for index, cell in enumerate(cells) if cell)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line_in_file(line)}: {error}") from None
    for row in rows:
        del row.cells[width:]
    return rows


def _holds_a_row(cell: str, delimiter: str) -> bool:
    return any(map(is_numeric, re.split(f"[\n{re.escape(delimiter)}]", cell.partition("\n")[2])))


def _first_column_in_quotes(text: str, rows: list[Row], delimiter: str) -> bool:
    """R puts row names in quotation marks, and leaves numbers bare."""
    mark = re.escape(delimiter)
    line = re.compile(rf'^"[^"\n]*"{mark}(?:"[^"\n]*"{mark})*[^"\n{mark}]', re.MULTILINE)
    data = [cells[0] for _, cells in rows if any(map(is_numeric, cells[1:]))]
    return len(set(data)) == len(data) and sum(1 for _ in line.finditer(text)) >= max(1, len(data))


def _header_over_row_names(
    rows: list[Row], in_quotes: bool, layout: Layout
) -> tuple[int, list[Row]] | None:
    """R's write.table leaves out the title over its row names; pandas may number its columns.

    Returns the number of lines before that header, and the header with an empty first title.
    """
    for index, (line, cells) in enumerate(rows[:-1][: MOST_TITLES * (layout.header is not False)]):
        names, below = [row.cells[0] for row in rows[index + 1 :]], rows[index + 1].cells
        width, textual = len(rows[-1].cells), not any(map(is_numeric, cells))
        if len(cells) == width and _numbers_the_columns(cells, names):
            return index, [Row(line, cells)]
        if textual and all(cells) and len(cells) + 1 == len(below) == width:
            # A lone line of text over two columns may as well be a title.
            sure = in_quotes or layout.row_names or (counts_rows(names) and len(names) > 1)
            if sure and any(map(is_numeric, below[1:])):
                return index, [Row(line, ["", *cells])]
        if not textual or (len(cells) == width and any(cells[1:])):
            break
    return None


def _numbers_the_columns(cells: list[str], names: list[str]) -> bool:
    """As ",0,1" does over a numbered index. With a gap among numbers, it is no point."""
    numbers = [cell for cell in cells if is_numeric(cell)]
    if cells[0] or not all(cells[1:]) or numbers[:1] != ["0"] or not counts_rows(numbers):
        return False
    return counts_rows(names) or (len(numbers) > 1 and all(map(str.isdecimal, names)))


def _top(rows: list[Row], named: bool | None) -> tuple[int, list[Row]]:
    """The number of title lines, and the header. A row that might be a point is neither."""
    shapes = Counter(tuple(map(is_numeric, cells)) for _, cells in rows[: MOST_TITLES + 100])
    shape = next((shape for shape, _ in shapes.most_common() if any(shape)), ())

    def is_names(row: Row) -> bool:
        """Words stand over the numbers; or words, and years over what are none."""
        columns = zip(row.cells, rows[-1].cells, shape, strict=False)
        over = [c for c, last, numeric in columns if numeric and not _names_a_year(c, last)]
        textual = any(map(is_text, over)) and not any(map(is_numeric, over))
        return len(row.cells) == len(shape) and textual and any(row.cells[1:])

    if not shape:
        return len(rows[:MOST_TITLES]), []
    lone = 0
    while lone < MOST_TITLES and is_text(rows[lone].cells[0]) and not any(rows[lone].cells[1:]):
        lone += 1
    # With no header below it, "a,," over a column of names may be a point that lacks its values.
    headless = lone if shape[0] else sum(len(row.cells) < len(shape) for row in rows[:lone])
    if named is False:
        return headless, []
    if len(shape) == 1 and lone:
        return lone - 1, [rows[lone - 1]]
    for index, row in enumerate(rows[: MOST_TITLES + 1]):
        if is_names(row):
            below = filter(is_names, rows[index + 1 : index + 2])
            return index, [row, *(r for r in below if not any(c[:1].isdigit() for c in r.cells))]
        if not is_text(row.cells[0]) or (len(row.cells) == len(shape) and any(row.cells[1:])):
            break
    return (lone, [rows[lone]]) if named else (headless, [])


def _names_a_year(cell: str, below: str) -> bool:
    return bool(_YEAR.fullmatch(cell)) and not _YEAR.fullmatch(below)


def _header_in_a_comment(text: str, delimiter: str, width: int) -> list[list[str]]:
    """numpy writes it so."""
    opening = re.match(r"(?: *(?:#.*)?\n)*", text)
    last = _COMMENT.findall(opening[0] if opening else "")[-1:]
    rows = ([cell.strip() for cell in comment.strip().split(delimiter)] for comment in last)
    return [cells for cells in rows if len(cells) == width and not any(map(is_numeric, cells))]


def _check_rows(header: list[Row], rows: list[Row]) -> None:
    if not rows:
        raise InputError("it holds no points; expected one row of numbers for each")
    first = (header or rows)[0]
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
    """Columns may be named by counting from 0, by years, or by any numbers over an index."""
    first, last = ([cell for cell in row.cells if is_numeric(cell)] for row in (rows[0], rows[-1]))
    counting = first == list(map(str, range(len(first)))) and any("." in cell for cell in last)
    years = all(map(_YEAR.fullmatch, first)) and any(map(_names_a_year, first, last))
    names = [row.cells[0] for row in rows[1:] if row.cells[0]]
    is_index = bool(names) and (counts_rows(names) or not any(map(is_numeric, names)))
    if (len(first) > 1 and (counting or years)) or (is_index and not rows[0].cells[0]):
        raise InputError(
            f"line {rows[0].line} may be a point or the columns' names; say which with --header "
            "or --no-header"
        )
