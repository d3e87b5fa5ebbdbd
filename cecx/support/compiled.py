"""The one way in which cecx compiles a numba kernel: on first use, and cached where possible."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from inspect import ismodule
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

try:
    from cecx.support.dispatch import entry_point, helper
except Exception:  # A change in numba's internals can raise anything.
    from cecx.support.public_dispatch import entry_point, helper

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, object] = {
    # Enough to vectorise sums. The flags that assume away NaN and infinity stay off.
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "error_model": "numpy",
}
_module_digests: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile ``function``. Division by zero gives infinity, and sums may be reordered."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return np.errstate(all="ignore")(function)
    # numba's cache misses a change in a callee from another file. It names its files after the
    # function, so a digest of the callees' sources in that name keeps stale code from loading.
    function.__qualname__ += f"_{_module_digest(function)}"
    return cast(Function, entry_point(function, _OPTIONS))


def inner_kernel(function: Function, *, forceinline: bool = False) -> Function:
    """Compile a helper that allocates nothing into the kernels that call it.

    It counts no references to its arrays, which would cost more than its arithmetic. Called from
    Python, it runs as plain Python.
    """
    _module_digest(function)
    helper(function, _OPTIONS, forceinline)
    return function


def inline_kernel(function: Function) -> Function:
    """As ``inner_kernel``, but with no call, so that the caller's loop still vectorises."""
    return inner_kernel(function, forceinline=True)


def _module_digest(function: Callable[..., Any]) -> str:
    """Digest the function's file and, in turn, the files of the kernels that it imports."""
    if function.__module__ not in _module_digests:
        source = Path(function.__code__.co_filename)
        digest = hashlib.sha256(source.read_bytes() if source.is_file() else b"")
        for value in function.__globals__.values():
            home = value.__name__ if ismodule(value) else getattr(value, "__module__", "")
            digest.update(_module_digests.get(home, "").encode())
        _module_digests[function.__module__] = digest.hexdigest()[:8]
    return _module_digests[function.__module__]


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, _: event.Event) -> None:
        if not self.has_spoken:
            print(
                "Compiling the kernels. This happens once, and takes some seconds.", file=sys.stderr
            )
        self.has_spoken = True

    def on_end(self, _: event.Event) -> None:
        pass


def announcing_compilation() -> AbstractContextManager[Any]:
    """Say so, once, if the block has to compile a kernel that is not in the cache."""
    return event.install_listener("numba:compile", _Announcer())
