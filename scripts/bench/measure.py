"""Clocks and the row type that every benchmark shares."""

import multiprocessing
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_limits

from cecx.support.arrays import Floats

Result = TypeVar("Result")


class Row(NamedTuple):
    """One measured figure and its target. ``detail`` holds the raw times or sizes behind it."""

    work: str
    figure: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def reached(self) -> bool:
        low_enough = self.at_most is None or self.figure <= self.at_most
        return low_enough and (self.at_least is None or self.figure >= self.at_least)


def seconds(work: Callable[[], object], repeats: int = 3, warm_up: bool = True) -> float:
    """Return the least CPU time of several runs."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """Return the most memory that Python, NumPy and numba hold at once during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def gmm_seconds(points: Floats, k: int, starts: int, repeats: int = 1) -> float:
    """Time scikit-learn's ``GaussianMixture`` at its defaults, the common clock."""
    GaussianMixture(2, random_state=0).fit(points[:100])
    model = GaussianMixture(k, n_init=starts, random_state=0)
    return seconds(lambda: model.fit(points), repeats, warm_up=False)


def in_own_process(work: Callable[[], Result]) -> tuple[Result, int]:
    """Run the work in a new process, and return its result and the most bytes resident there."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work).result()


def _with_peak(work: Callable[[], Result]) -> tuple[Result, int]:
    with threadpool_limits(1):
        result = work()
    return result, peak_resident()


def peak_resident(pid: int | None = None) -> int:
    """Return a process's most resident bytes. Unlike getrusage, they leave out its parent's."""
    status = Path(f"/proc/{pid or 'self'}/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])
