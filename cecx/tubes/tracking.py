"""Follow a seed up and down the axis with a Kalman filter, through gaps and clutter."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from cecx.support.arrays import Floats
from cecx.support.compiled import kernel
from cecx.tubes.cloud import Cloud
from cecx.tubes.cylinders import (
    EVEN_PAIRS,
    GAIN,
    HIGH,
    LOW,
    N_INSIDE,
    N_NEAR,
    N_SECTORS,
    N_SHELL,
    PAIRS,
    SIGMA,
    fit_cylinder,
    surround,
)
from cecx.tubes.seeds import MOST_SLOPE, THICKEST, Seed, vague_covariance
from cecx.tubes.surface import Surface

#: A slab is long enough for this many points of the tube, and at least as long as its radius.
SLAB_POINTS = 24
_MOST_POINTS = 400  # More tell a slab's place no better than the tube's own roughness does.
# The change over a length of one radius: of the centre and the size as shares of the radius, and
# of the slopes. A stem of 30 cm may thus turn by 4° and thin by 6% in a metre.
_DRIFT = np.array([0.03, 0.03, 0.03, 0.03, 0.025])
# A gap may be this many radii long, which is 3 m on that stem, but no longer than what was seen.
_LONGEST_GAP = 20.0
_LEAST_MISSES = 3
# A slab is seen if it gains this much against clutter, in all and for each point about it.
_LEAST_GAIN, _LEAST_GAIN_EACH = 3.0, 0.15
_LEAST_SECTORS = 3  # Of 16. A twig that crosses the surface fills fewer.
_MOST_INSIDE = 0.25  # Points inside for each on the surface. Foliage has about as many.
_MOST_CLUMPING = 1.2  # Pairs in patches, over those on an evenly seen surface, beyond chance.
# A track ends where its tally is highest. A slab adds its share of the sectors that the first slab
# fills, less this, so stray clumps beyond a gap do not lengthen a tube.
_TOLL = 0.35
_SWELLING = 1.2  # A stem that seems to widen by more as it rises has been lost in its crown.
_SIGMA_WEIGHT = 60.0  # The seed's scatter counts as this many points, so foliage cannot widen it.


class Track(NamedTuple):
    """A rough surface, and the scatter of its points."""

    surface: Surface
    sigma: float


class _Slab(NamedTuple):
    level: float
    cylinder: Floats
    covariance: Floats
    report: Floats

    @property
    def is_seen(self) -> bool:
        even = self.report[EVEN_PAIRS]
        return bool(
            self.report[GAIN] > max(_LEAST_GAIN, _LEAST_GAIN_EACH * self.report[N_NEAR])
            and self.report[N_SECTORS] >= _LEAST_SECTORS
            and self.report[N_INSIDE] < _MOST_INSIDE * self.report[N_SHELL]
            and self.report[PAIRS] <= _MOST_CLUMPING * even + 2.5 * math.sqrt(even + 1)
            and math.hypot(*self.cylinder[2:4]) < MOST_SLOPE
        )

    def section(self, rise: float = 0.0) -> list[float]:
        x, y, slope_x, slope_y, size = self.cylinder
        return [self.level + rise, x + rise * slope_x, y + rise * slope_y, size]


def follow(seed: Seed, cloud: Cloud, is_stem: bool) -> Track | None:
    """Return the tube that a seed is part of, or None if all the points about it deny the seed."""
    size = seed.cylinder[4]
    levels = np.sort(cloud.points[seed.rows, 2])
    length = max(2 * size, levels[-1 - len(levels) // 10] - levels[len(levels) // 10])
    guess = _Slab(seed.level, seed.cylinder, vague_covariance(size) / 4, np.empty(0))
    first, density = _fit(guess, length, seed, cloud, 0.0, 1.5 * seed.sigma)
    if not first.is_seen or first.report[SIGMA] > THICKEST * first.cylinder[4]:
        return None
    seed = seed._replace(sigma=first.report[SIGMA])
    below = _walk(first, -1, density, 0.0, seed, cloud)
    above = _walk(first, 1, density, first.level - below[-1].level, seed, cloud)
    slabs = below[:0:-1] + above
    if is_stem:
        slabs = slabs[: count_below_crown(np.array([slab.cylinder[4] for slab in slabs]))]
    ends = slabs[0].section(slabs[0].report[LOW]), slabs[-1].section(slabs[-1].report[HIGH])
    between = [slab.section() for slab in slabs if ends[0][0] < slab.level < ends[1][0]]
    sections = np.array([ends[0], *between, ends[1]])
    if (span := sections[-1, 0] - sections[0, 0]) < 0.1 * size:
        return None
    shapes = np.hstack([sections[:, 1:], np.tile(seed.harmonics, (len(sections), 1))])
    surface = Surface.through(sections[:, 0], shapes, span / len(slabs))
    return Track(surface, float(np.median([slab.report[SIGMA] for slab in slabs])))


def count_below_crown(sizes: Floats) -> int:
    """Count a stem's sections, from its foot up to where they swell for good."""
    thinnest = np.minimum.accumulate(median_filter(sizes, 5, mode="mirror"))
    return int(np.argmax(np.cumsum(np.where(sizes < _SWELLING * thinnest, 1, -1)))) + 1


