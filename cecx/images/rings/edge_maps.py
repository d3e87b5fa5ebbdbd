"""Edges to a fraction of a pixel, linked into chains, at each level of an image pyramid.

An edge point is a peak of the gradient's size, placed by a parabola along the row or column that
runs more nearly across the edge (Devernay's correction to Canny's detector). The gradient of a
colour image is Di Zenzo's: the direction in which the colour changes fastest.
"""

from collections.abc import Iterator
from math import log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecx.images.rings.planes import Planes, Singles, thinned
from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

#: The standard deviation of the smoothing, which is about the least that hides the pixels' steps.
BLUR = 0.9
_TAPS = np.exp(-0.5 * (np.arange(-2, 3) / BLUR) ** 2)
_FAR, _NEAR, _MIDDLE = (np.float32(tap) for tap in _TAPS[:3] / _TAPS.sum())
# What the smoothing and a central difference leave of white noise.
_NOISE_GAIN = 0.19
# A level with a shorter side has no room for a curve that the level below it would miss. The first
# two levels go further, since a blurred disc in a small picture may show only in the second.
_LEAST_SIDE, _LEAST_FIRST_SIDE = 40, 8
# In white noise the gradient passes 2.5 standard deviations at one pixel in 23, and those seldom
# form a chain.
_NOISES = 2.5
# Without noise, this share of the strongest edges keeps out the grain of paper and JPEG's ripples.
_FAINTEST = 0.03
# A shorter chain has no direction to speak of.
_LEAST_CHAIN = 5
# Linked points' normals differ by under 60°, which is what the smallest ring of six points needs.
_LEAST_AGREEMENT = 0.5
# An edge runs the way of a curve if it is within 23°, which one direction in four is by chance.
_ALIGNED = 0.92


class EdgeMap(NamedTuple):
    """One level of the pyramid. x is the column, and its first pixel has its centre at 0."""

    points: Floats  #: (n, 5): x, y, the unit normal toward the lighter side, the gradient's size
    starts: Ints  #: (n_chains + 1,), the first row of each chain of ``points``
    rows: NDArray[np.int32]  #: (height, width), each pixel's row of ``points``, or -1
    gradient: Singles  #: (3, height, width): its x, its y and its size
    smooth: Singles  #: (n_channels, height, width)
    is_valid: Bools  #: (height, width)
    scale: float  #: The side of this level's pixel, in the image's pixels.
    noise: float  #: The standard deviation of each component of the gradient.
    strong: float  #: The size of the gradient at the strongest edges.

    @property
    def origin(self) -> float:
        """Where the centre of this level's first pixel lies in the image."""
        return (self.scale - 1) / 2

    def in_image(self, points: Floats) -> Floats:
        return points * self.scale + self.origin


def edge_maps(planes: Planes) -> Iterator[EdgeMap]:
    """Yield the edges at full size, at half size and so on. Soft and noisy edges need the later."""
    values, is_valid, scale = planes.compressed, planes.is_valid, 1.0
    while min(is_valid.shape) >= (_LEAST_FIRST_SIDE if scale <= 2 else _LEAST_SIDE):
        smooth = _smoothed(values)
        gradient = _gradient(smooth)
        noise, strong = _noise_and_peak(values, gradient[2], is_valid)
        noise = max(noise, 0.3 * planes.step / scale * _NOISE_GAIN, 1e-3 * strong, 1e-12)
        least = max(_NOISES * noise, _FAINTEST * strong, 0.6 * planes.step)
        points, cells, rows = _peaks(gradient, is_valid, least)
        order, starts = _chains(_links(points, cells, rows), cells, rows)
        yield EdgeMap(points[order], starts, rows, gradient, smooth, is_valid, scale, noise, strong)
        values, scale = _halved(smooth), 2 * scale
        is_valid = np.ascontiguousarray(is_valid[:-1:2, :-1:2] | is_valid[1::2, 1::2])


