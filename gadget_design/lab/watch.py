"""Following a run: its count of moves, its progress, and its trace."""

import json
import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import BinaryIO

from gadget_design.model import limits
from gadget_design.model.numbers import counted
from gadget_design.progress import report

_REPORT_SECONDS = 0.2


class Watch:
    def __init__(self, trace: BinaryIO | None = None) -> None:
        self.trace, self.moves, self.due = trace, 0, 0.0
        self.labels: list[int] = []

    @property
    def wants_moves(self) -> bool:
        """If not, their number is enough."""
        return self.trace is not None

    def begin(
        self,
        labels: Iterable[int],
        clusters: Sequence[str],
        points: Iterable[Iterable[Fraction | float]],
        method: str,
    ) -> None:
        """``points`` are read only for a trace."""
        self.moves = 0
        if self.trace:
            self.labels = list(map(int, labels))
            start = {"format": limits.TRACE_FORMAT, "labels": self.labels, "clusters": clusters}
            rows = [list(map(_for_json, point)) for point in points]
            self._write(start | {"points": rows, "method": method})

    def pulse(self) -> None:
        if time.monotonic() > self.due:
            report(counted(self.moves, "move"))
            self.due = time.monotonic() + _REPORT_SECONDS

    def made(self, count: int, moves: Iterable[tuple[int, int, Fraction | float]]) -> None:
        """``moves`` are read only for a trace: each a point, its new cluster and the gain."""
        self.moves += count
        for point, target, gain in moves if self.trace else ():
            written = _for_json(gain)
            self._write({"point": point, "from": self.labels[point], "to": target, "gain": written})
            self.labels[point] = target
        self.pulse()

    def _write(self, line: object) -> None:
        assert self.trace is not None
        self.trace.write(json.dumps(line).encode() + b"\n")


def _for_json(number: Fraction | float) -> str | float:
    return str(number) if isinstance(number, Fraction) else number
