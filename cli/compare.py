"""cecx compare"""

from pathlib import Path

import click

from .common import FOLDER, say, written


@click.command("compare")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option("--metric", metavar="NAME", help="What to compare.  [default: the config's first]")
@click.option(
    "--format",
    "name",
    type=click.Choice(["text", "latex", "markdown", "csv", "json"]),
    default="text",
    show_default=True,
    help="The format of the tables.",
)
@click.option(
    "--test",
    type=click.Choice(["t", "wilcoxon"]),
    default="t",
    show_default=True,
    help="The paired test that decides.",
)
@click.option(
    "--chart",
    type=click.Choice(["png", "pdf", "svg", "none"]),
    default="png",
    show_default=True,
    help="The format of the critical-difference chart, in DIR/charts.",
)
def command(folder: Path, metric: str | None, name: str, test: str, chart: str) -> None:
    """Test which methods differ, over an experiment's repeats."""
    from cecx.errors import InputError
    from cecx.experiments.results import Results
    from cecx.experiments.results.comparison import compare
    from cecx.experiments.results.currency import currency_notes
    from cecx.report.tables.comparison import cautions, format_comparison
    from cecx.report.tables.layout import status_notes

    results = Results.read(folder)
    comparison = compare(results, metric, test)
    click.echo(format_comparison(results, comparison, name), nl=False)
    unsaid = [*cautions(comparison), *status_notes(results)] if name in ("csv", "json") else []
    for note in [*unsaid, *currency_notes(results)]:
        say(note)
    if chart != "none" and comparison.ranking:
        from cecx.report.charts import draw_charts
        from cecx.report.folder import add_charts

        specs = [{"kind": "ranks", "metrics": [comparison.metric]}]
        try:
            for path in written(add_charts(folder, draw_charts(results, chart, specs=specs))):
                say(f"The chart of the ranks is {path}.")
        except (OSError, InputError) as error:  # The tables stand, also in a read-only folder.
            say(f"Warning: the chart of the ranks was not written. {error}")
