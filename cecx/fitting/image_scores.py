"""Score outlines against labels that the fit never saw."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from skimage.segmentation import relabel_sequential

from cecx.geometry.ellipse import ellipse_polygon
from cecx.geometry.projection import hausdorff
from cecx.images.exports import painted
from cecx.images.outlines import shapes_of
from cecx.images.rasters import covered
from cecx.support.arrays import Bools, Floats

# With this many cells a side, an overlap is right to about 0.001.
_GRID = 300


class Matches(NamedTuple):
    """How many objects matched, of those reported and those labelled."""

    matched: int
    reported: int
    labelled: int

    @classmethod
    def total(cls, parts: Sequence["Matches"]) -> "Matches":
        return cls(*(sum(column) for column in zip(*parts, strict=True)))

    @property
    def f1(self) -> float:
        return 2 * self.matched / max(self.reported + self.labelled, 1)


def match(
    found: list[Floats] | np.ndarray, truth: np.ndarray, overlap: float | None = None
) -> Matches:
    """Match polygons or a label image with a label image, or with ellipses, which are floats.

    Ellipses are matched by their distance, unless a least ``overlap`` is given.
    """
    if truth.dtype.kind == "f" and overlap:
        return match_ellipse_areas(polygons_of(found), truth, overlap)
    if truth.dtype.kind == "f":
        return match_ellipses(polygons_of(found), truth)
    if isinstance(found, np.ndarray):
        return match_labels(found, truth)
    return match_labels(painted(found, truth.shape), truth)._replace(reported=len(found))


def polygons_of(found: list[Floats] | np.ndarray) -> list[Floats]:
    """Return polygons as they are, and a label image's contours."""
    if isinstance(found, list):
        return found
    return [shape.contour() for shape in shapes_of(relabel_sequential(found)[0])]


def match_labels(found: np.ndarray, truth: np.ndarray) -> Matches:
    """Match two label images' objects where their intersection is over half their union."""
    found, truth = found.ravel().astype(np.intp), truth.ravel().astype(np.intp)
    ours, theirs, both = np.bincount(found), np.bincount(truth), (found > 0) & (truth > 0)
    pairs, shared = np.unique(found[both] * len(theirs) + truth[both], return_counts=True)
    unions = ours[pairs // len(theirs)] + theirs[pairs % len(theirs)] - shared
    counts = (2 * shared > unions, ours[1:], theirs[1:])
    return Matches(*(int(np.count_nonzero(count)) for count in counts))


def match_ellipses(polygons: Sequence[Floats], ellipses: Floats) -> Matches:
    """Match curves one to one with rows of x, y, two semi-axes and an angle in radians.

    A match lies, by Hausdorff distance, within 2 pixels or a tenth of the minor semi-axis.
    """
    is_near = np.zeros((len(polygons), len(ellipses)), bool)
    boxes = np.reshape([[p.min(axis=0), p.max(axis=0)] for p in polygons], (-1, 4))
    for column, ellipse in enumerate(ellipses):
        rim, tolerance = ellipse_polygon(*ellipse), max(2.0, ellipse[2:4].min() / 10)
        misses = np.abs(boxes - np.r_[rim.min(axis=0), rim.max(axis=0)])
        for row in np.flatnonzero((misses <= tolerance).all(axis=1)).tolist():
            is_near[row, column] = hausdorff(polygons[row], rim) <= tolerance
    return _one_to_one(is_near)


def match_ellipse_areas(polygons: Sequence[Floats], ellipses: Floats, overlap: float) -> Matches:
    """Match one to one where whole shapes have a greater intersection over union than this."""
    is_near = np.zeros((len(polygons), len(ellipses)), bool)
    centres = np.reshape([polygon.mean(axis=0) for polygon in polygons], (-1, 2))
    for column, ellipse in enumerate(ellipses):
        rim = ellipse_polygon(*ellipse)
        distances = np.hypot(*(centres - ellipse[:2]).T)
        for row in np.flatnonzero(distances < ellipse[2:4].max()).tolist():
            is_near[row, column] = _overlap(polygons[row], rim) > overlap
    return _one_to_one(is_near)


def _overlap(first: Floats, second: Floats) -> float:
    """The intersection over the union, counted on a grid that is fitted to the pair."""
    both = np.vstack([first, second])
    corner, scale = both.min(axis=0), _GRID / np.ptp(both, axis=0)
    a, b = (covered((polygon - corner) * scale, _GRID, _GRID) for polygon in (first, second))
    return int((a & b).sum()) / max(int((a | b).sum()), 1)


def _one_to_one(is_near: Bools) -> Matches:
    matched = (maximum_bipartite_matching(csr_array(is_near)) >= 0).sum() if is_near.any() else 0
    return Matches(int(matched), *is_near.shape)
