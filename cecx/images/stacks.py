"""From a file or an array to the measurements of each of its frames."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cecx.data.reading.images import Frame, ImageLike, is_lossy, read_frames
from cecx.data.reading.pixels import Channel
from cecx.errors import InputError
from cecx.finding.finder import Known
from cecx.images.measuring import Measured, SizeLike, find_in_image, outline_image


class Selection(NamedTuple):
    """Which planes of an image to measure, and their size if the file's is not to be used."""

    channel: Channel = None
    frame: int | range | None = None
    series: int | None = None
    pixel_size: SizeLike | None = None

    def frames(self, image: ImageLike, **how: Any) -> Iterator[Frame]:
        return read_frames(image, self.channel, self.frame, self.series, **how)

    def size_of(self, frame: Frame) -> SizeLike | None:
        return frame.pixel_size if self.pixel_size is None else self.pixel_size


class MeasuredStack(Measured):
    """Several frames. ``pixels`` and ``labels`` have the frames as their first axis.

    A notebook shows the ``first``.
    """

    first: Measured

    def _repr_png_(self) -> bytes:
        return self.first._repr_png_()


def outline_frames(
    image: ImageLike,
    selection: Selection,
    *,
    kind: str = "auto",
    intensity: ImageLike | bool | None = None,
    intensity_channel: Channel = None,
    **settings: Any,
) -> Iterator[Measured]:
    """Outline one frame after another. ``settings`` are those of ``outline_image``."""
    if kind == "auto" and isinstance(image, str | PathLike) and is_lossy(Path(image)):
        kind = "photograph"
    palette = {"labels": "indices", "photograph": "colours"}.get(kind, "auto")
    others = _intensity_frames(image, selection, intensity, intensity_channel)
    for frame, other in _paired(selection.frames(image, palette=palette), others):
        size = selection.size_of(frame)
        found = outline_image(frame.pixels, size, kind=kind, intensity=other, **settings)
        yield _numbered(found, frame)


def find_in_frames(
    image: ImageLike, selection: Selection, known: Known, seed: int
) -> Iterator[Measured]:
    for frame in selection.frames(image, palette="colours"):
        found = find_in_image(frame.pixels, selection.size_of(frame), known=known, seed=seed)
        yield _numbered(found, frame)


def joined(frames: Iterable[Measured]) -> Measured:
    first, *others = every = list(frames)
    if not others:
        return first
    labels = [found.labels for found in every if found.labels is not None]
    # A colour picture that is all grey has been read as grey.
    is_colour = any(found.pixels.ndim == 3 for found in every)
    pixels = [np.atleast_3d(found.pixels) if is_colour else found.pixels for found in every]
    stack = MeasuredStack(
        [record for found in every for record in found.records],
        np.stack(np.broadcast_arrays(*pixels)),
        first.pixel_size,
        np.stack(labels) if labels else None,
    )
    stack.first = first
    return stack


def _numbered(found: Measured, frame: Frame) -> Measured:
    if frame.number is None:
        return found
    return found._replace(records=[{"frame": frame.number} | record for record in found.records])


def _intensity_frames(
    image: ImageLike, selection: Selection, intensity: ImageLike | bool | None, channel: Channel
) -> Iterator[Frame] | None:
    if intensity is False or (intensity is None and channel is None):
        return None
    if intensity is None or intensity is True or _is_same(intensity, image):
        own = selection._replace(channel=selection.channel if channel is None else channel)
        return own.frames(image, palette="colours", option="--intensity-channel")
    return read_frames(intensity, channel, palette="colours", option="--intensity-channel")


def _is_same(one: ImageLike, other: ImageLike) -> bool:
    if isinstance(one, str | PathLike) and isinstance(other, str | PathLike):
        return Path(one).resolve() == Path(other).resolve()
    return one is other


def _paired(
    frames: Iterator[Frame], others: Iterator[Frame] | None
) -> Iterator[tuple[Frame, np.ndarray | None]]:
    """Give each frame the other image's only plane, or else its frame of the same number."""
    start = list(islice(others or (), 2))
    if others is None or len(start) == 1:
        yield from ((frame, start[0].pixels if start else None) for frame in frames)
        return
    rest = chain(start, others)
    for frame in frames:
        if (other := next((one for one in rest if one.number == frame.number), None)) is None:
            raise InputError(
                "The intensity image must have one plane, or one for each frame. "
                "Pick a page of it with --intensity-channel."
            )
        yield frame, other.pixels
