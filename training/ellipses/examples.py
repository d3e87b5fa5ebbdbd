"""Run the detector's proposals on drawn scenes, and label each by the scene's true outlines."""

from typing import NamedTuple

import numpy as np

from cecx.images.rings.candidates import Candidates, candidates_in
from cecx.images.rings.edge_maps import edge_maps
from cecx.images.rings.planes import Singles, planes_of
from cecx.simulation.ellipses.canvas import Outline
from cecx.simulation.ellipses.scenes import draw_scene

# Nobody marks a curve of which less shows.
_LEAST_SHOWN = 0.27
# One scene in this many is searched for circles alone, as `--shape circle` does.
_CIRCLES_EVERY = 10


class Examples(NamedTuple):
    sectors: Singles
    summaries: Singles
    targets: Singles  #: (n, 2): how far each is a real curve, and how closely it follows one


def examples(seed: int, scenes: range) -> Examples:
    parts = []
    for number in scenes:
        scene = draw_scene(np.random.default_rng([seed, number]))
        found = candidates_in(
            edge_maps(planes_of(scene.pixels)), float(number % _CIRCLES_EVERY == 0)
        )
        if found:
            parts.append((found.sectors, found.summaries, targets_of(found, scene.outlines)))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def targets_of(found: Candidates, truth: list[Outline]) -> Singles:
    """Label by the mean distance from a true outline, or from the nearer side of a true line."""
    targets = np.zeros((len(found.outlines), 2), np.float32)
    points = found.outlines[:, ::3, 0] + 1j * found.outlines[:, ::3, 1]
    boxes, is_free = _box(points), np.isnan(found.ellipses[:, 0])
    for outline in truth:
        if outline.shows.mean() < _LEAST_SHOWN:
            continue
        corners = outline.points
        sides = np.roll(corners, -1) - corners + 1e-9
        radius = np.sqrt(abs((corners.conj() * sides).imag.sum()) / (2 * np.pi))
        is_near = np.abs(boxes - _box(corners)).max(axis=1) < 2 + outline.width + 0.35 * radius
        rows = np.flatnonzero(is_near & (is_free | outline.is_ellipse))
        offsets = points[rows, :, None] - corners
        distances = np.abs(offsets - (offsets / sides).real.clip(0, 1) * sides).min(axis=2)
        side = max(outline.width / 2, 1.0) * (outline.width > 0)
        misses = (distances - side).clip(0).mean(axis=1)
        # Ellipses that overlap by 0.8 of their union are about a tenth of the radius apart.
        is_real = (2 - misses / (0.45 + 0.042 * radius)).clip(0, 1)
        is_close = np.exp(-misses / (0.4 + 0.01 * radius))
        targets[rows] = np.maximum(targets[rows], np.c_[is_real, is_close])
    return targets


def _box(points: np.ndarray) -> np.ndarray:
    parts = points.real, points.imag
    return np.stack([end(part, axis=-1) for part in parts for end in (np.min, np.max)], axis=-1)
