"""Compile or load each method's kernels once, before any worker needs them."""

from collections.abc import Sequence
from functools import partial

from cecx.errors import InputError
from cecx.experiments.running.compiling import compile_side_by_side
from cecx.experiments.running.plan import Cell, Plan
from cecx.experiments.running.worker import kernel_key, warm_up
from cecx.search.interrupts import raise_if_interrupted
from cecx.support.compiled import announcing_compilation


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
        compile_side_by_side([partial(_warm_up, plan, group) for group in groups], size)
        for group in groups:
            _warm_up(plan, group)


def _warm_up(plan: Plan, cells: list[Cell]) -> None:
    for cell in cells:
        try:
            warm_up(cell.recipe, cell.dataset)
        except InputError as error:
            raise plan.document.error(cell.place, f"On {cell.case!r}: {error}") from error
        except Exception as error:  # The run itself will count and show it.
            raise_if_interrupted(error)
