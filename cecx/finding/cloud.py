"""The points as the finder sees them: distinct, centred, of unit size, and indexed by a tree."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial import ConvexHull, KDTree, QhullError

from cecx.finding.vectors import dot, mix, row_of
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

# Testing a ball costs as much as testing a point, so smaller leaves would save nothing.
_LEAF_SIZE = 16
# Exact points get this σ, as a share of the scene's size: far above the rounding of a float.
_EXACT_SIGMA = 1e-7
# A column with fewer values may be on a lattice by design, as the corners of a polygon are.
_LATTICE_VALUES = 8
# This many points show the outline of a scene to about 1%, and whether it is on a lattice.
_SAMPLE = 10_000
# Where rounding has put several points on each node of a lattice, this many are kept on average.
# That shows where they are densest, and leaves a small neighbourhood enough distinct places.
_MOST_REPEATS = 3.0


class Cloud(NamedTuple):
    """Points in three coordinates, where a plane's have a third of zero.

    Node i of the tree holds a run of rows, which its children 2i + 1 and 2i + 2 halve.
    """

    points: Floats  #: (n, 3)
    normals: Floats  #: (n, 3), across each point's edge; or (0, 3) if they have no direction
    ranks: Floats  #: (n,), uniform in [0, 1), so that those below a rate are a random sample
    ball_centres: Floats  #: (n_nodes, 3)
    ball_radii: Floats  #: (n_nodes,)
    hull_planes: Floats  #: (n_planes, 4): inside the convex hull, hull_planes @ (x, y, z, 1) ≤ 0
    #: The directions in which a point can miss a curve: 1 in the plane, and 2 in space.
    n_across: int
    #: The step of the lattice that the points lie on, or 0.
    step: float
    least_sigma: float
    most_sigma: float


class Access(NamedTuple):
    """Which rows a fit may use: those that no curve claims, or only one of its ``own`` curves."""

    #: (n,), the sum of the keys of the curves that claim each row. Empty, it opens every row.
    claims: Ints
    own: Ints  #: (n_own,), keys


EVERY_ROW = Access(np.empty(0, np.int64), np.empty(0, np.int64))


@inline_kernel
def is_open(access: Access, row: int) -> bool:
    if len(access.claims) == 0:
        return True
    matches = access.claims[row] == 0
    for key in access.own:
        matches |= access.claims[row] == key
    return bool(matches)


class Frame(NamedTuple):
    """From a cloud back to the data: row i of the cloud is ``rows[i]``, moved and scaled."""

    origin: Floats
    scale: float
    rows: Ints


def make_cloud(
    points: Floats, rng: Generator, noise: float | None = None, normals: Floats | None = None
) -> tuple[Cloud, Frame]:
    """Index points of two or three columns.

    A repeated row counts once, unless rounding to a coarse lattice has made the repeats.
    """
    rows, counts = distinct_rows(points)
    placed = points[rows]
    origin = placed.mean(axis=0)
    placed = placed - origin
    squares = np.einsum("ij,ij->i", placed, placed)
    scale = float(np.sqrt(np.median(squares))) or 1.0
    # Ranks go by distance from the centre, which neither a turn nor the rows' order changes.
    ranks = np.empty(len(rows))
    ranks[np.argsort(squares, kind="stable")] = rng.random(len(rows))
    tree = KDTree(placed, _LEAF_SIZE, compact_nodes=False)
    sample = placed[ranks < _SAMPLE / len(rows)]
    coarse_step = _touching_step(tree, sample)
    if coarse_step and counts.max() > counts.min():
        kept = np.ceil(counts / max(counts.min(), counts.mean() / _MOST_REPEATS)).astype(np.int64)
        again = np.arange(len(rows)).repeat(kept - 1)
        # Each repeat gets a place of its own within its cell, since no circle fits through twins.
        shifts = coarse_step * rng.uniform(-0.5, 0.5, (len(again), points.shape[1]))
        placed = np.vstack([placed, placed[again] + shifts])
        rows, ranks = np.r_[rows, rows[again]], np.r_[ranks, rng.random(len(again))]
        tree = KDTree(placed, _LEAF_SIZE, compact_nodes=False)
    step = max(rounding_step(points), coarse_step) / scale
    rows, ranks = rows[tree.indices], ranks[tree.indices]
    placed = _in_space(placed[tree.indices] / scale)
    least = max(step / 12**0.5, _EXACT_SIGMA)
    bounds = (least, np.inf) if noise is None else (noise / scale, noise / scale)
    directions = np.empty((0, 3)) if normals is None else _in_space(normals[rows])
    hull, n_across = _hull_planes(sample / scale), points.shape[1] - 1
    cloud = Cloud(placed, directions, ranks, *_balls(placed), hull, n_across, step, *bounds)
    return cloud, Frame(origin, scale, rows)


def thinned(cloud: Cloud, rates: Floats) -> Cloud:
    """Keep each row of a cloud without normals at its own rate, in the same coordinates."""
    is_kept = cloud.ranks < rates
    points, ranks = cloud.points[is_kept], cloud.ranks[is_kept] / rates[is_kept]
    order = KDTree(points, _LEAF_SIZE, compact_nodes=False).indices
    centres, radii = _balls(points := points[order])
    return cloud._replace(points=points, ranks=ranks[order], ball_centres=centres, ball_radii=radii)


def distinct_rows(points: Floats) -> tuple[Ints, Ints]:
    """Return the first row of each distinct point, and how often the point occurs."""
    order = np.argsort(points[:, -1])
    if not np.diff(points[order, -1]).all():  # Only ties need the other columns.
        order = np.lexsort(points.T)
    starts = np.flatnonzero(np.r_[True, np.diff(points[order], axis=0).any(axis=1)])
    return order[starts], np.diff(starts, append=len(points))


def _in_space(points: Floats) -> Floats:
    padded = np.zeros((len(points), 3))
    padded[:, : points.shape[1]] = points
    return padded


def _balls(points: Floats) -> tuple[Floats, Floats]:
    n_nodes = 2 ** int(np.log2(max(len(points) / _LEAF_SIZE, 1)) + 2) - 1
    centres, radii = np.zeros((n_nodes, 3)), np.zeros(n_nodes)
    _enclose(points, centres, radii)
    return centres, radii


def rounding_step(points: Floats) -> float:
    """The step to which every column was rounded, or 0."""
    steps = []
    for column in points.T:
        gaps = np.diff(np.unique(column))
        gaps = gaps[gaps > 8 * np.spacing(np.abs(column).max())]  # The rest is a float's error.
        if len(gaps) < _LATTICE_VALUES:
            return 0.0
        multiples = gaps / gaps.min()
        # Large multiples magnify the error of the step itself, so the typical one decides.
        is_lattice = np.quantile(np.abs(multiples - multiples.round()), 0.9) < 0.02
        steps.append(gaps.min() if is_lattice else 0.0)
    return float(min(steps))


def _touching_step(tree: KDTree, sample: Floats) -> float:
    """The step of a square lattice at any angle, where many of its points touch; or 0."""
    distances = tree.query(sample, [2, 3, 4, 5, 6])[0]
    if not np.isfinite(distances).all():
        return 0.0
    squares = (distances / distances.min()) ** 2
    sides, diagonals = (np.mean(np.abs(squares - square) < 0.01) for square in (1, 2))
    return float(distances.min()) if min(sides, diagonals) > 0.05 else 0.0


def _hull_planes(points: Floats) -> Floats:
    try:
        planes = ConvexHull(points).equations
    except QhullError:  # The points are flat, and have no inside.
        return np.empty((0, 4))
    return np.insert(planes, [2] * (3 - points.shape[1]), 0.0, axis=1)


@kernel
def _enclose(points: Floats, centres: Floats, radii: Floats) -> None:
    """Set each node's ball: the mean of its points, and the distance to the farthest."""
    runs = np.zeros((len(radii), 2), np.int64)
    runs[0, 1] = len(points)
    for node in range(len(radii)):
        start, stop = runs[node, 0], runs[node, 1]
        if 2 * node + 2 < len(radii):
            runs[2 * node + 1, 0], runs[2 * node + 2, 1] = start, stop
            runs[2 * node + 1, 1] = runs[2 * node + 2, 0] = (start + stop) // 2
        for row in range(start, stop):
            for column in range(3):
                centres[node, column] += points[row, column] / (stop - start)
        for row in range(start, stop):
            offset = mix(1.0, row_of(points, row), -1.0, row_of(centres, node))
            radii[node] = max(radii[node], np.sqrt(dot(offset, offset)))
