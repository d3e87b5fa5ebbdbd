"""Circles and ellipses, in the plane or in space: their bands, and their growth by EM."""

import math
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Access, Cloud, is_open
from cecx.finding.fit.band import LEAST_AGREEMENT, REACH, Band, evened, share_out
from cecx.finding.vectors import Vector, cross, dot, mix, row_of, unit
from cecx.geometry.projection import nearest_on_ellipse
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, inner_kernel, kernel

#: The parameters of a circle and of an ellipse within their plane, and those of the plane.
CIRCLE, ELLIPSE, PLANE = 3, 5, 3
#: A curve is hollow only if σ is below this share of its inner radius.
THICKEST = 0.42
# The band is gathered this much wider than needed, so that it serves several steps.
_SLACK = 1.3
# A step moves the curve by at most this share of its shorter axis, within which it is near linear.
_LONGEST_STEP = 0.3
# EM has settled when a step changes the residuals and σ by less than this share of σ.
_SETTLED = 0.03
# Least squares goes on to this share, past which the next step is below any standard error.
_EXACT = 1e-4
# An arc of a tenth of an ellipse spreads round it in about two thirds as many steps.
_MOST_STEPS = 30
# After this many steps, a curve that gains less than a nat for each parameter is given up.
_PATIENCE = 3
# So is one that is filled to this share of its own density. 80% clutter comes to a third of it.
_FILLED = 0.75
# So is one whose σ or size has grown by this factor. It is flooding its surroundings or following
# a line, and if a thicker or larger curve is there, a larger neighbourhood will propose it.
_MOST_GROWTH = 4.0
# The prior standard deviation of (a - b) / (a + b). It steadies a short arc, and yields to points.
_FLATTENING = 0.3


class Conic(NamedTuple):
    """An ellipse with semi-axes a ≥ b along two unit vectors."""

    centre: Vector
    major: Vector
    minor: Vector
    a: float
    b: float


def coefficients_of(conic: Conic) -> Floats:
    centre, (x, y, z), (u, v, w), a, b = conic
    return np.array([centre, (a * x, a * y, a * z), (b * u, b * v, b * w)])


def conic_of(coefficients: Floats) -> Conic:
    """Return the ellipse of a curve's centre and first harmonic."""
    phases, (a, b), axes = np.linalg.svd(coefficients[1:3], full_matrices=False)
    # The signs that the decomposition happens to choose would change with a turn of the points.
    major, minor = np.copysign(1.0, phases.diagonal())[:, None] * axes
    return Conic(tuple(coefficients[0]), tuple(major), tuple(minor), a, b)


def scaled(conic: Conic, factor: float) -> Conic:
    return conic._replace(a=conic.a * factor, b=conic.b * factor)


def scales_of(conic: Conic, points: Floats) -> Floats:
    """Return the factor by which a conic has to be scaled to run through each point."""
    offsets = points - conic.centre
    return np.hypot(offsets @ conic.major / conic.a, offsets @ conic.minor / conic.b)


@inline_kernel
def perimeter(conic: Conic) -> float:
    """Ramanujan's approximation, which is good to 0.1% at 10 to 1."""
    a, b = conic.a, conic.b
    return np.pi * (3 * (a + b) - math.sqrt((3 * a + b) * (a + 3 * b)))


@inline_kernel
def _angle(cos: float, sin: float) -> float:
    """The angle of a unit vector in [0, 2π], to 1e-5, at a fifth of the cost of ``atan2``."""
    tangent = abs(sin) / (1 + abs(cos))  # That of half of the angle within the quadrant.
    t = (tangent - 0.41421356) / (1 + 0.41421356 * tangent)  # The same, less π/8.
    square = t * t
    angle = np.pi / 4 + 2 * t * (1 - square * (1 / 3 - square * (0.1997 - square * 0.1225)))
    angle = min(max(angle, 0.0), np.pi / 2)
    angle = np.pi - angle if cos < 0 else angle
    return 2 * np.pi - angle if sin < 0 else angle


