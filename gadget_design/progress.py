"""One way for long computations to say what they are doing. Unless someone listens, it is mute."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar, cast

Listener = Callable[[str], None]
Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(text: str) -> None:
    if listener := _listener.get():
        listener(text)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Within the block, it hears each report. With None, whoever listened before goes on."""
    token = _listener.set(listener or _listener.get())
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(title: str) -> Iterator[None]:
    """Reports from the block get this title in front."""
    report(title)
    outer = _listener.get()

    def with_title(text: str) -> None:
        if outer:
            outer(f"{title}: {text}")

    with listening(with_title):
        yield


def tracked(items: Sequence[Item], doing: str) -> Iterator[Item]:
    """The items, with a report for each hundredth of them."""
    for number, item in enumerate(items):
        if number % (1 + len(items) // 100) == 0:
            report(f"{doing}, {number + 1:,} of {len(items):,}")
        yield item


def reports_progress(function: Callable[Arguments, Item]) -> Callable[Arguments, Item]:
    """For a public function: its keyword argument ``progress`` listens while it runs."""

    @wraps(function)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Item:
        with listening(cast(Listener | None, keywords.get("progress"))):
            return function(*arguments, **keywords)

    return run
