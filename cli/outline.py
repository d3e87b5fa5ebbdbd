"""cecx outline"""

from __future__ import annotations

import json
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from cecx.errors import InputError

from .batch import Batch, batch_options, files_argument
from .common import FOLDER, say
from .pictures import (
    Gathered,
    channel_value,
    default_folder,
    first_suffixes,
    gather,
    image_options,
    picture_names,
)

_TABLES = ("measurements.csv", "objects.json")


@click.command("outline")
@files_argument
@click.option(
    "--order",
    type=click.IntRange(1, 64),
    default=8,
    show_default=True,
    help="The number of harmonics in an outline. 1 gives ellipses.",
)
@click.option(
    "--kind",
    type=click.Choice(["auto", "labels", "photograph"]),
    default="auto",
    show_default=True,
    help="With labels, the image's values are its objects, and none is split.",
)
@click.option(
    "--diameter",
    type=click.FloatRange(2),
    metavar="D",
    help="The usual diameter of a photograph's objects, in pixels.  [default: every size]",
)
@click.option(
    "--objects",
    type=click.Choice(["auto", "bright", "dark"]),
    default="auto",
    show_default=True,
    help="Whether the objects are brighter or darker than what lies around them.",
)
@click.option("--split/--no-split", default=True, help="Split touching objects.  [default: split]")
@click.option("--min-area", type=click.IntRange(1), help="Leave out objects with fewer pixels.")
@click.option(
    "--intensity",
    type=click.Path(exists=True, path_type=Path),
    metavar="IMAGE",
    help="Measure its values within each object. From a folder, the image of the same name.",
)
@click.option(
    "--intensity-channel",
    metavar="N",
    callback=channel_value,
    help="The channel of --intensity, or else of each image itself.",
)
@click.option("--descriptors", is_flag=True, help="Add elliptic Fourier descriptors of shape.")
@image_options
@batch_options
@click.option(
    "--out",
    type=FOLDER,
    help="The output folder.  [default: results/<image name>, or none with --json]",
)
@click.option(
    "--json", "as_json", is_flag=True, help="Print the objects, with their polygons, as JSON."
)
def command(
    files: tuple[Path, ...],
    jobs: int | None,
    backend: str,
    out: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Outline and measure each object of a photograph, a mask or a label image.

    FILES are images, stacks, or folders of them.
    """
    from cecx.data.reading.images import ARRAY_SUFFIXES, INSTRUMENT_SUFFIXES, SUFFIXES
    from cecx.report.objects import descriptors_csv, objects_csv, objects_table
    from cecx.support.outputs import OutputFolder

    batch = Batch(files, first_suffixes(files, SUFFIXES, INSTRUMENT_SUFFIXES, ARRAY_SUFFIXES))
    tables = (*_TABLES, *["descriptors.csv"] * settings["descriptors"])
    out = out or (None if as_json else default_folder(files, "outline"))
    folder = OutputFolder(out) if out else None
    if folder:
        folder.check(*tables, *(n for item in batch.items for n in picture_names(batch, item)))
    objects: list[dict[str, Any]] = []
    progress = batch.is_single and sys.stderr.isatty()
    work = partial(_measure, with_files=bool(folder), progress=progress, **settings)
    for item, (records, _, contents) in batch.run(work, jobs, backend):
        if not batch.is_single and not records:
            say(f"Note: no objects were found in {item.path}.")
        objects += records if batch.is_single else [{"file": item.name} | one for one in records]
        if folder:
            folder.write_all(picture_names(batch, item), *contents)
    failed = {} if batch.is_single else {"failed": list(map(str, batch.failures))}
    text = json.dumps({"objects": objects, **failed}) + "\n"
    if folder:
        shapes = [descriptors_csv(objects)] * settings["descriptors"]
        folder.write_all(tables, objects_csv(objects, not batch.is_single), text, *shapes)
    click.echo(text if as_json else objects_table(objects), nl=False)
    if not settings["diameter"]:
        _mention_size(objects)
    if folder:
        others = picture_names(batch, batch.items[0]) if batch.is_single else ["each image's files"]
        say(f"Wrote {', '.join([*tables, *others])} to {out}.")
    batch.finish()


def _mention_size(objects: list[dict[str, Any]]) -> None:
    """Say what size the network chose. Only a photograph's objects are less than certain."""
    import numpy as np

    if areas := [found["pixels"] for found in objects if found["probability"] < 1]:
        least, usual, most = 2 * np.sqrt(np.quantile(areas, [0, 0.5, 1]) / np.pi)
        say(
            f"Note: chose objects with a diameter of about {usual:.0f} pixels ({least:.0f} to "
            f"{most:.0f}). For those of another size, give --diameter."
        )


def _measure(path: Path, with_files: bool, intensity: Path | None, **settings: Any) -> Gathered:
    from cecx.images.stacks import Selection, outline_frames

    selection = Selection(*map(settings.pop, Selection._fields))
    other = _namesake(path, intensity) if intensity and intensity.is_dir() else intensity
    return gather(outline_frames(path, selection, intensity=other, **settings), with_files)


def _namesake(path: Path, folder: Path) -> Path:
    """Find the folder's file of the same name, or else its only image of the same stem."""
    from cecx.data.reading import is_image

    if (folder / path.name).is_file():
        return folder / path.name
    alike = [entry for entry in folder.iterdir() if entry.stem == path.stem and is_image(entry)]
    if len(alike) != 1:
        raise InputError(f"{folder} has {len(alike)} images named {path.stem}, and must have one.")
    return alike[0]
