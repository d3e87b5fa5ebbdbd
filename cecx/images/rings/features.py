"""What the judge sees of a candidate: the image along it, unrolled into sectors, and a summary.

Nothing here depends on the image's units, its polarity or the candidate's angle.
"""

from functools import cache
from math import log, sqrt

import numpy as np

from cecx.geometry import closed
from cecx.images.rings.arcs import Arcs
from cecx.images.rings.edge_maps import EdgeMap, edge_near
from cecx.images.rings.planes import Singles
from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

N_SECTORS, _PER_SECTOR = 24, 3
N_SAMPLES = N_SECTORS * _PER_SECTOR

#: Each sector's features. Those from ``offset`` to ``stays`` are 0 where no edge point is met.
SECTOR_FEATURES = (
    "visible",  # It lies in the image, and is not masked.
    "hit",  # An edge point runs along it.
    "offset",  # That point's distance outward, and the size of that distance.
    "miss",
    "skew",  # The sine of the angle between the two normals.
    "polarity",  # Whether the lighter side is the curve's usual one.
    "stays",  # The share of that point's run between two corners which follows the curve.
    "aligned",  # The gradient across the curve, and along it, over the curve's usual gradient.
    "crossing",
    "twin",  # The gradient 2.5 pixels to either side that opposes the curve's, as on a line.
    "busy inside",  # The gradient's size a little way to each side.
    "busy outside",
    "shade inside",  # The brightness there, from its mean along the curve.
    "shade outside",
    "length",  # The sector's length, over the mean.
)
N_SUMMARY = 18
VISIBLE, HIT, MISS, POLARITY = (
    SECTOR_FEATURES.index(name) for name in ("visible", "hit", "miss", "polarity")
)
_N_FEATURES = len(SECTOR_FEATURES)


