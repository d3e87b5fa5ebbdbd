"""What the judge sees of a curve: the points around it, unrolled into place and distance.

Every length is in units of the curve's σ or size, and the places start from the mean place of its
points. So a shift, a turn or a change of unit leaves the view as it is.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecx.finding.band import Band
from cecx.finding.learned.cloud import EVERY_ROW, Access, Cloud, is_open
from cecx.finding.learned.fit.candidate import Candidate
from cecx.finding.vectors import dot, mix, row_of
from cecx.support.arrays import Floats
from cecx.support.compiled import inline_kernel, kernel

Singles = NDArray[np.float32]

#: The places along a curve. A quarter of a circle has eight, enough to show how its ends leave it.
N_PLACES = 32
# Each place is cut into this many steps, which tell a line of points from a few clumps.
_N_STEPS = 8
# The edges of the strips on each side: in σ, and in the inner radius. Strips widen with the
# distance, as the things that matter there do.
_NEAR_EDGES = np.array([0.7, 1.4, 2.1, 3.0, 4.5, 7.0, 11.0, 18.0])
_FAR_EDGES = np.array([0.05, 0.12, 0.25, 0.45, 0.7, 1.0])
# The channels: strips of open points, a half as many of other curves' points, three shells out of
# the plane at each of the two scales, and six that describe the curve's own points and its path.
_NEAR, _FAR, _NEAR_CLAIMED, _FAR_CLAIMED, _OFF_PLANE, _OWN = 0, 16, 28, 36, 42, 48
N_CHANNELS = 54
#: The numbers that describe the curve as a whole.
N_SUMMARIES = 20
# A band is sampled down to this many points. More would only make the judge surer than it can be
# of a real outline, and would be unlike what it has learned from.
_MOST_POINTS = 2000


class View(NamedTuple):
    unrolled: Singles  #: (N_PLACES, N_CHANNELS)
    summaries: Singles  #: (N_SUMMARIES,)


def view_of(candidate: Candidate, cloud: Cloud, access: Access) -> View:
    outline = candidate.outline
    sigma, inner_radius = outline.sigma, outline.inner_radius
    seen = cloud._replace(normals=cloud.normals[:0]) if len(cloud.normals) else cloud
    # A thick ring's near strips would otherwise reach many radii away.
    reach = min(_NEAR_EDGES[-1] * sigma, 2 * inner_radius)
    far, far_rate = outline.band(seen, EVERY_ROW, max(reach, inner_radius), _MOST_POINTS)
    near, rate = (far, 1.0) if far_rate == 1 else outline.band(seen, EVERY_ROW, reach, _MOST_POINTS)
    unrolled = np.zeros((N_PLACES, N_CHANNELS), np.float32)
    summaries = np.zeros(N_SUMMARIES, np.float32)
    weights = candidate.shares.weights
    start, count = _describe_own(cloud, candidate.band, weights, sigma, rate, unrolled, summaries)
    _count_strips(near, far, access, start, sigma, inner_radius, reach, rate / far_rate, unrolled)
    _describe_path(cloud, outline.vertices(2 * N_PLACES), start, sigma, unrolled)
    radius, gain = outline.radius, max(candidate.shares.gain, 0.0) * rate
    summaries[8:] = (
        math.log(max(sigma / radius, 1e-4)) / 3 + 1,
        3 * sigma / inner_radius,
        inner_radius / radius,
        outline.shape == "circle",
        outline.shape == "ellipse",
        math.log(outline.freedom) / 2,
        cloud.n_across - 1,
        min(cloud.step / sigma, 4.0) / 2,
        max(math.log(count / rate / len(cloud.points)), -4.0) / 2 + 1,
        math.log1p(gain) / 3,
        gain / count / 3,
        math.log1p(outline.spare_turning),
    )
    return View(unrolled, summaries)


@inline_kernel
def _cell(place: float, start: float, n: int) -> int:
    return int((place - start + 2) * n) % n


@inline_kernel
def _strip(distance: float, edges: Floats) -> int:
    """The number of the first edge that is past a distance."""
    strip = 0
    for edge in edges:
        strip += distance >= edge
    return strip


@kernel
def _count_strips(
    near: Band,
    far: Band,
    access: Access,
    start: float,
    sigma: float,
    inner_radius: float,
    reach: float,
    far_weight: float,
    unrolled: Singles,
) -> None:
    """Set the channels that hold the logarithms of counts."""
    for scale in range(2):
        band, edges = (far, _FAR_EDGES) if scale else (near, _NEAR_EDGES)
        unit, weight = (inner_radius, far_weight) if scale else (sigma, 1.0)
        n = len(edges)
        for i in range(len(band.rows)):
            across, above = abs(band.across[i]), abs(band.above[i])
            distance = math.sqrt(across**2 + above**2)
            if distance >= (inner_radius if scale else reach):
                continue
            is_outside = band.across[i] > 0
            strip = min(_strip(across / unit, edges), n - 1)
            if above > 2.5 * sigma and above > 0.3 * across:
                shell = min(_strip(distance / unit, edges), n - 1)
                channel = _OFF_PLANE + 3 * scale + (shell // 2 if scale else max(shell - 5, 0))
            elif is_open(access, band.rows[i]):
                channel = (_FAR if scale else _NEAR) + strip + n * is_outside
            else:
                channel = (_FAR_CLAIMED if scale else _NEAR_CLAIMED) + (strip + n * is_outside) // 2
            unrolled[_cell(band.places[i], start, N_PLACES), channel] += weight
    for place in range(N_PLACES):
        for channel in range(_OWN):
            if unrolled[place, channel] > 0:
                unrolled[place, channel] = math.log1p(unrolled[place, channel])


@kernel
def _describe_own(
    cloud: Cloud,
    band: Band,
    weights: Floats,
    sigma: float,
    rate: float,
    unrolled: Singles,
    summaries: Singles,
) -> tuple[float, float]:
    """Describe a sample of the curve's own points. Return their mean place and their count."""
    cos = sin = 0.0
    for i in range(len(weights)):
        cos += weights[i] * math.cos(2 * np.pi * band.places[i])
        sin += weights[i] * math.sin(2 * np.pi * band.places[i])
    start, n = math.atan2(sin, cos) / (2 * np.pi), N_PLACES * _N_STEPS
    # For each step: the sums of the weights, of the misses, of their squares, and of weights².
    sums = np.zeros((n, 4))
    for i in range(len(weights)):
        if cloud.ranks[band.rows[i]] < rate:
            step, miss, weight = _cell(band.places[i], start, n), band.across[i] / sigma, weights[i]
            if weight > 0:
                sums[step, 0] += weight
                sums[step, 1] += weight * miss
                sums[step, 2] += weight * miss**2
                sums[step, 3] += weight**2
    total = pairs = alike = n_filled = n_places = 1e-9
    for place in range(N_PLACES):
        count = first = second = filled = 0.0
        for step in range(place * _N_STEPS, (place + 1) * _N_STEPS):
            count, first = count + sums[step, 0], first + sums[step, 1]
            second, filled = second + sums[step, 2], filled + min(sums[step, 0], 1.0)
            pairs += sums[step, 0] * (sums[step, 0] + 2 * sums[step - 1, 0]) - sums[step, 3]
            alike += 2 * sums[step, 1] * sums[step - 1, 1] + sums[step, 1] ** 2
            alike -= sums[step, 2] * sums[step, 3] / (sums[step, 0] + 1e-9)
        unrolled[place, _OWN] = math.log1p(count)
        unrolled[place, _OWN + 1] = first / (count + 1)
        unrolled[place, _OWN + 2] = math.sqrt(second / (count + 1))
        unrolled[place, _OWN + 3] = 2 * filled / _N_STEPS
        total, n_filled, n_places = total + count, n_filled + filled, n_places + min(count, 1.0)
    run = longest = 0
    for step in range(2 * n):
        run = run + 1 if sums[step % n, 0] < 0.5 else 0
        longest = max(longest, min(run, n))
    summaries[0] = math.log1p(total) / 2 - 2
    summaries[1] = 10 / (total + 5)
    summaries[2] = 2 * n_places / N_PLACES - 1
    summaries[3] = math.log1p(n_filled) / 2 - 1
    summaries[4] = 3 * longest / n
    summaries[5] = math.log1p(max(pairs, 0.0) * n / (3 * total**2 + 1))  # How clumped they are.
    summaries[6] = 2 * alike / (pairs + 3)  # How alike the misses of neighbours are.
    summaries[7] = math.hypot(cos, sin) * rate / (total + 1)
    return start, total


