"""Measure an ellipse by fitting the pixels about it, which gives its size without the blur's bias.

A pixel at a distance d outside the curve has the brightness b + c f((d + κσ²/2) / σ). Here f is the
normal distribution function for an edge and a Gaussian for a line, σ is the blur, and κ is the
curvature. The term κσ²/2 is how far the blur moves a curved edge inward. The levels b and c may
differ between stretches of the curve, and a stretch counts less if the model fits it poorly.
"""

from math import atan2, exp, pi, sqrt
from typing import NamedTuple

import numpy as np

from cecx.images.rings.conics import (
    Ellipse,
    clear,
    distance_to,
    hold_round,
    moves,
    point_on,
    semi_axes,
    solve,
    stepped,
)
from cecx.images.rings.features import N_SECTORS
from cecx.images.rings.planes import Singles
from cecx.images.rings.profiles import Profile
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import inline_kernel, inner_kernel, kernel

_MOST_STEPS = 6
# A stretch has its own levels if it is this many blurs long, and this many pixels.
_STRETCH_BLURS, _STRETCH_PIXELS = 14.0, 16.0
# A pixel's own area blurs by 0.29, and less would leave the fit without slopes to follow.
_LEAST_BLUR = 0.35
# A curve with more pixels in its band than the first number is measured on every second row, or
# third, and so on. If noise then leaves its radius in doubt by the third, it gets up to the second.
_FEW_PIXELS, _MANY_PIXELS, _EXACT = 700, 12_000, 0.01
# What a pixel holds: its distance, the curvature, its value, its sector and ``moves``.
_DISTANCE, _CURVATURE, _VALUE, _SECTOR, _MOVES = range(5)
# The terms whose products are summed: five moves and the blur, the value, f, and 1.
_N_TERMS, _SHADE, _F, _ONE = 9, 6, 7, 8


class Fit(NamedTuple):
    ellipse: Floats  #: (5,)
    covariance: Floats  #: (5, 5)
    scatter: float = 1.0  #: How many times more the outline strays than the noise explains.


def fitted(
    values: Singles,
    is_valid: Bools,
    start: Floats,
    profile: Profile,
    is_used: Bools,
    doubt: float,
    aspect: float = 0.0,
) -> Fit:
    """Fit the pixels in the sectors that are used.

    ``doubt`` is the standard deviation of each of ``start``'s five numbers, which holds the fit
    where the pixels say nothing. With an ``aspect``, as for ``propose``, the result is a circle.
    """
    result, covariance = start.copy(), np.zeros((5, 5))
    result[2::2] += profile.middle
    centre, n_pixels = result.copy(), pi * (start[2] + start[4]) * (profile.inner + profile.outer)
    settings = values, is_valid, profile, is_used, doubt, float(aspect), centre, result, covariance
    every = 1 + int(n_pixels / _FEW_PIXELS)
    inflation = _fit(every, *settings)
    # More pixels do not help where the outline's own roughness sets the error.
    if every > 1 and inflation < 2 and covariance[2, 2] + covariance[4, 4] > 6 * _EXACT**2:
        inflation = _fit(1 + int(n_pixels / _MANY_PIXELS), *settings)
    return Fit(result, covariance, inflation)


@inner_kernel
def _gather(
    values: Singles,
    is_valid: Bools,
    ellipse: Ellipse,
    profile: Profile,
    is_used: Bools,
    every: int,
    pixels: Floats,
) -> int:
    """Fill rows of ``pixels`` from the band about the ellipse, and return how many."""
    (x0, y0, p, q, r), (height, width), n = ellipse, is_valid.shape, 0
    minor, determinant = semi_axes(ellipse)[1], p * r - q * q
    band = max(profile.inner, profile.outer)
    # The first foot is exact on a circle, and nearly so where the band is narrow for its bend.
    slip = band * band * ((p + r) / minor - 2) ** 2 / minor
    n_moves = (slip > 0.01) + (slip > 0.3)
    wide, high = sqrt(p * p + q * q) + band, sqrt(q * q + r * r) + band
    for y in range(max(int(y0 - high), 0), min(int(y0 + high) + 2, height), every):
        x = max(int(x0 - wide), 0) - 1
        while x < min(int(x0 + wide) + 1, width - 1) and n < len(pixels):
            x += 1
            u, v = r * (x - x0) - q * (y - y0), p * (y - y0) - q * (x - x0)
            size = sqrt(u * u + v * v) + 1e-12
            beyond = abs(size / determinant - 1) * minor - band  # The band is no nearer than this.
            if beyond > 0 or not is_valid[y, x] or size < 1e-6:
                x += int(max(beyond, 0.0))
                continue
            distance = distance_to(ellipse, x, y)
            if not -profile.inner - 0.5 < distance < profile.outer + 0.5:
                continue
            for _ in range(n_moves):  # Move the foot to where the normal meets the pixel.
                _, _, nx, ny = point_on(ellipse, u / size, v / size)
                back = max(distance, -0.7 * minor * minor / (p + r - minor))
                dx, dy = x - back * nx - x0, y - back * ny - y0
                u, v = r * dx - q * dy, p * dy - q * dx
                size = sqrt(u * u + v * v) + 1e-12
            cos, sin = u / size, v / size
            foot_x, foot_y, nx, ny = point_on(ellipse, cos, sin)
            distance = (x - foot_x) * nx + (y - foot_y) * ny
            sector = int((atan2(sin, cos) / (2 * pi) + 1 + 1 / 144) * N_SECTORS) % N_SECTORS
            if not (-profile.inner < distance < profile.outer and is_used[sector]):
                continue
            squared_speed = (q * cos - p * sin) ** 2 + (r * cos - q * sin) ** 2
            pixels[n, _DISTANCE], pixels[n, _SECTOR], pixels[n, _VALUE] = distance, sector, 0.0
            pixels[n, _CURVATURE] = determinant / (squared_speed * sqrt(squared_speed))
            for c in range(len(values)):
                pixels[n, _VALUE] += profile.colour[c] * values[c, y, x]
            shifts = moves(cos, sin, nx, ny)
            for k in range(5):
                pixels[n, _MOVES + k] = shifts[k]
            n += 1
    return n


