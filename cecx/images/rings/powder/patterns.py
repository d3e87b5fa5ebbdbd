"""Find the rings of a diffraction pattern.

guess the geometry ─► unroll ─► find lines ─► place them in each sector ─► fit the geometry ─► again
"""

from typing import NamedTuple

import numpy as np

from cecx.images.rings.edge_maps import EdgeMap
from cecx.images.rings.features import N_SECTORS
from cecx.images.rings.planes import Planes
from cecx.images.rings.powder.cones import Cones, Fitted, fit_cones, radii_of
from cecx.images.rings.powder.starts import starts_of
from cecx.images.rings.sizes import Fit
from cecx.support.arrays import Bools, Floats, Ints

# Each round looks for lines in bins of at least so many pixels. Wide bins forgive a poor guess.
_ROUNDS = (4, 4, 2, 2, 1, 1, 1, 1, 1, 1)
# A size of bin is done with once a round moves the points by less than this share of it.
_SETTLED = 0.1
# Placing a peak between bins errs by about this share of one, alike in all sectors.
_LEAST_ERROR = 0.015
# A guess this near to a pattern that was found, as a share of the side, would find it again.
_SAME_BEAM = 0.01
# Fewer lines are left to the search for single curves.
_LEAST_RINGS = 3
# A line's points may stray by this many of its bins, as a root mean square. Points that only happen
# to fall in its window stray by 1.2.
_MOST_STRAY = 0.9


class Ring(NamedTuple):
    """A ring of a pattern, in pixels."""

    fit: Fit
    is_supported: Bools  #: For each sector, whether the image shows it.
    sigma: float
    evidence: float
    width: float


def rings_in(planes: Planes, levels: list[EdgeMap], aspect: float, least: float) -> list[Ring]:
    """Return the rings whose log odds reach ``least``, or none if the image is no pattern."""
    best, most, beam = list[Ring](), 0.0, np.full(2, np.inf)
    for start in starts_of(levels, aspect, planes.is_frame):
        if np.hypot(*(start.numbers[:2] - beam)) > _SAME_BEAM * start.side:
            rings = _from(start, planes, least)
            # A wrong geometry meets each ring here and there, and may pass with less evidence.
            if (total := sum(max(ring.evidence, 0) for ring in rings)) > most:
                best, most = rings, total
                beam = min((ring.fit.ellipse for ring in rings), key=lambda row: row[2])[:2]
    return [ring for ring in best if ring.evidence >= least]


def _from(cones: Cones, planes: Planes, least: float) -> list[Ring]:
    # Most photographs never get here, and SciPy is slow to import.
    from cecx.images.rings.powder.unrolled import SIGMA, lines_in, unrolled

    table, settled = unrolled(planes, cones), 0
    if not lines_in(table):
        return []
    for number, size in enumerate(_ROUNDS, 1):
        if size == settled:
            continue
        lines = lines_in(table, size, min(least, 0.0))
        if sum(line.evidence >= 0 for line in lines) < (_LEAST_RINGS if size == 1 else 1):
            if size == 1:
                return []
            settled = size
            continue
        points = np.concatenate([cones.points(line.radii, line.angles) for line in lines])
        rings = np.repeat(np.arange(len(lines)), [len(line.radii) for line in lines])
        # A narrow line is placed more exactly than a broad one.
        finest = min(line.bin for line in lines)
        weights = np.concatenate([line.weights * finest / line.bin for line in lines])
        fitted = fit_cones(cones, points, rings, weights)
        moves = fitted.cones.polar(points)[0] - cones.polar(points)[0]
        settled = size * (moves.std() < _SETTLED * size)
        if settled == 1 or number == len(_ROUNDS):
            break
        cones = fitted.cones
        table = unrolled(planes, cones)
    strays = np.sqrt(np.bincount(rings, weights * fitted.misses**2) / np.bincount(rings, weights))
    is_sure = np.array([line.evidence >= 0 for line in lines])
    bins = np.array([line.bin for line in lines])
    if np.count_nonzero(is_sure & (strays < _MOST_STRAY * bins)) < _LEAST_RINGS:
        return []
    fits = _fits(fitted, points, rings, _LEAST_ERROR * bins)
    return [
        Ring(fit, _shown(fit, points[rings == k]), stray, line.evidence, 2 * SIGMA * line.bin)
        for k, (line, fit, stray) in enumerate(zip(lines, fits, strays.tolist(), strict=True))
        if np.isfinite(fit.covariance).all()
    ]


@np.errstate(invalid="ignore")  # A ring that the last step has opened into a hyperbola is NaN.
def _fits(fitted: Fitted, points: Floats, rings: Ints, floors: Floats) -> list[Fit]:
    """Each ring's error is that of the shared geometry, and that of its own radius."""
    cones, weights = fitted.cones, fitted.weights
    radii = radii_of(cones, points, rings, weights)
    ellipses = cones.ellipses(radii)
    shared = cones.slopes_of(lambda cones: cones.ellipses(radii_of(cones, points, rings, weights)))
    own = (cones.ellipses(radii + 0.01) - ellipses) / 0.01
    variances = (
        np.bincount(rings, (weights * fitted.misses) ** 2) / np.bincount(rings, weights) ** 2
    )
    covariances = shared @ fitted.covariance @ shared.swapaxes(1, 2)
    covariances += (variances + floors**2)[:, None, None] * own[:, :, None] * own[:, None]
    return [Fit(*pair) for pair in zip(ellipses, covariances, strict=True)]


def _shown(fit: Fit, points: Floats) -> Bools:
    x, y, p, q, r = fit.ellipse
    dx, dy = (points - [x, y]).T
    sectors = np.arctan2(p * dy - q * dx, r * dx - q * dy) / (2 * np.pi) * N_SECTORS
    return np.bincount(np.floor(sectors).astype(int) % N_SECTORS, minlength=N_SECTORS) > 0
