"""A progress bar over the starts of a fit. It appears only once the fit has proved to be long."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

#: A fit that ends within this many seconds prints nothing.
QUIET_SECONDS = 3.0
# The bar moves smoothly on a terminal, and writes few lines into a log.
_TERMINAL_SECONDS, _LOG_SECONDS = 0.2, 20.0
_FORMAT = "Fitting: {n} of {total} starts done |{bar}| {elapsed}"

_is_wanted = ContextVar("is_wanted", default=False)
_bar: ContextVar[Any] = ContextVar("bar", default=None)


@contextmanager
def showing_progress(is_wanted: bool = True) -> Iterator[None]:
    """Show the progress of any long fit in the block, on standard error."""
    token = _is_wanted.set(is_wanted or _is_wanted.get())
    try:
        yield
    finally:
        _is_wanted.reset(token)


@contextmanager
def counting_starts(total: int) -> Iterator[None]:
    """Keep a bar for so many starts while the block runs, if progress is wanted."""
    if not _is_wanted.get():
        yield
        return
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # Its thread would outlive it, and rule out a fork.

    interval = _TERMINAL_SECONDS if sys.stderr.isatty() else _LOG_SECONDS
    options = {"delay": QUIET_SECONDS, "mininterval": min(interval, QUIET_SECONDS), "miniters": 0}
    with Bar(total=total, bar_format=_FORMAT, leave=False, **options) as bar:
        token = _bar.set((bar, interval))
        try:
            yield
        finally:
            _bar.reset(token)


def advance(starts: int = 0) -> None:
    """Count finished starts. With none, it only keeps the clock moving during a long start."""
    if current := _bar.get():
        bar, interval = current
        if bar.update(starts):  # It has appeared, and from now on keeps its own pace.
            bar.mininterval = interval
