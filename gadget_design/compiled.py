"""The one way in which this project asks numba for machine code."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the code on disk where that is allowed."""
    # Inlined, and without checks for division by zero, loops lose their reference counting.
    jit = partial(numba.njit, function, nogil=True, error_model="numpy", forceinline=True)
    try:
        return cast(Function, jit(cache=True))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(Function, jit())
