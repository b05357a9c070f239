"""Short forms of results, for a Python prompt and for a notebook."""

from collections.abc import Iterable
from html import escape
from typing import TypeVar

_LONGEST_VALUE = 90


class Shown:
    def shown(self) -> dict[str, object]:
        """The few facts that a reader wants first."""
        raise NotImplementedError

    def __repr__(self) -> str:
        facts = ", ".join(f"{key}={_short(value)}" for key, value in self.shown().items())
        return f"<{type(self).__name__} {facts}>"

    def _repr_html_(self) -> str:
        rows = (_row([key], [value]) for key, value in self.shown().items())
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"


Row = TypeVar("Row", bound=Shown)


class Rows(tuple[Row, ...]):
    """A tuple that a notebook shows as one table."""

    def _repr_html_(self) -> str:
        rows = [each.shown() for each in self]
        body = (_row([], row.values()) for row in rows)
        return f"<table>{_row(rows[0] if rows else [], [])}{''.join(body)}</table>"


def _short(value: object) -> str:
    text = str(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


def _row(heads: Iterable[str], values: Iterable[object]) -> str:
    cells = [f"<th>{escape(head)}</th>" for head in heads]
    return f"<tr>{''.join(cells + [f'<td>{escape(_short(value))}</td>' for value in values])}</tr>"
