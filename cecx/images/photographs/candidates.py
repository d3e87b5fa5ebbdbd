"""Turn the network's maps into candidates: outlines, each with what speaks for or against it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cecx.geometry.depth import distances_to_edges
from cecx.images.basins import basins_of
from cecx.images.photographs.network import Tile
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import inner_kernel, kernel

#: What is measured of a candidate. Lengths are in the pixels of its zoom.
TRAITS = (
    "log_width",
    "log_area",
    "roundness",
    "log_odds",  # These three are means over its pixels, and over its deeper half.
    "chance",
    "core_log_odds",
    "peak_depth",
    "depth_misfit",  # Between the network's depths and those of the outline.
    "depth_at_edge",
    "share_touching",  # Of the outline.
    "share_on_border",
    "log_odds_outside",
    "contrast",  # Of its brightness over that just outside.
    "log_steepness",  # Of the image, across the outline.
    "steepness_spread",
    "log_texture",
    "n_parts",
)
# An outline is at most about 200 pixels long at its zoom, and smooth over three of them.
_N_VERTICES = 64
# Two peaks of depth are one object if the pass between them is above this share of the lower.
# Between objects the true depth falls to 0, and within a lobed one seldom below this.
_NECK = 0.7
# A clump of more basins than this is taken for so many objects, and never for one.
_MOST_LOBES = 4
# The network was taught that smaller specks are no objects.
_LEAST_PIXELS = 8
# Past this, log odds say only how far a pixel is from an edge.
_SURE = 6.0


class Candidates(NamedTuple):
    """Each field has one row for each candidate."""

    outlines: np.ndarray  #: [x, y] in the image's pixels, clockwise on the screen.
    is_free: Bools  #: For each vertex, whether it faces the background.
    zooms: Floats
    traits: Floats

    def trait(self, name: str) -> Floats:
        return self.traits[:, TRAITS.index(name)]

    @property
    def diameters(self) -> Floats:
        """Those of the discs of equal area, in the image's pixels."""
        return 2 * np.sqrt(np.exp(self.trait("log_area")) / np.pi) / self.zooms

    @property
    def widths(self) -> Floats:
        """Those of the largest discs that fit inside, in the image's pixels."""
        return np.exp(self.trait("log_width")) / self.zooms

    def chosen(self, which: np.ndarray) -> "Candidates":
        return Candidates(*(field[which] for field in self))

    @classmethod
    def joined(cls, parts: Sequence["Candidates"]) -> "Candidates":
        return cls(*(np.concatenate(fields) for fields in zip(*parts, strict=True)))


def candidates_in(tile: Tile, zoom: float, scales: Floats) -> list[Candidates]:
    """Return the tile's basins of depth, and its small clumps of them, which may be lobed objects.

    ``scales`` are the image's pixels in each of the tile's, across and down.
    """
    heights, is_inside = tile.depths.ravel().astype(np.float64), tile.log_odds > 0
    inside = np.flatnonzero(is_inside)
    # Small whole numbers sort in linear time.
    ranks = (40_000 * (1.3 - heights[inside].clip(0, 1.3))).astype(np.uint16)
    order = inside[np.argsort(ranks, kind="stable")]
    basins = basins_of(heights, order, tile.depths.shape[1], _NECK)[inside]
    is_large = np.bincount(basins, minlength=1) >= _LEAST_PIXELS
    clumps, n_clumps = ndimage.label(is_inside, np.ones((3, 3)))
    clumps, homes = clumps.ravel()[inside], np.zeros(len(is_large), np.intp)
    homes[basins] = clumps
    n_parts = np.bincount(homes[is_large], minlength=n_clumps + 1)
    is_small = (n_parts > 1) & (n_parts <= _MOST_LOBES)
    found = []
    for numbers, is_kept, parts in ((basins, is_large, is_large), (clumps, is_small, n_parts)):
        labels = np.zeros(is_inside.shape, np.int32)
        labels.ravel()[inside] = (is_kept * is_kept.cumsum())[numbers]
        found.append(_described(tile, labels, parts[is_kept], zoom, scales))
    return found


def _described(
    tile: Tile, labels: np.ndarray, n_parts: np.ndarray, zoom: float, scales: Floats
) -> Candidates:
    n = len(n_parts)
    outlines, is_free = np.zeros((n, _N_VERTICES, 2)), np.zeros((n, _N_VERTICES), bool)
    traits, maps = np.zeros((n, len(TRAITS))), (tile.log_odds, tile.depths, tile.planes)
    if n:
        _describe(labels, distances_to_edges(labels), *maps, outlines, is_free, traits)
    traits[:, -1] = n_parts
    outlines += tile.corner
    centres = outlines.mean(axis=1)
    is_owned = ((centres >= tile.owned[0]) & (centres < tile.owned[1])).all(axis=1)
    outlines = ((outlines + 0.5) * scales - 0.5).astype(np.float32)
    return Candidates(outlines, is_free, np.full(n, zoom), traits).chosen(is_owned)


