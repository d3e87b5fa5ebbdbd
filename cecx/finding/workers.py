"""Share a list of tasks among threads, with results that do not depend on their number."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Self, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

# A batch is about a quarter of the tasks, within these bounds. Fewer curves would not repay a call
# of the judge, and the arrays of more would not stay in the processor's cache.
_N_BATCHES, _BATCH_SIZES = 4, (16, 64)
# Tasks differ in cost, so each thread takes its part of them in this many shares. Handing over
# fewer tasks than the second number costs more than it saves.
_SHARES, _LEAST_SHARE = 2, 3


class Workers:
    """A pool of threads, as a context manager. ``tick`` is told how many tasks have been done."""

    def __init__(self, n_workers: int = 1, tick: Callable[[int], object] = lambda n: None) -> None:
        self.n_workers, self._tick = n_workers, tick
        self._pool = ThreadPoolExecutor(n_workers) if n_workers > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
        return self.map_shares(lambda share: list(map(function, share)), tasks)

    def map_shares(
        self, function: Callable[[Sequence[Task]], list[Result]], tasks: Sequence[Task]
    ) -> list[Result]:
        """As ``map_batches``, for a function whose results do not depend on the runs' length."""
        n_shares = _SHARES * self.n_workers if self._pool else 1
        return self.map_batches(function, tasks, max(len(tasks) // n_shares + 1, _LEAST_SHARE))

    def map_batches(
        self,
        function: Callable[[Sequence[Task]], list[Result]],
        tasks: Sequence[Task],
        size: int | None = None,
    ) -> list[Result]:
        """Apply a function to runs of the tasks, and join its results."""
        size = size or min(max(len(tasks) // _N_BATCHES + 1, _BATCH_SIZES[0]), _BATCH_SIZES[1])
        batches = [tasks[start : start + size] for start in range(0, len(tasks), size)]
        mapper = self._pool.map if self._pool and len(batches) > 1 else map
        results = list(chain.from_iterable(mapper(function, batches)))
        self._tick(len(tasks))
        return results
