"""Compile or load each method's kernels once, before any worker needs them."""

from collections.abc import Sequence
from contextlib import suppress

from numba.core import event

from cecx.errors import InputError
from cecx.experiments.running.forks import WorkerDiedError, can_fork, side_by_side
from cecx.experiments.running.plan import Cell, Plan
from cecx.experiments.running.worker import kernel_key, warm_up
from cecx.search.interrupts import raise_if_interrupted
from cecx.support.compiled import announcing_compilation


class _ColdCacheError(BaseException):
    """It is no ``Exception``, so that it is not taken for a start that failed."""


class _Tripwire(event.Listener):
    def on_start(self, _: event.Event) -> None:
        raise _ColdCacheError

    def on_end(self, _: event.Event) -> None:
        pass


def warm_up_cells(plan: Plan, cells: Sequence[Cell], size: int) -> None:
    """Make this process ready to run the cells. It also finds settings that the data rules out.

    If kernels have to be compiled, up to ``size`` forks fill the cache, a method each.
    """
    by_method: dict[str, dict[str, Cell]] = {}
    for cell in cells:
        kinds = by_method.setdefault(cell.recipe.method, {})
        kinds.setdefault(kernel_key(cell.recipe, cell.dataset), cell)
    groups = [list(kinds.values()) for kinds in by_method.values()]
    with announcing_compilation():
        if size > 1 and len(groups) > 1 and can_fork():
            _compile_side_by_side(plan, groups, size)
        for group in groups:
            _warm_up(plan, group)


def _compile_side_by_side(plan: Plan, groups: list[list[Cell]], size: int) -> None:
    ready = 0
    with suppress(_ColdCacheError), event.install_listener("numba:compile", _Tripwire()):
        for group in groups:
            _warm_up(plan, group)
            ready += 1
    if len(cold := range(ready, len(groups))) > 1:
        with suppress(WorkerDiedError):  # This process then compiles what is left.
            list(side_by_side(lambda index: _warm_up(plan, groups[index]), cold, size))


def _warm_up(plan: Plan, cells: list[Cell]) -> None:
    for cell in cells:
        try:
            warm_up(cell.recipe, cell.dataset)
        except InputError as error:
            raise plan.document.error(cell.place, f"On {cell.case!r}: {error}") from error
        except Exception as error:  # The run itself will count and show it.
            raise_if_interrupted(error)
