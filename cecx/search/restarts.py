"""The best of many independent starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.random import Generator

from cecx.errors import InputError, RunError
from cecx.search.interrupts import raise_if_interrupted
from cecx.search.progress import advance, counting_starts
from cecx.support.arrays import Bools, Floats

Result = TypeVar("Result")
#: One start: from a source of randomness to a criterion, where lower is better, and a result.
Start = Callable[[Generator], tuple[float, Result]]


@dataclass(frozen=True)
class Starts(Generic[Result]):
    """The best result, every start's criterion (NaN where it failed) and the first failure.

    ``converged`` is false for each start whose result has a false ``converged`` of its own.
    """

    best: Result | None
    criteria: Floats
    first_error: str | None
    converged: Bools


def best_of(start: Start[Result], seeds: Sequence[int], n_jobs: int | None = 1) -> Starts[Result]:
    """Run one start for each seed. A failed start is counted, and the others go on.

    The earliest of equally good starts wins, so the number of jobs changes nothing.
    """
    jobs = min(effective_n_jobs(n_jobs), len(seeds))
    with counting_starts(len(seeds)):
        outcome = _run(start, seeds) if jobs == 1 else _run_in_parallel(start, seeds, jobs)
    if outcome.best is None:
        raise RunError(f"Every start failed. The first error was {outcome.first_error}")
    return outcome


def _run_in_parallel(start: Start[Result], seeds: Sequence[int], jobs: int) -> Starts[Result]:
    edges, parts = [len(seeds) * job // jobs for job in range(jobs + 1)], []
    calls = (delayed(_run)(start, seeds[edges[job] : edges[job + 1]]) for job in range(jobs))
    # Large arrays are mapped copy-on-write, since a kernel has to copy a read-only one.
    for part in Parallel(jobs, mmap_mode="c", return_as="generator")(calls):
        parts.append(part)
        advance(len(part.criteria))
    winner = min(parts, key=lambda part: np.fmin.reduce(part.criteria, initial=np.inf))
    errors = [part.first_error for part in parts if part.first_error]
    criteria = np.concatenate([part.criteria for part in parts])
    converged = np.concatenate([part.converged for part in parts])
    return Starts(winner.best, criteria, errors[0] if errors else None, converged)


def _run(start: Start[Result], seeds: Sequence[int]) -> Starts[Result]:
    best, lowest, first_error = None, np.inf, None
    criteria, converged = np.full(len(seeds), np.nan), np.ones(len(seeds), bool)
    for index, seed in enumerate(seeds):
        try:
            criterion, result = start(np.random.default_rng(seed))
            if not np.isfinite(criterion):
                raise FloatingPointError("the cost is not finite")
        except (InputError, MemoryError):  # Every other start would meet the same.
            raise
        except Exception as error:
            raise_if_interrupted(error)
            first_error = first_error or f"{type(error).__name__}: {error}"
            continue
        finally:
            advance(1)
        criteria[index], converged[index] = criterion, getattr(result, "converged", True)
        if criterion < lowest:
            best, lowest = result, criterion
    return Starts(best, criteria, first_error, converged)
