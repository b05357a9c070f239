"""Time limits."""

import math
import time
from dataclasses import dataclass

from gadget_design.model.errors import InputError, UndecidedError

_MOST_SECONDS = 10**6


@dataclass(frozen=True)
class Clock:
    deadline: float | None

    @classmethod
    def start(cls, seconds: float | None) -> "Clock":
        if seconds is not None and not 0 <= seconds <= _MOST_SECONDS:
            raise InputError(f"time limit: expected 0 to {_MOST_SECONDS:,} seconds, not {seconds}")
        return cls(None if seconds is None else time.monotonic() + seconds)

    def remaining(self) -> float | None:
        """Seconds left. Raises when there are none."""
        if self.deadline is None:
            return None
        if (left := self.deadline - time.monotonic()) <= 0:
            raise UndecidedError("the time limit was reached")
        return left

    @property
    def seconds_left(self) -> float:
        """Like ``remaining``, but 0 when there are none."""
        return math.inf if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def check_deadline(self) -> None:
        self.remaining()