@kernel
def _describe(
    labels: np.ndarray,
    distances: np.ndarray,
    log_odds: np.ndarray,
    depths: np.ndarray,
    planes: np.ndarray,
    outlines: Floats,
    is_free: Bools,
    traits: Floats,
) -> None:
    (height, width), n = labels.shape, len(traits)
    deepest, starts, sums = np.zeros(n), np.zeros((n, 2), np.int64), np.zeros((n, 9))
    for y in range(height):
        for x in range(width):
            if labels[y, x]:
                k = labels[y, x] - 1
                if not deepest[k]:
                    starts[k, 0], starts[k, 1] = x, y
                deepest[k] = max(deepest[k], distances[y, x])
    for y in range(height):
        for x in range(width):
            if labels[y, x]:
                k = labels[y, x] - 1
                odds, depth = min(log_odds[y, x], _SURE), distances[y, x] / deepest[k]
                sums[k, 0] += 1
                sums[k, 1] += odds
                sums[k, 2] += 1 / (1 + np.exp(-odds))
                sums[k, 3] += depth > 0.5
                sums[k, 4] += odds * (depth > 0.5)
                sums[k, 5] = max(sums[k, 5], depths[y, x])
                sums[k, 6] += (depths[y, x] - depth) ** 2
                sums[k, 7] += planes[0, y, x]
                sums[k, 8] += planes[0, y, x] ** 2
    sides, edge = np.empty((2 * labels.size + 2, 4)), np.zeros(7)
    for k in range(n):
        count = _trace(labels, log_odds, depths, planes, starts[k], sides, edge)
        length = _resample(sides[:count], outlines[k], is_free[k])
        area, row = sums[k, 0], traits[k]
        mean, steepness = sums[k, 7] / area, edge[5] / count
        row[0], row[1], row[2] = np.log(2 * deepest[k]), np.log(area), 4 * np.pi * area / length**2
        row[3], row[4], row[5] = sums[k, 1] / area, sums[k, 2] / area, sums[k, 4] / sums[k, 3]
        row[6], row[7], row[8] = sums[k, 5], np.sqrt(sums[k, 6] / area), edge[0] / count
        row[9], row[10] = edge[1] / count, edge[2] / count
        row[11], row[12] = edge[3] / count, mean - edge[4] / count
        row[13] = np.log(steepness + 1e-3)
        row[14] = np.sqrt(max(edge[6] / count - steepness**2, 0)) / (steepness + 1e-3)
        row[15] = np.log(max(sums[k, 8] / area - mean**2, 0) + 1e-5) / 2


@inner_kernel
def _label_at(labels: np.ndarray, x: int, y: int) -> int:
    return labels[y, x] if 0 <= y < labels.shape[0] and 0 <= x < labels.shape[1] else -1


@inner_kernel
def _trace(
    labels: np.ndarray,
    log_odds: np.ndarray,
    depths: np.ndarray,
    planes: np.ndarray,
    start: np.ndarray,
    sides: Floats,
    edge: Floats,
) -> int:
    """Walk round a region. List where its pixel sides cross even odds, and sum up the ``edge``."""
    height, width = labels.shape
    x, y, dx, dy, count = start[0], start[1], 1, 0, 0  # The outside is at (dy, -dx).
    own = labels[y, x]
    for term in range(len(edge)):
        edge[term] = 0
    while count == 0 or x != start[0] or y != start[1] or dx != 1:
        beyond, reach = _label_at(labels, x + dy, y - dx), 0.5
        if beyond == 0 and log_odds[y - dx, x + dy] < 0:
            reach = log_odds[y, x] / (log_odds[y, x] - log_odds[y - dx, x + dy])
        sides[count, 0], sides[count, 1] = x + reach * dy, y - reach * dx
        sides[count, 2] = beyond == 0
        count += 1
        far_x, far_y = min(max(x + 2 * dy, 0), width - 1), min(max(y - 2 * dx, 0), height - 1)
        near_x, near_y = min(max(x - dy, 0), width - 1), min(max(y + dx, 0), height - 1)
        square = 0.0
        for plane in planes:
            square += max(
                (plane[y, x] - plane[far_y, far_x]) ** 2, (plane[y, x] - plane[near_y, near_x]) ** 2
            )
        edge[0] += depths[y, x] * (beyond >= 0)
        edge[1] += beyond > 0
        edge[2] += beyond < 0
        edge[3] += min(max(log_odds[far_y, far_x], -_SURE), 0)
        edge[4] += planes[0, far_y, far_x]
        edge[5] += np.sqrt(square)
        edge[6] += square
        if _label_at(labels, x + dx + dy, y + dy - dx) == own:
            x, y, dx, dy = x + dx + dy, y + dy - dx, dy, -dx
        elif _label_at(labels, x + dx, y + dy) == own:
            x, y = x + dx, y + dy
        else:
            dx, dy = -dy, dx
    return count


@inner_kernel
def _resample(sides: Floats, outline: Floats, is_free: Bools) -> float:
    """Fill ``outline`` with equally spaced vertices, and return the length."""
    length = 0.0
    for i in range(len(sides)):
        sides[i, 3] = np.hypot(sides[i, 0] - sides[i - 1, 0], sides[i, 1] - sides[i - 1, 1]) + 1e-9
        length += sides[i, 3]
    i, passed = 0, 0.0
    for j in range(len(outline)):
        while passed + sides[i, 3] < length * j / len(outline):
            passed += sides[i, 3]
            i += 1
        part = (length * j / len(outline) - passed) / sides[i, 3]
        for axis in range(2):
            outline[j, axis] = sides[i - 1, axis] + part * (sides[i, axis] - sides[i - 1, axis])
        is_free[j] = sides[i, 2] > 0 and sides[i - 1, 2] > 0
    return length
