"""Unroll an image about a pattern's beam, and find the radii at which lines run across it."""

from math import cos, sin
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cecx.images.rings.planes import Planes, Singles
from cecx.images.rings.powder.cones import Cones
from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import kernel

_MOST_SECTORS = 360
# Lines are sought in bins of these many pixels, each by the second derivative of a Gaussian whose
# standard deviation is this many bins.
_BINS, SIGMA = (1, 2, 4, 8, 16), 1.2
_OFFSETS = np.arange(-4, 5) / SIGMA
_HAT = (1 - _OFFSETS**2) * np.exp(-(_OFFSETS**2) / 2)
_HAT -= _HAT.mean()
# A sector counts for no more than this many times the noise, so that a few spots make no ring.
_CLIP = 4.5
# Noise passes this many standard errors at one radius in ten million. A pattern has thousands, at
# all widths, and a real background is not quite as smooth as a drawn one.
_SIGNIFICANT = 5.2
# Below this many, a peak is not even a doubtful line.
_FAINT = 3.5
_LEAST_SECTORS = 8
# A ring that is more eccentric is nearly a parabola, and has no size to speak of.
_MOST_ECCENTRIC = 0.9


class Table(NamedTuple):
    values: Singles  #: (n_sectors, n_radii), with NaN where the image is masked or ends
    angles: Floats
    first: float  #: The first column's radius. The columns are one pixel apart.


class Line(NamedTuple):
    """A ring, as each sector that shows it places it."""

    radius: float
    bin: int
    evidence: float
    radii: Floats
    angles: Floats
    weights: Floats  #: From 0 to 1, as a sector shows the ring more clearly.


class _Scale(NamedTuple):
    """The filter's response at one size of bin."""

    bin: int
    radii: Floats
    responses: Singles
    clipped: Singles
    mean: Floats
    scores: Floats  #: The mean of ``clipped``, in standard errors.


def unrolled(planes: Planes, cones: Cones) -> Table:
    (height, width), shares = planes.is_valid.shape, np.linspace(0, 1, 33)
    border = np.r_[shares, 1 + 1j * shares, shares + 1j, 1j * shares]
    radii, directions, _ = cones.polar(np.c_[border.real * width, border.imag * height])
    n = min(_MOST_SECTORS, int(cones.side))
    first, angles = 0.0, np.linspace(0, 2 * np.pi, n, endpoint=False)
    if not (0 <= cones.numbers[0] <= width and 0 <= cones.numbers[1] <= height):
        turns = directions @ [1, 1j]
        seen = np.angle(turns / turns.mean())
        first = float(radii.min())
        angles = np.angle(turns.mean()) + np.linspace(seen.min(), seen.max(), n)
    last = min(radii.max(), _MOST_ECCENTRIC / (np.hypot(*cones.numbers[4:]) + 1e-12))
    values = np.empty((n, int(np.clip(last - first, 0, 2 * cones.side))), np.float32)
    grey = planes.compressed[0] if len(planes.compressed) == 1 else planes.compressed.mean(axis=0)
    back = np.ascontiguousarray(np.linalg.inv(cones.stretch))
    _sample(grey, planes.is_valid, cones.numbers, back, angles, first, values)
    return Table(values, angles, first)


@kernel
def _sample(
    grey: Singles,
    is_valid: Bools,
    numbers: Floats,
    back: Floats,
    angles: Floats,
    first: float,
    table: Singles,
) -> None:
    """Average each cell along its ring, at points about a pixel apart."""
    (height, width), turn = grey.shape, angles[1] - angles[0]
    for sector in range(len(angles)):
        middle_x, middle_y = cos(angles[sector]), sin(angles[sector])
        for column in range(table.shape[1]):
            radius, total, count = first + column, 0.0, 0
            n = 1 + int(radius * turn)
            for k in range(n):
                aside = turn * ((k + 0.5) / n - 0.5)
                ahead = 1 - aside * aside / 2
                ex, ey = ahead * middle_x - aside * middle_y, ahead * middle_y + aside * middle_x
                size = radius / (1 - radius * (ex * numbers[4] + ey * numbers[5]))
                x = numbers[0] + size * (back[0, 0] * ex + back[0, 1] * ey)
                y = numbers[1] + size * (back[1, 0] * ex + back[1, 1] * ey)
                if (
                    0 <= x < width - 1
                    and 0 <= y < height - 1
                    and is_valid[int(y + 0.5), int(x + 0.5)]
                ):
                    i, j = int(y), int(x)
                    above = grey[i, j] + (x - j) * (grey[i, j + 1] - grey[i, j])
                    below = grey[i + 1, j] + (x - j) * (grey[i + 1, j + 1] - grey[i + 1, j])
                    total, count = total + above + (y - i) * (below - above), count + 1
            # A cell that is partly masked would not cover the same spots as its neighbours.
            table[sector, column] = total / count if 3 * count >= 2 * n else np.nan


