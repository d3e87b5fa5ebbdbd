"""What every image format is opened as, and the limits on an image's size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import InputError

MAX_PIXELS = 40_000_000
#: An array with both sides at least this long may be an image. A table of points is narrower.
SMALLEST_SIDE = 32


class Plane(NamedTuple):
    """``pixels`` has shape (height, width), and perhaps an axis of colours and opacity.

    ``indices`` are a palette image's own numbers. ``no_data`` is the value that the file says
    stands for a missing pixel.
    """

    pixels: np.ndarray
    pixel_size: PixelSize | None = None
    indices: np.ndarray | None = None
    no_data: float | None = None


class Series(NamedTuple):
    """Planes of one ``shape``, which ``read`` decodes by their frame and channel, from 0.

    A frame is a time or a depth. A colour picture counts as one channel.
    """

    shape: tuple[int, ...]
    n_frames: int
    n_channels: int
    read: Callable[[int, int], Plane]

    @property
    def n_planes(self) -> int:
        return self.n_frames * self.n_channels


def check_size(width: int, height: int, source: object) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(
            f"{source} has {width:,} × {height:,} pixels, past the limit of {MAX_PIXELS:,}."
        )


def upright(pixels: np.ndarray, orientation: int) -> np.ndarray:
    """Apply the orientation code that TIFF and Exif share."""
    pixels = pixels.swapaxes(0, 1) if is_transposed(orientation) else pixels
    down, across = orientation in (3, 4, 7, 8), orientation in (2, 3, 6, 7)
    return pixels[:: -1 if down else 1, :: -1 if across else 1]


def is_transposed(orientation: int) -> bool:
    return orientation in (5, 6, 7, 8)


def may_be_opacity(samples: np.ndarray) -> bool:
    """Tell opacity from a measured channel: it is constant, or fully opaque somewhere."""
    opaque = np.iinfo(samples.dtype).max if samples.dtype.kind in "iu" else 1
    return bool(samples.max() in (opaque, samples.min()))
