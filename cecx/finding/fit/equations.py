"""The normal equations of a free curve, in time that is linear in both its points and its order.

A product of two Fourier terms is the sum of two others. So every entry follows from the points'
weighted sums of cos mθ and sin mθ, up to twice the order.
"""

import math
from typing import NamedTuple

import numpy as np

from cecx.finding.fit.band import Band
from cecx.support.arrays import Floats
from cecx.support.compiled import inline_kernel, kernel

# A point with less weight changes no entry by as much as the fit's own tolerance.
_LEAST_WEIGHT = 0.01


class Equations(NamedTuple):
    """Weighted sums over the points, for the coefficients flattened by rows."""

    across: Floats  #: (p, p), of the products of the slopes of the misses
    along: Floats  #: (p, p), the same for a point's place along the curve
    pull: Floats  #: (p,), of each slope times its miss
    squares: float  #: Of the squared misses.
    total: float  #: Of the weights.


@kernel
def normal_equations(
    band: Band, angles: Floats, normals: Floats, weights: Floats, order: int, n_across: int
) -> Equations:
    """``angles`` and ``normals`` are those at the points' feet, as ``series.locate`` gives them."""
    d, n_terms, n_waves = n_across + 1, 2 * order + 1, 4 * order + 2
    # Rows of the sums: one for each pair of columns, one for each column's pull, and a plain one.
    sums, factors = np.zeros((d * d + d + 1, n_waves)), np.zeros(d * d + d + 1)
    waves, squares = np.zeros(n_waves), 0.0
    for i in range(len(angles)):
        if weights[i] < _LEAST_WEIGHT:
            continue
        cos_1, sin_1, cos, sin = math.cos(angles[i]), math.sin(angles[i]), 1.0, 0.0
        for m in range(n_terms):
            waves[2 * m], waves[2 * m + 1] = cos, sin
            cos, sin = cos * cos_1 - sin * sin_1, sin * cos_1 + cos * sin_1
        out, up, across, above = normals[0, i], normals[1, i], band.across[i], band.above[i]
        for a in range(d):
            factors[d * d + a] = out[a] * across + up[a] * above
            for b in range(d):
                factors[a * d + b] = out[a] * out[b] + up[a] * up[b]
        factors[-1] = 1.0
        squares += weights[i] * (across**2 + above**2)
        for row in range(len(factors)):
            factor = weights[i] * factors[row]
            for wave in range(n_waves):
                sums[row, wave] += factor * waves[wave]
    size = n_terms * d
    matrices, pull = np.zeros((2, size, size)), np.zeros(size)
    for p in range(size):
        j, a = divmod(p, d)
        pull[p] = sums[d * d + a, j + (j > 0)]
        for q in range(size):
            k, b = divmod(q, d)
            matrices[0, p, q] = _product(sums[a * d + b], j, k)
            matrices[1, p, q] = (a == b) * _product(sums[-1], j, k) - matrices[0, p, q]
    return Equations(matrices[0], matrices[1], pull, squares, sums[-1, 0])


@inline_kernel
def _product(sums: Floats, j: int, k: int) -> float:
    """The sum of term j times term k, where the terms are 1, cos θ, sin θ, cos 2θ..."""
    m, n = (j + 1) // 2, (k + 1) // 2
    is_sine_j, is_sine_k = j > 0 and j % 2 == 0, k > 0 and k % 2 == 0
    if is_sine_j == is_sine_k:
        return float(sums[2 * abs(m - n)] + (1 - 2 * is_sine_j) * sums[2 * (m + n)]) / 2
    sign = 1 if (m > n) == is_sine_j else -1
    return float(sums[2 * (m + n) + 1] + sign * sums[2 * abs(m - n) + 1]) / 2
