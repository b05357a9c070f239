"""Lines, tables and JSON on standard output; notes and progress on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gadget_design.cli.process import tell
from gadget_design.cli.status import STATUS
from gadget_design.model.errors import InputError

_UNWRAPPED = 100_000
_IN_ASCII = {
    "Δ": "Delta",
    "σ": "sigma",
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "±": "+-",
    "·": "*",
    "–": "-",
}


class Exit(IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    NOT_INSTALLED = 4  # only run.py sees it
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def plain(value: object, stream: TextIO | None = None) -> str:
    """As the stream will show it, so that widths are right; and with no control character."""
    if (text := str(value)).isascii() and text.isprintable():
        return text
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"

    def shown(c: str) -> str:
        fits = c.isprintable() and c.encode(encoding, "ignore")
        return c if fits else _IN_ASCII.get(c) or ascii(c)[1:-1]

    return "".join(map(shown, text))


def say(*lines: object) -> None:
    with STATUS.aside():
        for line in lines:
            print(plain(line), flush=True)  # a file may be written to the same stream next


def note(line: object) -> None:
    with STATUS.aside():
        tell(plain(line, sys.stderr) + "\n")


def faults(error: InputError) -> None:
    for fault in error.faults:
        note(f"error: {fault}")
        for line in fault.explanation:
            note(f"  {line}")


def emit(document: object) -> None:
    with STATUS.aside():
        print(json.dumps(document), flush=True)


def written(path: object, json: bool) -> Exit:
    if json:
        emit({"file": str(path)})
    else:
        note(f"Written to {path}")
    return Exit.YES


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], aside: bool = False) -> None:
    """A column whose title starts with > is aligned to the right. ``aside``: on standard error."""
    stream = sys.stderr if aside else sys.stdout
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in columns:
        right = title.startswith(">")
        grid.add_column(
            Text(plain(title.lstrip(">"), stream)),
            justify="right" if right else "left",
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*(Text(plain(cell, stream)) for cell in row))
    console = Console(file=stream, width=None if stream.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        console.print(grid)
    for line in captured.get().splitlines():
        (note if aside else say)(line.rstrip())