@inline_kernel
def _foot(conic: Conic, point: Vector) -> tuple[float, float, float, float, float, float]:
    """The cosine and sine at the nearest point, the normal there, and the two distances."""
    offset = mix(1.0, point, -1.0, conic.centre)
    x, y = dot(offset, conic.major), dot(offset, conic.minor)
    above = dot(offset, cross(conic.major, conic.minor))
    if conic.a == conic.b:
        distance = math.sqrt(x * x + y * y) + 1e-300
        return x / distance, y / distance, x / distance, y / distance, distance - conic.a, above
    cos, sin = nearest_on_ellipse(x, y, conic.a, conic.b)
    out_x, out_y, _ = unit((conic.b * cos, conic.a * sin, 0.0))
    across = (x - conic.a * cos) * out_x + (y - conic.b * sin) * out_y
    return cos, sin, out_x, out_y, across, above


@kernel
def rows_near(
    cloud: Cloud, access: Access, conic: Conic, reach: float, most: int
) -> tuple[Ints, float]:
    """Return the open rows within ``reach`` of a conic, and the rate at which they were sampled.

    The rate is halved until at most ``most`` rows have a rank below it.
    """
    rate = 1.0
    rows, count = np.empty(256, np.int64), 0
    stack, depth = np.empty((64, 3), np.int64), 1
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, len(cloud.points)
    while depth:
        depth -= 1
        node, start, stop = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        _, _, _, _, across, above = _foot(conic, row_of(cloud.ball_centres, node))
        if across**2 + above**2 > (reach + cloud.ball_radii[node]) ** 2:
            continue
        if 2 * node + 2 < len(cloud.ball_radii) and rate * (stop - start) > 4:
            middle = (start + stop) // 2
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = 2 * node + 2, middle, stop
            depth += 1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = 2 * node + 1, start, middle
            depth += 1
            continue
        if count + stop - start > len(rows):
            longer = np.empty(2 * (count + stop - start), np.int64)
            for i in range(count):
                longer[i] = rows[i]
            rows = longer
        for row in range(start, stop):
            if cloud.ranks[row] < rate and is_open(access, row):
                _, _, _, _, across, above = _foot(conic, row_of(cloud.points, row))
                rows[count] = row
                count += across**2 + above**2 <= reach**2
        while count > most:
            rate, n_before, count = rate / 2, count, 0
            for i in range(n_before):
                rows[count] = rows[i]
                count += cloud.ranks[rows[i]] < rate
    return rows[:count], rate


@kernel
def locate(cloud: Cloud, rows: Ints, conic: Conic) -> tuple[Band, Floats]:
    """Return the band of these rows, and how each parameter moves the conic toward each.

    The parameters are the centre's two coordinates, the radius, and two ways to flatten; and then
    the plane's height and two tilts. An edge that runs another way is infinitely far.
    """
    n = len(rows)
    band = Band(rows, np.empty(n), np.empty(n), np.empty(n))
    slopes, flattening = np.empty((n, ELLIPSE + PLANE)), (conic.a - conic.b) / (conic.a + conic.b)
    for i in range(n):
        cos, sin, x, y, band.across[i], band.above[i] = _foot(conic, row_of(cloud.points, rows[i]))
        # The length along an ellipse, to first order in its flattening.
        band.places[i] = (_angle(cos, sin) - flattening * sin * cos) / (2 * np.pi)
        slopes[i, 0], slopes[i, 1], slopes[i, 2] = x, y, x * cos + y * sin
        slopes[i, 3], slopes[i, 4] = x * cos - y * sin, x * sin + y * cos
        slopes[i, 5], slopes[i, 6], slopes[i, 7] = 1.0, cos, sin
        if len(cloud.normals):
            outward = mix(x, conic.major, y, conic.minor)
            if abs(dot(outward, row_of(cloud.normals, rows[i]))) < LEAST_AGREEMENT:
                band.across[i] = 1e30
    return band, slopes


