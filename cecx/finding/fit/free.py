"""Free curves: Fourier series whose order rises while the points pay for it.

The harmonics above the first have a normal prior whose variance falls as the sixth power of the
frequency, which is a penalty on changes of curvature. So a gap is bridged by an arc that carries on
the bends at its ends. The prior's strength is estimated from the points, by MacKay's rule.
"""

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit.band import REACH
from cecx.finding.fit.candidate import Candidate, advantage, parameter_penalty, shares_of
from cecx.finding.fit.conics import ELLIPSE, PLANE, THICKEST
from cecx.finding.fit.equations import Equations, normal_equations
from cecx.finding.fit.outline import Outline
from cecx.finding.fit.series import basis_at, is_simple
from cecx.geometry import closed
from cecx.support.arrays import Floats

#: The orders that are tried. Steps of a half lose little, since the prior shrinks a surplus.
ORDERS = (2, 3, 4, 5, 7, 10, 14, 20, 30, 44, 64)
# Orders are tried upward until this many in a row have not paid. A shape of four lobes shows
# nothing at the orders 2, 3 and 4.
_PATIENCE = 3
# A point may slide along the curve, but only so far in one step: that costs this share of a miss.
_SLIDING = 0.01
# Eight steps take σ from a circle's misfit down to the noise. A later order goes on from there.
_MOST_STEPS = 8
# EM has settled when a step changes the misses and σ by less than this share of σ.
_SETTLED = 0.05
# A fit thins its band to this many points for each coefficient, which is past what it can use.
_POINTS_PER_TERM = 30
# The band is drawn from at most this many points around the curve.
_MOST_AROUND = 5000
# A series rounds a corner off, and would lose it from a band that closed in on exact points. So σ
# is at least this share of the radius, about what the highest order misses a square's corner by.
_LEAST_SIGMA = 0.002
# The harmonics in which a conic's misses are searched for a pattern.
_PATTERN_ORDER = 8
# A shortest path keeps to the middle of its band, and shows too small a σ. It starts with at least
# this share of its usual step.
_PATH_SIGMA = 0.4
# A curve is checked at steps of so many σ, within these counts. Two stretches within two steps are
# the edges of one thick band, unless they are at most this many steps apart, as at a tip of 20°.
_STEP, _CORNERS, _SHARPEST_TIP = 2.5, (64, 2048), 12


def precision_of(outline: Outline, system: Equations, n_across: int) -> Floats:
    """The inverse covariance of the flattened coefficients: from the points, and from the prior."""
    assert outline.stiffness is not None
    precision = (system.across + _SLIDING * system.along) / outline.sigma**2
    ridge = 1e-9 * system.total / outline.sigma**2
    precision.flat[:: len(precision) + 1] += outline.stiffness.repeat(n_across + 1) + ridge
    return precision


def free_outline(coefficients: Floats, sigma: float, order: int, n_across: int) -> Outline:
    """Give any curve this order, and a prior under which its bends, or bends of σ, are usual."""
    coefficients = closed.with_order(coefficients, order)
    roughness = _roughness(order)
    bends = roughness @ (coefficients**2).sum(axis=1) + sigma**2 * roughness.sum()
    stiffness = roughness * (2 * order - 2) / bends
    return Outline("curve", coefficients, sigma, n_across * (2 * order + 3), stiffness=stiffness)


def _roughness(order: int) -> Floats:
    harmonics = (np.arange(2 * order + 1) + 1) // 2
    return np.where(harmonics > 1, harmonics**6.0, 0.0)