def _noise_and_peak(values: Singles, size: Singles, is_valid: Bools) -> tuple[float, float]:
    """Estimate the gradient's noise in two ways, since each fails where the other holds.

    The flattest fifth of the image is not flat if objects crowd it. The mixed second difference
    ignores smooth edges, but also much of the noise that a lens or a codec has smoothed.
    """
    plane, width = values[len(values) // 2].reshape(-1), size.shape[1]
    cells = np.arange(0, size.size - width - 1, size.size // 4000 | 1)
    cells = cells[is_valid.reshape(-1)[cells]]
    if not len(cells):
        return 0.0, 0.0
    mixed = plane[cells] - plane[cells + 1] - plane[cells + width] + plane[cells + width + 1]
    white = _NOISE_GAIN * np.sort(np.abs(mixed))[len(cells) // 2] / (2 * 0.6745)
    sizes = np.sort(thinned(size)[thinned(is_valid)])
    if not len(sizes):
        return 0.0, 0.0
    flat = sizes[len(sizes) // 5] / 0.668  # That quantile of Rayleigh's distribution.
    # A few small objects may all fall between the samples.
    strong = sizes[int(0.998 * len(sizes))] or size.max()
    return float(min(flat, 2 * white)), float(strong)


@kernel
def _smoothed(values: Singles) -> Singles:
    n_channels, height, width = values.shape
    smooth, line = np.empty_like(values), np.empty(width + 4, np.float32)
    for channel in range(n_channels):
        plane = values[channel]
        for y in range(height):
            a, b, c = plane[max(y - 2, 0)], plane[max(y - 1, 0)], plane[y]
            d, e = plane[min(y + 1, height - 1)], plane[min(y + 2, height - 1)]
            for x in range(width):
                line[x + 2] = _FAR * (a[x] + e[x]) + _NEAR * (b[x] + d[x]) + _MIDDLE * c[x]
            line[0] = line[1] = line[2]
            line[width + 2] = line[width + 3] = line[width + 1]
            out = smooth[channel, y]
            for x in range(width):
                near, far = line[x + 1] + line[x + 3], line[x] + line[x + 4]
                out[x] = _FAR * far + _NEAR * near + _MIDDLE * line[x + 2]
    return smooth


@kernel
def _halved(values: Singles) -> Singles:
    n_channels, height, width = values.shape
    half = np.empty((n_channels, height // 2, width // 2), np.float32)
    for channel in range(n_channels):
        for y in range(height // 2):
            a, b, out = values[channel, 2 * y], values[channel, 2 * y + 1], half[channel, y]
            for x in range(width // 2):
                out[x] = (a[2 * x] + a[2 * x + 1] + b[2 * x] + b[2 * x + 1]) * np.float32(0.25)
    return half


@kernel
def _gradient(smooth: Singles) -> Singles:
    n_channels, height, width = smooth.shape
    gradient = np.zeros((3, height, width), np.float32)
    sums = np.empty((5, width), np.float32)
    xx, xy, yy, sum_x, sum_y = sums[0], sums[1], sums[2], sums[3], sums[4]
    half, share, tiny = np.float32(0.5), np.float32(1 / n_channels), np.float32(1e-30)
    for y in range(1, height - 1):
        for x in range(width):
            xx[x] = xy[x] = yy[x] = sum_x[x] = sum_y[x] = 0
        for channel in range(n_channels):
            above, here, below = smooth[channel, y - 1], smooth[channel, y], smooth[channel, y + 1]
            for x in range(width - 2):
                dx, dy = half * (here[x + 2] - here[x]), half * (below[x + 1] - above[x + 1])
                xx[x] += dx * dx
                xy[x] += dx * dy
                yy[x] += dy * dy
                sum_x[x] += dx
                sum_y[x] += dy
        across, down, size = gradient[0, y], gradient[1, y], gradient[2, y]
        for x in range(width - 2):
            # The structure tensor's larger eigenvalue and its eigenvector, signed as the grey is.
            gap = half * (xx[x] - yy[x])
            root = np.sqrt(gap * gap + xy[x] * xy[x])
            dx, dy = (gap + root, xy[x]) if gap > 0 else (xy[x], root - gap)
            length = np.sqrt((half * (xx[x] + yy[x]) + root) * share)
            factor = length / np.sqrt(dx * dx + dy * dy + tiny)
            factor = factor if dx * sum_x[x] + dy * sum_y[x] >= 0 else -factor
            across[x + 1], down[x + 1], size[x + 1] = dx * factor, dy * factor, length
    return gradient


@kernel
def _peaks(
    gradient: Singles, is_valid: Bools, least: float
) -> tuple[Floats, Ints, NDArray[np.int32]]:
    """Return the edge points, the column and row of each one's pixel, and each pixel's point."""
    _, height, width = gradient.shape
    rows, n = np.empty((height, width), np.int32), 0
    for y in range(height):
        for x in range(width):
            rows[y, x] = -1
    for y in range(2, height - 2):
        above, size, below = gradient[2, y - 1], gradient[2, y], gradient[2, y + 1]
        across, down, marks, valid = gradient[0, y], gradient[1, y], rows[y], is_valid[y]
        for x in range(width - 4):  # This has no branch, so that it vectorises.
            here, is_wide = size[x + 2], abs(across[x + 2]) >= abs(down[x + 2])
            in_row = (size[x + 1] < here) & (here >= size[x + 3])
            in_column = (above[x + 2] < here) & (here >= below[x + 2])
            is_peak = (is_wide & in_row) | ((not is_wide) & in_column)
            is_peak &= (here > least) & valid[x + 2]
            marks[x + 2] = is_peak - 1
            n += is_peak
    points, cells, n = np.empty((n, 5)), np.empty((n, 2), np.int64), 0
    for y in range(2, height - 2):
        for x in range(2, width - 2):
            if rows[y, x] < 0:
                continue
            here, dx = gradient[2, y, x], int(abs(gradient[0, y, x]) >= abs(gradient[1, y, x]))
            # A blurred step's gradient is a Gaussian, so the parabola is exact on its logarithm.
            rise = log(here / max(gradient[2, y - 1 + dx, x - dx], least / 10))
            fall = log(here / max(gradient[2, y + 1 - dx, x + dx], least / 10))
            shift = (rise - fall) / (2 * (rise + fall) + 1e-12)
            points[n, 0], points[n, 1] = x + shift * dx, y + shift * (1 - dx)
            points[n, 2], points[n, 3] = gradient[0, y, x] / here, gradient[1, y, x] / here
            points[n, 4], cells[n, 0], cells[n, 1], rows[y, x] = here, x, y, n
            n += 1
    return points, cells, rows


@inline_kernel
def _link_cost(points: Floats, i: int, j: int) -> tuple[float, int]:
    """Return how poorly point j continues point i's edge, and on which side of i it lies."""
    agreement = points[i, 2] * points[j, 2] + points[i, 3] * points[j, 3]
    sign = 1.0 if agreement > 0 else -1.0
    nx, ny = points[i, 2] + sign * points[j, 2], points[i, 3] + sign * points[j, 3]
    dx, dy = points[j, 0] - points[i, 0], points[j, 1] - points[i, 1]
    along, across, gap = dy * nx - dx * ny, dx * nx + dy * ny, dx * dx + dy * dy
    # A far point that lies more across the edge than along it is on another edge. The lighter side
    # may change where the background does, but then the edge must run straight on.
    is_fit = (agreement > _LEAST_AGREEMENT) & ((gap < 1) | (abs(along) > abs(across)))
    is_fit |= (agreement < -0.9) & (abs(along) > 2 * abs(across))
    return sqrt(gap) + 1 - sign if is_fit else np.inf, int(along < 0)


@kernel
def _links(points: Floats, cells: Ints, rows: NDArray[np.int32]) -> Ints:
    """Return each point's nearest neighbour along its edge on either side, or -1."""
    nearest, costs = np.empty((len(points), 2), np.int64), np.empty(2)
    for i in range(len(points)):
        nearest[i, 0] = nearest[i, 1] = -1
        costs[0] = costs[1] = np.inf
        for reach in range(1, 3):
            for y in range(cells[i, 1] - reach, cells[i, 1] + reach + 1):
                for x in range(cells[i, 0] - reach, cells[i, 0] + reach + 1):
                    j = rows[y, x]
                    if j >= 0 and j != i:
                        cost, side = _link_cost(points, i, j)
                        if cost < costs[side]:
                            nearest[i, side], costs[side] = j, cost
            if max(costs[0], costs[1]) < 2:
                break
    return nearest


@inline_kernel
def _onward(nearest: Ints, here: int, behind: int) -> int:
    """Return the neighbour that is not ``behind``, if the choice is mutual, and otherwise -1."""
    for side in range(2):
        other = nearest[here, side]
        if (
            other >= 0
            and other != behind
            and (nearest[other, 0] == here or nearest[other, 1] == here)
        ):
            return other
    return -1


@kernel
def _chains(nearest: Ints, cells: Ints, rows: NDArray[np.int32]) -> tuple[Ints, Ints]:
    """Return the points in chain order, and the chains' starts. ``rows`` is renumbered to match."""
    n = len(nearest)
    order, starts = np.empty(n, np.int64), np.zeros(n // _LEAST_CHAIN + 1, np.int64)
    is_done, n_done, n_chains = np.zeros(n, np.bool_), 0, 0
    for takes_loops in range(2):
        for first in range(n):
            if is_done[first]:
                continue
            if not takes_loops and _onward(nearest, first, _onward(nearest, first, -1)) >= 0:
                continue
            here, behind, start = first, -1, n_done
            while here >= 0 and not is_done[here]:
                order[n_done], is_done[here] = here, True
                rows[cells[here, 1], cells[here, 0]] = n_done
                here, behind, n_done = _onward(nearest, here, behind), here, n_done + 1
            if n_done - start < _LEAST_CHAIN:
                for k in range(start, n_done):
                    rows[cells[order[k], 1], cells[order[k], 0]] = -1
                n_done = start
            else:
                n_chains += 1
                starts[n_chains] = n_done
    return order[:n_done], starts[: n_chains + 1]


@inline_kernel
def edge_near(
    edges: EdgeMap, x: float, y: float, nx: float, ny: float, reach: float, polarity: float
) -> tuple[int, float]:
    """Return the nearest edge point that runs the way of a curve at (x, y), and its distance.

    The distance is along the curve's normal (nx, ny), and at most ``reach``. Points whose lighter
    side is not that of ``polarity`` count as farther. The row is -1 where there is no point, and -2
    outside the image or under its mask.
    """
    height, width = edges.rows.shape
    if not (1.5 <= x < width - 2.5 and 1.5 <= y < height - 2.5):
        return -2, 0.0
    column, row = int(x + 0.5), int(y + 0.5)
    if not edges.is_valid[row, column]:
        return -2, 0.0
    dx = int(abs(nx) >= abs(ny))
    best, distance, least, steps = -1, 0.0, np.inf, int(reach + 0.8)
    for turn in range(2 * steps + 1):  # The steps are 0, 1, -1, 2, -2...
        step = (turn + 1) // 2 * (2 * (turn & 1) - 1)
        at_row = min(max(row + step * (1 - dx), 0), height - 1)
        i = edges.rows[at_row, min(max(column + step * dx, 0), width - 1)]
        if i >= 0:
            agreement = edges.points[i, 2] * nx + edges.points[i, 3] * ny
            offset = (edges.points[i, 0] - x) * nx + (edges.points[i, 1] - y) * ny
            cost = abs(offset) + 1.5 * (agreement * polarity < 0)
            if abs(agreement) > _ALIGNED and abs(offset) < reach and cost < least:
                best, distance, least = i, offset, cost
                if cost < 1:  # Two peaks are at least two pixels apart, so no other is nearer.
                    break
    return best, distance
