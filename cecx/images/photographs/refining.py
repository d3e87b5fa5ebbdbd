"""Move an outline onto its edge in the full image, so that its size has no bias.

The image is sampled along the outline's normals. Each vertex first moves to where its own profile
best matches the mean one, which serves any kind of edge. If the mean profile is a blurred step, the
whole outline then moves to that step, and out by as much as blur draws a curved edge in.
"""

import math

import numpy as np

from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import inner_kernel, kernel

# Profiles are sampled at this share of a zoomed pixel, but no closer than half a real one, for
# this many samples on each side. That spans three times the widest blur that the network is shown.
_SPACING, _LEAST_SPACING, _REACH = 0.3, 0.5, 15
# A vertex moves by at most this many samples, and is matched over this many on each side.
_MOST_SHIFT, _WINDOW = 5, 7
# The longest move must gain this much, where a perfect match is 1, so that noise moves nothing.
_STIFFNESS = 0.5
# Matches and moves are averaged along the outline over this many zoomed pixels, or real ones.
_SMOOTHING, _LEAST_SMOOTHING = 0.7, 1.5
# Vertices lie this far apart, which is as fine as pixels show an edge, and are this many at most.
_VERTEX_SPACING, _FEWEST_VERTICES, _MOST_VERTICES = 1.5, 32, 512
# A mean profile is wholly a step if one leaves less than the first share of its variance, and is
# none past the second. A rim or a halo leaves more, and there the network's place stands.
_STEP_MISFIT, _NO_STEP_MISFIT = 0.015, 0.04
# A textured body has no one level inside, so its step is no sure guide. Its outline moves by at
# most this many zoomed pixels, or real ones.
_MOST_MOVE = 0.4
# It is textured if its shade varies along the outline by this share of its contrast, and this many
# times as much as the ground's does. Noise varies alike on both sides.
_TEXTURE_SHARE, _TEXTURE_RATIO = 0.06, 2.0
# Under this radius, in samples, the blur of a body's edge reaches its middle, as texture does.
_LEAST_TEXTURED = 19


def refined(planes: np.ndarray, outline: np.ndarray, is_free: Bools, zoom: float) -> Floats:
    """``outline`` is clockwise on the screen. Only vertices that are free are measured."""
    return _refined(planes, outline.astype(np.float64), is_free, 1 / zoom)


@kernel
def _refined(planes: np.ndarray, outline: Floats, was_free: Bools, unit: float) -> Floats:
    length = 0.0
    for i in range(len(outline)):
        length += np.hypot(outline[i, 0] - outline[i - 1, 0], outline[i, 1] - outline[i - 1, 1])
    n = min(max(int(length / _VERTEX_SPACING), _FEWEST_VERTICES), _MOST_VERTICES)
    points, normals, weights = np.empty((n, 2)), np.empty((n, 2)), np.empty(n)
    for i in range(n):
        place = i * len(outline) / n
        k, after = int(place), (int(place) + 1) % len(outline)
        for axis in range(2):
            points[i, axis] = outline[k, axis] + (place - k) * (
                outline[after, axis] - outline[k, axis]
            )
        weights[i] = was_free[k] and was_free[after]
    spacing = max(_SPACING * unit, _LEAST_SPACING)
    smoothing = max(_SMOOTHING * unit, _LEAST_SMOOTHING) * n / length
    _find_normals(_smoothed(points, smoothing), normals)
    if weights.sum() < n / 8:  # Too little of it faces the background to give a mean profile.
        return points
    profiles = np.empty((n, len(planes), 2 * _REACH + 1))
    mean = np.empty((len(planes), 2 * _REACH + 1))
    _sample(planes, points, normals, spacing, weights, profiles, mean)
    matches, moves = np.zeros((n, 2 * _MOST_SHIFT + 1)), np.zeros((n, 2))
    _match(profiles, mean, weights, matches)
    _best_shifts(_smoothed(matches, smoothing), weights, moves)
    moves = _smoothed(moves, smoothing)
    _move(points, normals, moves[:, 0], spacing)
    _sample(planes, points, normals, spacing, weights, profiles, mean)
    radius = length / (2 * np.pi)
    offset = spacing * _step_offset(mean, radius / spacing)
    has_inside = radius > _LEAST_TEXTURED * spacing
    most = _MOST_MOVE * max(unit, 1) if has_inside and _is_textured(profiles, weights) else np.inf
    _move(points, normals, moves[:, 1], min(max(offset, -most), most))
    return points


