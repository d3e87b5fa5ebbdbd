"""Let Ctrl-C through as ``KeyboardInterrupt``, also when it arrives inside a compiled kernel.

Python handles the signal only as the kernel hands back its result. numba does not expect an error
there, so the interpreter reports a ``SystemError`` that has the interrupt as its cause.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def raise_if_interrupted(error: BaseException) -> None:
    """Raise the ``KeyboardInterrupt`` or ``SystemExit`` that a ``SystemError`` stands for."""
    cause: BaseException | None = error
    while isinstance(cause, SystemError):
        cause = cause.__cause__ or cause.__context__
    if isinstance(cause, KeyboardInterrupt | SystemExit):
        raise cause from None


@contextmanager
def passing_interrupts() -> Iterator[None]:
    """Turn a ``SystemError`` that stands for an interrupt back into that interrupt."""
    try:
        yield
    except SystemError as error:
        raise_if_interrupted(error)
        raise


def interruptible(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a function under ``passing_interrupts``, with no frame outside cecx in between.

    Warnings point at the first caller outside cecx, which must not be ``contextlib``.
    """

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with passing_interrupts():
            return function(*args, **kwargs)

    return call
