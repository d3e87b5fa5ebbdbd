"""Fit a closed curve to each object's contour. Coordinates are pixels, with x the column."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from skimage.measure import find_contours

from cecx.errors import InputError
from cecx.families.curve import ClosedCurve, Curve, curve_through
from cecx.geometry import closed, polygons
from cecx.images.rasters import border_of, overlap
from cecx.numerics.sample import Sample
from cecx.support import checks
from cecx.support.arrays import Bools, Floats

# A contour of whole pixels strays this far from a smooth outline. A curve that is as near has
# nothing to gain from the likelihood, which takes twenty times as long as least squares.
_PIXEL_ROUNDING = 0.4
# Nor has one within this share of the contour's length, which is 1.5% of a circle's radius.
_NEAR = 0.0025


class Shape(NamedTuple):
    """An object's pixels, with its holes filled, inside its bounding box at ``corner``."""

    pixels: Bools
    corner: Floats

    def contour(self) -> Floats:
        longest = max(find_contours(np.pad(self.pixels, 1), 0.5, fully_connected="high"), key=len)
        return longest[:, ::-1] - 1 + self.corner

    def overlap(self, polygon: Floats) -> float:
        """The intersection over the union, in pixels."""
        return overlap(polygon - self.corner, self.pixels)


def shapes_of(objects: np.ndarray) -> Iterator[Shape]:
    for number, (rows, columns) in enumerate(ndimage.find_objects(objects), 1):
        pixels = objects[rows, columns] == number
        # A hole needs a row with two runs of pixels.
        if ((pixels[:, 1:] > pixels[:, :-1]).sum(axis=1) + pixels[:, 0]).max() > 1:
            pixels = ndimage.binary_fill_holes(pixels)
        yield Shape(pixels, np.array([columns.start, rows.start], np.float64))


def evenly_spaced(outline: ArrayLike, n: int) -> Floats:
    """Resample a closed outline, whichever vertex it starts at and whichever way it runs."""
    vertices = checks.number_array("The outline", outline, 2)
    vertices = vertices[(vertices != np.roll(vertices, 1, axis=0)).any(axis=1)]
    if len(vertices) < 3:
        raise InputError("An outline needs at least three distinct vertices.")
    vertices = np.roll(vertices, -np.lexsort(vertices.T)[0], axis=0)
    ring = np.vstack([vertices, vertices[:1]])
    ring = ring if tuple(ring[1]) > tuple(ring[-2]) else ring[::-1]
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0), axis=1))]
    marks = np.arange(n) / n * along[-1]
    return np.column_stack([np.interp(marks, along, column) for column in ring.T])


def fit_outline(outline: ArrayLike, order: int) -> ClosedCurve:
    """Fit by least squares along the outline, and from there by MCEC's likelihood."""
    family = _family(order)
    points = evenly_spaced(outline, 8 * family.segments)
    return curve_through(points, order, family.segments).fitted(Sample.of(points))[0]


def _family(order: int) -> Curve:
    return Curve(order, max(32, 6 * checks.whole_number("order", order)))


def _quick_fits(contours: Sequence[Floats], order: int) -> list[ClosedCurve]:
    """Take the least-squares curve where it is as near as pixels show, and else the likeliest."""
    segments = _family(order).segments
    points, terms = (
        np.empty((len(contours), 4 * segments, 2)),
        closed.even_basis(4 * segments, order),
    )
    lengths = [polygons.resample(*pair) for pair in zip(contours, points, strict=True)]
    coefficients = terms.T @ points * (2 / len(terms))  # At equal steps the terms are orthogonal.
    coefficients[:, 0] /= 2
    sigmas = np.sqrt(np.mean((terms @ coefficients - points) ** 2, axis=(1, 2))).tolist()
    return [
        ClosedCurve(fitted, sigma, segments)
        if 0 < sigma < max(_PIXEL_ROUNDING, _NEAR * length)
        else fit_outline(contour, order)
        for contour, fitted, sigma, length in zip(
            contours, coefficients, sigmas, lengths, strict=True
        )
    ]


def polygon_of(curve: ClosedCurve) -> Floats:
    return curve.trace(max(128, 24 * curve.order))


def centroid(polygon: Floats) -> list[float]:
    """The centre of the area, where a curve's own centre is that of its line."""
    return list(polygons.centroid(polygon))


def outline_objects(
    objects: np.ndarray, order: int, is_exact: bool = True, contours: Sequence[Floats] | None = None
) -> list[dict[str, Any]]:
    """Return each object's measurements in pixels, with its curve as a ``polygon``.

    ``is_exact`` is false for a photograph's objects, whose pixels are only near their edges. The
    curves follow ``contours`` in place of the pixels, if those are given.
    """
    found, cut, shapes = [], set(border_of(objects).tolist()), list(shapes_of(objects))
    if contours is None and is_exact:
        curves = [fit_outline(shape.contour(), order) for shape in shapes]
    else:
        curves = _quick_fits(contours or [shape.contour() for shape in shapes], order)
    for number, (shape, curve) in enumerate(zip(shapes, curves, strict=True), 1):
        polygon = polygon_of(curve)
        facts = {
            "centre": centroid(polygon),
            "pixels": int(np.count_nonzero(shape.pixels)),
            "overlap": shape.overlap(polygon),
            "on_border": number in cut,
        }
        found.append(
            {"object": number, **curve.describe(), **facts, "polygon": polygon.round(3).tolist()}
        )
    return found
