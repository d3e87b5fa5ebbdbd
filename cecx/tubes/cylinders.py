"""Kernels that fit a short straight piece of tube to points among clutter.

A *cylinder* is five numbers: its centre's x and y at z = 0, its slopes dx/dz and dy/dz, and its
size, which for a circle is the radius.
"""

import math

import numpy as np

from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, inner_kernel, kernel
from cecx.tubes.section import frame, outward

#: Bounds on the scatter, as shares of the size. Above a half, a ring has no hole left to see.
LEAST_SCATTER, MOST_SCATTER = 1e-3, 0.45
#: A solid tube holds no points, but mixed pixels and poor registration put a few there.
INSIDE_DENSITY = 0.2
#: What ``fit_cylinder`` reports, by position.
SIGMA, GAIN, N_SHELL, N_NEAR, N_INSIDE, N_SECTORS, LOW, HIGH, PAIRS, EVEN_PAIRS = range(10)
#: A surface is cut into patches: this many sectors, each as long, in radii, as it is wide.
SECTORS, PATCH = 16, 0.4
_RINGS = 32  # Patches along a cylinder. On a longer one they repeat.
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


@inline_kernel
def surround(size: float, sigma: float) -> float:
    """How far outside a surface its points are compared with clutter."""
    return max(0.7 * size, 4 * sigma)


@inner_kernel
def _invert(matrix: Floats) -> float:
    """Invert a positive definite matrix in place by sweeps, and return its log determinant."""
    log_determinant = 0.0
    for k in range(len(matrix)):
        pivot = max(matrix[k, k], 1e-300)
        log_determinant += math.log(pivot)
        matrix[k, k] = 1.0
        for j in range(len(matrix)):
            matrix[k, j] /= pivot
        for i in range(len(matrix)):
            if i != k:
                factor, matrix[i, k] = matrix[i, k], 0.0
                for j in range(len(matrix)):
                    matrix[i, j] -= factor * matrix[k, j]
    return log_determinant


@inner_kernel
def _count_pairs(patches: Floats) -> tuple[int, float, float]:
    """Count the filled sectors, the pairs that share a patch, and the pairs to be expected.

    Those are what each ring would have if its points were spread over the sectors as all are.
    """
    filled, total, pairs, in_sectors, in_rings = 0, 0.0, 0.0, 0.0, 0.0
    for sector in range(SECTORS):
        count = 0.0
        for ring in range(_RINGS):
            count += patches[ring, sector]
            pairs += patches[ring, sector] * (patches[ring, sector] - 1) / 2
        filled, total = filled + (count > 0), total + count
        in_sectors += count * (count - 1)
    for ring in range(_RINGS):
        count = 0.0
        for sector in range(SECTORS):
            count += patches[ring, sector]
        in_rings += count * (count - 1) / 2
    return filled, pairs, in_rings * in_sectors / max(total * (total - 1), 1.0)


@kernel
def fit_cylinder(
    points: Floats,
    cylinder: Floats,
    covariance: Floats,
    harmonics: Floats,
    sigma: float,
    sigma_weight: float,
    first_sigma: float,
) -> Floats:
    """Update a Gaussian belief about a cylinder in place, by EM on a shell among uniform clutter.

    ``sigma`` is the scatter that is expected, and counts as ``sigma_weight`` points. The first
    step uses ``first_sigma``. The report's gain is the log Bayes factor against clutter alone.
    """
    prior, precision = cylinder.copy(), covariance.copy()
    log_volume = _invert(precision)
    row, pull, report = np.empty(5), np.empty(5), np.zeros(10)
    patches = np.zeros((_RINGS, SECTORS))
    scatter, share, n_steps = first_sigma, 0.6, 8
    for step in range(n_steps):
        size = cylinder[4]
        e, f = frame(cylinder[2], cylinder[3])
        reach = surround(size, scatter)
        disc = (size + reach) ** 2
        clutter = 1 / (1 - (1 - INSIDE_DENSITY) * size * size / disc)
        peak = disc / (2 * size * _ROOT_TWO_PI * scatter)
        for i in range(5):
            pull[i] = 0.0
            for j in range(5):
                covariance[i, j] = precision[i, j]
                pull[i] += precision[i, j] * (prior[j] - cylinder[j])
        n_near = n_shell = squares = gain = 0.0
        low, high = np.inf, -np.inf
        for n in range(len(points)):
            x, y, z = points[n, 0] - cylinder[0], points[n, 1] - cylinder[1], points[n, 2]
            p, q = x * e[0] + y * e[1] + z * e[2], x * f[0] + y * f[1] + z * f[2]
            d, normal_p, normal_q, rho = outward(p, q, size, harmonics)
            if d > reach:
                continue
            squared = (d / scatter) ** 2
            on = share * peak * math.exp(-0.5 * squared) if squared < 36 else 0.0
            off = (1 - share) * clutter * (INSIDE_DENSITY if d < -2 * scatter else 1.0)
            weight, foot = on / (on + off), z - p * e[2] - q * f[2]
            n_near += 1
            n_shell += weight
            squares += weight * d * d
            if step == n_steps - 1:
                gain += math.log(on + off)
                report[N_INSIDE] += d < -max(2.5 * scatter, 0.1 * size)
                if weight > 0.5:
                    sector = int((math.atan2(q, p) / (2 * np.pi) + 1) * SECTORS) % SECTORS
                    patches[math.floor(foot / (PATCH * size)) % _RINGS, sector] += 1
                    low, high = min(low, foot), max(high, foot)
            if weight > 0.01:
                row[0] = normal_p * e[0] + normal_q * f[0]
                row[1] = normal_p * e[1] + normal_q * f[1]
                row[2], row[3], row[4] = row[0] * foot, row[1] * foot, rho / size
                weight /= scatter * scatter
                for i in range(5):
                    pull[i] += weight * row[i] * d
                    for j in range(5):
                        covariance[i, j] += weight * row[i] * row[j]
        log_shrinkage = _invert(covariance) + log_volume
        if n_shell < 3:
            return report
        if step < n_steps - 1:
            for i in range(5):
                for j in range(5):
                    cylinder[i] += covariance[i, j] * pull[j]
            cylinder[4] = min(max(cylinder[4], 0.5 * size), 2 * size)
            share = (n_shell + 1) / (n_near + 2)
            # The fit has used up some of the points' freedom.
            freedom = max(n_shell - 4, 0.5 * n_shell) + sigma_weight
            scatter = math.sqrt((squares + sigma_weight * sigma * sigma) / freedom)
            scatter = min(max(scatter, LEAST_SCATTER * size), MOST_SCATTER * size)
            continue
        for i in range(5):
            for j in range(5):
                gain -= 0.5 * (cylinder[i] - prior[i]) * precision[i, j] * (cylinder[j] - prior[j])
        report[SIGMA], report[GAIN] = scatter, gain - 0.5 * log_shrinkage
        report[N_SHELL], report[N_NEAR] = n_shell, n_near
        report[N_SECTORS], report[PAIRS], report[EVEN_PAIRS] = _count_pairs(patches)
        report[LOW], report[HIGH] = low, high
    return report


