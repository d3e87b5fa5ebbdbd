"""What lies around a curve: the points in strips beside it, and those ahead of its ends."""

import math

import numpy as np

from cecx.finding.cloud import Access, Cloud, is_open
from cecx.finding.fit.band import Band
from cecx.finding.judge import layout
from cecx.finding.judge.layout import N_PLACES, OF_ENDS, OWN, Singles, cell_of, strip_of
from cecx.finding.judge.own_points import Spread
from cecx.finding.vectors import Vector, dot, mix, row_of, unit
from cecx.support.arrays import Floats
from cecx.support.compiled import inner_kernel, kernel

#: The edges of the strips on each side: in σ, and in the inner radius. Strips widen with the
#: distance, as the things that matter there do.
NEAR_EDGES = np.array([0.7, 1.4, 2.1, 3.0, 4.5, 7.0, 11.0, 18.0])
_FAR_EDGES = np.array([0.05, 0.12, 0.25, 0.45, 0.7, 1.0])
# The same for the rings around an end, in the inner radius.
_END_EDGES = np.array([0.12, 0.25, 0.5, 1.0])
# The cosine of 50°. A line that runs on, bending either way as the curve does, stays within it.
_AHEAD = 0.64
# Within this many σ lie 99% of a curve's own points, on each axis.
_ON_CURVE = 2.5


@kernel
def count_strips(
    near: Band,
    far: Band,
    access: Access,
    start: float,
    sigma: float,
    inner_radius: float,
    reach: float,
    far_weight: float,
    unrolled: Singles,
    summaries: Singles,
) -> None:
    """Set the logarithm of each strip's count, at each place and over all of them."""
    for scale in range(2):
        band, edges = (far, _FAR_EDGES) if scale else (near, NEAR_EDGES)
        size, weight = (inner_radius, far_weight) if scale else (sigma, 1.0)
        n = len(edges)
        for i in range(len(band.rows)):
            across, above = abs(band.across[i]), abs(band.above[i])
            distance = math.sqrt(across**2 + above**2)
            if distance >= (inner_radius if scale else reach):
                continue
            strip = min(strip_of(across / size, edges), n - 1) + n * (band.across[i] > 0)
            if not is_open(access, band.rows[i]):
                channel = (layout.FAR_CLAIMED if scale else layout.NEAR_CLAIMED) + strip // 2
            elif above > _ON_CURVE * sigma and above > 0.3 * across:
                shell = min(strip_of(distance / size, edges), n - 1)
                shell = shell // 2 if scale else max(shell - 5, 0)
                channel = layout.OFF_PLANE + 3 * scale + shell
            else:
                channel = (layout.FAR if scale else layout.NEAR) + strip
            unrolled[cell_of(band.places[i], start, N_PLACES), channel] += weight
    for channel in range(OWN):
        total = 0.0
        for place in range(N_PLACES):
            if unrolled[place, channel] > 0:
                total += unrolled[place, channel]
                unrolled[place, channel] = math.log1p(unrolled[place, channel])
        summaries[layout.OF_STRIPS + channel] = math.log1p(total) / 3


@kernel
def count_at_ends(
    cloud: Cloud,
    far: Band,
    vertices: Floats,
    spread: Spread,
    sigma: float,
    inner_radius: float,
    weight: float,
    summaries: Singles,
) -> None:
    """Count the points ahead of each end of the longest gap, on the curve behind it, and aside.

    An open line has as many ahead as behind. The end with the more points ahead comes first.
    """
    n, gap = len(_END_EDGES), spread.gap_end - spread.gap_start
    counts, n_ahead = np.zeros((2, 3 * n)), np.zeros(2)
    for end in range(2):
        tip, tangent = _at(vertices, spread.gap_end if end else spread.gap_start)
        for i in range(len(far.rows)):
            offset = mix(1.0, row_of(cloud.points, far.rows[i]), -1.0, tip)
            if dot(offset, offset) >= inner_radius**2:
                continue
            distance = math.sqrt(dot(offset, offset))
            is_near = far.across[i] ** 2 + far.above[i] ** 2 < (_ON_CURVE * sigma) ** 2
            if is_near and (far.places[i] - spread.gap_start) % 1 > gap:
                kind = 0
            elif dot(offset, tangent) * (1 - 2 * end) > _AHEAD * distance:
                kind = 1
                n_ahead[end] += 1
            else:
                kind = 2
            counts[end, kind * n + min(strip_of(distance / inner_radius, _END_EDGES), n - 1)] += 1
    for end in range(2):
        first = OF_ENDS + 3 * n * (end if n_ahead[0] >= n_ahead[1] else 1 - end)
        for j in range(3 * n):
            summaries[first + j] = math.log1p(weight * counts[end, j]) / 2


@kernel
def describe_path(
    cloud: Cloud, vertices: Floats, start: float, sigma: float, unrolled: Singles
) -> None:
    """Set how sharply the curve bends at each place, and whether the data reach there at all."""
    for place in range(N_PLACES):
        before = _at(vertices, start + place / N_PLACES)[1]
        after = _at(vertices, start + (place + 1) / N_PLACES)[1]
        turn = math.acos(max(min(dot(before, after), 1.0), -1.0))
        point, height = _at(vertices, start + (place + 0.5) / N_PLACES)[0], -np.inf
        for plane in range(len(cloud.hull_planes)):
            level = dot(point, row_of(cloud.hull_planes, plane)) + cloud.hull_planes[plane, 3]
            height = max(height, level)
        unrolled[place, OWN + 4] = math.log1p(turn * N_PLACES / (2 * np.pi))
        unrolled[place, OWN + 5] = height > 3 * sigma


@inner_kernel
def _at(vertices: Floats, place: float) -> tuple[Vector, Vector]:
    """The point and the unit tangent at a place, between vertices at equal steps."""
    n = len(vertices)
    position = (place + 2) * n
    index, toward = int(position), position % 1
    here, following = row_of(vertices, index % n), row_of(vertices, (index + 1) % n)
    first = mix(1.0, following, -1.0, row_of(vertices, (index - 1) % n))
    second = mix(1.0, row_of(vertices, (index + 2) % n), -1.0, here)
    return mix(1 - toward, here, toward, following), unit(mix(1 - toward, first, toward, second))
