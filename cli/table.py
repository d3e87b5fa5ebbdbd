"""cecx table"""

import math
from pathlib import Path

import click

from .common import FOLDER, say


@click.command("table")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--format",
    "name",
    type=click.Choice(["text", "latex", "markdown", "csv", "json"]),
    default="text",
    show_default=True,
    help="The format of the table.",
)
@click.option("--by-starts", is_flag=True, help="Show the best of the first 1, 2, 4... starts.")
@click.option(
    "--wide", is_flag=True, help="As --by-starts, with a row for each count and the methods across."
)
@click.option("--published", is_flag=True, help="Set the paper's values beside ours.")
@click.option("--by-repeat", is_flag=True, help="Show each repeat, in place of the means.")
@click.option("--effort", is_flag=True, help="Show what it takes to reach a target cost.")
@click.option("--target", type=float, help="That cost.  [default: the lowest found]")
@click.option(
    "--tolerance",
    type=click.FloatRange(0),
    help="How far above it a start may end.  [default: the config's, or 0.01]",
)
@click.option(
    "--earlier",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Show the results as they were N changes ago.",
)
def command(
    folder: Path,
    name: str,
    by_starts: bool,
    wide: bool,
    published: bool,
    by_repeat: bool,
    effort: bool,
    target: float | None,
    tolerance: float | None,
    earlier: int,
) -> None:
    """Print an experiment's table, also while it runs."""
    from cecx.experiments.results import Results
    from cecx.experiments.results.currency import currency_notes
    from cecx.report.tables import format_effort, format_tables
    from cecx.report.tables.layout import published_source, status_notes

    numbers = [number for number in (target, tolerance) if number is not None]
    if not all(map(math.isfinite, numbers)):
        raise click.UsageError("--target and --tolerance take finite numbers.")
    if (effort or numbers) and (by_starts or wide or published or by_repeat):
        raise click.UsageError("The table of effort has no other layouts.")
    results = Results.read(folder, earlier)
    if effort or numbers:
        click.echo(format_effort(results, name, target, tolerance), nl=False)
    else:
        click.echo(format_tables(results, name, by_starts, published, by_repeat, wide), nl=False)
    notes = [] if earlier else currency_notes(results)
    if name in ("csv", "json"):  # They have no place for notes.
        notes += status_notes(results) + ([published_source(results)["note"]] if published else [])
    for note in notes:
        say(note)
