"""What a user can say about a table of points."""

from collections.abc import Sequence
from typing import NamedTuple


class Layout(NamedTuple):
    """Settles what a table leaves open. None: work it out."""

    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: str | Sequence[str | int] | None = None  # the coordinates, by name or number from 1
    labels: str | None = None  # the column with the starting clusters
    row_names: bool | None = None  # whether the first column names the rows
    drop_missing: bool = False
    sheet: str | None = None  # of a workbook
