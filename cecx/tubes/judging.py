"""Whether a fitted surface is a tube, or else foliage, a bush, a solid rod or a wall.

Each trait answers one such doubt through a logistic curve, and a tube has to pass them all. So its
probability is the product of theirs.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_expit

from cecx.support.arrays import Floats, Ints
from cecx.tubes.cylinders import INSIDE_DENSITY, PATCH, SECTORS, surround
from cecx.tubes.fitting import Membership, sector_of, shared_variance

# Two walls fit an arc in their corner, and run on past it. So an arc with as many points outside it
# as on it must be longer by this share of a turn.
_RUN_ON = 0.17
_VOTES = 2  # The most that a patch's points count for, since a twig or a leaf has many.


class Traits(NamedTuple):
    """What the judge knows of a candidate. None of it has a unit."""

    evidence: float  #: The log Bayes factor against clutter, for the size of the search; logged.
    contrast: float  #: The same factor for each vote.
    curvature: float  #: The gain for each point of a ring over a Gaussian, such as a flat wall.
    core: float  #: The density about the axis, as a share of that on the surface.
    inside: float  #: Points inside, for each on the surface.
    coverage: float  #: The share of the sectors that are seen, less ``_RUN_ON``.
    roughness: float  #: The scatter that a patch's points share, in radii.
    clumping: float  #: The log of the excess of pairs within patches.
    striping: float  #: The log of how much denser a side is than those next to it.
    bulging: float  #: The radii's departure from a cone, as a share.
    scatter: float = -np.inf  #: The log of σ over what the scan's sure tubes lead one to expect.


#: For each trait, the value that gives even odds and the change that multiplies the odds by e.
GATES = {
    "evidence": (2.3, 0.2),
    "contrast": (0.2, 0.04),
    "curvature": (0.0, 0.02),
    "core": (0.6, -0.07),
    "inside": (0.2, -0.03),
    "coverage": (0.29, 0.02),
    "roughness": (0.11, -0.012),
    "clumping": (0.7, -0.1),
    "striping": (1.0, -0.12),
    "bulging": (0.22, -0.03),
    "scatter": (0.9, -0.12),
}
SURE = 3.0  #: Log odds.
_EVEN = 0.35  # A surface that is seen from one side is striped by up to this much.
_CLUMPING_COST, _SCATTER_COST = 2.0, 1.5  # In evidence.


def log_odds(traits: Traits) -> float:
    # Foliage and rows of thin stems fit a ring a little, and are a little clumped and a little
    # thick. None of that alone would rule them out.
    doubt = _CLUMPING_COST * max(traits.clumping, 0) + _SCATTER_COST * max(traits.scatter, 0)
    doubt += max(traits.striping - _EVEN, 0)
    traits = traits._replace(evidence=traits.evidence - doubt)
    middles, widths = np.transpose([GATES[name] for name in Traits._fields])
    log_probability = min(log_expit((np.array(traits) - middles) / widths).sum(), -1e-12)
    return float(log_probability - np.log(-np.expm1(log_probability)))


def is_sure(traits: Traits) -> bool:
    """Whether a tube may take its points out of the search. A false one would hide true ones."""
    return log_odds(traits) > SURE and traits.striping < _EVEN


def among_peers(traits: Traits, sigma: float, size: float, usual_sigma: float) -> Traits:
    """Tubes share a scanner, and so their scatter, but for bark that is rougher on wide ones."""
    return traits._replace(scatter=float(np.log(sigma / (usual_sigma + 0.04 * size))))


def traits_of(fit: Membership, n_searched: int) -> Traits:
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
    return Traits(
        evidence=float(np.log(max(gain - surface.knots.size, 1) / np.log1p(n_searched / total))),
        contrast=gain / votes.sum(),
        curvature=_curvature(fit, shell, around[sectors]),
        core=np.count_nonzero(ratios < 0.45) / 0.45**2 / (on_surface + 1),
        inside=np.count_nonzero(distances < -max(3 * sigma, 0.1 * size)) / total,
        coverage=coverage,
        # A closed outline may be far from its model and still be a tube, but an arc may not.
        roughness=shared / size / (0.4 + 0.6 * coverage**2),
        clumping=_clumping(slabs, sectors, weights),
        striping=_striping(angles, weights),
        bulging=_bulging(fit),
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


def _striping(angles: Floats, weights: Floats) -> float:
    """A few thin stems that happen to stand on a circle are as many stripes on a wide tube."""
    counts = np.histogram(angles, 2 * SECTORS, (-np.pi, np.pi), weights=weights)[0]
    beside = np.mean([counts @ np.roll(counts, lag) for lag in (1, 2, 3)])
    return float(np.log((counts @ counts - weights @ weights + 1) / (beside + 1)))


def _bulging(fit: Membership) -> float:
    levels = fit.offsets.levels[fit.weights > 0.5]
    if len(levels) < 3:
        return 1.0
    sizes = np.interp(levels, fit.surface.levels, fit.surface.knots[:, 2])
    terms = np.column_stack([np.ones(len(levels)), levels - levels.mean()])
    return float(np.std(sizes - terms @ np.linalg.lstsq(terms, sizes)[0]) / sizes.mean())
