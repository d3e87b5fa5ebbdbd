"""The points near a curve, and the share of each that belongs to it.

In its band, a curve is a Poisson process of intensity a(s) N(d; σ) over clutter, where s is the
place along the curve and d the distance from it. Since a(s) is free, a gap costs nothing. The
clutter is flat, except where both sides of the curve are crowded, so a blob gains it nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

#: Within this many σ lie 99.7% of a curve's points, or 98.9% in space. The rest of the band, out
#: to ``REACH``, measures the clutter.
CORE, REACH = 3.0, 6.0
#: The cosine of the largest angle between an edge's normal and its curve's. Noise turns the normal
#: of a faint edge by about 10°, and this allows 30°.
LEAST_AGREEMENT = 0.866
# a(s) is counted in cells of this many points on average, and shared with the next cells. Fewer
# would leave points of a sparse curve without neighbours, and more would blur the ends of an arc.
_POINTS_PER_CELL = 6
# The share of the mean of a(s) that holds even in a gap, so that a curve can grow across one.
_IN_GAPS = 0.01
# One stray point on each side of a cell is no crowd.
_STRAYS = 0.5
# A bump on an outline spans about one of so many sectors. The number is odd, since a proposal's
# seed lies exactly halfway round, and rounding would else decide its sector.
_N_SECTORS = 25
# However alike its misses are, a full sector still outweighs the inverse of this many stray points.
_MOST_LIKENESS = 0.12


class Band(NamedTuple):
    """Some rows of a cloud, in the coordinates of a curve. Every array has shape (n,)."""

    rows: Ints
    places: Floats  #: The share of the curve's length up to the nearest point, in [0, 1].
    across: Floats  #: The distance in the curve's plane, positive outside.
    above: Floats  #: The signed distance out of that plane.


class Shares(NamedTuple):
    """What a curve explains of its band."""

    weights: Floats  #: The probability that each point is the curve's.
    #: The curve's points per unit of area or volume at each point, over the crowding there.
    intensities: Floats
    clutter: float  #: The clutter's points per unit, where it is not crowded.
    gain: float  #: The log-likelihood that the curve adds to that of clutter alone.


@kernel
def share_out(band: Band, sigma: float, length: float, n_across: int) -> Shares:
    """The E step, which also estimates a(s) and the clutter."""
    n = len(band.rows)
    profile, weights, intensities = np.zeros(n), np.zeros(n), np.zeros(n)
    n_core = n_outskirts = 0
    for i in range(n):
        square = (band.across[i] ** 2 + band.above[i] ** 2) / sigma**2
        if square < REACH**2:
            profile[i] = math.exp(-0.5 * square) / (math.sqrt(2 * np.pi) * sigma) ** n_across
            n_core += square < CORE**2
            n_outskirts += square >= CORE**2
    core = _section(CORE * sigma, n_across) * length
    # One point more than was counted keeps an empty outskirt from making every point certain.
    clutter = (n_outskirts + 1) / (_section(REACH * sigma, n_across) * length - core)
    total = max(n_core - clutter * core, 0.25 * n_core)
    n_cells = max(int(total / _POINTS_PER_CELL), 1)
    sides, usual = np.zeros((2, n_cells)), (n_outskirts + 1) / (2 * n_cells)
    for i in range(n):
        if CORE**2 <= (band.across[i] ** 2 + band.above[i] ** 2) / sigma**2 < REACH**2:
            before, after, toward = _cells(band.places[i], n_cells)
            sides[int(band.across[i] > 0), before] += 1 - toward
            sides[int(band.across[i] > 0), after] += toward
    for i in range(n):
        before, after, toward = _cells(band.places[i], n_cells)
        inner = (1 - toward) * sides[0, before] + toward * sides[0, after]
        outer = (1 - toward) * sides[1, before] + toward * sides[1, after]
        profile[i] /= max((min(inner, outer) - _STRAYS) / usual, 1.0)
        weights[i] = profile[i] / (profile[i] + clutter * length / (total + 1e-9))
    gain = 0.0
    for _ in range(2):
        counts, total = np.zeros(n_cells), 0.0
        for i in range(n):
            before, after, toward = _cells(band.places[i], n_cells)
            counts[before] += (1 - toward) * weights[i]
            counts[after] += toward * weights[i]
            total += weights[i]
        for i in range(n):
            before, after, toward = _cells(band.places[i], n_cells)
            # A point is no evidence for itself, or each stray one would be a piece of curve.
            own = 1.0 if n_cells == 1 else toward**2 + (1 - toward) ** 2
            others = (1 - toward) * counts[before] + toward * counts[after] - own * weights[i]
            line_density = (max(others, 0.0) * n_cells + _IN_GAPS * total) / length
            intensities[i] = line_density * profile[i]
            weights[i] = intensities[i] / (intensities[i] + clutter)
    for i in range(n):
        gain += math.log1p(intensities[i] / clutter) - weights[i]
    return Shares(weights, intensities, clutter, gain)


@kernel
def evened(band: Band, weights: Floats) -> Floats:
    """Lower the weights in crowded sectors, as far as the misses there are alike.

    Where an object departs from its shape, a thousand points in one place say little more than ten.
    This is the weighting of a regression with a random effect for each sector.
    """
    counts, sums, total, squares = np.zeros(_N_SECTORS), np.zeros(_N_SECTORS), 1e-9, 1e-300
    for i in range(len(weights)):
        sector = _cells(band.places[i], _N_SECTORS)[0]
        counts[sector] += weights[i]
        sums[sector] += weights[i] * band.across[i]
        total, squares = total + weights[i], squares + weights[i] * band.across[i] ** 2
    between = n_sectors = 0.0
    for sector in range(_N_SECTORS):
        between += sums[sector] ** 2 / (counts[sector] + 1e-9) * total / squares
        n_sectors += min(counts[sector], 1.0)
    # Independent misses give a chi-square, so two of its standard deviations are allowed for.
    excess = between - n_sectors - 2 * math.sqrt(2 * n_sectors)
    likeness, result = min(max(excess / total, 0.0), _MOST_LIKENESS), np.empty(len(weights))
    for i in range(len(weights)):
        result[i] = weights[i] / (1 + likeness * counts[_cells(band.places[i], _N_SECTORS)[0]])
    return result


@inline_kernel
def _section(distance: float, n_across: int) -> float:
    """The width of a strip, or the cross-section of a tube, that reaches this far from a curve."""
    return 2 * distance if n_across == 1 else np.pi * distance**2


@inline_kernel
def _cells(place: float, n_cells: int) -> tuple[int, int, float]:
    """The cells on either side of a place, and how far it lies toward the second."""
    before = min(int(place * n_cells), n_cells - 1)
    return before, before + 1 if before + 1 < n_cells else 0, place * n_cells - before