def refine(outline: Outline, cloud: Cloud, access: Access) -> Outline | None:
    """Fit a free curve to the open points of a band that follows it, if it stays a simple curve."""
    reach, slack = outline.inner_radius + REACH * outline.sigma, 0.0
    around, rate = outline.rows_around(cloud, access, reach, _MOST_AROUND)
    least_sigma = max(cloud.least_sigma, _LEAST_SIGMA * outline.radius)
    n_conic, d = ELLIPSE + PLANE * (cloud.n_across - 1), cloud.n_across + 1
    roughness = _roughness(closed.order_of(outline.coefficients))
    order = closed.order_of(outline.coefficients)
    for _ in range(_MOST_STEPS):
        if slack < REACH * outline.sigma:
            slack = 2 * REACH * outline.sigma
            rows = outline.locate(cloud, around, slack)[0].rows
            rate *= min(1.0, _POINTS_PER_TERM * len(roughness) / (len(rows) + 1))
            rows, around = rows[cloud.ranks[rows] < rate], around[cloud.ranks[around] < rate]
        band, angles, normals = outline.locate(cloud, rows, REACH * outline.sigma)
        weights = shares_of([outline], [band], cloud)[0].weights
        system = normal_equations(band, angles, normals, weights, order, cloud.n_across)
        if system.total < len(roughness) + n_conic:
            return None
        assert outline.stiffness is not None
        pull = system.pull / outline.sigma**2
        pull -= (outline.stiffness[:, None] * outline.coefficients[:, :d]).ravel()
        inverse = np.linalg.inv(precision_of(outline, system, cloud.n_across))
        change = inverse @ pull
        freedom = float(np.vdot(inverse, system.across)) / outline.sigma**2
        coefficients = outline.coefficients.copy()
        coefficients[:, :d] += change.reshape(-1, d)
        moves = max(float(change @ system.across @ change), 0.0)
        squares = max(system.squares - 2 * change @ system.pull + moves, 0.0)
        sigma = np.sqrt(squares / max(cloud.n_across * system.total - freedom, 1))
        sigma = min(max(float(sigma), least_sigma), cloud.most_sigma)
        bends = roughness @ (coefficients**2).sum(axis=1) + 1e-6 * sigma**2
        stiffness = roughness * max(freedom - n_conic, 1) / bends
        shift = np.sqrt(moves / system.total)
        is_settled = max(shift, abs(sigma - outline.sigma)) < _SETTLED * sigma
        outline = Outline("curve", coefficients, sigma, max(freedom, n_conic), None, stiffness)
        slack -= np.linalg.norm(closed.trace(change.reshape(-1, d), 64), axis=1).max()
        if not sigma < THICKEST * outline.inner_radius:
            return None
        if is_settled:
            break
    n = int(np.clip(outline.length / (_STEP * outline.sigma), *_CORNERS))
    return outline if is_simple(outline.vertices(n), outline.length / n, _SHARPEST_TIP) else None


def raised(start: Outline, cloud: Cloud, access: Access) -> Candidate | None:
    """Return the best free curve that grows from ``start``, at its order or above."""
    best, idle = None, 0
    for order in (order for order in ORDERS if order >= closed.order_of(start.coefficients)):
        outline = refine(
            free_outline(start.coefficients, start.sigma, order, cloud.n_across), cloud, access
        )
        idle += 1
        if outline:
            start, candidate = outline, Candidate.of(outline, cloud, access)
            if best is None or advantage([candidate], [best]) > 1:
                best, idle = candidate, 0
        if idle >= _PATIENCE - (order > 5):
            break
    return best


def has_pattern(candidate: Candidate, n_across: int) -> bool:
    """Whether some harmonics of a conic's misses would pay half of their penalty."""
    band, weights = candidate.band, candidate.shares.weights
    terms = basis_at(2 * np.pi * band.places, _PATTERN_ORDER)[:, 3:]
    power = (np.array([band.across, band.above]) * weights @ terms) ** 2
    gains = power.sum(axis=0) / (weights.sum() * candidate.outline.sigma**2)
    return bool(np.cumsum(gains - n_across * parameter_penalty(weights.sum()) / 2).max() > 0)


def through_cycle(vertices: Floats, cloud: Cloud) -> Outline:
    """Smooth a closed polygon, at the order that BIC chooses for its vertices."""
    sides = np.linalg.norm(vertices - np.roll(vertices, 1, axis=0), axis=1)
    s, fits = np.cumsum(sides) / sides.sum(), []
    orders = [order for order in ORDERS if order <= max(len(s) // 6, 2)]
    terms, middle = basis_at(2 * np.pi * s, orders[-1]), vertices.mean(axis=0)
    # A slight penalty on bending settles the harmonics that a gap leaves open.
    gram = terms.T @ terms + np.diag(1e-7 * len(s) * _roughness(orders[-1]) ** (2 / 3) + 1e-9)
    moments = terms.T @ (vertices - middle)
    for order in orders:
        n = 2 * order + 1
        coefficients = np.linalg.solve(gram[:n, :n], moments[:n])
        coefficients[0] += middle
        variance = ((terms[:, :n] @ coefficients - vertices) ** 2).mean() + 1e-300
        cost = len(s) / 2 * np.log(variance) + 4 * order * parameter_penalty(len(s))
        fits.append((cost, order, coefficients, float(np.sqrt(3 * variance / cloud.n_across))))
    _, order, coefficients, sigma = min(fits, key=lambda fit: fit[0])
    sigma = max(sigma, _PATH_SIGMA * float(np.median(sides)))
    return free_outline(
        coefficients, min(max(sigma, cloud.least_sigma), cloud.most_sigma), order, cloud.n_across
    )
