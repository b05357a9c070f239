"""The standard streams and the signals, which may be closed, broken or sent at any time."""

import io
import os
import signal
import sys
import threading
from typing import TextIO

_hangup = threading.Event()


def prepare_streams() -> None:
    """What is printed to a closed stream is dropped."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # Take the number, or the next file that we open would get it, and all that is printed.
            os.open(os.devnull, os.O_RDONLY)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def tell(text: str) -> None:
    """Write to standard error. If nobody listens there, the work goes on."""
    try:
        print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """For a broken stream: what it still buffers would fail again when Python exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def stop_on_signals() -> None:
    """A request to end, and the loss of the terminal, both act like Ctrl-C."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Under nohup it is ignored, and stays so.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, _on_hangup)


def hung_up() -> bool:
    return _hangup.is_set()


def _on_hangup(*_: object) -> None:
    # The terminal and the shell each send one, and the second must not cut the saving short.
    if not hung_up():
        _hangup.set()
        raise KeyboardInterrupt