@inline_kernel
def _shape(u: float, is_line: bool) -> tuple[float, float]:
    """Return f and its slope. The distribution function is Abramowitz and Stegun's 26.2.16."""
    bell = exp(-u * u / 2)
    if is_line:
        return bell, -u * bell
    t, density = 1 / (1 + 0.33267 * abs(u)), bell / sqrt(2 * pi)
    tail = density * t * (0.4361836 + t * (-0.1201676 + t * 0.937298))
    return 1 - tail if u > 0 else tail, density


@inner_kernel
def _sum_products(
    pixels: Floats, n: int, change: Ellipse, blur: float, is_line: bool, sums: Floats
) -> None:
    """Sum each sector's products of the model's terms. The curve has moved by ``change``."""
    for sector in range(N_SECTORS):
        clear(sums[sector])
    sharpness = 1 / blur
    for i in range(n):
        shift = 0.0
        for k in range(5):
            shift += change[k] * pixels[i, _MOVES + k]
        distance, curvature = pixels[i, _DISTANCE] - shift, pixels[i, _CURVATURE]
        # On a disc of radius R, at r from its centre, the edge seems to lie σ² / (R + r) inward.
        bend = min(blur * curvature / max(2 + curvature * (distance + 2 * shift), 1.0), 0.5)
        f, slope = _shape(distance * sharpness + bend, is_line)
        g, row = -slope * sharpness, pixels[i]
        terms = (
            g * row[_MOVES],
            g * row[_MOVES + 1],
            g * row[_MOVES + 2],
            g * row[_MOVES + 3],
            g * row[_MOVES + 4],
            slope * (bend - distance * sharpness),
            row[_VALUE],
            f,
            1.0,
        )
        products = sums[int(row[_SECTOR])]
        for a in range(_N_TERMS):
            for b in range(a, _N_TERMS):
                products[a, b] += terms[a] * terms[b]


@inner_kernel
def _without_levels(sums: Floats, first: int, last: int, out: Floats) -> tuple[float, float, float]:
    """Add up a stretch's sectors, and fit its two levels. Return b, c and the residual variance.

    ``out`` is left with the products of what the levels do not explain.
    """
    clear(out)
    for sector in range(first, last):
        for a in range(_N_TERMS):
            for b in range(a, _N_TERMS):
                out[a, b] += sums[sector, a, b]
    count = out[_ONE, _ONE]
    if count < 6:
        return 0.0, 0.0, np.inf
    for term in (_ONE, _F):
        for a in range(term):
            for b in range(a, term):
                out[a, b] -= out[a, term] * out[b, term] / (out[term, term] + 1e-9)
    contrast = out[_SHADE, _F] / (out[_F, _F] + 1e-9)
    level = (out[_SHADE, _ONE] - contrast * out[_F, _ONE]) / count
    return level, contrast, max(out[_SHADE, _SHADE] / (count - 3), 1e-8 * contrast**2, 1e-30)


