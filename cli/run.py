"""cecx run"""

from __future__ import annotations

import os
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cecx.errors import InputError

from .common import FOLDER, say, set_option, written

if TYPE_CHECKING:
    from cecx.experiments.running.plan import Plan

_PEM = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command("run")
@click.argument("config")
@click.option("--out", type=FOLDER, help="The output folder.  [default: results/<config name>]")
@click.option(
    "--jobs", type=click.IntRange(1, 1024), help="The number of workers.  [default: every core]"
)
@click.option(
    "--starts", type=click.IntRange(1, 2**32), help="The number of starts for every method."
)
@click.option(
    "--repeats",
    type=click.IntRange(1, 1000),
    help="Run every method this often, on fresh draws of each generated case.",
)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), help="Replaces the config's seed.")
@click.option("--preset", help="Apply one of the config's presets, such as paper.")
@set_option("Change the config, as in methods.CEC.settings.tol=1e-4.")
@click.option(
    "--dry-run", is_flag=True, help="Check the config and list the work, writing nothing."
)
@click.option(
    "--keep-stale", is_flag=True, help="Use stored results although their code has changed."
)
@click.option(
    "--backend",
    type=click.Choice(["auto", "loky", "dask"]),
    default="auto",
    show_default=True,
    help="How workers start: forked where that is safe, as new processes, or on Dask.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Join this Dask cluster.")
@click.option("--tls-ca-file", type=_PEM, help="The certificate authority of a tls:// scheduler.")
@click.option("--tls-cert", type=_PEM, help="Your certificate for that scheduler.")
@click.option("--tls-key", type=_PEM, help="Its private key.")
@click.option(
    "--allow-import",
    multiple=True,
    metavar="PACKAGE",
    help="Let the config use methods from this package.",
)
def command(
    config: str,
    out: Path | None,
    jobs: int | None,
    starts: int | None,
    repeats: int | None,
    seed: int | None,
    preset: str | None,
    assignments: tuple[str, ...],
    dry_run: bool,
    keep_stale: bool,
    backend: str,
    scheduler: str | None,
    tls_ca_file: Path | None,
    tls_cert: Path | None,
    tls_key: Path | None,
    allow_import: tuple[str, ...],
) -> None:
    """Run an experiment, or resume it.

    CONFIG is a YAML file, or the name of a shipped one such as exp2.
    """
    from cecx.experiments.results import Results, store
    from cecx.experiments.running.backends import RESUME, Backend, Credentials, local_size
    from cecx.experiments.running.plan import make_plan
    from cecx.experiments.running.runner import run
    from cecx.report.folder import write_charts, write_tables
    from cecx.report.tables.layout import status_notes
    from cecx.support.outputs import make_folder, safe_name

    where = Backend(backend, jobs, scheduler, Credentials(tls_ca_file, tls_cert, tls_key))
    if any(where.credentials) and not scheduler:
        raise click.UsageError("The TLS files are for --scheduler.")
    if allow_import:
        sys.path += [os.path.abspath(Path(config).parent), os.getcwd()]
    plan = make_plan(config, assignments, starts, seed, allow_import, preset, repeats)
    folder = out or Path("results", safe_name(plan.name))
    if dry_run:
        _list_work(plan, folder, keep_stale)
        return
    make_folder(folder)
    try:
        with store.writing(folder) as opened:
            run(plan, opened, where, keep_stale=keep_stale)
            results = Results.read(folder)
            written([*write_tables(results), *write_charts(results, jobs=local_size(where))])
    except KeyboardInterrupt:
        say(f"\nStopped. {RESUME}")
        raise click.exceptions.Exit(130) from None
    for note in status_notes(results):
        say(note)
    cells = list(results.all_cells())
    if failed := sum(not cell.prefixes for cell in cells):
        raise click.ClickException(f"Every start failed in {failed} of {len(cells)} cells.")
    say(f"Tables and charts are in {folder}. To print the table: cecx table {folder}")


def _list_work(plan: Plan, folder: Path, keep_stale: bool) -> None:
    from cecx.experiments.results import store
    from cecx.experiments.running.reuse import review

    repeats = Counter((cell.case, cell.method) for cell in plan.cells)
    for cell in (cell for cell in plan.cells if cell.repeat == 0):
        count = repeats[cell.case, cell.method]
        click.echo(
            f"{cell.case}: {cell.method}, {cell.starts:,} starts on "
            f"{len(cell.dataset.points):,} points" + f", {count} repeats" * (count > 1)
        )
    for case in plan.cases:
        if case.left_out:
            click.echo(f"{case.name}: left out. {case.left_out}")
    total = sum(cell.starts for cell in plan.cells)
    click.echo(f"{total:,} starts in {len(plan.cells)} cells would go to {folder}.")
    # With nothing stored there is nothing more to say, and the run itself explains a bad store.
    with suppress(InputError), store.reading(folder) as opened:
        reviewed = review(plan, opened, keep_stale)
        for note in reviewed.notes + ["Every cell is stored."] * (not reviewed.pending):
            click.echo(note)
