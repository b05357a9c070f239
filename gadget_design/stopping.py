"""The one way to stop early: at a time limit, or by Ctrl-C.

A public function wraps its search in ``stoppable``, and afterwards returns what it has. Every long
loop below it calls ``check_deadline``, and every call into a solver goes through ``waited_for``.
Nothing is passed down: the limit belongs to the context, and an inner one can only be shorter.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from gadget_design.model.errors import InputError, UndecidedError

Value = TypeVar("Value")

INTERRUPTED = "interrupted"
OVERTIME_SECONDS = 1.0  # after a stop, for turning what was found into a result
_MOST_SECONDS = 10**6
_POLL_SECONDS = 0.05


class TimeUpError(UndecidedError):
    def __init__(self) -> None:
        super().__init__("the time limit was reached")


@dataclass
class _Clock:
    """It stands still while the program gets ready, as when it compiles."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    pauses: int = 0  # those under way
    paused_at: float = 0.0
    lost: float = 0.0

    def now(self) -> float:
        with self.lock:
            return (self.paused_at if self.pauses else time.monotonic()) - self.lost

    def pause(self) -> None:
        with self.lock:
            if not self.pauses:
                self.paused_at = time.monotonic()
            self.pauses += 1

    def resume(self) -> None:
        with self.lock:
            self.pauses -= 1
            if not self.pauses:
                self.lost += time.monotonic() - self.paused_at


CLOCK = _Clock()


@contextmanager
def starting_up() -> Iterator[None]:
    """The block counts against no time limit."""
    CLOCK.pause()
    try:
        yield
    finally:
        CLOCK.resume()


class _Limit(NamedTuple):
    deadline: float
    interruption: threading.Event  # shared by all limits within the outermost one


_limit: ContextVar[_Limit | None] = ContextVar("limit", default=None)


@dataclass
class Stop:
    """Why a block ended early. It is false if the block ran to its end."""

    reason: str | None = None
    interrupted: bool = False
    error: UndecidedError | None = None

    def __bool__(self) -> bool:
        return self.reason is not None


def seconds_left() -> float:
    """Infinite without a limit, and 0 once it is time to stop."""
    limit = _limit.get()
    if limit is None:
        return math.inf
    return 0.0 if limit.interruption.is_set() else max(0.0, limit.deadline - CLOCK.now())


def check_deadline() -> None:
    """Raises once it is time to stop; also for a Ctrl-C that an inner search has caught."""
    limit = _limit.get()
    if limit and limit.interruption.is_set():
        raise KeyboardInterrupt
    if not seconds_left():
        raise TimeUpError


def checked_seconds(seconds: float | None) -> float:
    """A user's time limit. None means no limit."""
    if seconds is not None and not 0 <= seconds <= _MOST_SECONDS:
        raise InputError(f"time limit: expected 0 to {_MOST_SECONDS:,} seconds, not {seconds}")
    return math.inf if seconds is None else seconds


@contextmanager
def _under(limit: _Limit) -> Iterator[_Limit]:
    token = _limit.set(limit)
    try:
        yield limit
    finally:
        _limit.reset(token)


@contextmanager
def limited(seconds: float = math.inf) -> Iterator[_Limit]:
    """The block gets so many seconds, or as many as are left."""
    outer = _limit.get() or _Limit(math.inf, threading.Event())
    with _under(outer._replace(deadline=min(outer.deadline, CLOCK.now() + seconds))) as limit:
        yield limit


@contextmanager
def stoppable(seconds: float = math.inf) -> Iterator[Stop]:
    """Like ``limited``. The time limit, Ctrl-C or an ``UndecidedError`` ends only the block."""
    stop = Stop()
    with limited(seconds) as limit:
        try:
            yield stop
        except KeyboardInterrupt:
            limit.interruption.set()
        except UndecidedError as error:
            stop.reason, stop.error = str(error), error
    if limit.interruption.is_set():
        stop.reason, stop.interrupted = INTERRUPTED, True


@contextmanager
def overtime(seconds: float | None = None) -> Iterator[None]:
    """For making a result of what was found: a little more time, which a second Ctrl-C ends."""
    outer = _limit.get() or _Limit(math.inf, threading.Event())
    deadline = max(outer.deadline, CLOCK.now()) + (seconds or OVERTIME_SECONDS)
    with _under(_Limit(deadline, threading.Event())) as limit:
        try:
            yield
        finally:
            if limit.interruption.is_set():
                outer.interruption.set()


def waited_for(work: Callable[[], Value], cancel: Callable[[], object]) -> Value | None:
    """Run what is deaf to the clock and to Ctrl-C on a thread, and ``cancel`` it at a stop.

    Returns what it has then, or None if it does not end soon. Call ``check_deadline`` next.
    """
    job: Future[Value] = Future()

    def run() -> None:
        try:
            job.set_result(work())
        except Exception as error:  # it belongs to the waiting thread
            job.set_exception(error)

    with stoppable() as stop:
        threading.Thread(target=run, daemon=True).start()
        while wait([job], _POLL_SECONDS).not_done:
            check_deadline()
    # A solver that has not quite begun may miss the first request.
    for _ in range(round(OVERTIME_SECONDS / _POLL_SECONDS)):
        if job.done():
            break
        with suppress(KeyboardInterrupt):
            cancel()
            wait([job], _POLL_SECONDS)
    if stop.interrupted and _limit.get() is None:  # nobody else has noted it
        raise KeyboardInterrupt
    return job.result() if job.done() else None
