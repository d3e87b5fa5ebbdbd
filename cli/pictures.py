"""What the verbs that measure images share: their options, and each image's output files."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from .common import options

if TYPE_CHECKING:
    from cecx.data.reading.pixel_size import PixelSize
    from cecx.images.measuring import Measured

    from .batch import Batch, Item

PICTURE_FILES = ("overlay.png", "labels.tif", "RoiSet.zip")


def channel_value(_: click.Context, __: click.Parameter, text: str | None) -> int | str | None:
    if text is None or text.lower() in ("red", "green", "blue"):
        return text and text.lower()
    if not text.isdecimal() or not int(text):
        raise click.BadParameter(f"Give a number from 1, or red, green or blue, not {text!r}.")
    return int(text)


def _pixel_size(_: click.Context, __: click.Parameter, text: str | None) -> PixelSize | None:
    if text is None:
        return None
    from cecx.data.reading.pixel_size import PixelSize

    return PixelSize.parse(text)


def _frames(_: click.Context, __: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    found = re.fullmatch(r"([1-9][0-9]{0,8})(?:-([0-9]{1,9}))?", text)
    if not found or not (frames := range(int(found[1]), int(found[2] or found[1]) + 1)):
        raise click.BadParameter(f"Give a number from 1, or a run such as 5-20, not {text!r}.")
    return frames


#: These are named as the fields of ``Selection``.
image_options = options(
    click.option(
        "--channel",
        metavar="N",
        callback=channel_value,
        help="An image's channel or page, from 1, or red, green or blue.",
    ),
    click.option(
        "--frame",
        metavar="N|A-B",
        callback=_frames,
        help="Frames of a time series or z-stack, from 1.  [default: all]",
    ),
    click.option("--series", type=click.IntRange(1), metavar="N", help="One of a file's series."),
    click.option(
        "--pixel-size",
        metavar="SIZE",
        callback=_pixel_size,
        help="Such as 0.65um.  [default: what the file states, or else pixels]",
    ),
)


def picture_names(batch: Batch, item: Item) -> list[str]:
    """The names of one image's output files, which in a batch begin with its own."""
    return [name if batch.is_single else f"{item.stem}.{name}" for name in PICTURE_FILES]


class Gathered(NamedTuple):
    """An image's records, what was searched, and the contents that go with ``picture_names``."""

    records: list[dict[str, Any]]
    source: str
    files: list[bytes]


def gather(frames: Iterator[Measured], with_files: bool) -> Gathered:
    """Go through an image's frames, keeping only what the outputs need. The first is drawn."""
    import numpy as np

    from cecx.images import exports

    first, records, labels, polygons, count = next(frames), [], [], [], 0
    for found in chain([first], frames):
        count += 1
        records += found.records
        if with_files:
            polygons.append(found.polygons)
            shape, own = found.pixels.shape, found.labels
            own = exports.painted(polygons[-1], shape) if own is None else own
            labels.append(own.astype(np.min_scalar_type(own.max())))
    height, width = first.pixels.shape[:2]
    source = f"{count:,} frames of " * (count > 1) + f"{width:,} by {height:,} pixels"
    if not with_files:
        return Gathered(records, source, [])
    overlay = exports.overlay_png(first.pixels, polygons[0])
    stack = exports.label_tiff(np.stack(labels) if count > 1 else labels[0], first.pixel_size)
    rois = exports.roi_set([*chain(*polygons)], [record.get("frame") for record in records])
    return Gathered(records, source, [overlay, stack, rois])


def first_suffixes(files: Sequence[Path], *kinds: tuple[str, ...]) -> tuple[str, ...]:
    """Choose the first kind that the folders hold, since the others are usually about those."""
    inside = [entry.name.lower() for path in files if path.is_dir() for entry in path.iterdir()]
    inputs = [name for name in inside if not name.endswith((*PICTURE_FILES, "curves.png"))]
    held = (kind for kind in kinds if any(name.endswith(kind) for name in inputs))
    return next(held, tuple(suffix for kind in kinds for suffix in kind))


def default_folder(files: tuple[Path, ...], verb: str) -> Path:
    from cecx.support.outputs import safe_name

    first = files[0].resolve().name if files[0].is_dir() else files[0].stem
    return Path("results", safe_name(first if len(files) == 1 else verb))
