"""Fill an empty cache of kernels from several forks at once."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from numba.core import event

from cecx.experiments.running.forks import WorkerDiedError, can_fork, side_by_side


class _ColdCacheError(BaseException):
    """It is no ``Exception``, so that it is not taken for a start that failed."""


class _Tripwire(event.Listener):
    def on_start(self, _: event.Event) -> None:
        raise _ColdCacheError

    def on_end(self, _: event.Event) -> None:
        pass


def compile_side_by_side(tasks: Sequence[Callable[[], object]], size: int) -> None:
    """Run small tasks here until one has to compile, and the rest in up to ``size`` forks.

    This only saves time. What it leaves out is compiled on its first use.
    """
    if size == 1 or len(tasks) == 1 or not can_fork():
        return
    ready = 0
    with suppress(_ColdCacheError), event.install_listener("numba:compile", _Tripwire()):
        for task in tasks:
            task()
            ready += 1
    if len(cold := range(ready, len(tasks))) > 1:
        with suppress(WorkerDiedError):
            list(side_by_side(lambda index: tasks[index](), cold, size))
