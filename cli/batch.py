"""Run one function on each of many files, so that a bad file stops no other."""

from __future__ import annotations

import signal
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

import click

from cecx.errors import InputError, Notice, RunError, import_extra
from cecx.search.interrupts import raise_if_interrupted

from .common import options, say

Result = TypeVar("Result")

# A worker takes about as long to start as a few files take to measure.
_FILES_PER_WORKER = 4
_MOST_NAMED = 5

files_argument = click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
batch_options = options(
    click.option(
        "--jobs",
        type=click.IntRange(1, 1024),
        help="The number of workers, for several files.  [default: up to every core]",
    ),
    click.option(
        "--backend",
        type=click.Choice(["loky", "dask"]),
        default="loky",
        show_default=True,
        help="Run the workers through joblib's loky, or on a local Dask cluster.",
    ),
)


class Item(NamedTuple):
    """A file, and a ``stem`` for its outputs that is safe and differs from all the others."""

    path: Path
    stem: str

    @property
    def name(self) -> str:
        """The path as text that any table can hold, even if its bytes are no UTF-8."""
        return str(self.path).encode(errors="backslashreplace").decode()


class _Attempt(NamedTuple, Generic[Result]):
    result: Result | None
    error: Exception | None
    warnings: list[tuple[str, bool]]  #: Each one's text, and whether it is only a notice.


class Batch:
    """The files that the user named, and those with one of ``suffixes`` in the named folders.

    ``is_single`` is true if one file was named. Its errors then pass as they are.
    """

    def __init__(self, paths: Sequence[Path], suffixes: Collection[str]) -> None:
        self.is_single = len(paths) == 1 and not paths[0].is_dir()
        listed = [f for p in paths for f in (_files_in(p, suffixes) if p.is_dir() else [p])]
        if not listed:
            kinds = ", ".join(sorted(suffixes))
            raise InputError(f"{_some(paths)} holds no file that ends in {kinds}.")
        distinct: dict[Path, Path] = {}
        for file in listed:
            if file.absolute() in distinct:
                say(f"Note: {file} is named twice, and is measured once.")
            distinct.setdefault(file.absolute(), file)
        files = list(distinct.values())
        self.items = [Item(*pair) for pair in zip(files, _distinct_stems(files), strict=True)]
        self.failures: dict[Path, Exception] = {}

    def run(
        self, function: Callable[[Path], Result], jobs: int | None = None, backend: str = "loky"
    ) -> Iterator[tuple[Item, Result]]:
        """Yield each good file's result, in order. The function and its result must pickle."""
        from cecx.support.compiled import announcing_compilation

        if self.is_single:
            with announcing_compilation():
                result = function(self.items[0].path)
            yield self.items[0], result
            return
        from joblib import Parallel, cpu_count, delayed
        from tqdm import tqdm

        count = len(self.items)
        size = min(jobs, count) if jobs else max(min(cpu_count(), count // _FILES_PER_WORKER), 1)
        with (
            workers(backend, size),
            announcing_compilation(),
            tqdm(total=count, unit="file", disable=None, leave=False) as bar,
        ):
            calls = (delayed(_attempt)(function, item.path) for item in self.items)
            attempts = Parallel(size, return_as="generator", batch_size=1)(calls)
            for item, attempt in zip(self.items, attempts, strict=True):
                if attempt.warnings or attempt.error:
                    with bar.external_write_mode():
                        self._report(item.path, attempt)
                bar.update()
                if attempt.error is None:
                    yield item, attempt.result

    def finish(self) -> None:
        """Call this last. The status is 2 if files were bad, and 1 if work on a good one failed."""
        if self.failures:
            is_input = all(isinstance(error, InputError) for error in self.failures.values())
            raise (InputError if is_input else RunError)(
                f"{len(self.failures)} of {len(self.items)} files could not be measured: "
                f"{_some(list(self.failures))}."
            )

    def _report(self, path: Path, attempt: _Attempt[Result]) -> None:
        for text, is_notice in attempt.warnings:
            say(f"{'Note' if is_notice else 'Warning'}: {_naming(path, text)}")
        if attempt.error:
            self.failures[path] = attempt.error
            say(f"Error: {_naming(path, str(attempt.error))}")


def _attempt(function: Callable[[Path], Result], path: Path) -> _Attempt[Result]:
    result: Result | None = None
    failure: Exception | None = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            result = function(path)
        except InputError as error:
            failure = InputError(str(error))
        except Exception as error:  # Whatever it was, the other files' work must not be lost.
            raise_if_interrupted(error)
            failure = RunError(f"{type(error).__name__}: {error}")
    heard = ((str(one.message), issubclass(one.category, Notice)) for one in caught)
    return _Attempt(result, failure, list(dict.fromkeys(heard)))


@contextmanager
def workers(backend: str, size: int) -> Iterator[None]:
    from concurrent.futures import BrokenExecutor

    from joblib import parallel_config

    deaths: tuple[type[Exception], ...] = (BrokenExecutor,)
    try:
        if backend == "dask":
            distributed = import_extra("distributed", "cluster")
            deaths += (distributed.KilledWorker,)
            quiet = {"dashboard_address": None, "silence_logs": 50}
            with (
                distributed.LocalCluster(n_workers=size, threads_per_worker=1, **quiet) as cluster,
                distributed.Client(cluster),
                parallel_config("dask"),
            ):
                yield
        else:
            ignore_interrupts = (signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's matter.
            with parallel_config("loky", initializer=signal.signal, initargs=ignore_interrupts):
                yield
    except deaths as error:
        raise RunError("A worker died, perhaps for lack of memory. Try fewer --jobs.") from error


def _files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    from cecx.support.outputs import OutputFolder

    ours = set(OutputFolder(folder).names())
    visible = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    taken, others = [], []
    for path in visible:
        is_input = path.name.lower().endswith(tuple(suffixes)) and path.name not in ours
        if is_input and not path.is_dir():
            taken.append(path)
        else:
            others.append(Path(path.name))
    if taken and others:
        say(f"Note: left out of {folder}, as folders, outputs or other formats: {_some(others)}.")
    return taken


def _distinct_stems(files: Sequence[Path]) -> list[str]:
    """Number the stems that would be the same, also on a disk that ignores case."""
    from cecx.support.outputs import safe_name

    stems = [safe_name(file.stem) for file in files]
    totals, seen = Counter(map(str.casefold, stems)), Counter[str]()
    for index, stem in enumerate(stems):
        if totals[key := stem.casefold()] > 1:
            seen[key] += 1
            stems[index] = f"{stem}~{seen[key]}"  # No safe name holds a tilde.
    return stems


def _naming(path: Path, text: str) -> str:
    return text if str(path) in text else f"{path}: {text}"


def _some(paths: Sequence[Path]) -> str:
    more = f" and {len(paths) - _MOST_NAMED} more" * (len(paths) > _MOST_NAMED)
    return ", ".join(map(str, paths[:_MOST_NAMED])) + more
