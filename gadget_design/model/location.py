"""Where in a document, or among a function's arguments, something is written."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Location:
    """The keys that lead to a value; and for an entry of a list there, its number from 1."""

    keys: tuple[str, ...] = ()
    entry: int | None = None
    label: str | None = None  # what a message calls it, if not by its keys

    def __truediv__(self, key: object) -> "Location":
        return Location((*self.keys, str(key)))

    def numbered(self, noun: str, entry: int) -> "Location":
        """An entry of the list here, such as step 3."""
        return Location(self.keys, entry, f"{self}, {noun} {entry}")

    def called(self, label: str) -> "Location":
        return replace(self, label=label)

    def __str__(self) -> str:
        return ".".join(self.keys) if self.label is None else self.label


TOP = Location()

Where = Location | str
"""Text is short for its keys, with dots between them."""


def location(place: Where) -> Location:
    if isinstance(place, Location):
        return place
    return Location(tuple(place.split("."))) if place else TOP