@kernel
def _smoothed(rows: Floats, sigma: float) -> Floats:
    """Blur the rows round their loop."""
    result, reach, total = np.zeros(rows.shape), int(2.5 * sigma) + 1, 0.0
    for offset in range(-reach, reach + 1):
        total += np.exp(-0.5 * (offset / sigma) ** 2)
    for offset in range(-reach, reach + 1):
        weight = np.exp(-0.5 * (offset / sigma) ** 2) / total
        for i in range(len(rows)):
            source = (i + offset) % len(rows)
            for j in range(rows.shape[1]):
                result[i, j] += weight * rows[source, j]
    return result


@inner_kernel
def _find_normals(points: Floats, normals: Floats) -> None:
    for i in range(len(points)):
        dx, dy = points[i, 0] - points[i - 2, 0], points[i, 1] - points[i - 2, 1]
        length = np.hypot(dx, dy) + 1e-12
        normals[i - 1, 0], normals[i - 1, 1] = dy / length, -dx / length


@inner_kernel
def _move(points: Floats, normals: Floats, shares: Floats, distance: float) -> None:
    for i in range(len(points)):
        for axis in range(2):
            points[i, axis] += shares[i] * distance * normals[i, axis]


@inner_kernel
def _sample(
    planes: np.ndarray,
    points: Floats,
    normals: Floats,
    spacing: float,
    weights: Floats,
    profiles: Floats,
    mean: Floats,
) -> None:
    """Fill in each free vertex's profile from the inside out, and their sum as ``mean``."""
    n_planes, height, width = planes.shape
    for t in range(2 * _REACH + 1):
        for c in range(n_planes):
            mean[c, t] = 0
    for i in range(len(points)):
        for t in range(2 * _REACH + 1 if weights[i] else 0):
            x = min(max(points[i, 0] + (t - _REACH) * spacing * normals[i, 0], 0), width - 1.001)
            y = min(max(points[i, 1] + (t - _REACH) * spacing * normals[i, 1], 0), height - 1.001)
            column, row, right, down = int(x), int(y), x - int(x), y - int(y)
            for c in range(n_planes):
                upper = planes[c, row, column] * (1 - right) + planes[c, row, column + 1] * right
                lower = (
                    planes[c, row + 1, column] * (1 - right)
                    + planes[c, row + 1, column + 1] * right
                )
                profiles[i, c, t] = upper * (1 - down) + lower * down
                mean[c, t] += profiles[i, c, t]


@inner_kernel
def _match(profiles: Floats, total: Floats, weights: Floats, matches: Floats) -> None:
    """Correlate the slope of each profile, at each shift, with that of the mean profile."""
    energy, n_free = 1e-300, 0.0
    for i in range(len(profiles)):
        n_free += weights[i]
    for c in range(len(total)):
        for t in range(_REACH - _WINDOW, _REACH + _WINDOW + 1):
            slope = (total[c, t + 1] - total[c, t - 1]) / n_free
            energy += slope**2
            for i in range(len(profiles)):
                for k in range(2 * _MOST_SHIFT + 1 if weights[i] else 0):
                    at = t + k - _MOST_SHIFT
                    matches[i, k] += slope * (profiles[i, c, at + 1] - profiles[i, c, at - 1])
    for i in range(len(profiles)):
        for k in range(2 * _MOST_SHIFT + 1):
            matches[i, k] = matches[i, k] / energy - _STIFFNESS * (k / _MOST_SHIFT - 1) ** 2


