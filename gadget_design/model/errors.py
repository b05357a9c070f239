"""The errors that the product raises on purpose, and help in wording them."""

import reprlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice
from typing import Any, TypeVar, cast

from gadget_design.model.location import Location, Where, location

Value = TypeVar("Value")

_MOST_FAULTS = 20
_MOST_OPTIONS_LISTED = 12
_MOST_OPTIONS_COMPARED = 20_000


class Fault(str):
    """One line of an error's message, which also knows the place that it is about."""

    location: Location | None = None
    line: int | None = None  # of the model's file
    explanation: tuple[str, ...] = ()  # further lines; those that are faults have places too

    @classmethod
    def at(cls, place: Where, cause: str) -> "Fault":
        return cls.about(place, f"{place}: {cause}" if str(place) else cause)

    @classmethod
    def about(cls, place: Where, text: str) -> "Fault":
        fault = cls(text)
        fault.location = location(place)
        return fault

    def after(self, prefix: object) -> "Fault":
        longer = Fault(f"{prefix}: {self}")
        vars(longer).update(vars(self))
        return longer


class InputError(ValueError):
    """Bad input. Each line of the message names a fault and its place, and is fit for a user.

    ``faults`` has these lines. One about a model has the place as data too: its ``location`` has
    the ``keys`` that lead there and the ``entry`` of a list, and its ``line`` is that of the file.
    """

    @classmethod
    def at(cls, place: Where, cause: str) -> "InputError":
        return cls(Fault.at(place, cause))

    @property
    def faults(self) -> list[Fault]:
        return [each if isinstance(each, Fault) else Fault(each) for each in self.args]

    def __str__(self) -> str:
        return "\n".join("\n  ".join([fault, *fault.explanation]) for fault in self.faults)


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


def probably_meant(name: object, known: Collection[str]) -> str | None:
    by_lower_case = {option.lower(): option for option in islice(known, _MOST_OPTIONS_COMPARED)}
    close = get_close_matches(str(name)[:100].lower(), by_lower_case, n=1)
    return by_lower_case[close[0]] if close else None


def unknown(noun: str, name: object, known: Collection[str]) -> str:
    """Say that a name is unknown, and what was probably meant."""
    if meant := probably_meant(name, known):
        return f"unknown {noun} {quoted(name)}; did you mean {quoted(meant)}?"
    return f"unknown {noun} {quoted(name)}; expected one of: {some_of(known)}"


def some_of(names: Collection[object], most: int = _MOST_OPTIONS_LISTED) -> str:
    """A list for a message, cut short if it is long."""
    listed = ", ".join(map(str, islice(names, most)))
    return f"{listed}, ..." if len(names) > most else listed


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place, such as a file, in front of any ``InputError`` from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(fault.after(place) for fault in error.faults)) from None


class Faults:
    """Gathers the errors of independent parts, so that a user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def add(self, place: Where, cause: str) -> None:
        self.found.append(Fault.at(place, cause))

    def attempt(self, read: Callable[[], Value], otherwise: Any = None) -> Value:
        """What ``read`` gives; or, with its faults noted, a stand-in."""
        try:
            return read()
        except InputError as error:
            self.found += error.faults
            return cast(Value, otherwise)

    @property
    def are_plenty(self) -> bool:
        """Then a reader of a long list need not go on."""
        return len(self.found) > 3 * _MOST_FAULTS

    def raise_any(self) -> None:
        different = list(dict.fromkeys(self.found))
        if len(different) > _MOST_FAULTS:
            different[_MOST_FAULTS:] = [Fault(f"and {len(different) - _MOST_FAULTS:,} more")]
        if different:
            raise InputError(*different)
