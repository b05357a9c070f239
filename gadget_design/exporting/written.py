"""What an export makes."""

from typing import NamedTuple


class Written(NamedTuple):
    text: str
    notes: tuple[str, ...] = ()  # on what it leaves out
    tables: str | None = None  # the content of a data file that is to lie beside it
