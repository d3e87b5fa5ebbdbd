"""What tells a tube from foliage, a bush, a solid rod or a wall."""

from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Floats, Ints
from cecx.tubes.cylinders import INSIDE_DENSITY, PATCH, SECTORS, surround
from cecx.tubes.fitting import Membership, sector_of, shared_variance

# Two walls fit an arc in their corner, and run on past it. So an arc with as many points outside it
# as on it must be longer by this share of a turn.
_RUN_ON = 0.17
_PEER_SLACK = 0.3  # Nearly all true tubes lie above this much under the expected log scatter.
_FLOOR = 0.01  # It keeps the log of a share finite, and smaller shares are all as good as none.
_VOTES = 2  # The most that a patch's points count for, since a twig or a leaf has many.


class Traits(NamedTuple):
    """What the judge knows of a candidate. None of it has a unit."""

    evidence: float  #: The log Bayes factor against clutter, for the size of the search; logged.
    contrast: float  #: The same factor for each vote.
    curvature: float  #: The gain for each point of a ring over a Gaussian, such as a flat wall.
    core: float  #: The density about the axis, as a share of that on the surface.
    inside: float  #: Points inside, for each on the surface.
    coverage: float  #: The share of the sectors that are seen, less ``_RUN_ON``.
    outside: float  #: The log of the points outside, for each on the surface.
    thickness: float  #: The scatter, in radii.
    roughness: float  #: The scatter that a patch's points share, in radii.
    faceting: float  #: The log of the scatter, in radii, that a side keeps all along the tube.
    clumping: float  #: The log of the excess of pairs within patches.
    striping: float  #: The log of how much denser a side is than those next to it.
    banding: float  #: The same for a level.
    bulging: float  #: The radii's departure from a cone, as a share.
    flaring: float  #: How much a stem's radius grows as it rises, as a share.
    winding: float  #: The centres' departure from a parabola, in radii.
    has_peers: float = 0.0  #: 1 if the scan shows what scatter to expect.
    scatter: float = 0.0  #: The log of how far σ exceeds what is low for that scan, or else 0.


def among_peers(traits: Traits, sigma: float, size: float, usual_sigma: float) -> Traits:
    """Tubes share a scanner, and so their scatter, but for bark that is rougher on wide ones."""
    scatter = np.log(sigma / (usual_sigma + 0.04 * size)) + _PEER_SLACK
    return traits._replace(has_peers=1.0, scatter=max(float(scatter), 0.0))


def traits_of(fit: Membership, n_searched: int, is_stem: bool) -> Traits:
    surface, sigma, weights = fit.surface, fit.sigma, fit.weights
    levels, angles, distances, _ = fit.offsets
    size, total, sectors = surface.size, weights.sum(), sector_of(angles)
    slabs = ((levels - levels.min()) / (PATCH * size)).astype(np.int64)
    patches = slabs * SECTORS + sectors
    shell = np.exp(-0.5 * np.minimum((distances / sigma) ** 2, 100)) / (np.sqrt(2 * np.pi) * sigma)
    counts = np.bincount(patches)[patches]
    votes = np.minimum(counts, _VOTES) / counts
    gain = votes @ _gains(fit, shell)
    around = np.bincount(sectors, weights, SECTORS) / total
    ratios = 1 + distances / np.interp(levels, surface.levels, surface.knots[:, 2])
    on_surface = np.count_nonzero(np.abs(ratios - 1) < 0.25)
    outside = np.count_nonzero(distances > 2.5 * sigma) / total
    coverage = float(np.minimum(4 * SECTORS * around, 1).mean() - _RUN_ON * min(outside, 1))
    shared = np.sqrt(shared_variance(patches, distances, weights)[0])
    freedom = 3 * len(surface.knots) + surface.knots.shape[1] - 3  # Sections share their shape.
    bulging, flaring, winding = _form(fit)
    return Traits(
        evidence=float(np.log(max(gain - freedom, 1) / np.log1p(n_searched / total))),
        contrast=gain / votes.sum(),
        curvature=_curvature(fit, shell, around[sectors]),
        core=np.count_nonzero(ratios < 0.45) / 0.45**2 / (on_surface + 1),
        inside=np.count_nonzero(distances < -max(3 * sigma, 0.1 * size)) / total,
        coverage=coverage,
        outside=float(np.log(outside + _FLOOR)),
        thickness=sigma / size,
        # A closed outline may be far from its model and still be a tube, but an arc may not.
        roughness=shared / size / (0.4 + 0.6 * coverage**2),
        faceting=float(np.log(side_scatter(angles, distances, weights) / size + _FLOOR)),
        clumping=_clumping(slabs, sectors, weights),
        striping=_unevenness(_fine_sector_of(angles), weights, 2 * SECTORS),
        banding=_unevenness(slabs, weights),
        bulging=bulging,
        flaring=flaring * is_stem,
        winding=winding,
    )


