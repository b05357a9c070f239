"""The line of a model file that an error is about. tomllib keeps no positions, so we look."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from gadget_design.model.errors import InputError
from gadget_design.model.files import read_text

Keys = tuple[str, ...]

_HEADER = re.compile(r"\s*\[([^\[\],]+)\]\s*(?:#.*)?")
_ASSIGNMENT = re.compile(r"""\s*((?:[\w.\s-]|"[^"]*")+)=""")
_TEXTS = re.compile(r""""[^"]*"|'[^']*'|#.*""")
_STEP = re.compile(r"schedule, (\S+)(?: \(base (\d+)\))?, step (\d+)")
_PLACE = re.compile(r"([\w.']+)(?:, step (\d+))?[:, ]")


@contextmanager
def located_in(source: str) -> Iterator[None]:
    """Put a model's source in front of each fault from the block, with the line if it is a file."""
    try:
        yield
    except InputError as error:
        try:
            lines = read_text(source).split("\n") if source.endswith(".toml") else []
        except InputError:
            lines = []
        starts = _starts(lines)
        numbered = [(_line(lines, starts, fault), fault) for fault in error.args]
        faults = sorted(numbered, key=lambda each: each[0] or len(lines) + 1)
        raise InputError(
            *(f"{source}: {f'line {line}: ' if line else ''}{fault}" for line, fault in faults)
        ) from None


def _starts(lines: list[str]) -> dict[Keys, int]:
    """Where each table and each key begins."""
    starts: dict[Keys, int] = {}
    table: Keys = ()
    for number, line in enumerate(lines, 1):
        if found := _HEADER.fullmatch(line[:300]) or _ASSIGNMENT.match(line[:300]):
            keys = tuple(part.strip().strip('"') for part in found[1].split("."))
            table, keys = (keys, keys) if found.re is _HEADER else (table, table + keys)
            for length in range(1, len(keys) + 1):
                starts.setdefault(keys[:length], number)
    return starts


def _line(lines: list[str], starts: dict[Keys, int], fault: str) -> int | None:
    keys: Keys = ()
    step = 0
    if found := _STEP.match(fault):
        keys = ("schedule", *(("base", found[2]) if found[2] else ("procedures",)), found[1])
        step = int(found[3])
    elif (found := _PLACE.match(fault)) and (found[1].split(".")[0],) in starts:
        keys, step = tuple(found[1].split(".")), int(found[2] or 0)
    if stray := re.search(r"unknown key '([^']*)'", fault):
        keys += (stray[1],)
    while keys and keys not in starts:
        keys = keys[:-1]
    if not keys:
        return 1 if lines and fault.startswith("the key") else None
    first = starts[keys]
    last = min((start for start in starts.values() if start > first), default=len(lines) + 1)
    for number in range(first, last if step else first):
        line = lines[number - 1].partition("=")[2] if number == first else lines[number - 1]
        step -= sum(not text.startswith("#") for text in _TEXTS.findall(line))
        if step <= 0:
            return number
    return first
