"""The line of a model file that an error is about. tomllib keeps no positions, so we look."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gadget_design.model.errors import Fault, InputError
from gadget_design.model.files import read_text
from gadget_design.model.location import Location

_HEADER = re.compile(r"\s*\[([^\[\],]+)\]\s*(?:#.*)?")
_ASSIGNMENT = re.compile(r"""\s*((?:[\w.\s-]|"[^"]*")+)=""")
# An entry of a list is a pair in brackets, or a text. A comment is matched only to be skipped.
_ENTRY_OR_COMMENT = re.compile(
    r"""\[\s*"[^"]*"\s*,\s*"[^"]*"\s*\](?=\s*[,\]])|"[^"]*"|'[^']*'|#.*"""
)
_LONGEST_KEY = 300


@contextmanager
def located_in(source: str) -> Iterator[None]:
    """Put a model's source in front of each fault from the block, with the line if it is a file."""
    try:
        yield
    except InputError as error:
        outline = _Outline(_lines_of(source))
        faults = sorted(map(outline.with_line, error.faults), key=outline.rank)
        raise InputError(*(fault.after(source) for fault in faults)) from None


def line_finder(source: str) -> Callable[[Location], int | None]:
    """For the places of a model. It gives None if the model comes from no file."""
    lines = _lines_of(source)
    return _Outline(lines).line if lines else lambda _: None


def _lines_of(source: str) -> list[str]:
    try:
        return read_text(source).split("\n") if source.endswith(".toml") else []
    except InputError:
        return []


class _Outline:
    """The line on which each table and each key of a TOML file begins."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.first_line: dict[tuple[str, ...], int] = {}
        table: tuple[str, ...] = ()
        for number, line in enumerate(lines, 1):
            if header := _HEADER.fullmatch(line[:_LONGEST_KEY]):
                keys = table = _keys(header[1])
            elif assignment := _ASSIGNMENT.match(line[:_LONGEST_KEY]):
                keys = table + _keys(assignment[1])
            else:
                continue
            for length in range(1, len(keys) + 1):
                self.first_line.setdefault(keys[:length], number)

    def with_line(self, fault: Fault) -> Fault:
        if not self.lines or fault.location is None:
            return fault
        line = self.line(fault.location)
        numbered = fault.after(f"line {line}")
        numbered.line = line
        numbered.explanation = tuple(text + self.mention(text) for text in fault.explanation)
        return numbered

    def mention(self, text: str) -> str:
        place = text.location if isinstance(text, Fault) else None
        return f" (line {self.line(place)})" if place else ""

    def rank(self, fault: Fault) -> int:
        return fault.line or len(self.lines) + 1

    def line(self, place: Location) -> int:
        """Of the place, or else of the innermost table around it that the file has."""
        keys = place.keys
        while keys and keys not in self.first_line:
            keys = keys[:-1]
        first = self.first_line.get(keys, 1)
        return self._line_of_entry(first, place.entry) if place.entry else first

    def _line_of_entry(self, first: int, entry: int) -> int:
        later_keys = (line for line in self.first_line.values() if line > first)
        passed = 0
        for number in range(first, min(later_keys, default=len(self.lines) + 1)):
            line = self.lines[number - 1]
            content = line.partition("=")[2] if number == first else line
            passed += sum(not each.startswith("#") for each in _ENTRY_OR_COMMENT.findall(content))
            if passed >= entry:
                return number
        return first


def _keys(dotted: str) -> tuple[str, ...]:
    return tuple(key.strip().strip('"') for key in dotted.split("."))
