"""Tubes whose sections are far from round, such as tunnels, from the curves in a few slices.

A cylinder would fit only a part of such a section. ``find_curves`` sees the whole of it.
"""

import numpy as np

from cecx.finding.finder import Known, find_curves
from cecx.support.arrays import Floats, Ints
from cecx.tubes.candidate import Candidate
from cecx.tubes.cloud import Cloud
from cecx.tubes.section import frame, waves
from cecx.tubes.seeds import MOST_SLOPE, Seed
from cecx.tubes.surface import Surface
from cecx.tubes.tile import SHELL, grow, quick_tree
from cecx.tubes.tube import nearest_shells
from cecx.tubes.wanted import Wanted

_PLACES = (0.5, 0.2, 0.8)  # The slices, as quantiles along the axis.
_SLICE_POINTS = 1200  # The finder takes about half a second for these.
_FIRST_ORDER = 12  # Enough to follow a square by. The fit then chooses its own.
# An outline cuts a sharp corner by up to this share of its size. The corner is no tube of its own.
_CORNERS = 0.03
_NORMALS, _NEIGHBOURS = 500, 24
# A curve whose distances from its centre vary by less than this share is left to the cylinders.
_ROUND = 0.04
# Normals are square to one direction, within this mean square, if the points are mostly on tubes.
_MOST_TILT = 0.1


def find_wide_pieces(points: Floats, wanted: Wanted) -> list[Candidate]:
    """Search points that are in random order."""
    cloud, pieces = Cloud(points), []
    known = Known("ellipse" if wanted.shape == "ellipse" else "auto", wanted.radius)
    for level in np.quantile(points[:, 2], _PLACES):
        rows = np.argsort(np.abs(points[:, 2] - level))[: max(len(points) // 8, _SLICE_POINTS)]
        if cloud.is_free[rows].mean() < 0.5:
            continue
        for seed in _seeds(cloud, np.sort(rows[cloud.is_free[rows]]), known):
            piece, _ = grow(seed, cloud, wanted)
            if piece:
                pieces.append(piece)
                cloud.is_free[nearest_shells(sure_shells([piece]), points) >= 0] = False
    return pieces


def sure_shells(pieces: list[Candidate]) -> list[tuple[Surface, float]]:
    """Return each sure piece's surface, and the distance within which no other tube is sought."""
    sure = [piece for piece in pieces if piece.is_sure]
    return [(p.surface, max(SHELL * p.sigma, _CORNERS * p.surface.size)) for p in sure]


def _seeds(cloud: Cloud, slab: Ints, known: Known) -> list[Seed]:
    if len(slab) < 2 * _NEIGHBOURS or (direction := _direction(cloud.points, slab)) is None:
        return []
    slopes, middle = direction[:2] / direction[2], cloud.points[slab].mean(axis=0)
    free = np.flatnonzero(cloud.is_free)
    rows = free[np.argsort(np.abs((cloud.points[free] - middle) @ direction))]
    rows = np.sort(rows[: max(len(free) // 50, _SLICE_POINTS)])[:_SLICE_POINTS]
    axes, seeds = np.array(frame(*slopes)), []
    flat = (cloud.points[rows] - middle) @ axes.T
    for curve in find_curves(flat, known, np.random.default_rng(0)):
        outline = curve.trace(512)
        centre = outline.mean(axis=0)
        radii, angles = np.hypot(*(outline - centre).T), np.arctan2(*(outline - centre).T[::-1])
        if radii.std() < _ROUND * radii.mean() or curve.gaps[:, 1].sum() > 0.4:
            continue
        n_harmonics = 2 if curve.shape == "ellipse" else 2 * _FIRST_ORDER - 2
        terms = np.column_stack([np.ones(len(angles)), waves(angles, n_harmonics)])
        form = np.linalg.lstsq(terms, radii**-2.0)[0]
        if form[0] > 0:
            x, y, z = middle + centre @ axes
            cylinder = np.array([x, y, *slopes, form[0] ** -0.5])
            sigma = max(curve.sigma, 0.02 * cylinder[4])  # The outline is only a first one.
            seeds.append(Seed(cylinder, z, sigma, rows, harmonics=form[1:] / form[0]))
    return seeds


def _direction(points: Floats, slab: Ints) -> Floats | None:
    """The direction that the surface's normals are square to, or None if there is none."""
    sample = points[: 20 * _NORMALS]  # Sparse, so that a neighbourhood is wider than the noise.
    balls = sample[quick_tree(sample).query(points[slab[:_NORMALS]], _NEIGHBOURS)[1]]
    balls -= balls.mean(axis=1, keepdims=True)
    normals = np.linalg.eigh(balls.swapaxes(1, 2) @ balls)[1][..., 0]
    tilts, axes = np.linalg.eigh(normals.T @ normals / len(normals))
    direction = axes[:, 0]
    is_steep = np.hypot(*direction[:2]) < MOST_SLOPE * abs(direction[2])
    return direction if is_steep and tilts[0] < _MOST_TILT else None
