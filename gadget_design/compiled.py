"""The one way in which this project asks numba for machine code."""

import hashlib
import mmap
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from gadget_design.progress import report
from gadget_design.stopping import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])


def _load_linear_algebra() -> None:
    """numba would do this later. SciPy's OpenBLAS claims its buffers as it loads, and if memory is
    short it retries for ever, deaf to signals. So see first that there is room."""
    asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
    threads = int(asked) if asked.isdecimal() else os.cpu_count() or 1
    if "scipy.linalg" not in sys.modules:
        try:
            mmap.mmap(-1, (100 + 40 * min(threads, 64)) * 2**20).close()
        except OSError:
            raise MemoryError from None
        import scipy.linalg  # noqa: F401


class _Announcer(event.Listener):  # type: ignore[misc]
    """Compiling is start-up, and so counts against no time limit."""

    def on_start(self, happened: Any) -> None:
        CLOCK.pause()
        if (function := happened.data["dispatcher"].py_func).__module__.startswith("gadget_design"):
            report(f"compiling {function.__name__}; only a first run does this")

    def on_end(self, happened: Any) -> None:
        CLOCK.resume()


_load_linear_algebra()
event.register("numba:compile", _Announcer())


@cache
def _fingerprint(module: str) -> str:
    """Of a module's source, and of all that it takes from its own package."""
    source = Path(sys.modules[module].__file__ or "").read_text("utf-8")
    package = module.partition(".")[0]
    imports = re.findall(rf"^from ({package}\S*) import (\([^)]*|.*)", source, re.MULTILINE)
    named = (f"{origin}.{name}" for origin, names in imports for name in re.findall(r"\w+", names))
    used = sys.modules.keys() & {*named, *(origin for origin, _ in imports)} - {package}
    return hashlib.sha256("".join([source, *map(_fingerprint, sorted(used))]).encode()).hexdigest()


def compiled(function: Function, **options: bool) -> Function:
    """Compile on first use, release the GIL, and keep the code on disk where that is allowed."""
    if numba.config.DISABLE_JIT:
        return function
    # Inlined, and without checks for division by zero, loops lose their reference counting.
    options |= {"nogil": True, "forceinline": True}
    jit = partial(numba.njit, function, error_model="numpy", **options)
    try:
        dispatcher = jit(cache=True)
    except RuntimeError:  # numba found no folder that it may write to
        return cast(Function, jit())
    # numba looks only at the function's own file, and misses a change to what that calls.
    dispatcher._cache._cache_file._source_stamp = _fingerprint(function.__module__)
    save = dispatcher._cache.save_overload

    def save_if_possible(*arguments: object) -> None:
        with suppress(OSError):  # on a full disk, the next run merely compiles again
            save(*arguments)

    dispatcher._cache.save_overload = save_if_possible
    return cast(Function, dispatcher)


def compiled_step(function: Function) -> Function:
    """For an inner loop's helper that makes no array: it counts no references to those it gets."""
    return compiled(function, _nrt=False)


def compiled_or_plain(function: Function) -> Function:
    """Machine code within a compiled function, and plain Python, for exact numbers, elsewhere."""
    return cast(Function, register_jitable(error_model="numpy")(function))
