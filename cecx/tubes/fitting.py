"""Fit all sections of a tube at once: penalised least squares, with EM against clutter.

The penalty is a Gaussian prior on the second differences of the knots. Its strength is chosen by
marginal likelihood, so a straight pipe is fitted as straight, and a stem keeps its butt swell.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import kernel
from cecx.tubes.cylinders import LEAST_SCATTER, MOST_SCATTER, SECTORS, surround
from cecx.tubes.surface import Offsets, Surface

# The prior's choices: the change of a slope over a length of one radius. They run from a pipe that
# is straight to any instrument, to an elbow.
_BENDS = (1e-4, 1e-3, 4e-3, 0.015, 0.06)
_CENTRE, _SIZE, _SHAPE = range(3)
_N_STEPS = 6
# A thick shell's tails look much like clutter, so EM is slow to tell their shares. Stopped early,
# it would leave the scatter a tenth too small.
_SHARE_STEPS = 4
_TAIL = 0.015  # A clean shell has less than this share past 2.5 σ, even if σ is a little short.
_EVEN_POINTS = 10.0  # The belief that clutter is the same on both sides counts as this many.


class Membership(NamedTuple):
    """A surface, and the points about it."""

    surface: Surface
    sigma: float  #: The scatter of the points about the surface.
    offsets: Offsets
    weights: Floats  #: The chance that each point is on the surface.


class Fit(NamedTuple):
    """A fitted surface, and what is known of its errors."""

    members: Membership
    noise: float  #: The part of the scatter that neighbouring points do not share.
    factor: Floats  #: The lower banded Cholesky factor of the knots' precision.


def members_of(surface: Surface, sigma: float, points: Floats) -> Membership:
    """Weigh points against a surface as it stands."""
    offsets, shares = surface.offsets(points), np.full(len(surface.knots) - 1, 0.7)
    before = surface.intervals(offsets.levels)[0]
    weights, _ = _memberships(offsets.distances, before, shares, surface.size, sigma)
    return Membership(surface, sigma, offsets, weights)


def fit_surface(surface: Surface, sigma: float, points: Floats) -> Fit | None:
    """Refine a surface. The result is None if too few points are left on it."""
    size, shares = surface.size, np.full(len(surface.knots) - 1, 0.7)
    penalties, bends = _penalties(surface), [_BENDS[3]] * 3
    for step in range(_N_STEPS):
        offsets = surface.offsets(points)
        before, along = surface.intervals(offsets.levels)
        weights, shares = _memberships(offsets.distances, before, shares, size, sigma)
        if (total := weights.sum()) < 2 * surface.knots.shape[1] + 4:
            return None
        freedom = max(total - surface.knots.shape[1] - len(surface.knots), total / 2)
        sigma = np.sqrt(weights @ offsets.distances**2 / freedom)
        sigma = float(np.clip(sigma, LEAST_SCATTER * size, MOST_SCATTER * size))
        patches = before * SECTORS + sector_of(offsets.angles)
        shared, n_others = shared_variance(patches, offsets.distances, weights)
        precisions = weights / (sigma**2 + shared * n_others)
        # Noise scatters a thick arc's points along it, and those that move farthest also move out.
        # That draws the centre toward the arc, as if each point lay farther out by σ⁴/2r³.
        lag = max(sigma**2 - shared, 0.0) ** 2 / (2 * size**3)
        data, pull = _normal_equations(
            offsets.gradients, offsets.distances, precisions, before, along, len(surface.knots), lag
        )
        system = _System(data, pull, surface.knots.ravel(), penalties)
        if step == _N_STEPS // 2:
            bends = system.likeliest(bends)
        change, factor, _ = system.solve(bends)
        knots = surface.knots + change.reshape(surface.knots.shape)
        knots[:, 2] = np.maximum(knots[:, 2], surface.knots[:, 2] / 2)
        surface = replace(surface, knots=knots)
    noise = float(np.sqrt(max(sigma**2 - shared, 0)))
    return Fit(Membership(surface, sigma, surface.offsets(points), weights), noise, factor)


@kernel
def _memberships(
    distances: Floats, before: Ints, shares: Floats, size: float, sigma: float
) -> tuple[Floats, Floats]:
    """Weigh the shell against clutter, in which each interval has its own share.

    Twigs lie outside a stem alone, and would pull it outward if clutter were taken to be even. So
    the clutter is a step at the surface, blurred by the noise, whose height is fitted too.
    """
    reach = surround(size, sigma)
    peak = reach / (sigma * math.sqrt(2 * math.pi))
    shell, beyond = np.zeros(len(distances)), np.empty(len(distances))
    weights, counts, shares = np.zeros(len(distances)), np.ones(len(shares)), shares.copy()
    n_outside = n_inside = 0.0
    for n, distance in enumerate(distances):
        counts[before[n]] += abs(distance) < reach
        if 2.5 * sigma < abs(distance) < reach:
            n_outside, n_inside = n_outside + (distance > 0), n_inside + (distance < 0)
        beyond[n] = min(max(0.5 + distance / (3.5 * sigma), 0.0), 1.0)  # As wide as the noise.
        if abs(distance) < 10 * sigma:
            shell[n] = peak * math.exp(-0.5 * (distance / sigma) ** 2)
    n_outside, n_inside = (
        max(n_outside - _TAIL * counts.sum(), 0),
        max(n_inside - _TAIL * counts.sum(), 0),
    )
    outside = (n_outside + _EVEN_POINTS / 2) / (n_outside + n_inside + _EVEN_POINTS)
    for _ in range(_SHARE_STEPS):
        sums = np.full(len(shares), 0.5)
        for n, distance in enumerate(distances):
            if abs(distance) < reach:
                on, outer = shares[before[n]] * shell[n], outside * beyond[n]
                off = (1 - shares[before[n]]) * (outer + (1 - outside) * (1 - beyond[n]))
                weights[n] = on / (on + off)
                sums[before[n]] += weights[n]
        for i in range(len(shares)):
            shares[i] = sums[i] / counts[i]
    return weights, shares


def sector_of(angles: Floats) -> Ints:
    return np.floor(angles * (SECTORS / (2 * np.pi))).astype(np.int64) % SECTORS


def shared_variance(patches: Ints, distances: Floats, weights: Floats) -> tuple[float, float]:
    """Return the covariance of two points in one patch, and how many others a point has in its.

    Bark, ovality and poor registration move a patch's points together, so that they count as fewer.
    """
    counts, sums = np.bincount(patches, weights), np.bincount(patches, weights * distances)
    pairs = counts @ counts - weights @ weights
    products = sums @ sums - weights**2 @ distances**2
    return max(float(products / (pairs + 1)), 0.0), float(pairs / counts.sum())


@kernel
def _normal_equations(
    gradients: Floats,
    distances: Floats,
    weights: Floats,
    before: Ints,
    along: Floats,
    n_knots: int,
    lag: float,
) -> tuple[Floats, Floats]:
    """Return JᵀWJ in LAPACK's lower banded form, and JᵀWd. The centre sees d less ``lag``."""
    width = gradients.shape[1]
    matrix, pull = np.zeros((n_knots * width, 2 * width + 1)), np.zeros(n_knots * width)
    row = np.empty(2 * width)
    for n in range(len(distances)):
        if weights[n] > 0:
            for i in range(width):
                row[i], row[width + i] = (
                    gradients[n, i] * (1 - along[n]),
                    gradients[n, i] * along[n],
                )
            for i in range(2 * width):
                place, weighted = before[n] * width + i, weights[n] * row[i]
                pull[place] += weighted * (distances[n] - lag * (i < 2 or width <= i < width + 2))
                band, rest = matrix[place], row[i:]  # Indexed by k alone, the loop vectorises.
                for k in range(len(rest)):
                    band[k] += weighted * rest[k]
    return matrix.T, pull


