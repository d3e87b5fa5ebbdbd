"""cecx data"""

import sys

import click

from .common import SEED, read_settings, say, set_option


@click.group("data")
def command() -> None:
    """List, fetch or generate data sets."""


@command.command("list")
def list_sets() -> None:
    """List the public sets, with their credits, and the generators."""
    from cecx.data.generators import generators
    from cecx.data.registry import cache_folder, entries

    click.echo(f"Public sets, looked for in $CECX_DATA and in {cache_folder()}")
    for name, entry in entries().items():
        click.echo(
            f"  {name:15} {'here' if entry.is_present() else 'absent':7} {entry.facts['about']}"
        )
        click.echo(f"  {'':23} {entry.facts['credit']}; {entry.facts['licence']}")
    click.echo("Generators, for `cecx data make`")
    for name, maker in generators().items():
        click.echo(f"  {name:23} {(maker.__doc__ or '').splitlines()[0]}")


@command.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
def fetch(names: tuple[str, ...]) -> None:
    """Download the named public sets into the cache, or all of them if none is named."""
    from cecx.data.registry import entries, entry

    for chosen in [entry(name) for name in names or entries()]:
        if not names and not chosen.can_be_fetched:
            say(f"Note: {chosen.name} is left out. {chosen.facts['making']}")
            continue
        chosen.fetch()
        say(f"{chosen.name} is here.")


@command.command()
@click.argument("name")
@click.option("--seed", type=SEED, default=0, show_default=True, help="The random seed.")
@set_option("A setting of the generator, as in curves=3.")
def make(name: str, seed: int, assignments: tuple[str, ...]) -> None:
    """Print a generated set as CSV, with its classes in the column `truth`."""
    from cecx.data.generators import generate
    from cecx.data.writing import csv_lines

    sys.stdout.writelines(csv_lines(generate(name, seed, read_settings(assignments))))
