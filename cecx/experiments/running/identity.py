"""What a cell's figures depend on, as digests, and the seeds that follow from its names."""

import hashlib
import json

from cecx.experiments.results.code import Code, CodeFinder
from cecx.experiments.tasks import find_task
from cecx.experiments.tasks.base import Recipe
from cecx.fitting.methods import BATCH_METHODS, STREAM_METHODS, method_class

# It seeds the starts and picks the best. What it imports only carries and stores them.
_WORKER = "cecx.experiments.running.worker"


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def cell_seed(seed: int, case: str, method: str, repeat: int) -> int:
    """Repeat 0 has the seed of a run without repeats."""
    return int(digest([seed, case, method, *([repeat] if repeat else [])])[:16], 16)


def settings_digest(seed: int, recipe: Recipe) -> str:
    task = [recipe.task, recipe.task_settings]
    method = [recipe.method, recipe.settings, recipe.parameters_per_cluster]
    return digest([seed, task, *method, *recipe.scores])


def code_of(recipe: Recipe, finder: CodeFinder) -> Code:
    """Return the code of the task and of the method. A task's own methods are among its imports."""
    roots = [type(find_task(recipe.task)).__module__]
    if "." in recipe.method or recipe.method in BATCH_METHODS | STREAM_METHODS:
        cls = method_class(recipe.method, recipe.allowed)[0]
        roots += [base.__module__ for base in cls.__mro__]
        if recipe.method.partition(".")[0] not in ("cecx", recipe.method):
            roots.append(recipe.method.rpartition(".")[0])  # It may pass on another's class.
    return finder.code(roots, [_WORKER])