@inner_kernel
def _scatter(sums: Floats, stretches: Floats, per_stretch: int) -> float:
    """How many times more the sectors stray from the curve than the pixels' noise explains.

    That is 1 for a true ellipse in white noise, and more for a rough one or for smoothed noise.
    """
    total, count = 0.0, 0
    for sector in range(N_SECTORS):
        s, k = sums[sector], sector // per_stretch
        level, contrast, variance = stretches[k, 0], stretches[k, 1], stretches[k, 2]
        # The normal hardly turns within a sector, so a shift along the nearer axis stands for it.
        axis = int(s[1, 1] > s[0, 0])
        if variance < np.inf and s[axis, axis] > 0:
            pull = s[axis, _SHADE] - level * s[axis, _ONE] - contrast * s[axis, _F]
            total, count = total + pull * pull / (s[axis, axis] * variance), count + 1
    return max(total / max(count - 5, 1), 1.0)


@kernel
def _fit(
    every: int,
    values: Singles,
    is_valid: Bools,
    profile: Profile,
    is_used: Bools,
    doubt: float,
    aspect: float,
    centre: Floats,
    result: Floats,
    covariance: Floats,
) -> float:
    """Improve ``result`` by Gauss and Newton's steps, and return what ``_scatter`` says of it."""
    start = centre[0], centre[1], centre[2], centre[3], centre[4]
    ellipse = around = x, y, p, q, r = result[0], result[1], result[2], result[3], result[4]
    blur, length = profile.blur, pi * (p + r)
    band = profile.inner + profile.outer
    pixels = np.empty((int(1.3 * (length + 7 * band) * (band + 1) / every) + 50, _MOVES + 5))
    per_stretch = N_SECTORS
    for span in (12, 8, 4, 2, 1):
        if length * span / N_SECTORS > max(_STRETCH_BLURS * blur, _STRETCH_PIXELS):
            per_stretch = span
    n_stretches = N_SECTORS // per_stretch
    sums, reduced = np.empty((N_SECTORS, 9, 9)), np.empty((n_stretches, 9, 9))
    stretches, normal, system = np.empty((n_stretches, 3)), np.empty((6, 7)), np.empty((6, 7))
    n, drift = 0, np.inf
    for _ in range(_MOST_STEPS):
        if drift > 0.1 * sqrt(p + r):  # The distances are linear in the change only near by.
            around, drift = ellipse, 0.0
            n = _gather(values, is_valid, around, profile, is_used, every, pixels)
        x, y, p, q, r = ellipse
        change = x - around[0], y - around[1], p - around[2], q - around[3], r - around[4]
        _sum_products(pixels, n, change, blur, profile.width > 0, sums)
        logs, count = 0.0, 0
        for k in range(n_stretches):
            found = _without_levels(sums, k * per_stretch, (k + 1) * per_stretch, reduced[k])
            stretches[k, 0], stretches[k, 1], stretches[k, 2] = found
            if found[2] < np.inf:
                logs, count = logs + np.log(found[2]), count + 1
        clear(normal)
        for k in range(n_stretches if count else 0):
            # Chance alone must not give a stretch more weight than the usual one has.
            stretches[k, 2] = variance = max(stretches[k, 2], exp(logs / count))
            contrast = stretches[k, 1]
            for a in range(6):
                normal[a, 6] += contrast * reduced[k, a, _SHADE] / variance
                for b in range(a, 6):
                    normal[a, b] += contrast * contrast * reduced[k, a, b] / variance
        for a in range(5):
            normal[a, a] += 1 / doubt**2
            normal[a, 6] += (start[a] - ellipse[a]) / doubt**2
        normal[5, 5] += 1.0
        if aspect:
            hold_round(normal, ellipse, aspect, 1e6 * (normal[2, 2] + normal[4, 4]), 6)
        _copy(normal, system)
        if not solve(system, 6):
            break
        size = 0.0
        for a in range(5):
            size = max(size, abs(system[a, 6]))
        moved = stepped(ellipse, system, 6)
        if not semi_axes(moved)[1] > 0.5 * semi_axes(start)[1]:
            break
        ellipse, drift = moved, drift + size
        blur = min(max(blur * exp(min(max(system[5, 6], -0.4), 0.4)), _LEAST_BLUR), band)
        # The next step would be a small part of this one, and so lost in the error.
        is_small = size < max(0.03, 3 / sqrt(normal[2, 2] + normal[4, 4]))
        if is_small and (abs(system[5, 6]) < 0.1 or blur == _LEAST_BLUR):
            break
    inflation = _scatter(sums, stretches, per_stretch)
    for a in range(5):
        result[a] = ellipse[a]
        _copy(normal, system)
        for b in range(6):
            system[b, 6] = inflation * (a == b)
        is_solved = solve(system, 6)
        for b in range(5):
            covariance[a, b] = system[b, 6] if is_solved else doubt**2 * (a == b)
    # The model errs on a disc that is hardly wider than its blur: by 0.03 at 6 and 2.5 pixels.
    error = 2 * blur * min(2 * blur / (ellipse[2] + ellipse[4]), 0.5) ** 6
    for a in (2, 4):
        for b in (2, 4):
            covariance[a, b] += error * error
    return inflation


@inner_kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]
