"""cecx plot"""

from pathlib import Path

import click

from .common import FOLDER, say, written


@click.command("plot")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--format",
    "name",
    type=click.Choice(["png", "pdf", "svg"]),
    default="png",
    show_default=True,
    help="The format of the charts.",
)
def command(folder: Path, name: str) -> None:
    """Draw an experiment's charts into DIR/charts, and list them."""
    from joblib import cpu_count

    from cecx.experiments.results import Results
    from cecx.experiments.results.currency import currency_notes
    from cecx.report.folder import write_charts

    results = Results.read(folder)
    for path in written(write_charts(results, name, cpu_count())):
        click.echo(path)
    for note in currency_notes(results):
        say(note)