class _Penalties(NamedTuple):
    """Banded precisions: a fixed one, and for a bend of 1 those of the centre, size and shape."""

    fixed: Floats
    scaled: list[Floats]
    ranks: list[int]
    damping: Floats


def _penalties(surface: Surface) -> _Penalties:
    (count, width), size = surface.knots.shape, surface.size
    steps = surface.spacing / size
    orders = np.arange(width - 3) // 2 + 2.0
    scales = np.zeros((3, width))
    scales[_CENTRE, :2] = scales[_SIZE, 2] = 1 / (size**2 * steps**3)
    scales[_SHAPE, 3:] = orders**2 / (25 * steps)  # The shape wanders, and has no trend to keep.

    def banded(stencil: list[int], scale: Floats) -> Floats:
        bands = np.zeros((2 * width + 1, count, width))
        for i, first in enumerate(stencil):
            for k, second in enumerate(stencil[i:]):
                bands[k * width, i : count - len(stencil) + 1 + i] += first * second * scale
        return bands.reshape(2 * width + 1, -1)

    scaled = [*(banded([1, -2, 1], scale) for scale in scales[:2]), banded([1, -1], scales[_SHAPE])]
    # Where no points are, a section stays near a circle, and a short tube tapers by a tenth or so.
    roundness = banded([1], np.r_[0, 0, 0, orders**2] / count)
    taper = banded([1, -1], np.eye(width)[2] / ((0.1 * surface.spacing) ** 2 * count))
    damping = banded([1], np.r_[[1 / size**2] * 3, np.ones(width - 3)] / count)
    ranks = [2 * (count - 2), count - 2, (width - 3) * (count - 1)]
    return _Penalties(roundness + taper, scaled, ranks, damping)


class _System(NamedTuple):
    """One Gauss–Newton step."""

    data: Floats
    pull: Floats
    knots: Floats
    penalties: _Penalties

    def solve(self, bends: list[float]) -> tuple[Floats, Floats, float]:
        """Return the step, the precision's factor, and the log marginal likelihood."""
        fixed, scaled, ranks, damping = self.penalties
        prior = fixed + sum(matrix / bend**2 for matrix, bend in zip(scaled, bends, strict=True))
        precision = self.data + prior + damping
        precision[0] *= 1 + 1e-13  # A stiff prior on a long tube is singular to rounding.
        factor = cholesky_banded(precision, lower=True, check_finite=False)
        # The prior ignores where the tube stands, but rounding would not.
        width = len(prior) // 2
        knots = self.knots.reshape(-1, width).copy()
        knots[:, :3] -= knots[:, :3].mean(axis=0)
        resistance = _times(prior, knots.ravel(), width)
        change = cho_solve_banded((factor, True), self.pull - resistance, check_finite=False)
        fit = (change @ (self.pull - resistance) - knots.ravel() @ resistance) / 2
        return change, factor, fit - np.log(factor[0]).sum() - np.dot(ranks, np.log(bends))

    def likeliest(self, bends: list[float]) -> list[float]:
        for kind in np.flatnonzero(self.penalties.ranks):
            choices = [[*bends[:kind], bend, *bends[kind + 1 :]] for bend in _BENDS]
            bends = max(choices, key=lambda choice: self.solve(choice)[2])
        return bends


def _times(bands: Floats, vector: Floats, width: int) -> Floats:
    """Multiply by a symmetric banded matrix that links only like numbers of nearby knots."""
    product = bands[0] * vector
    for k in (width, 2 * width):
        product[k:] += bands[k, :-k] * vector[:-k]
        product[:-k] += bands[k, :-k] * vector[k:]
    return product