@kernel
def grow(
    cloud: Cloud, access: Access, conic: Conic, sigma: float, n_free: int, most_points: int
) -> tuple[Conic, float, float]:
    """Fit a circle or an ellipse to the open points of a band that follows it.

    Return it with its σ and its gain, which is -inf if it came to nothing. A band of more than
    ``most_points`` is thinned at random.
    """
    n_parameters = n_free + PLANE * (cloud.n_across - 1)
    rows, rate, slack, gain = np.empty(0, np.int64), 1.0, 0.0, -np.inf
    sigma = min(max(sigma, cloud.least_sigma), cloud.most_sigma)
    thickest, largest = _MOST_GROWTH * sigma, _MOST_GROWTH * conic.a
    for step in range(_MOST_STEPS):
        if slack < REACH * sigma:
            slack = _SLACK * REACH * sigma
            rows, rate = rows_near(cloud, access, conic, slack, most_points)
        band, slopes = locate(cloud, rows, conic)
        shares = share_out(band, sigma, perimeter(conic), cloud.n_across)
        count = 0.0
        for weight in shares.weights:
            count += weight
        is_hopeless = shares.gain < n_parameters or _is_filled(band, sigma, conic.b)
        if count < n_free + 1 or (step >= _PATIENCE and is_hopeless):
            return conic, sigma, -np.inf
        gain, change = shares.gain / rate, np.zeros(ELLIPSE + PLANE)
        stiffness = (sigma / (_FLATTENING * (conic.a + conic.b) / 2)) ** 2
        pull, weights = (conic.b - conic.a) / 2, evened(band, shares.weights)
        saved = _solve(slopes, band.across, weights, 0, n_free, stiffness, pull, change)
        if cloud.n_across == 2:
            saved += _solve(slopes, band.above, weights, ELLIPSE, PLANE, 0.0, 0.0, change)
        size = 1e-300
        for value in change:
            size += value**2
        taken = min(1.0, _LONGEST_STEP * conic.b / math.sqrt(size))
        conic, slack = _moved(conic, change, taken), slack - taken * math.sqrt(2 * size)
        squares = _squares_after(band, slopes, shares.weights, change, taken)
        variance = squares / (cloud.n_across * count - n_parameters)
        last, sigma = sigma, min(max(math.sqrt(variance), cloud.least_sigma), cloud.most_sigma)
        if not (sigma < THICKEST * conic.b and sigma < thickest and conic.a < largest):
            return conic, sigma, -np.inf
        if abs(saved) < count * (_SETTLED * sigma) ** 2 and abs(sigma - last) < _SETTLED * sigma:
            break
    return conic, sigma, gain


@kernel
def least_squares(cloud: Cloud, rows: Ints, conic: Conic, n_free: int) -> tuple[Conic, float]:
    """Minimise the squared distances of all these rows, by Gauss-Newton. Return the fit and σ."""
    weights, squares = np.ones(len(rows)), 0.0
    for _ in range(_MOST_STEPS):
        band, slopes = locate(cloud, rows, conic)
        change, squares, size = np.zeros(ELLIPSE + PLANE), 0.0, 1e-300
        _solve(slopes, band.across, weights, 0, n_free, 0.0, 0.0, change)
        if cloud.n_across == 2:
            _solve(slopes, band.above, weights, ELLIPSE, PLANE, 0.0, 0.0, change)
        for i in range(len(rows)):
            squares += band.across[i] ** 2 + band.above[i] ** 2
        for value in change:
            size += value**2
        conic = _moved(conic, change, min(1.0, _LONGEST_STEP * conic.b / math.sqrt(size)))
        if size < _EXACT**2 * squares / len(rows):
            break
    spare = cloud.n_across * len(rows) - n_free - PLANE * (cloud.n_across - 1)
    sigma = math.sqrt(squares / max(spare, 1))
    return conic, min(max(sigma, cloud.least_sigma), cloud.most_sigma)


