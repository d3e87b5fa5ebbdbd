"""What one start of a method on a case means. Each kind of experiment is one module."""

from importlib import import_module

from cecx.errors import InputError, unknown_name
from cecx.experiments.tasks.base import Task

_TASKS = ("clustering", "stream", "outline", "detection", "density", "finding", "tubes")


def find_task(name: str) -> Task:
    if name not in _TASKS:
        raise InputError(unknown_name("task", name, _TASKS))
    return import_module(f"{__name__}.{name}").TASK
