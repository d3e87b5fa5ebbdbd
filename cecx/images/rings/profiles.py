"""The mean brightness across a curve, which tells an edge from a line, and how wide either is."""

from typing import NamedTuple

import numpy as np

from cecx.images.rings.planes import Singles
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import inner_kernel, kernel

# The profile reaches this many of its level's pixels to each side.
_REACH = 12.0
# Two opposite edges are the sides of one line if the weaker has this share of the other's gradient,
_BALANCE = 0.55
# if they are at most this share of the curve's minor semi-axis apart,
_THIN = 0.4
# and if they are within this many pixels, or so many times their own blur. A line with a Gaussian
# profile has its edges 2.9 blurs apart, and a band with a flat top has them over 4 apart.
_NARROW, _BLURS = 5.5, 3.5
# A gradient of this share of the curve's own belongs to a neighbour, where the band must end.
_NEIGHBOUR = 0.3


class Profile(NamedTuple):
    """Distances are in pixels, outward from the curve as it was proposed."""

    middle: float  #: Where the edge, or the middle of the line, lies.
    width: float  #: The distance between a line's two edges, or 0 for an edge.
    blur: float  #: The standard deviation of the edge's gradient, or of the line's brightness.
    inner: float  #: The band that holds this curve and no neighbour, from ``middle``.
    outer: float
    colour: Floats  #: The weights of the channels that show the curve best.


def profile_of(
    values: Singles, is_valid: Bools, outline: Floats, minor: float, scale: float
) -> Profile:
    """Take rows of points and outward normals, at which the same side is the lighter."""
    colour = np.empty(len(values))
    return Profile(*_profile(values, is_valid, outline, minor, scale, colour), colour)


@inner_kernel
def _add_samples(
    values: Singles, is_valid: Bools, outline: Floats, offset: float, sums: Floats
) -> None:
    """Set ``sums``, which come as zeros, to each channel's mean along a parallel of the curve."""
    height, width = is_valid.shape
    count = 0
    for k in range(len(outline)):
        x, y = outline[k, 0] + offset * outline[k, 2], outline[k, 1] + offset * outline[k, 3]
        x, y = min(max(x, 0.0), width - 1.001), min(max(y, 0.0), height - 1.001)
        column, row = int(x), int(y)
        if is_valid[row, column]:
            u, v, count = x - column, y - row, count + 1
            for c in range(len(values)):
                above = (1 - u) * values[c, row, column] + u * values[c, row, column + 1]
                below = (1 - u) * values[c, row + 1, column] + u * values[c, row + 1, column + 1]
                sums[c] += (1 - v) * above + v * below
    for c in range(len(values)):
        sums[c] /= max(count, 1)


@inner_kernel
def _flank(slopes: Floats, peak: int, way: int) -> tuple[float, int, int]:
    """Walk down one side of a peak. Return the steps to half its height, to the valley before a
    neighbour, and to that neighbour's peak if it is an opposite edge in balance (otherwise 0)."""
    top, last = slopes[peak], len(slopes) - 1 if way > 0 else 0
    k, half = peak, 0.0
    while k != last and slopes[k + way] > top / 2:
        k += way
    if k != last:
        half = (slopes[k] - top / 2) / (slopes[k] - slopes[k + way])
    half += abs(k - peak)
    valley = k
    while k != last and slopes[k] > -_NEIGHBOUR * top:
        k += way
        if abs(slopes[k]) < abs(slopes[valley]):
            valley = k
        elif slopes[k] > abs(slopes[valley]) + _NEIGHBOUR * top:
            return half, abs(valley - peak), 0
    if k == last:
        return half, abs(k - peak), 0
    while k != last and slopes[k + way] < slopes[k]:
        k += way
    is_balanced = _BALANCE * top < -slopes[k] < top / _BALANCE
    return half, abs(valley - peak), abs(k - peak) * is_balanced


@inner_kernel
def _vertex(slopes: Floats, k: int) -> float:
    """Place an extreme between the samples, by a parabola."""
    if k == 0 or k == len(slopes) - 1:
        return float(k)
    bend = slopes[k - 1] - 2 * slopes[k] + slopes[k + 1]
    return k + (min(max((slopes[k - 1] - slopes[k + 1]) / (2 * bend), -0.5), 0.5) if bend else 0.0)


@kernel
def _profile(
    values: Singles, is_valid: Bools, outline: Floats, minor: float, scale: float, colour: Floats
) -> tuple[float, float, float, float, float]:
    step, n_channels = 0.5 * np.sqrt(scale), len(values)
    n_out = int(_REACH * scale / step)
    n_in = min(n_out, int(minor / step) + 1)
    means = np.zeros((n_in + n_out + 3, n_channels))
    for k in range(len(means)):
        _add_samples(values, is_valid, outline, (k - 1 - n_in) * step, means[k])
    peak, most, near = n_in, -1.0, int(1.5 * scale / step)
    for k in range(max(n_in - near, 0), n_in + near + 1):
        size = 0.0
        for c in range(n_channels):
            size += (means[k + 2, c] - means[k, c]) ** 2
        size /= 1 + ((k - n_in) / near) ** 2  # Of a line's two sides, the nearer is meant.
        if size > most:
            peak, most = k, size
    slopes = np.zeros(n_in + n_out + 1)
    for c in range(n_channels):
        colour[c] = means[peak + 2, c] - means[peak, c]
        for k in range(len(slopes)):
            slopes[k] += colour[c] * (means[k + 2, c] - means[k, c])
    if not slopes[peak] > 0:
        return 0.0, 0.0, scale, 3 * scale, 3 * scale
    for way in (-1, 1):
        while 0 <= peak + way < len(slopes) and slopes[peak + way] > slopes[peak]:
            peak += way
    half_in, valley_in, twin_in = _flank(slopes, peak, -1)
    half_out, valley_out, twin_out = _flank(slopes, peak, 1)
    blur, middle = step * (half_in + half_out) / 2.355, (_vertex(slopes, peak) - n_in) * step
    if twin_in or twin_out:
        # Between two lines, the one with the nearer other side is this one.
        twin = twin_out if twin_out and not 0 < twin_in < twin_out else -twin_in
        other = (_vertex(slopes, peak + twin) - n_in) * step
        width = abs(other - middle)
        if width < max(_NARROW, _BLURS * blur) and width < _THIN * (minor + (other + middle) / 2):
            band = min(1.2 * width + 1, width / 2 + step * (valley_in if twin > 0 else valley_out))
            return (middle + other) / 2, width, max(width / 2 - 0.4, 0.6), band, band
    band = 3 * blur + 1
    # Sampling and the difference have widened the peak by about a step.
    blur = np.sqrt(max(blur * blur - 0.17 - step * step / 3, 0.16))
    inner = band if valley_in == peak else min(band, step * valley_in + 0.5)
    return middle, 0.0, blur, inner, min(band, step * valley_out + 0.5)