def _walk(
    first: _Slab, sign: int, density: float, seen: float, seed: Seed, cloud: Cloud
) -> list[_Slab]:
    """Return the slabs that are seen on one side of the first, which leads the list."""
    slabs, tallies, gap, misses = [first], [0.0], 0.0, 0
    while True:
        last = slabs[-1]
        size, secant = last.cylinder[4], math.hypot(1, *last.cylinder[2:4])
        length = min(max(size, SLAB_POINTS / density), _LONGEST_GAP * size) * min(1.3**misses, 3)
        edge = max(sign * last.report[HIGH if sign > 0 else LOW], 0.0)
        rise = sign * (edge + (gap + length / 2) / secant)
        guess = _Slab(
            last.level + rise, *_predict(last.cylinder, last.covariance, rise), last.report
        )
        doubt = math.sqrt(seed.sigma**2 + guess.covariance[0, 0] + guess.covariance[1, 1])
        slab, found = _fit(guess, length, seed, cloud, _SIGMA_WEIGHT, min(doubt, 0.5 * size))
        if slab.is_seen:
            slabs.append(slab)
            share = min(slab.report[N_SECTORS] / first.report[N_SECTORS], 1)
            tallies.append(tallies[-1] + share - _TOLL * (1 + misses))
            seen, gap, misses, density = seen + length, 0.0, 0, (density + found) / 2
            continue
        gap, misses = gap + length, misses + 1
        if misses >= _LEAST_MISSES and gap > min(_LONGEST_GAP * size, seen):
            return slabs[: int(np.argmax(tallies)) + 1]


@kernel
def _predict(cylinder: Floats, covariance: Floats, rise: float) -> tuple[Floats, Floats]:
    """Carry a belief along the axis, with half of the drift before the move and half after."""
    size, cylinder, covariance = cylinder[4], cylinder.copy(), covariance.copy()
    for is_before in (True, False):
        for i in range(5):
            unit = 1.0 if 2 <= i < 4 else size
            covariance[i, i] += (_DRIFT[i] * unit) ** 2 * abs(rise) / size / 2
        for i in range(2 * is_before):
            cylinder[i] += rise * cylinder[i + 2]
            for j in range(5):
                covariance[i, j] += rise * covariance[i + 2, j]
            for j in range(5):
                covariance[j, i] += rise * covariance[j, i + 2]
    return cylinder, covariance


def _fit(
    guess: _Slab, length: float, seed: Seed, cloud: Cloud, sigma_weight: float, first_sigma: float
) -> tuple[_Slab, float]:
    """Fit a slab to the free points in it. Also return the tube's points per unit of length."""
    x, y, slope_x, slope_y, size = guess.cylinder.tolist()
    widest = size * (2 if len(seed.harmonics) else 1.2) + surround(size, seed.sigma)
    most = _MOST_POINTS * (4 if len(seed.harmonics) else 1)
    rise = length / 2 / math.hypot(1, slope_x, slope_y)
    rod = np.array([[x, y, guess.level, rise * slope_x, rise * slope_y, rise, widest]])
    for count in cloud.counts:
        if len(rows := cloud.rows_within(rod, count)) > most / 3:
            break
    if len(rows) > most:
        count = count * most // len(rows) + 1
        rows = rows[rows < count]
    points = cloud.points.take(rows, axis=0) - rod[0, :3]
    cylinder, covariance = np.array([0, 0, slope_x, slope_y, size]), guess.covariance.copy()
    report = fit_cylinder(
        points, cylinder, covariance, seed.harmonics, seed.sigma, sigma_weight, first_sigma
    )
    cylinder[:2] += rod[0, :2]
    density = report[N_SHELL] * len(cloud.points) / count / length
    return _Slab(guess.level, cylinder, covariance, report), density
