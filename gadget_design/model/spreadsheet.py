"""Tables as CSV, in which no text of a user's becomes a formula in a spreadsheet."""

import re
from collections.abc import Iterable

_STARTS_A_FORMULA = re.compile(r"\s*[-+=@].|[\t\r]", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+|/\d+)?", re.ASCII)
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')  # some spreadsheets split at a semicolon or a tab


def as_text(cell: str) -> str:
    """An apostrophe in front tells a spreadsheet that this is text."""
    return f"'{cell}" if _STARTS_A_FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """None is an empty cell."""
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = as_text(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