def lines_in(table: Table, least_bin: int = 1, least: float = 0.0) -> list[Line]:
    """Return the lines whose log odds reach ``least``, each at the size of bin that suits it."""
    scales, values = [], table.values
    for size in _BINS:
        if values.shape[1] < 2 * len(_HAT):
            break
        if size >= least_bin:
            scales.append(_scale(values, table.first + (size - 1) / 2, size))
        values = (values[:, :-1:2] + values[:, 1::2]) / 2
    # Lines are all bright or all dark. Their peaks are higher than those that lie between them.
    bright, dark = ([_peaks(scale, sign) for scale in scales] for sign in (1, -1))
    powers = [
        sum((scale.mean[peaks] ** 2).sum() for scale, peaks in zip(scales, each, strict=True))
        for each in (bright, dark)
    ]
    sign, peaks = (1, bright) if powers[0] >= powers[1] else (-1, dark)
    lines: list[Line] = []
    for number, scale in enumerate(scales):
        evidence = (scale.scores**2 - _SIGNIFICANT**2) / 2
        for k in peaks[number][evidence[peaks[number]] >= least].tolist():
            radius, size = float(scale.radii[k]), scale.bin
            if any(abs(radius - line.radius) < 2.5 * size for line in lines):
                continue
            if _suits(scales, number, radius, sign):
                line = _placed(scale, k, sign, table.angles, float(evidence[k]))
                lines += [line] * (len(line.radii) >= _LEAST_SECTORS)
    return lines


def _peaks(scale: _Scale, sign: int) -> Ints:
    mean, at = sign * scale.mean, np.arange(3, len(scale.mean) - 3)
    is_peak = (mean[at] > mean[at - 1]) & (mean[at] >= mean[at + 1]) & (mean[at] > 0)
    # A line has a trough of 0.45 times its height on each side. A step has one, as deep as high.
    depths = [-np.minimum(mean[at + 2 * k], mean[at + 3 * k]) for k in (-1, 1)]
    least = np.where(np.maximum(*depths) > 0.6 * mean[at], 0.3, 0.1) * mean[at]
    return at[is_peak & (np.minimum(*depths) > least) & (sign * scale.scores[at] > _FAINT)]


def _scale(values: Singles, first: float, size: int) -> _Scale:
    responses = ndimage.correlate1d(values, _HAT, mode="constant", cval=np.nan)
    is_seen = np.isfinite(responses)
    counts = is_seen.sum(axis=0)
    sizes = np.sort(abs(responses), axis=0)[counts // 2 - 1, np.arange(len(counts))]
    responses[~is_seen] = 0
    is_enough = counts >= _LEAST_SECTORS
    mean = is_enough * responses.sum(axis=0) / counts.clip(1)
    # Lines cover under three quarters of any stretch of radii. A drawing has no noise at all.
    noise = 1.7 * ndimage.percentile_filter(np.where(is_enough, sizes, np.inf), 25, 41)
    noise = np.maximum(np.where(noise < np.inf, noise, sizes), 0.003 * abs(mean).max() + 1e-15)
    clipped = np.nan_to_num(responses / np.hypot(responses, _CLIP * noise.astype(np.float32)))
    level = clipped.sum(axis=0) / counts.clip(1)
    spread = (clipped - level) * is_seen
    squares = (spread**2).sum(axis=0) + 1e-9
    # Neighbouring sectors share their noise near the beam, and wherever the noise is smooth.
    shared = ndimage.median_filter((spread[1:] * spread[:-1]).sum(axis=0) / squares, 21).clip(
        0, 0.99
    )
    # A ring's own spots are no noise, and the radii beside it may have none: the truth is between.
    # Clipped noise has a variance of 0.04, and no radius is taken to have much less.
    own = np.maximum(squares / counts.clip(1), 0.03)
    variance = np.sqrt(own * ndimage.median_filter(own, 41)) * (1 + 3 * shared) / (1 - shared)
    scores = is_enough * level * np.sqrt(counts / variance)
    return _Scale(
        size, first + size * np.arange(len(mean), dtype=float), responses, clipped, mean, scores
    )


def _suits(scales: list[_Scale], number: int, radius: float, sign: float) -> bool:
    """Whether a peak is a line of about this scale's width: not a wider one's top, nor a band."""

    def near(scale: _Scale, reach: float) -> Floats:
        return sign * scale.mean[abs(scale.radii - radius) <= reach]

    scale = scales[number]
    height = near(scale, 0.1).max()
    # With this factor between scales, a Gaussian line peaks at the scale of its own width.
    for wider in scales[number + 1 : number + 2]:
        if near(wider, wider.bin / 2).max(initial=0) > 2**0.5 * height:
            return False
    # A band with a flat top is two edges. A finer filter responds beside those, and not between.
    for finer in scales[max(number - 2, 0) : number]:
        is_near = abs(finer.radii - radius) <= 2 * scale.bin
        beside, middle = near(finer, 2 * scale.bin).max(), near(finer, scale.bin / 2).mean()
        is_clear = (sign * finer.scores[is_near]).max() > 2 * _SIGNIFICANT
        if is_clear and beside > 0.25 * height and middle < beside / 2:
            return False
    return True


def _placed(scale: _Scale, k: int, sign: float, angles: Floats, evidence: float) -> Line:
    """Place the response's peak in each sector, by a parabola."""
    window, rows = sign * scale.responses[:, k - 3 : k + 4], np.arange(len(angles))
    tops = window[:, 1:-1].argmax(axis=1) + 1
    before, here, after = (window[rows, tops + step] for step in (-1, 0, 1))
    is_peak = (here > before) & (here >= after) & (here > 0) & (before != 0) & (after != 0)
    shifts = (before - after)[is_peak] / (2 * (before - 2 * here + after)[is_peak])
    columns = k - 3 + tops[is_peak]
    weights = scale.clipped[is_peak, columns].astype(float) ** 2
    radii = scale.radii[columns] + scale.bin * shifts
    return Line(float(scale.radii[k]), scale.bin, evidence, radii, angles[is_peak], weights)
