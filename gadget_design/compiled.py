"""The one way in which this project asks numba for machine code."""

import hashlib
import importlib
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
from numba.extending import register_jitable

from gadget_design.progress import report
from gadget_design.stopping import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])

# What we meet if a release of numba has moved one of its inner parts. We then do without that.
_MOVED = (ImportError, AttributeError, LookupError, TypeError, ValueError)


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


def _announce_compiling() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        """Compiling is start-up, and so counts against no time limit."""

        def on_start(self, happened: Any) -> None:
            CLOCK.pause()
            with suppress(*_MOVED):
                function = happened.data["dispatcher"].py_func
                if function.__module__.startswith("gadget_design"):
                    report(f"compiling {function.__name__}; only a first run does this")

        def on_end(self, happened: Any) -> None:
            CLOCK.resume()

    event.register("numba:compile", Announcer())


_load_linear_algebra()
with suppress(*_MOVED):
    _announce_compiling()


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
    # A RuntimeError: numba found no folder that it may write to.
    with suppress(RuntimeError, *_MOVED):
        dispatcher = jit(cache=True)
        _mend_cache(dispatcher._cache, _fingerprint(function.__module__))
        return cast(Function, dispatcher)
    return cast(Function, jit())  # a cache that is not mended could hand out stale code


def _mend_cache(cache: Any, fingerprint: str) -> None:
    """numba looks only at the function's own file, and misses a change to what that calls."""
    del cache._cache_file._source_stamp  # fails if it has moved; merely setting it would not
    cache._cache_file._source_stamp = fingerprint
    save = cache.save_overload

    def save_if_possible(*arguments: object, **keywords: object) -> None:
        with suppress(OSError):  # on a full disk, the next run merely compiles again
            save(*arguments, **keywords)

    cache.save_overload = save_if_possible


def compiled_step(function: Function) -> Function:
    """For an inner loop's helper that makes no array: it counts no references to those it gets."""
    with suppress(*_MOVED):
        if hasattr(importlib.import_module("numba.core.cpu").CPUTargetOptions, "_nrt"):
            return compiled(function, _nrt=False)
    return compiled(function)


def compiled_or_plain(function: Function) -> Function:
    """Machine code within a compiled function, and plain Python, for exact numbers, elsewhere."""
    return cast(Function, register_jitable(error_model="numpy")(function))
