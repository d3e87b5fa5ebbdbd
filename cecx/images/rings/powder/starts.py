"""First guesses at a pattern's geometry, from the edges' directions or the brightest spots."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from cecx.images.rings.arcs import arcs_of
from cecx.images.rings.edge_maps import EdgeMap
from cecx.images.rings.planes import thinned
from cecx.images.rings.powder.cones import Cones, fit_cones
from cecx.support.arrays import Floats
from cecx.support.compiled import inner_kernel, kernel

# An edge faces a centre if it is within 14°, which one direction in six is by chance.
_FACING = 0.97
# This share of the edges' strength must face one centre: in a picture, and in a detector's frame,
# which is so likely to hold a pattern that a failed try costs little.
_IN_PICTURE, _IN_FRAME = 0.65, 0.25
# Spots run together into lines at the coarser levels, so those up to this side are searched.
_LARGEST_SIDE = 600
_N_VOTERS, _N_PAIRS, _N_SPOTS = 150, 96, 600
# The beam may miss the image by this many times its side.
_FARTHEST = 1.5
# A spot stands this many standard deviations above its surroundings.
_SPOT_NOISES = 4.0
# Runs of fewer edge points say nothing of a curvature.
_LEAST_RUN = 8


def starts_of(levels: list[EdgeMap], aspect: float, is_frame: bool) -> Iterator[Cones]:
    """Yield the guesses, the likeliest first. Most photographs have none."""
    if not levels:
        return
    side = float(max(levels[0].rows.shape))
    small = [one for one in levels if max(one.rows.shape) <= _LARGEST_SIDE] or levels[-1:]
    # Straight edges all face a distant centre, so one within the image gets a try of its own.
    for margin in (_FARTHEST, 0.0) if is_frame else (_FARTHEST,):
        votes = [
            (*_vote(one.points, len(one.rows), one.rows.shape[1], margin), one) for one in small
        ]
        share, x, y, level = max(votes, key=lambda vote: vote[0])
        if share > (_IN_FRAME if is_frame else _IN_PICTURE):
            centre = np.array([x, y])
            yield _along_edges(Cones.about(level.in_image(centre), aspect, side), level, centre)
            if 0 <= x <= level.rows.shape[1] and 0 <= y <= level.rows.shape[0]:
                break
    if is_frame:
        level = next((one for one in levels if max(one.rows.shape) <= 2 * _LARGEST_SIDE), small[0])
        spots = level.in_image(_spots(level)) * [1, aspect]
        if len(spots) > _N_SPOTS // 10:
            yield Cones.about(_sharpest_centre(spots, side) / [1, aspect], aspect, side)


@inner_kernel
def _faces(points: Floats, i: int, x: float, y: float) -> bool:
    dx, dy = points[i, 0] - x, points[i, 1] - y
    return (dx * points[i, 2] + dy * points[i, 3]) ** 2 > _FACING**2 * (dx * dx + dy * dy)


@kernel
def _vote(points: Floats, height: int, width: int, margin: float) -> tuple[float, float, float]:
    """Try where pairs of normals cross. Return the best share of votes, and its place."""
    n, best = len(points), (0.0, 0.0, 0.0)
    for pair in range(_N_PAIRS if n >= _N_VOTERS else 0):
        # Multiples of two irrational numbers spread the pairs evenly, with no seed.
        a, b = points[int(pair * 0.7548777 % 1 * n)], points[int((pair * 0.5698403 + 0.5) % 1 * n)]
        sine = a[2] * b[3] - a[3] * b[2]
        if abs(sine) < 0.15:
            continue
        reach = ((b[0] - a[0]) * b[3] - (b[1] - a[1]) * b[2]) / sine
        x, y, votes, total = a[0] + reach * a[2], a[1] + reach * a[3], 0.0, 0.0
        if max(abs(x / width - 0.5), abs(y / height - 0.5)) > 0.5 + margin:
            continue
        for i in range(0, n, n // _N_VOTERS):
            votes, total = votes + points[i, 4] * _faces(points, i, x, y), total + points[i, 4]
        if votes > best[0] * total:
            best = votes / total, x, y
    return best


def _along_edges(cones: Cones, level: EdgeMap, centre: Floats) -> Cones:
    """Fit the geometry to runs of edge points, each of which keeps to one radius."""
    offsets, runs = level.points[:, :2] - centre, arcs_of(level).pieces
    is_facing = abs((offsets * level.points[:, 2:4]).sum(axis=1)) > 0.9 * np.hypot(*offsets.T)
    counts = np.bincount(runs, is_facing)
    is_ring = (counts >= _LEAST_RUN) & (counts > 0.8 * np.bincount(runs))
    rows = np.flatnonzero(is_ring[runs] & is_facing)
    if len(rows) < 10 * _LEAST_RUN:
        return cones
    rows = rows[:: 1 + len(rows) // 3000]
    # A run that lies along a straight gap's side is outweighed by the rings, which are stronger.
    weights = level.points[rows, 4] / level.points[rows, 4].mean()
    return fit_cones(cones, level.in_image(level.points[rows, :2]), runs[rows], weights).cones


def _spots(level: EdgeMap) -> Floats:
    from scipy import ndimage

    plane = level.smooth[0]
    heights = plane - ndimage.uniform_filter(plane, 9)
    is_top = (heights == ndimage.maximum_filter(heights, 5)) & level.is_valid
    is_top &= heights > _SPOT_NOISES * 1.5 * np.median(abs(thinned(heights))) + 1e-6 * heights.max()
    places = np.argwhere(is_top)[np.argsort(-heights[is_top])[:_N_SPOTS]]
    return places[:, ::-1].astype(float)


def _sharpest_centre(spots: Floats, side: float) -> Floats:
    """Search a grid for the centre from which the spots' distances bunch most, and then refine."""
    step, centre = side / 120, (spots.min(axis=0) + spots.max(axis=0)) / 2
    reach = 66  # In steps, which is a little beyond the image.
    while step > 1 or reach > 4:
        offsets = step * np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
        scores = _bunching(
            spots, np.ascontiguousarray(centre + offsets), step, int(3 * side / step)
        )
        centre, step, reach = centre + offsets[scores.argmax()], step / 2, 4
    return centre


@kernel
def _bunching(spots: Floats, centres: Floats, step: float, n_bins: int) -> Floats:
    scores, counts = np.zeros(len(centres)), np.empty(n_bins)
    for k in range(len(centres)):
        for i in range(n_bins):
            counts[i] = 0
        for i in range(len(spots)):
            distance = sqrt((spots[i, 0] - centres[k, 0]) ** 2 + (spots[i, 1] - centres[k, 1]) ** 2)
            counts[min(int(distance / step), n_bins - 1)] += 1
        for i in range(1, n_bins - 2):
            middle, sides = counts[i] + counts[i + 1], counts[i - 1] + counts[i + 2]
            scores[k] += (middle - sides) ** 2 / (middle + sides + 4)
    return scores