def outlines_of(coefficients: Floats, n: int = N_SAMPLES) -> Floats:
    """Trace curves of shape (n_curves, 2 order + 1, 2), as points and outward normals."""
    return _traced(coefficients, *_bases(n, coefficients.shape[1] // 2))


@cache
def _bases(n: int, order: int) -> tuple[Floats, Floats]:
    basis = closed.even_basis(n, order)
    return basis.T.copy(), (basis @ closed.derivative(np.eye(2 * order + 1))).T.copy()


@kernel
def _traced(coefficients: Floats, basis: Floats, slopes: Floats) -> Floats:
    outlines = np.zeros((len(coefficients), basis.shape[1], 4))
    for i in range(len(coefficients)):
        outline = outlines[i]
        for term in range(len(basis)):
            x, y = coefficients[i, term, 0], coefficients[i, term, 1]
            for k in range(len(outline) if x or y else 0):
                outline[k, 0] += x * basis[term, k]
                outline[k, 1] += y * basis[term, k]
                outline[k, 2] += y * slopes[term, k]
                outline[k, 3] -= x * slopes[term, k]
        for k in range(len(outline)):
            speed = sqrt(outline[k, 2] ** 2 + outline[k, 3] ** 2) + 1e-12
            outline[k, 2], outline[k, 3] = outline[k, 2] / speed, outline[k, 3] / speed
    return outlines


def features_of(
    level: EdgeMap, arcs: Arcs, outlines: Floats, is_free: Bools
) -> tuple[Singles, Singles]:
    """Return arrays of shape (n, N_SECTORS, len(SECTOR_FEATURES)) and (n, N_SUMMARY).

    The outlines are in the image's pixels. Those that are not free curves are ellipses.
    """
    if level.scale > 1:
        outlines = outlines.copy()
        outlines[..., :2] = (outlines[..., :2] - level.origin) / level.scale
    sectors = np.zeros((len(outlines), N_SECTORS, _N_FEATURES), np.float32)
    facts = np.empty((len(outlines), 7))
    _unroll(level, arcs.pieces, np.bincount(arcs.pieces), outlines, sectors, facts)
    major, minor, strength, contrast, support = facts.T[2:]
    alike, nested, rivals = _company(facts).T
    summary = np.empty((len(outlines), N_SUMMARY), np.float32)
    columns = (
        np.log(minor) - 2.5,
        3 / minor,
        np.log(major / minor),
        np.log(minor * level.scale) - 2.5,
        min(np.log2(level.scale), 2.0),
        np.log(strength / level.noise).clip(0, 4.5) - 2.5,
        np.log(strength / level.strong).clip(-4, 1),
        (contrast / strength).clip(-10, 10) / 4,
        4 * support - 2,
        10 * len(level.points) / level.rows.size,
        np.log(len(level.points) / (len(level.starts) - 1)).clip(max=5) - 3,
        np.log1p(alike),
        nested,
        rivals,
        is_free,
        sectors[..., MISS].sum(axis=1) / (sectors[..., HIT].sum(axis=1) + 1e-3) * 3,
        # How much of the image's edges the well-supported curves explain: most, on a target.
        min(float(np.pi * (major + minor) @ (support > 0.85)) / len(level.points), 1.0),
        np.log(major / np.sqrt(level.rows.size)).clip(-3) + 2,
    )
    for k, column in enumerate(columns):
        summary[:, k] = column
    return sectors, summary


@kernel
def _company(facts: Floats) -> Floats:
    """Count the well-supported curves of each one's size elsewhere, and find any around it.

    The third column is how much better the best supported curve in nearly its place is.
    """
    company = np.zeros((len(facts), 3))
    for j in range(len(facts)):
        if facts[j, 6] < 0.5:
            continue
        for i in range(len(facts)):
            apart = (facts[i, 0] - facts[j, 0]) ** 2 + (facts[i, 1] - facts[j, 1]) ** 2
            long, short = facts[j, 2] / facts[i, 2], facts[j, 3] / facts[i, 3]
            is_alike = 0.75 < long < 1.33 and 0.75 < short < 1.33
            if apart > facts[i, 3] ** 2:
                company[i, 0] += is_alike and facts[j, 6] > 0.8
            elif is_alike:
                company[i, 2] = max(company[i, 2], 3 * (facts[j, 6] - facts[i, 6]))
            elif 16 * apart < max(facts[i, 3], facts[j, 3]) ** 2 and 0.75 < long / short < 1.33:
                company[i, 1] = max(company[i, 1], facts[j, 6])
    return company


@inline_kernel
def _cell(level: EdgeMap, x: float, y: float) -> tuple[int, int]:
    height, width = level.rows.shape
    return min(max(int(y + 0.5), 0), height - 1), min(max(int(x + 0.5), 0), width - 1)


@inline_kernel
def _slopes(level: EdgeMap, x: float, y: float, nx: float, ny: float) -> tuple[float, float]:
    """The gradient at the nearest pixel, along a normal and square to it."""
    row, column = _cell(level, x, y)
    dx, dy = level.gradient[0, row, column], level.gradient[1, row, column]
    return dx * nx + dy * ny, dx * ny - dy * nx


@inline_kernel
def _squashed(ratio: float) -> float:
    return 2 * ratio / (1 + abs(ratio))


@kernel
def extent_of(outline: Floats) -> tuple[float, float, float, float, float]:
    """Return the centre, the longest and the shortest radius, and the length."""
    x = y = major = length = 0.0
    for k in range(N_SAMPLES):
        x, y = x + outline[k, 0] / N_SAMPLES, y + outline[k, 1] / N_SAMPLES
        length += _step(outline, k)
    minor = np.inf
    for k in range(N_SAMPLES):
        squared = (outline[k, 0] - x) ** 2 + (outline[k, 1] - y) ** 2
        major, minor = max(major, squared), min(minor, squared)
    return x, y, sqrt(major), max(sqrt(minor), 1.0), length


@inline_kernel
def _step(outline: Floats, k: int) -> float:
    return sqrt((outline[k, 0] - outline[k - 1, 0]) ** 2 + (outline[k, 1] - outline[k - 1, 1]) ** 2)


@kernel
def _unroll(
    level: EdgeMap, pieces: Ints, sizes: Ints, outlines: Floats, sectors: Singles, facts: Floats
) -> None:
    followed = np.zeros(len(sizes))  # How much of each piece lies on the curve at hand.
    hits, offsets = np.empty(N_SAMPLES, np.int64), np.empty(N_SAMPLES)
    shades, grey = np.empty((N_SAMPLES, 2)), level.smooth[len(level.smooth) // 2]
    for i in range(len(outlines)):
        outline = outlines[i]
        centre_x, centre_y, major, minor, length = extent_of(outline)
        reach, aside = min(1.5 + 0.015 * minor, 3.0), 2.5 + 0.12 * minor
        lighter = logs = support = inside = outside = 0.0
        n_hits = 0
        for k in range(N_SAMPLES):
            x, y, nx, ny = outline[k, 0], outline[k, 1], outline[k, 2], outline[k, 3]
            hit, offsets[k] = edge_near(level, x, y, nx, ny, reach, 0.0)
            hits[k], depth = hit, min(aside, 0.8 * minor)
            shades[k, 0] = grey[_cell(level, x - depth * nx, y - depth * ny)]
            shades[k, 1] = grey[_cell(level, x + aside * nx, y + aside * ny)]
            inside, outside = inside + shades[k, 0] / N_SAMPLES, outside + shades[k, 1] / N_SAMPLES
            if hit >= 0:
                followed[pieces[hit]] += _step(outline, k)
                lighter += level.points[hit, 2] * nx + level.points[hit, 3] * ny
                logs, n_hits = logs + log(level.points[hit, 4]), n_hits + 1
                support += 1 / (N_SAMPLES * (1 + (offsets[k] / (0.8 + 0.005 * minor)) ** 4))
        strength = np.exp(logs / n_hits) if n_hits else level.noise
        sign = 1.0 if lighter > 0 else -1.0
        for k in range(N_SAMPLES):
            x, y, nx, ny = outline[k, 0], outline[k, 1], outline[k, 2], outline[k, 3]
            hit, is_seen = hits[k], hits[k] > -2
            offset = skew = polarity = stays = 0.0
            if hit >= 0:
                offset = offsets[k] / (0.7 + 0.007 * minor)
                skew = 4 * (level.points[hit, 2] * ny - level.points[hit, 3] * nx)
                polarity = sign * (level.points[hit, 2] * nx + level.points[hit, 3] * ny)
                stays = min(followed[pieces[hit]] / (1.1 * sizes[pieces[hit]]), 1.0)
            across, along = _slopes(level, x, y, nx, ny)
            within = _slopes(level, x - 2.5 * nx, y - 2.5 * ny, nx, ny)[0]
            beyond = _slopes(level, x + 2.5 * nx, y + 2.5 * ny, nx, ny)[0]
            depth = min(aside, 0.8 * minor)
            values = (
                1.0,
                1.0 * (hit >= 0),
                offset,
                abs(offset),
                skew,
                polarity,
                stays,
                _squashed(abs(across) / strength),
                _squashed(abs(along) / strength),
                _squashed(max(-sign * within, -sign * beyond) / strength),
                _squashed(
                    level.gradient[2][_cell(level, x - depth * nx, y - depth * ny)] / strength
                ),
                _squashed(
                    level.gradient[2][_cell(level, x + aside * nx, y + aside * ny)] / strength
                ),
                _squashed(sign * (shades[k, 0] - inside) / (3 * strength)),
                _squashed(sign * (shades[k, 1] - outside) / (3 * strength)),
                _step(outline, k) * N_SAMPLES / length - 1,
            )
            for feature in range(_N_FEATURES * is_seen):
                sectors[i, k // _PER_SECTOR, feature] += values[feature] / _PER_SECTOR
        for k in range(N_SAMPLES):
            if hits[k] >= 0:
                followed[pieces[hits[k]]] = 0.0
        summary = centre_x, centre_y, major, minor, strength, sign * (outside - inside), support
        for k in range(7):
            facts[i, k] = summary[k]
