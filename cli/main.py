"""The entry point: finds each verb's module, and turns cecx's errors into exit statuses."""

import atexit
import codecs
import gc
import io
import json
import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from cecx import __version__
from cecx.errors import InputError, Notice, RunError
from cecx.search.interrupts import passing_interrupts
from cecx.support.lazy import allow_postponing

# A verb's module defines ``command``, and imports anything heavy inside that function.
VERBS = (
    "run",
    "table",
    "compare",
    "plot",
    "check",
    "report",
    "find",
    "tubes",
    "fit",
    "predict",
    "outline",
    "stream",
    "data",
)

# Imports make several hundred thousand objects that all stay alive. Python's own threshold of 700
# would have the collector search them again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _UserMistake(click.ClickException):
    exit_code = 2


class _Verbs(click.Group):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as a process of its own, whose collector and imports are ours to set."""
        allow_postponing()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # Spare the process a last search for garbage.
        return super().__call__(*args, **kwargs)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        _escape_what_cannot_be_encoded()
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(VERBS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f".{cmd_name}", __package__).command if cmd_name in VERBS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), passing_interrupts():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\nStopped.", err=True)
            ctx.exit(130)  # As a shell reports Ctrl-C.
        except InputError as error:
            raise _UserMistake(str(error)) from error
        except RunError as error:
            raise click.ClickException(str(error)) from error
        except MemoryError as error:
            raise click.ClickException(f"Out of memory. {error}".strip()) from error
        except BrokenPipeError:
            # The reader has gone. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from error


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    line = " ".join(part.strip() for part in str(message).splitlines() if part.strip())
    click.echo(f"{'Note' if isinstance(message, Notice) else 'Warning'}: {line}", err=True)


def _escape_what_cannot_be_encoded() -> None:
    """Write a character that the output's code page lacks as an escape, which JSON also reads."""
    codecs.register_error("cecx.escape", _as_escapes)
    if isinstance(sys.stdout, io.TextIOWrapper):  # Standard error already escapes.
        sys.stdout.reconfigure(errors="cecx.escape")


def _as_escapes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


@click.group(cls=_Verbs, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cecx")
def main() -> None:
    """Find and measure closed curves, and reproduce clustering experiments.

    To reproduce a paper's experiment and compare its methods, begin with run and table. To measure
    your own data, use outline for the objects in an image, find for the circles, ellipses and loops
    in points or an image, and tubes for the stems or pipes in a scan.
    """
