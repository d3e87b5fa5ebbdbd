"""PNG, JPEG, PGM and BMP files, through Pillow."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image

from cecx.data.reading.rasters.series import Plane, Series, check_size, upright
from cecx.errors import import_extra

_FORMATS = ("PNG", "JPEG", "PPM", "BMP")
_PLAIN_MODES = ("L", "I", "F", "RGB", "I;16", "I;16B", "I;16L")


@contextmanager
def open_pillow(path: Path, head: bytes) -> Iterator[list[Series]]:
    with opened(path, _FORMATS) as file:
        check_size(*file.size, path)
        # A JPEG's further frames are a camera's previews.
        n_frames = getattr(file, "n_frames", 1) if file.format == "PNG" else 1
        depth, colour_type = head[24:26] if file.format == "PNG" else (0, 0)

        def read(frame: int, _: int) -> Plane:
            file.seek(frame)
            if depth == 16 and colour_type and n_frames == 1:  # Pillow would keep the high bytes.
                plane = Plane(import_extra("imagecodecs", "images").png_decode(path.read_bytes()))
            else:
                plane = plane_of(file)
            orientation = file.getexif().get(ExifTags.Base.Orientation, 1)
            indices = None if plane.indices is None else upright(plane.indices, orientation)
            return Plane(upright(plane.pixels, orientation), indices=indices)

        yield [Series(file.size[::-1], n_frames, 1, read)]


def opened(path: Path, formats: tuple[str, ...]) -> Image.Image:
    """Open without Pillow's warning about size, since cecx has a lower limit of its own."""
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
        return Image.open(path, formats=formats)


def plane_of(image: Image.Image) -> Plane:
    pixels = np.array(image if image.mode in _PLAIN_MODES else image.convert("RGBA"))
    return Plane(pixels, indices=np.array(image) if image.mode == "P" else None)