def _gains(fit: Membership, shell: Floats) -> Floats:
    """Each point's log likelihood ratio, of a hollow shell among clutter to clutter alone."""
    size, before = fit.surface.size, fit.surface.intervals(fit.offsets.levels)[0]
    disc = (size + surround(size, fit.sigma)) ** 2
    clutter = np.where(fit.offsets.distances < -2 * fit.sigma, INSIDE_DENSITY, 1)
    clutter /= 1 - (1 - INSIDE_DENSITY) * size**2 / disc
    shares = ((np.bincount(before, fit.weights) + 0.5) / (np.bincount(before) + 1))[before]
    return np.log(shares * shell * disc / (2 * size) + (1 - shares) * clutter)


def _curvature(fit: Membership, shell: Floats, sector_shares: Floats) -> float:
    size, (_, angles, distances, _) = fit.surface.size, fit.offsets
    is_own = np.abs(distances) < 3 * fit.sigma
    if is_own.sum() < 3:
        return -1.0
    flat = (size + distances[is_own]) * [np.cos(angles[is_own]), np.sin(angles[is_own])]
    blob = -np.log(2 * np.pi) - 1 - np.log(max(np.linalg.det(np.cov(flat)), 1e-12 * size**4)) / 2
    ring = (sector_shares + 1e-3) * SECTORS / (2 * np.pi * size) * shell
    return float(np.log(ring[is_own]).mean() - blob)


def _clumping(slabs: Ints, sectors: Ints, weights: Floats) -> float:
    """A surface's density is nearly a product: of how well each level is seen, and each side."""
    cells = np.bincount(slabs * SECTORS + sectors, weights, (slabs.max() + 1) * SECTORS)
    own = np.bincount(slabs, weights**2)
    cells = cells.reshape(-1, SECTORS)
    around = cells.sum(axis=0) / cells.sum()
    pairs = (cells**2).sum(axis=1) - own
    expected = (cells.sum(axis=1) ** 2 - own) * (around @ around)
    scale = 1 / (cells.sum(axis=1) + 1)  # So that the densest slabs do not decide alone.
    return float(np.log((pairs @ scale + 1) / (expected @ scale + 1)))


def _fine_sector_of(angles: Floats) -> Ints:
    return np.floor(angles * (SECTORS / np.pi)).astype(np.int64) % (2 * SECTORS)


def side_scatter(angles: Floats, distances: Floats, weights: Floats) -> float:
    """The part of the scatter that is the same all along a side: flutes, corners and ovality."""
    return shared_variance(_fine_sector_of(angles), distances, weights)[0] ** 0.5


def _unevenness(bins: Ints, weights: Floats, n_bins: int = 0) -> float:
    """Compare the pairs within bins with those between bins that are near each other.

    Thin stems that happen to stand on a circle are stripes on a wide tube, and whorls are bands.
    """
    counts = np.bincount(bins, weights, n_bins)
    beside = sum(counts[lag:] @ counts[:-lag] + counts[:lag] @ counts[-lag:] for lag in (1, 2, 3))
    return float(np.log((counts @ counts - weights @ weights + 1) / (beside / 3 + 1)))


def _form(fit: Membership) -> tuple[float, float, float]:
    """Return the bulging, the flaring and the winding, where the surface has points."""
    surface = fit.surface
    shares = np.bincount(surface.intervals(fit.offsets.levels)[0], fit.weights, len(surface.knots))
    shares = shares + np.roll(shares, 1)
    roots = np.sqrt(shares / shares.sum())[:, None]
    terms = np.vander(np.linspace(-0.5, 0.5, len(shares)), 3) * roots
    sizes, centres = np.hsplit(surface.knots[:, [2, 0, 1]] * roots / surface.size, [1])
    cone = np.linalg.lstsq(terms[:, 1:], sizes)[0]
    bends = centres - terms @ np.linalg.lstsq(terms, centres)[0]
    bulges = sizes - terms[:, 1:] @ cone
    return float(np.linalg.norm(bulges)), max(float(cone[0, 0]), 0.0), float(np.linalg.norm(bends))
