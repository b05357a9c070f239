"""The errors that the product raises on purpose, and help in wording them."""

import reprlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the place, and is fit to show to a user."""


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
        raise InputError(f"{place}: {error}") from None
