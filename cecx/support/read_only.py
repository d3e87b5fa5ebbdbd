"""Read-only arrays as a kernel's arguments. numba takes them for another type."""

from collections.abc import Callable
from typing import Any

import numpy as np


def has_read_only(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(has_read_only, value))
    return isinstance(value, np.ndarray) and not value.flags.writeable


def call_on_copies(kernel: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
    """Call ``kernel`` with writable copies, and refuse if it changed one."""
    pairs: list[tuple[np.ndarray, np.ndarray]] = []
    result = kernel(*_writable(args, pairs), **keywords)
    if not all(np.array_equal(given, used, equal_nan=True) for given, used in pairs):
        raise ValueError(f"{kernel.__name__} has to change an array that is read-only.")
    return result


def _writable(value: Any, pairs: list[tuple[np.ndarray, np.ndarray]]) -> Any:
    """Replace read-only arrays, also in tuples, by copies, and list each with its copy."""
    if not has_read_only(value):
        return value
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)([_writable(item, pairs) for item in value])
    pairs.append((value, np.array(value)))
    return pairs[-1][1]
