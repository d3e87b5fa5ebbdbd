"""Outlines as files for other tools: an overlay, a label image and an ImageJ ROI set.

A polygon is in pixels, with x the column and the first pixel's centre at 0.
"""

import io
import zipfile
from collections import Counter
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw
from skimage.draw import polygon as pixels_inside

from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import import_extra
from cecx.support.arrays import Floats

# An overlay's longer side: enough to see small objects' outlines, and quick to open.
_SMALLEST_OVERLAY, _LARGEST_OVERLAY = 700, 2400
# More numbers than this would hide the objects.
_MOST_NUMBERS = 300
# This share of the pixels at each end is clipped, so that a hot pixel does not darken the rest.
_CLIPPED = 0.001
# With this many pixels, a hundred lie past each of those quantiles.
_SAMPLE = 100_000


def overlay_png(image: np.ndarray, polygons: Sequence[Floats]) -> bytes:
    """Draw the polygons, numbered from 1, over the image."""
    longest = max(image.shape[:2])
    scale = min(-(-_SMALLEST_OVERLAY // longest), _LARGEST_OVERLAY / longest)
    size = np.maximum(np.rint(np.multiply(image.shape[1::-1], scale)), 1).astype(int)
    if image.dtype.kind == "f" and not (is_known := np.isfinite(image)).all():
        image = np.where(is_known, image, image[is_known].min() if is_known.any() else 0)
    low, high = np.quantile(_thinned(image).astype(np.float64), [_CLIPPED, 1 - _CLIPPED])
    low, high = (low, high) if high > low else (float(image.min()), float(image.max()))
    shown = (image.astype(np.float32) - low) * (255 / (high - low or 1))
    how = Image.Resampling.NEAREST if scale >= 1 else Image.Resampling.BOX
    canvas = Image.fromarray(shown.clip(0, 255).astype(np.uint8)).resize(tuple(size), how)
    pen = ImageDraw.Draw(canvas := canvas.convert("RGB"))
    lines = [np.vstack([polygon, polygon[:1]]) * scale + scale / 2 for polygon in polygons]
    for colour, width in (("black", 3), ("#00e5ff", 1)):
        for line in lines:
            pen.line(line.ravel().tolist(), colour, width)
    for number, line in enumerate(lines if len(lines) <= _MOST_NUMBERS else (), 1):
        # At the top of its outline, a number stays apart from those of nested curves.
        x, y = line[line[:, 1].argmin()].clip(8, np.maximum(size - 8, 8))
        pen.text((x, y), str(number), "yellow", anchor="mm", stroke_width=1, stroke_fill="black")
    canvas.save(file := io.BytesIO(), "png", compress_level=2)
    return file.getvalue()


def _thinned(array: np.ndarray) -> np.ndarray:
    """Enough of the values for a quantile. The step is prime, so it visits every column."""
    steps = (step for step in (1, 7, 31, 127) if array.size <= step * _SAMPLE)
    return array.ravel()[:: next(steps, 509)]


def painted(polygons: Sequence[Floats], shape: tuple[int, ...]) -> np.ndarray:
    """Fill each polygon with its number from 1, the smaller over the larger."""
    labels = np.zeros(shape[:2], np.int32)
    insides = [pixels_inside(polygon[:, 1], polygon[:, 0], labels.shape) for polygon in polygons]
    for index in np.argsort([-len(rows) for rows, _ in insides], kind="stable"):
        labels[insides[index]] = index + 1
    return labels


def label_tiff(labels: np.ndarray, size: PixelSize) -> bytes:
    """Write labels as ImageJ reads them, with the size of a pixel. Any frames come first."""
    # ImageJ has no 32-bit integers, and its floats are exact up to 16 million.
    pixels = labels.astype(np.uint16 if labels.max() < 2**16 else np.float32)
    unit = size.unit.replace("µ", "u").encode("unicode_escape").decode()
    # TIFF holds a resolution as a ratio of 32-bit numbers.
    is_scaled = size != PixelSize() and all(1e-9 < side < 1e9 for side in size[:2])
    facts = ({"unit": unit} if is_scaled else {}) | ({"axes": "TYX"} if labels.ndim == 3 else {})
    scale = {"resolution": (1 / size.width, 1 / size.height)} if is_scaled else {}
    import_extra("tifffile", "images").imwrite(
        file := io.BytesIO(), pixels, imagej=True, compression="zlib", metadata=facts, **scale
    )
    return file.getvalue()


def roi_set(polygons: Sequence[Floats], frames: Sequence[int | None] | None = None) -> bytes:
    """Write the zip file of ImageJ's ROI Manager, with each polygon named by its number.

    In a stack each polygon is tied to its frame, and has that frame's number before its own.
    """
    roifile, counts = import_extra("roifile", "images"), Counter[int | None]()
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for polygon, frame in zip(polygons, frames or [None] * len(polygons), strict=True):
            counts[frame] += 1
            prefix, number = f"{frame:04}-" if frame else "", counts[frame]
            # ImageJ counts from the first pixel's corner.
            roi = roifile.ImagejRoi.frompoints(polygon + 0.5, name=f"{prefix}{number}")
            roi.roitype, roi.position = roifile.ROI_TYPE.POLYGON, frame or 0
            entry = zipfile.ZipInfo(f"{prefix}{number:04}.roi")  # Undated, so the bytes repeat.
            archive.writestr(entry, roi.tobytes(), zipfile.ZIP_DEFLATED)
    return file.getvalue()
