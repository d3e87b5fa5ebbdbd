"""cecx fit"""

import json
from pathlib import Path
from typing import Any

import click

from .common import FILE, FOLDER, SEED, read_settings, reader_options, say, set_option

_FILES = ("labels.csv", "model.json", "summary.json", "clusters.png")


@click.command("fit")
@click.argument("file", type=FILE)
@click.option(
    "--method",
    required=True,
    help="mcec, afcec, cec, ucec, gmm, uniform-em, pam, clara, clarans or kmeans.",
)
@click.option(
    "-k", "--clusters", "n_clusters", metavar="N|auto", help="The largest number of clusters."
)
@click.option("--order", metavar="L|auto", help="The order of mcec's curves.")
@click.option(
    "--starts",
    type=click.IntRange(1, 2**24),
    help="The number of starts, of which the best is kept.  [default: the method's own]",
)
@click.option("--seed", type=SEED, default=0, show_default=True, help="The random seed.")
@click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    default=1,
    show_default=True,
    help="The number of processes that share the starts.",
)
@click.option("--truth", metavar="COLUMN", help="Known classes, to score against.")
@set_option("A setting of the estimator, as in background=true.")
@click.option("--out", type=FOLDER, help="Write the labels, the model and a picture here.")
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
@reader_options
def command(
    file: Path,
    method: str,
    n_clusters: str | None,
    order: str | None,
    starts: int | None,
    seed: int,
    jobs: int,
    assignments: tuple[str, ...],
    out: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Cluster the rows of FILE, or of standard input for -."""
    from cecx.data.reading import ReadOptions, read_rows
    from cecx.data.writing import labels_text
    from cecx.fitting.datasets import fit_dataset, summarise
    from cecx.fitting.methods import BATCH_METHODS, build
    from cecx.report.summary import summary_text
    from cecx.search.progress import showing_progress
    from cecx.storage import model_text
    from cecx.support import checks
    from cecx.support.compiled import announcing_compilation
    from cecx.support.outputs import OutputFolder

    settings = read_settings(assignments, n_clusters=n_clusters, order=order, n_init=starts)
    model = build(
        checks.one_of("method", method, BATCH_METHODS),
        {"random_state": seed, "n_jobs": jobs} | settings,
    )
    if "n_clusters" not in settings and model.n_clusters != "auto":
        say(f"Note: {method} cannot choose a count, and makes {model.n_clusters} clusters: see -k.")
    dataset, kept = read_rows(file, ReadOptions(**reading))
    if out:
        OutputFolder(out).prepare(*_FILES)
    with announcing_compilation(), showing_progress():
        summary = {"method": method} | summarise(fit_dataset(model, dataset), dataset)
    text = json.dumps(summary, indent=2, ensure_ascii=False) + "\n"
    click.echo(text if as_json else summary_text(summary), nl=False)
    if out:
        from cecx.report.drawing import cluster_figure
        from cecx.report.style import render, styled

        with styled():
            mixture = getattr(model, "mixture_", None)
            picture = render(
                cluster_figure(dataset.points, model.labels_, mixture, dataset.columns), "png"
            )
        OutputFolder(out).write_all(
            _FILES, labels_text(model.labels_, kept), model_text(model), text, picture
        )
        say(f"Wrote {', '.join(_FILES)} to {out}.")