@inline_kernel
def _excess(count: int, total: int, expected_share: float) -> float:
    """The log likelihood ratio of a band that holds more than its share of the points."""
    share = (count - 3) / total  # Three points made the circle.
    if share <= expected_share:
        return 0.0
    rest = (1 - share) * math.log((1 - share) / (1 - expected_share))
    return total * (share * math.log(share / expected_share) + rest)


@kernel
def guess_cylinders(balls: Floats, directions: Floats, triples: Ints) -> Floats:
    """Find each ball's best cylinder through three of its points, along one of its directions.

    ``balls`` has shape (n_balls, n_points, 3), with each ball's middle at the origin and its
    farthest point last. ``directions`` holds slopes, or NaN. A result's sixth number is its score.
    """
    n_balls, n_points, _ = balls.shape
    best, p, q = np.zeros((n_balls, 6)), np.empty(n_points), np.empty(n_points)
    for b in range(n_balls):
        ball = balls[b]
        extent = math.sqrt(ball[-1, 0] ** 2 + ball[-1, 1] ** 2 + ball[-1, 2] ** 2)
        for k in range(directions.shape[1]):
            slope_x, slope_y = directions[b, k, 0], directions[b, k, 1]
            if math.isnan(slope_x):
                continue
            e, f = frame(slope_x, slope_y)
            for n in range(n_points):
                p[n] = ball[n, 0] * e[0] + ball[n, 1] * e[1] + ball[n, 2] * e[2]
                q[n] = ball[n, 0] * f[0] + ball[n, 1] * f[1] + ball[n, 2] * f[2]
            for t in range(len(triples)):
                first, second, third = triples[t, 0], triples[t, 1], triples[t, 2]
                ax, ay = p[second] - p[first], q[second] - q[first]
                bx, by = p[third] - p[first], q[third] - q[first]
                aa, bb, twice = ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)
                u, v = (aa * by - bb * ay) / twice, (bb * ax - aa * bx) / twice
                squared = u * u + v * v
                # A ball shows too little of a wider tube, and too little bend of a thinner one.
                if not (extent / 25) ** 2 < squared < extent * extent:
                    continue
                u, v = u + p[first], v + q[first]
                narrow = wide = inside = 0
                for n in range(n_points):
                    ratio = ((p[n] - u) ** 2 + (q[n] - v) ** 2) / squared
                    narrow += (ratio > 0.93**2) & (ratio < 1.07**2)
                    wide += (ratio > 0.8**2) & (ratio < 1.2**2)
                    inside += ratio < 0.6**2
                area = squared / (extent * extent)
                score = max(
                    _excess(narrow, n_points, 0.28 * area), _excess(wide, n_points, 0.8 * area)
                )
                if (score := score - 2 * inside) > best[b, 5]:
                    z = u * e[2] + v * f[2]
                    best[b, 0] = u * e[0] + v * f[0] - slope_x * z
                    best[b, 1] = u * e[1] + v * f[1] - slope_y * z
                    best[b, 2], best[b, 3] = slope_x, slope_y
                    best[b, 4], best[b, 5] = math.sqrt(squared), score
    return best
