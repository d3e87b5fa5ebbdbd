"""What a worker does: run a range of one cell's starts, and return them as chunks."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from cecx.data.dataset import Dataset
from cecx.errors import DataWarning
from cecx.experiments.results.store import Chunk, pack, pack_criteria
from cecx.experiments.tasks import find_task
from cecx.experiments.tasks.base import Recipe
from cecx.search.interrupts import passing_interrupts, raise_if_interrupted
from cecx.storage import encode

_warmed: set[str] = set()


class Job(NamedTuple):
    """Starts from ``first`` up to ``stop``. ``record`` is the best criterion known before them."""

    fingerprint: str
    recipe: Recipe
    seed: int
    first: int
    stop: int
    record: float
    keeps_details: bool = True


class Report(NamedTuple):
    """A job's chunks, and what it has to warn of."""

    chunks: list[Chunk]
    warnings: set[str]


def run_job(job: Job, dataset: Dataset) -> Report:
    """Run on one thread, so that neither the figures nor the load depend on the number of jobs."""
    if kernel_key(job.recipe, dataset) not in _warmed:
        # The job itself will meet and report any error.
        with suppress(Exception), passing_interrupts():
            warm_up(job.recipe, dataset)
    chunks, record = [], job.record
    with _thread_pools().limit(limits=1), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", DataWarning)
        for first, stop in _between_powers_of_two(job.first, job.stop):
            part = job._replace(first=first, stop=stop, record=record)
            try:
                chunks.append(_run_chunk(part, dataset))
            except Exception as error:  # Anyone's method may fail in any way.
                raise_if_interrupted(error)
                chunks.append(_failed_chunk(part, error))
            if (criterion := chunks[-1].criterion) is not None:
                record = min(record, criterion)
    return Report(chunks, {str(warning.message) for warning in caught})


def kernel_key(recipe: Recipe, dataset: Dataset) -> str:
    """Cells with one key use the same kernels: words and flags choose those, and numbers do not."""
    choices = {k: v for k, v in recipe.settings.items() if type(v) not in (int, float)}
    return repr((recipe.task, recipe.method, choices, dataset.points.shape[1]))


def warm_up(recipe: Recipe, dataset: Dataset) -> None:
    """Compile or load the method's kernels, so that no start's time includes that.

    Only an error on the whole of the data is passed on, since a part may be too little.
    """
    task, key = find_task(recipe.task), kernel_key(recipe, dataset)
    part = task.warm_up_data(dataset)
    if part is None or (key in _warmed and part is not dataset):
        return
    with _thread_pools().limit(limits=1), warnings.catch_warnings(action="ignore"):
        try:
            task.run(recipe, part, [0]).describe()
        except Exception as error:
            raise_if_interrupted(error)
            _warmed.add(key)
            if part is dataset:
                raise
    _warmed.add(key)


def _thread_pools() -> ThreadpoolController:
    return _find_thread_pools(len(sys.modules))


@lru_cache(maxsize=1)
def _find_thread_pools(n_modules: int) -> ThreadpoolController:
    """The search is slow, and only a new import can bring a new pool."""
    return ThreadpoolController()


def _run_chunk(job: Job, dataset: Dataset) -> Chunk:
    # NumPy hashes a seed, so neighbouring numbers give independent streams.
    seeds = range((job.seed << 32) + job.first, (job.seed << 32) + job.stop)
    began = time.process_time()
    outcome = find_task(job.recipe.task).run(job.recipe, dataset, seeds)
    seconds, valid = time.process_time() - began, outcome.criteria[~np.isnan(outcome.criteria)]
    chunk = Chunk(
        fingerprint=job.fingerprint,
        first=job.first,
        stop=job.stop,
        criterion=float(valid.min()),
        mean_criterion=float(valid.mean()),
        failures=len(seeds) - len(valid),
        error=outcome.first_error,
        seconds=seconds,
        unconverged=outcome.unconverged,
        criteria=pack_criteria(outcome.criteria.tolist()),
    )
    if valid.min() >= job.record:
        return chunk
    figures, details = outcome.describe()
    finite = {k: v for k, v in figures.items() if not isinstance(v, float) or np.isfinite(v)}
    encoded = {key: encode(value) for key, value in details.items() if job.keeps_details}
    return chunk._replace(figures=pack(finite), details=pack(encoded))


def _failed_chunk(job: Job, error: Exception) -> Chunk:
    message = str(error) if type(error).__module__.startswith("cecx") else repr(error)
    count = job.stop - job.first
    chunk = Chunk(job.fingerprint, job.first, job.stop, None, None, count, message, 0.0)
    return chunk._replace(criteria=pack_criteria([np.nan] * count))


def _between_powers_of_two(first: int, stop: int) -> Iterator[tuple[int, int]]:
    powers = (2**exponent for exponent in range(first.bit_length(), (stop - 1).bit_length()))
    return pairwise([first, *powers, stop])
