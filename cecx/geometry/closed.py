"""A closed curve as a shape: its points, length, area, centre and axes, and whether it is simple.

A curve is its ``coefficients``, of shape (2 order + 1, n_features). Their rows go with 1, cos 2πs,
sin 2πs, cos 4πs... for a parameter s in [0, 1).
"""

from functools import lru_cache

import numpy as np

from cecx.geometry.ellipse import principal_axes
from cecx.geometry.fourier import basis
from cecx.support.arrays import Floats

# Sums over equal steps of s converge geometrically on a smooth closed curve. This many steps for
# each harmonic give the length of an ellipse of 10 to 1 to seven digits.
_STEPS_PER_HARMONIC = 128
# A loop that falls between vertices this close is narrower than a sixteenth of the shortest wave.
_VERTICES_PER_HARMONIC = 16


def order_of(coefficients: Floats) -> int:
    """The number of harmonics, which is 1 for an ellipse."""
    return len(coefficients) // 2


def with_order(coefficients: Floats, order: int) -> Floats:
    """Drop the higher harmonics, or add more with coefficients of zero."""
    kept = coefficients[: 2 * order + 1]
    return np.pad(kept, [(0, 2 * order + 1 - len(kept)), (0, 0)])


def shifted(coefficients: Floats, shift: float) -> Floats:
    """Return the same curve with its parameter s replaced by s + shift."""
    waves = coefficients[1::2] - 1j * coefficients[2::2]
    waves *= np.exp(2j * np.pi * shift * np.arange(1, order_of(coefficients) + 1))[:, None]
    moved = coefficients.copy()
    moved[1::2], moved[2::2] = waves.real, -waves.imag
    return moved


def derivative(coefficients: Floats) -> Floats:
    """Return the coefficients of the velocity, the derivative by s."""
    rates = 2 * np.pi * np.arange(1, order_of(coefficients) + 1)[:, None]
    velocity = np.zeros_like(coefficients)
    velocity[1::2], velocity[2::2] = rates * coefficients[2::2], -rates * coefficients[1::2]
    return velocity


def points_at(coefficients: Floats, s: Floats) -> Floats:
    """Return the points, of shape (n, n_features), at parameters of shape (n,)."""
    return basis(s, order_of(coefficients)) @ coefficients


@lru_cache(maxsize=32)
def even_basis(n: int, order: int) -> Floats:
    """Return the basis at n equal steps of s. It is shared, and so read-only."""
    terms = basis(np.arange(n) / n, order)
    terms.flags.writeable = False
    return terms


@lru_cache(maxsize=32)
def even_slopes(n: int, order: int) -> Floats:
    """Return the derivative of ``even_basis`` by s, which is shared and read-only too."""
    slopes = even_basis(n, order) @ derivative(np.eye(2 * order + 1))
    slopes.flags.writeable = False
    return slopes


def trace(coefficients: Floats, n: int = 256) -> Floats:
    """Return n points at equal steps of s, without repeating the first."""
    return even_basis(n, order_of(coefficients)) @ coefficients


def speeds(coefficients: Floats) -> Floats:
    """Return the speed at equal steps of s, which are fine enough to integrate over."""
    order = order_of(coefficients)
    velocities = even_slopes(_STEPS_PER_HARMONIC * order, order) @ coefficients
    return np.sqrt(np.einsum("ij,ij->i", velocities, velocities))


def curvatures(coefficients: Floats) -> Floats:
    """Return the curvature, without its sign, at the steps of ``speeds``."""
    n, velocity = _STEPS_PER_HARMONIC * order_of(coefficients), derivative(coefficients)
    first, second = trace(velocity, n), trace(derivative(velocity), n)
    squares = np.einsum("ij,ij->i", first, first) + 1e-300
    across = second - first * (np.einsum("ij,ij->i", first, second) / squares)[:, None]
    return np.sqrt(np.einsum("ij,ij->i", across, across)) / squares


def length(coefficients: Floats) -> float:
    """The length of the whole curve."""
    return float(speeds(coefficients).mean())


def length_shares(coefficients: Floats) -> tuple[Floats, Floats]:
    """Return parameters from 0 to 1, and the share of the length that lies before each."""
    speed = speeds(coefficients)
    run = np.concatenate([[0.0], np.cumsum(speed + np.roll(speed, -1))])
    return np.linspace(0, 1, len(run)), run / run[-1]


def centre(coefficients: Floats) -> Floats:
    """The mean over the curve's length, which does not depend on how s runs along it."""
    if order_of(coefficients) == 1:
        return coefficients[0].copy()
    speed = speeds(coefficients)
    return speed @ trace(coefficients, len(speed)) / speed.sum()


def signed_area(coefficients: Floats) -> float:
    """The area in the first two coordinates, positive where the curve runs counter-clockwise."""
    waves = coefficients[1:, :2].reshape(-1, 4).tolist()
    return float(np.pi * sum(m * (a * d - b * c) for m, (a, b, c, d) in enumerate(waves, 1)))


def area(coefficients: Floats) -> float:
    """The area inside a plane curve. A loop that runs the other way counts as negative."""
    return abs(signed_area(coefficients))


def vector_area(coefficients: Floats) -> Floats:
    """For a curve in space, the normal of the plane on which its shadow is largest, that long."""
    return np.array([signed_area(coefficients[:, pair]) for pair in ([1, 2], [2, 0], [0, 1])])


def axes(coefficients: Floats) -> dict[str, list[float] | float]:
    """The semi-axes, and in the plane the angle, of the first harmonic's ellipse."""
    return principal_axes(coefficients[1:3].T @ coefficients[1:3], 2)


def crosses_itself(coefficients: Floats) -> bool:
    """Whether a plane curve meets itself, or winds round more than once."""
    corners = trace(coefficients, _VERTICES_PER_HARMONIC * (order_of(coefficients) + 1))
    starts = (corners - coefficients[0]) @ [1, 1j]
    sides = np.roll(starts, -1) - starts
    # A curve that runs twice along one path crosses nowhere, but its tangent turns twice.
    if abs(round(np.angle(np.roll(sides, -1) * sides.conj()).sum() / (2 * np.pi))) != 1:
        return True
    heights = (sides.conj()[:, None] * (starts - starts[:, None])).imag
    straddles = heights * np.roll(heights, -1, axis=1) < 0
    apart = np.triu(straddles & straddles.T, 2)
    apart[0, -1] = False  # The last side and the first share a corner.
    return bool(apart.any())


def through(vertices: Floats, s: Floats, order: int) -> Floats:
    """Fit coefficients by least squares to vertices of shape (n, n_features) at parameters s."""
    terms, middle = basis(s, order), vertices.mean(axis=0)
    # A slight penalty on bending settles the harmonics that few vertices leave open.
    bending = 1e-7 * len(s) * ((np.arange(2 * order + 1) + 1) // 2) ** 4
    gram = terms.T @ terms + np.diag(bending)
    coefficients = np.linalg.solve(gram, terms.T @ (vertices - middle))
    coefficients[0] += middle
    return coefficients
