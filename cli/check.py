"""cecx check"""

import textwrap
from pathlib import Path

import click

from .common import FOLDER, say


@click.command("check")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=FOLDER)
@click.option(
    "--strict", is_flag=True, help="Also fail if a claim is unchecked, because its data is missing."
)
def command(folders: tuple[Path, ...], strict: bool) -> None:
    """Check each of an experiment's claims against its results.

    It fails when a verdict differs from the one that the config records.
    """
    from cecx.experiments.results import Results
    from cecx.experiments.results.claims import judge
    from cecx.experiments.results.currency import currency_notes

    total, surprises, unchecked = 0, 0, list[str]()
    for results in [Results.read(folder) for folder in folders]:
        click.echo(results.title)
        judgements = judge(results)
        for judgement in judgements:
            total += 1
            surprises += not judgement.is_as_recorded
            unchecked += [f"{results.plan['name']}: {judgement.claim}"] * judgement.is_unchecked
            change = "" if judgement.is_as_recorded else f', BUT RECORDED AS "{judgement.recorded}"'
            author = f" ({judgement.author})" if judgement.author else ""
            click.echo(_indented(f"[{judgement.verdict}{change}] {judgement.claim}{author}", 2))
            for remark in filter(None, (judgement.figure, judgement.reason)):
                click.echo(_indented(remark, 6))
        click.echo("" if judgements else "  It makes no claims.\n")
        for note in currency_notes(results):
            say(f"{results.folder}: {note}")
    click.echo(
        f"Claims: {total}. As recorded: {total - surprises - len(unchecked)}. "
        f"Not as recorded: {surprises}. Unchecked: {len(unchecked)}."
    )
    for claim in unchecked:
        click.echo(_indented(f"Unchecked in {claim}", 2))
    if surprises:
        raise click.ClickException(f"Verdicts that differ from the recorded ones: {surprises}.")
    if unchecked and strict:
        raise click.ClickException(f"Claims that are unchecked for lack of data: {len(unchecked)}.")


def _indented(text: str, depth: int) -> str:
    return textwrap.fill(text, 100, initial_indent=" " * depth, subsequent_indent=" " * 6)
