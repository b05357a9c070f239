"""The errors that the product raises on purpose, and help in wording them."""

import reprlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, TypeVar, cast

Value = TypeVar("Value")

_MOST_FAULTS = 20


class InputError(ValueError):
    """Bad input. Each line of the message names a fault and its place, and is fit for a user."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InvalidGadgetError(InputError):
    """Only a valid gadget will do here, and a move of this one does not improve."""


class UndecidedError(RuntimeError):
    """A limit or a failing solver left the question open."""


class ContradictionError(UndecidedError):
    """A solver's answers cannot all be right, so none of them can be relied on."""


def quoted(value: object) -> str:
    """A user's value for a message: quoted, shortened, and free of control characters."""
    shortener = reprlib.Repr()
    shortener.maxstring = 80
    try:
        return shortener.repr(value if isinstance(value, list | dict) else str(value))
    except ValueError:  # an integer too long to print
        return "this value"


def unknown(kind: str, name: object, known: Collection[str]) -> str:
    """Say that a name is unknown, and what was probably meant."""
    by_case = {option.lower(): option for option in known}
    if close := get_close_matches(str(name)[:100].lower(), by_case, n=1):
        return f"unknown {kind} {quoted(name)}; did you mean {quoted(by_case[close[0]])}?"
    options = ", ".join(list(known)[:12]) + (", ..." if len(known) > 12 else "")
    return f"unknown {kind} {quoted(name)}; expected one of: {options}"


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place in front of any ``InputError`` from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {fault}" for fault in error.args)) from None


class Faults:
    """Gathers the errors of independent parts, so that a user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def attempt(self, read: Callable[[], Value], otherwise: Any) -> Value:
        try:
            return read()
        except InputError as error:
            self.found += error.args
            return cast(Value, otherwise)

    def check(self, condition: object, fault: str) -> None:
        if not condition:
            self.found.append(fault)

    def raise_any(self) -> None:
        if self.found:
            shown = list(dict.fromkeys(self.found))
            more = [f"and {len(shown) - _MOST_FAULTS:,} more"] * (len(shown) > _MOST_FAULTS)
            raise InputError(*shown[:_MOST_FAULTS], *more)
