"""Options and messages that several verbs share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
SEED = click.IntRange(0, 2**32 - 1)


def options(*decorators: Decorator) -> Decorator:
    """Join several options into one decorator."""

    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def set_option(help_text: str) -> Decorator:
    return click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help=help_text)


def _split(_: click.Context, __: click.Parameter, value: str | None) -> tuple[str, ...] | None:
    return None if value is None else tuple(name.strip() for name in value.split(","))


#: These are named as the fields of ``ReadOptions``. A stream takes them too.
text_options = options(
    click.option(
        "--columns", metavar="A,B", callback=_split, help="Columns by name, or by number from 1."
    ),
    click.option(
        "--range",
        "ranges",
        type=(str, float, float),
        multiple=True,
        metavar="COLUMN LOW HIGH",
        help="Keep only the rows within these bounds. May be repeated.",
    ),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names."),
    click.option("--separator", help="What separates the columns: one character, tab or space."),
    click.option("--decimal", metavar="MARK", help="The decimal mark: . or ,"),
    click.option("--encoding", help="The code page, if the file is not Unicode."),
    click.option("--sheet", help="Which sheet, array, object or member of the file to read."),
    click.option("--comment", metavar="MARK", help="Leave out every line that begins with this."),
    click.option(
        "--keep-summaries", is_flag=True, help="Take rows that look like a total or a mean as data."
    ),
)
reader_options = options(
    text_options,
    click.option(
        "--drop-missing", is_flag=True, help="Leave out the rows that have a missing cell."
    ),
)


def say(message: str) -> None:
    """Write to standard error, which leaves standard output to the results."""
    click.echo(message, err=True)


def written(outcomes: Iterable[Path | Exception]) -> list[Path]:
    """Warn of each file that was left alone, and return the others."""
    paths = []
    for outcome in outcomes:
        if isinstance(outcome, Path):
            paths.append(outcome)
        else:
            say(f"Warning: {outcome}")
    return paths


def read_settings(assignments: Iterable[str], **flags: Any) -> dict[str, Any]:
    """Read --set, and then the flags that were given, as an estimator's settings."""
    from cecx.experiments.config.document import parse_assignment

    settings = dict(map(parse_assignment, assignments))
    for key, value in flags.items():
        if value is not None:
            if key in settings:
                say(f"Note: --set {key} is overridden by its own option, which gives {value}.")
            settings.update([parse_assignment(f"{key}={value}")])
    return settings
