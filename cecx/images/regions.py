"""What is measured on an object's own pixels, as scikit-image's ``regionprops`` defines it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull
from skimage.measure import regionprops

from cecx.data.reading.pixel_size import PixelSize
from cecx.support.arrays import Bools, Floats

SHAPE_COLUMNS = ("feret_max", "feret_min", "feret_angle", "solidity")
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    "mean": np.mean,
    "std": np.std,
    "min": np.min,
    "max": np.max,
    "median": np.median,
    "integrated": np.sum,
}
INTENSITY_COLUMNS = tuple(f"{name}_intensity" for name in _STATISTICS)
# The middles of a pixel's sides, through which the contour of a mask runs.
_SIDES = np.array([[-0.5, 0], [0.5, 0], [0, -0.5], [0, 0.5]])


def shape_measures(objects: np.ndarray, size: PixelSize) -> Iterator[dict[str, float]]:
    """Yield the Feret diameters and the solidity of the objects numbered 1, 2 and so on."""
    for region in regionprops(objects):
        values = (*_feret(_hull(region.image_convex) * size[:2]), float(region.solidity))
        yield dict(zip(SHAPE_COLUMNS, values, strict=True))


def intensities(objects: np.ndarray, image: np.ndarray) -> Iterator[dict[str, float | None]]:
    """Yield each object's statistics, without its missing pixels. Colours are averaged."""
    for number, box in enumerate(ndimage.find_objects(objects), 1):
        values = image[box][objects[box] == number].astype(np.float64)
        values = values.mean(axis=1) if values.ndim == 2 else values
        values = values[np.isfinite(values)]
        found = (float(of(values)) if len(values) else None for of in _STATISTICS.values())
        yield dict(zip(INTENSITY_COLUMNS, found, strict=True))


def _hull(pixels: Bools) -> Floats:
    """The vertices of the convex hull, as x and y. Only a row's two ends can be on it."""
    rows = np.flatnonzero(pixels.any(axis=1))
    firsts, lasts = pixels[rows].argmax(axis=1), pixels.shape[1] - 1 - pixels[rows, ::-1].argmax(1)
    ends = np.column_stack([np.r_[firsts, lasts], np.r_[rows, rows]])
    points = (ends[:, None] + _SIDES).reshape(-1, 2)
    return points[ConvexHull(points).vertices]


def _feret(hull: Floats) -> tuple[float, float, float]:
    """The greatest and least width, and the direction of the greatest in degrees from x to y."""
    corners = hull @ [1, 1j]
    chords = (corners[:, None] - corners).ravel()
    longest = chords[np.abs(chords).argmax()]
    # The least width is across one of the hull's sides.
    sides = np.roll(corners, -1) - corners
    widths = np.ptp((corners[:, None] * np.conj(sides) / np.abs(sides)).imag, axis=0)
    return float(abs(longest)), float(widths.min()), float(np.angle(longest, deg=True) % 180)