@inner_kernel
def _squares_after(
    band: Band, slopes: Floats, weights: Floats, change: Floats, taken: float
) -> float:
    """The weighted squares of the misses, after a share of a change to the parameters."""
    squares = 0.0
    for i in range(len(weights)):
        across, above = band.across[i], band.above[i]
        for p in range(ELLIPSE):
            across -= taken * slopes[i, p] * change[p]
        for p in range(ELLIPSE, ELLIPSE + PLANE):
            above -= taken * slopes[i, p] * change[p]
        squares += weights[i] * (across**2 + above**2)
    return squares


@inner_kernel
def _is_filled(band: Band, sigma: float, radius: float) -> bool:
    """Whether the points are nearly as dense from 2σ to 3σ inside the curve as within σ of it."""
    n_on = n_inside = 0
    for i in range(len(band.rows)):
        if abs(band.above[i]) < sigma:
            n_on += abs(band.across[i]) < sigma
            n_inside += -3 * sigma < band.across[i] < -2 * sigma
    outer, inner = max(radius - 2 * sigma, 0.0), max(radius - 3 * sigma, 0.0)
    return n_inside - 2 > _FILLED * n_on * (outer**2 - inner**2) / (4 * sigma * radius)


@kernel
def _solve(
    slopes: Floats,
    misses: Floats,
    weights: Floats,
    first: int,
    n: int,
    stiffness: float,
    pull: float,
    change: Floats,
) -> float:
    """Set n parameters of ``change`` by weighted least squares, and return the squares saved.

    A prior of this ``stiffness`` draws the flattening toward ``pull``, which makes a circle.
    """
    system, moments = np.zeros((n, n + 1)), np.zeros(n)
    for i in range(len(misses)):
        if weights[i] > 1e-6:
            for p in range(n):
                moments[p] += weights[i] * slopes[i, first + p] * misses[i]
                for q in range(p, n):
                    system[p, q] += weights[i] * slopes[i, first + p] * slopes[i, first + q]
    for p in range(n):
        system[p, p] += 1e-9 + (stiffness if p >= CIRCLE else 0.0)
        system[p, n] = moments[p] + (stiffness * pull if p == CIRCLE else 0.0)
    for p in range(n):  # Gauss's elimination, on the upper triangle alone.
        for q in range(p + 1, n):
            for r in range(q, n + 1):
                system[q, r] -= system[p, q] / system[p, p] * system[p, r]
    saved = 0.0
    for p in range(n - 1, -1, -1):
        for q in range(p + 1, n):
            system[p, n] -= system[p, q] * change[first + q]
        change[first + p] = system[p, n] / system[p, p]
        saved += change[first + p] * moments[p]
    return saved


@inner_kernel
def _moved(conic: Conic, change: Floats, taken: float) -> Conic:
    """Apply a share of a change to the parameters of ``locate``, and find the new axes."""
    u, v, up = conic.major, conic.minor, cross(conic.major, conic.minor)
    shift = mix(1.0, mix(change[0], u, change[1], v), change[5], up)
    a, b = conic.a + taken * (change[2] + change[3]), conic.b + taken * (change[2] - change[3])
    shear = taken * change[4]
    # The axes of the symmetric matrix [[a, shear], [shear, b]].
    angle, half_gap = 0.5 * math.atan2(2 * shear, a - b), math.hypot((a - b) / 2, shear)
    u, v = unit(mix(conic.a, u, taken * change[6], up)), mix(conic.b, v, taken * change[7], up)
    v = unit(mix(1.0, v, -dot(u, v), u))
    return Conic(
        mix(1.0, conic.centre, taken, shift),
        mix(math.cos(angle), u, math.sin(angle), v),
        mix(math.cos(angle), v, -math.sin(angle), u),
        (a + b) / 2 + half_gap,
        (a + b) / 2 - half_gap,
    )
