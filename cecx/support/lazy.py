"""Imports that happen on first use, so that each command loads only what it needs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

import lazy_loader

from cecx.support.moved import old_attributes

_may_postpone = False


def lazy_exports(
    package: str, file: str
) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """Return ``__getattr__``, ``__dir__`` and ``__all__`` for the names in a package's stub.

    The stub is ``__init__.pyi``, which type checkers and editors read too.
    """
    load, _, names = lazy_loader.attach_stub(package, file)

    def find(name: str) -> Any:
        if name not in names:
            return old_attributes(package)(name)
        try:
            return load(name)
        except AttributeError as error:  # Python would take it to mean that there is no such name.
            raise ImportError(f"{package}.{name} failed to load: {error}") from error

    return find, lambda: sorted({*names, *vars(sys.modules[package])}), names


def allow_postponing() -> None:
    """Let ``postponing`` act. Only a program that owns its process may, as the command does."""
    global _may_postpone
    _may_postpone = True


class _StandIn(ModuleType):
    """Takes a module's place, and imports the real one when anything is asked of it."""

    def __getattr__(self, name: str) -> Any:
        self.withdraw()
        return getattr(import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def postponing(*names: str) -> Iterator[None]:
    """Within the block, a bare ``import name`` loads nothing until the module is used.

    Other threads would get the stand-ins too, so this does nothing without ``allow_postponing``.
    Afterwards ``sys.modules`` holds no stand-in, so later imports are ordinary ones. A submodule
    may be named only if its package loads submodules on attribute access, as SciPy does.
    """
    stand_ins = [_StandIn(name) for name in names if _may_postpone and name not in sys.modules]
    sys.modules.update({stand_in.__name__: stand_in for stand_in in stand_ins})
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()
