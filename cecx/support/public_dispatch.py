"""Kernels through numba's public interface alone. They take longer to compile, and work the same.

These serve wherever ``dispatch`` does not know the installed numba's internals.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import numba
from numba.extending import overload

from cecx.support.read_only import call_on_copies, has_read_only

# What a cache file that is damaged or cannot be written raises. No kernel raises any of these.
_CACHE_FAULTS = (OSError, EOFError, pickle.UnpicklingError)


def entry_point(function: Callable[..., Any], options: Any) -> Callable[..., Any]:
    """Return ``function`` compiled, for Python and other kernels to call."""
    uncached = compiled = numba.njit(nogil=True, **options)(function)
    with suppress(RuntimeError, OSError):  # No folder for the cache is writable.
        compiled = numba.njit(nogil=True, cache=True, **options)(function)

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        nonlocal compiled
        try:
            return compiled(*args, **keywords)
        except numba.TypingError:
            if not has_read_only(args):
                raise
            return call_on_copies(call, *args, **keywords)
        except _CACHE_FAULTS:
            compiled = uncached
            return compiled(*args, **keywords)

    call.__qualname__ = function.__name__  # So that a worker unpickles its own.
    overload(call, jit_options=options, strict=False)(lambda *args, **keywords: function)
    return call


def helper(function: Callable[..., Any], options: Any, is_inline: bool) -> None:
    """Let kernels call ``function``. LLVM decides by itself what to inline."""
    overload(function, jit_options=options, strict=False)(lambda *args, **keywords: function)