@inner_kernel
def _best_shifts(matches: Floats, weights: Floats, moves: Floats) -> None:
    """Put each vertex's shift, in samples, beside its weight."""
    for i in range(len(matches)):
        best = 1
        for k in range(2, 2 * _MOST_SHIFT):
            best = k if matches[i, k] > matches[i, best] else best
        before, after = (
            matches[i, best - 1] - matches[i, best],
            matches[i, best + 1] - matches[i, best],
        )
        part = (before - after) / (2 * min(before + after, -1e-12))
        moves[i, 0], moves[i, 1] = (
            weights[i] * (best + min(max(part, -1), 1) - _MOST_SHIFT),
            weights[i],
        )


@inner_kernel
def _is_textured(profiles: Floats, weights: Floats) -> bool:
    """Compare the brightness in a band inside the outline with that in a band outside."""
    n = inner = outer = inner_squares = outer_squares = 0.0
    for i in range(len(profiles)):
        if weights[i]:
            within = beyond = 0.0
            for t in range(_MOST_SHIFT, 2 * _MOST_SHIFT):
                within += profiles[i, 0, _REACH - t] / _MOST_SHIFT
                beyond += profiles[i, 0, _REACH + t] / _MOST_SHIFT
            n, inner, outer = n + 1, inner + within, outer + beyond
            inner_squares, outer_squares = inner_squares + within**2, outer_squares + beyond**2
    least = max(
        (_TEXTURE_SHARE * (inner - outer)) ** 2, _TEXTURE_RATIO**2 * (n * outer_squares - outer**2)
    )
    return n * inner_squares - inner**2 > least


@kernel
def _step_offset(profile: Floats, radius: float) -> float:
    """How many samples outward the true edge lies, if the profile is a blurred step."""
    shades = np.zeros(2 * _REACH + 1)
    for plane in profile:  # Take the colour in which the inside differs most from the outside.
        step = 0.0
        for t in range(1, _WINDOW + 1):
            step += plane[_REACH - t] - plane[_REACH + t]
        for t in range(len(shades)):
            shades[t] += step * plane[t]
    place, blur, misfit, first = 0.0, 2.0, 1.0, max(_REACH - int(radius), 0)
    for round_ in range(3):
        # The window follows the blur, so that neighbours and inner detail stay out of it.
        reach = 2.2 * blur + 1.5
        low = max(int(_REACH + place - reach + 0.5), first)
        high = min(int(_REACH + place + reach + 1.5), len(shades))
        move = 0.5 / (round_ + 1)
        misfit = _step_misfit(shades, low, high, place, blur)
        while move > 0.01:  # A compass search, which needs no derivatives and cannot diverge.
            best = (misfit, place, blur)
            for way in (-move, move):
                for p, b in ((place + way * blur, blur), (place, blur * (1 + way))):
                    if abs(p) < _MOST_SHIFT and 0.5 < b < _REACH / 2:
                        trial = _step_misfit(shades, low, high, p, b)
                        best = (trial, p, b) if trial < best[0] else best
            move = move if best[0] < misfit else move / 3
            misfit, place, blur = best
    trust = min(max((_NO_STEP_MISFIT - misfit) / (_NO_STEP_MISFIT - _STEP_MISFIT), 0), 1)
    # The half-way level of a disc of radius r, blurred by σ, lies at √(r² − σ²).
    return trust * (np.hypot(max(radius + place, 0), blur) - radius)


@inner_kernel
def _step_misfit(shades: Floats, low: int, high: int, place: float, blur: float) -> float:
    """The share of the variance that a blurred step of the best height leaves."""
    n, x, y, xx, xy, yy = high - low, 0.0, 0.0, 0.0, 0.0, 0.0
    for t in range(low, high):
        model, shade = math.erf((t - _REACH - place) / (blur * 2**0.5)), shades[t] - shades[low]
        x, y, xx, xy, yy = x + model, y + shade, xx + model**2, xy + model * shade, yy + shade**2
    spreads = (n * xx - x * x) * (n * yy - y * y)
    return 1 - (n * xy - x * y) ** 2 / spreads if spreads > 0 else 1.0