@kernel
def _describe_path(
    cloud: Cloud, vertices: Floats, start: float, sigma: float, unrolled: Singles
) -> None:
    """Set how sharply the curve bends at each place, and whether the data reach there at all."""
    n = len(vertices)
    for place in range(N_PLACES):
        position = (start + 1 + (place + 0.5) / N_PLACES) * n
        toward, turn, height = position % 1, 0.0, -np.inf
        for side in range(2):
            here = row_of(vertices, (int(position) + side) % n)
            before = mix(1.0, here, -1.0, row_of(vertices, (int(position) + side - 1) % n))
            after = mix(1.0, row_of(vertices, (int(position) + side + 1) % n), -1.0, here)
            cos = dot(before, after) / math.sqrt(dot(before, before) * dot(after, after) + 1e-300)
            turn += (toward if side else 1 - toward) * math.acos(max(min(cos, 1.0), -1.0))
        first, second = row_of(vertices, int(position) % n), (int(position) + 1) % n
        point = mix(1 - toward, first, toward, row_of(vertices, second))
        for plane in range(len(cloud.hull_planes)):
            height = max(
                height, dot(point, row_of(cloud.hull_planes, plane)) + cloud.hull_planes[plane, 3]
            )
        unrolled[place, _OWN + 4] = math.log1p(turn * n / (2 * np.pi))
        unrolled[place, _OWN + 5] = height > 3 * sigma
