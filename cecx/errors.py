"""The errors and warnings that cecx raises on purpose. The command prints them as one message."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """A mistake in what the user gave. The command exits with status 2."""


class RunError(RuntimeError):
    """Work that failed although its input was valid. The command exits with status 1."""


class SettingError(InputError):
    """A mistake that one key of some settings is to blame for."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class MissingExtraError(InputError):
    """An optional dependency is not installed."""


class DataWarning(UserWarning):
    """The data is degenerate, so the result needs care."""


class Notice(UserWarning):
    """Something that cecx assumed or left out, which the user may want to overrule."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that ``name`` is no known ``kind``, with the nearest valid name or else all of them."""
    choices = sorted(known)
    nearest = get_close_matches(str(name), choices, n=1)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(choices)}."
    return f"Unknown {kind} {name!r}. {hint}"


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency. Name the command that installs it, or why it is broken."""
    try:
        return import_module(module)
    except Exception as error:  # A build for another NumPy raises ValueError, among others.
        absent = error.name if isinstance(error, ModuleNotFoundError) else None
        is_absent = absent is not None and f"{module}.".startswith(f"{absent}.")
        state = "is not installed" if is_absent else f"fails to load ({error})"
        raise MissingExtraError(
            f'This needs {module}, which {state}. In a clone of cecx, run: pip install ".[{extra}]"'
        ) from error
