"""Where a point lies in a tube's section, which is square to the tube's own direction.

A section's outline is r(θ) = size / √(1 + Σ aₖ cos kθ + bₖ sin kθ), for k from 2. Its *harmonics*
are (a₂, b₂, a₃, ...): none give a circle, and the first pair alone gives an exact ellipse.
"""

import math

import numpy as np

from cecx.support.arrays import Floats
from cecx.support.compiled import inline_kernel

#: The least value under the root. It keeps an outline within 4.5 times its size.
LEAST_FORM = 0.05

Vector = tuple[float, float, float]


@inline_kernel
def frame(slope_x: float, slope_y: float) -> tuple[Vector, Vector]:
    """Return the x and y axes after the least turn that takes z to (slope_x, slope_y, 1)."""
    c = 1 / math.sqrt(1 + slope_x * slope_x + slope_y * slope_y)
    a, b, k = slope_x * c, slope_y * c, 1 / (1 + c)
    return (1 - k * a * a, -k * a * b, -a), (-k * a * b, 1 - k * b * b, -b)


@inline_kernel
def outward(p: float, q: float, size: float, harmonics: Floats) -> tuple[float, ...]:
    """Compare the point (p, q) with an outline about the origin.

    Return its distance outward to first order, the outline's unit normal there, and the
    outline's distance from the origin.
    """
    distance = math.sqrt(p * p + q * q) + 1e-12 * size
    cos, sin = p / distance, q / distance
    if not len(harmonics):
        return distance - size, cos, sin, size
    form, turn, cos_k, sin_k = 1.0, 0.0, cos, sin
    for i in range(len(harmonics) // 2):
        cos_k, sin_k = cos_k * cos - sin_k * sin, sin_k * cos + cos_k * sin
        form += harmonics[2 * i] * cos_k + harmonics[2 * i + 1] * sin_k
        turn += (i + 2) * (harmonics[2 * i + 1] * cos_k - harmonics[2 * i] * sin_k)
    form = max(form, LEAST_FORM)
    rho, tilt = size / math.sqrt(form), -0.5 * turn / form
    shrink = 1 / math.sqrt(1 + tilt * tilt)
    return (distance - rho) * shrink, (cos + tilt * sin) * shrink, (sin - tilt * cos) * shrink, rho


def waves(angles: Floats, n_harmonics: int) -> Floats:
    """Return cos 2θ, sin 2θ, cos 3θ... of shape (n_angles, n_harmonics)."""
    return np.exp(1j * np.outer(angles, np.arange(2, 2 + n_harmonics // 2))).view(np.float64)


def outline_radii(sizes: Floats, harmonics: Floats, angles: Floats) -> Floats:
    """Return r for each section and each angle."""
    forms = 1 + harmonics @ waves(angles, harmonics.shape[-1]).T
    return sizes[..., None] / np.sqrt(np.maximum(forms, LEAST_FORM))
