"""Ellipses for the kernels: fitting, tracing and distances.

An ellipse is (x, y, p, q, r). Its points are (x, y) + S (cos t, sin t), with S = [[p, q], [q, r]]
positive definite. So it is linear in its five numbers, and a circle is no special case.
"""

from math import pi, sqrt

import numpy as np

from cecx.support.arrays import Floats
from cecx.support.compiled import inline_kernel, inner_kernel

Ellipse = tuple[float, float, float, float, float]

NO_ELLIPSE = (0.0, 0.0, 0.0, 0.0, 0.0)
#: An ellipse is traced at up to this many equal steps of t, whose cosines and sines are tabled.
N_STEPS = 256
COSINES = np.cos(2 * pi * np.arange(N_STEPS) / N_STEPS)
SINES = np.sin(2 * pi * np.arange(N_STEPS) / N_STEPS)


@inline_kernel
def ellipse_in(table: Floats, row: int) -> Ellipse:
    return table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4]


@inline_kernel
def semi_axes(ellipse: Ellipse) -> tuple[float, float]:
    """Return the major and the minor semi-axis."""
    _, _, p, q, r = ellipse
    spread = sqrt((p - r) * (p - r) / 4 + q * q)
    return (p + r) / 2 + spread, (p + r) / 2 - spread


@inline_kernel
def point_on(ellipse: Ellipse, cos: float, sin: float) -> tuple[float, float, float, float]:
    """Return a point of the ellipse, and the outward unit normal there."""
    x, y, p, q, r = ellipse
    nx, ny = r * cos - q * sin, p * sin - q * cos
    shrink = 1 / sqrt(nx * nx + ny * ny)
    return x + p * cos + q * sin, y + q * cos + r * sin, nx * shrink, ny * shrink


@inline_kernel
def distance_to(ellipse: Ellipse, at_x: float, at_y: float) -> float:
    """The distance outward from the ellipse: exact for a circle, and otherwise to first order."""
    x, y, p, q, r = ellipse
    determinant = p * r - q * q
    u, v = r * (at_x - x) - q * (at_y - y), p * (at_y - y) - q * (at_x - x)
    nx, ny, size = r * u - q * v, p * v - q * u, sqrt(u * u + v * v) + 1e-12
    return (size - determinant) * size / (sqrt(nx * nx + ny * ny) + 1e-12)


@inner_kernel
def clear(system: Floats) -> None:
    for i in range(system.shape[0]):
        for j in range(system.shape[1]):
            system[i, j] = 0.0


@inline_kernel
def add_equation(system: Floats, terms: tuple[float, ...], weight: float) -> None:
    """Add five terms and a right-hand side to the upper triangle of the normal equations."""
    for i in range(5):
        for j in range(i, 6):
            system[i, j] += weight * terms[i] * terms[j]


@inner_kernel
def solve(system: Floats, n: int) -> bool:
    """Solve n normal equations in place, leaving the solution in column n. False if singular."""
    for i in range(n):
        if not system[i, i] > 1e-12:
            return False
        for j in range(i + 1, n):
            factor = system[i, j] / system[i, i]
            for k in range(j, n + 1):
                system[j, k] -= factor * system[i, k]
    for i in range(n - 1, -1, -1):
        for j in range(i + 1, n):
            system[i, n] -= system[i, j] * system[j, n]
        system[i, n] /= system[i, i]
    return True


@inner_kernel
def ellipse_through(points: Floats, n: int, rounding: float, system: Floats) -> Ellipse:
    """Fit the first n points by linear least squares, or return ``NO_ELLIPSE``.

    The conic is (1 + a) x² + b xy + (1 − a) y² + c x + d y + e = 0, which turns and moves with the
    points. ``rounding`` is a penalty on a and b, and a large one gives a circle.
    """
    mean_x = mean_y = spread = 0.0
    for i in range(n):
        mean_x, mean_y = mean_x + points[i, 0] / n, mean_y + points[i, 1] / n
    for i in range(n):
        spread += (points[i, 0] - mean_x) ** 2 + (points[i, 1] - mean_y) ** 2
    unit = sqrt(spread / n)
    clear(system)
    for i in range(n):
        x, y = (points[i, 0] - mean_x) / unit, (points[i, 1] - mean_y) / unit
        add_equation(system, (x * x - y * y, 2 * x * y, x, y, 1.0, -x * x - y * y), 1.0)
    system[0, 0] += rounding
    system[1, 1] += rounding
    if not solve(system, 5):
        return NO_ELLIPSE
    a, b, c, d, e = system[0, 5], system[1, 5], system[2, 5], system[3, 5], system[4, 5]
    determinant = 1 - a * a - b * b
    if determinant < 1e-3:
        return NO_ELLIPSE
    x, y = (b * d - (1 - a) * c) / (2 * determinant), (b * c - (1 + a) * d) / (2 * determinant)
    level = -e - (c * x + d * y) / 2
    if level <= 0:
        return NO_ELLIPSE
    # S is the square root of level times the inverse of the quadratic form.
    root = sqrt(determinant)
    size = unit * sqrt(level / (determinant * (2 + 2 * root)))
    p, q, r = size * (1 - a + root), -size * b, size * (1 + a + root)
    return mean_x + unit * x, mean_y + unit * y, p, q, r


@inline_kernel
def moves(cos: float, sin: float, nx: float, ny: float) -> Ellipse:
    """How far a point of an ellipse moves along its normal, for each of the five numbers."""
    return nx, ny, nx * cos, nx * sin + ny * cos, ny * sin


@inner_kernel
def hold_round(system: Floats, ellipse: Ellipse, aspect: float, weight: float, last: int) -> None:
    """Penalise a step that leaves no circle, where a pixel is ``aspect`` times as high as wide."""
    _, _, p, q, r = ellipse
    system[2, 2] += weight
    system[2, 4] -= weight * aspect
    system[4, 4] += weight * aspect * aspect
    system[3, 3] += 4 * weight
    system[2, last] -= weight * (p - aspect * r)
    system[4, last] += weight * aspect * (p - aspect * r)
    system[3, last] -= 4 * weight * q


@inline_kernel
def stepped(ellipse: Ellipse, system: Floats, last: int) -> Ellipse:
    """Add the solution that ``solve`` left in a column."""
    x, y, p, q, r = ellipse
    dx, dy = system[0, last], system[1, last]
    return x + dx, y + dy, p + system[2, last], q + system[3, last], r + system[4, last]


def coefficients_of(ellipses: Floats) -> Floats:
    """Return the Fourier coefficients, of shape (..., 3, 2), of ellipses of shape (..., 5)."""
    return np.ascontiguousarray(ellipses[..., [[0, 1], [2, 3], [3, 4]]])
