"""What a command is doing: a live line on a terminal, and a line now and then in a log."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gadget_design.cli.process import tell

_REDRAW_SECONDS = 0.25
_LOG_SECONDS = 10


class Status:
    """Other output goes through ``aside``, which clears the line first."""

    def __init__(self) -> None:
        self._lock, self._text, self._width = threading.RLock(), "", 0
        self._begun = self._logged = time.monotonic()

    def show(self, text: str) -> None:
        self._text = text
        if time.monotonic() > self._logged + _LOG_SECONDS and not sys.stderr.isatty():
            self._logged = time.monotonic()
            tell(text + "\n")

    @contextmanager
    def aside(self) -> Iterator[None]:
        with self._lock:
            if self._width:
                self._draw("")
            yield

    @contextmanager
    def live(self, text: str) -> Iterator[None]:
        self._text, self._begun, self._logged = text, time.monotonic(), time.monotonic()
        done = threading.Event()
        if sys.stderr.isatty():
            threading.Thread(target=self._redraw, args=[done], daemon=True).start()
        try:
            yield
        finally:
            with self.aside():
                done.set()

    def _redraw(self, done: threading.Event) -> None:
        while not done.wait(_REDRAW_SECONDS):
            with self._lock:
                if not done.is_set():
                    self._draw(f"{time.monotonic() - self._begun:4.0f} s  {self._text}")

    def _draw(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        tell(f"\r{line:{self._width}}\r")
        self._width = len(line)


STATUS = Status()
