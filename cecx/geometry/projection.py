"""The nearest point of a closed curve, and the distance between two curves."""

import math

import numpy as np

from cecx.geometry import closed
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, inner_kernel, kernel

# From the nearest of this many vertices for each harmonic, Newton's method is within its basin.
_VERTICES_PER_HARMONIC = 24
# Each step doubles the digits, from two.
_NEWTON_STEPS = 3
# On an ellipse of 3 to 1, this many steps give distances to 1e-3 of the shorter axis anywhere.
_EVOLUTE_STEPS = 3
# So many points stay in the processor's first cache, while every vertex is tried.
_BLOCK = 512


def project(coefficients: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Return the parameter s of the curve's nearest point to each of ``points``, and its distance.

    Examples
    --------
    >>> circle = np.array([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]])
    >>> [values.round(6).tolist() for values in project(circle, np.array([[0.0, 3.0]]))]
    [[0.25], [1.0]]
    """
    return project_each(np.asarray(coefficients)[None], points, np.array([0, len(points)]))


def project_each(stack: Floats, points: Floats, ends: Ints) -> tuple[Floats, Floats]:
    """As ``project``, on curves of one order. Curve i's points start at ``ends[i]``."""
    order = closed.order_of(stack[0])
    offsets = np.ascontiguousarray(points - stack[:, 0].repeat(np.diff(ends), axis=0))
    centred = np.array(stack, float, order="C")
    centred[:, 0] = 0.0
    vertices = closed.even_basis(_VERTICES_PER_HARMONIC * (order + 1), order) @ centred
    s, distances = np.empty((2, len(points)))
    _project(centred, vertices, offsets, ends, s, distances)
    return s % 1.0 % 1.0, distances  # Twice, since a tiny negative s gives 1 the first time.


@kernel
def _project(
    stack: Floats, vertices: Floats, points: Floats, ends: Ints, s: Floats, distances: Floats
) -> None:
    step = 1 / vertices.shape[1]
    for curve in range(len(stack)):
        run = slice(ends[curve], ends[curve + 1])
        own, own_s = points[run], s[run]
        columns = np.empty((own.shape[1], len(own)))
        for column in range(len(columns)):
            for i in range(len(own)):
                columns[column, i] = own[i, column]
        nearest = nearest_vertices(columns, vertices[curve])[0]
        for i in range(len(own)):
            own_s[i] = nearest[i] * step
        _descend(stack[curve], own, step, own_s, distances[run])


@kernel
def nearest_vertices(columns: Floats, vertices: Floats) -> tuple[Ints, Floats]:
    """Return each point's nearest vertex, and the squared distance to it.

    ``columns`` has shape (n_features, n), so that the loops over the points vectorise.
    """
    n = columns.shape[1]
    nearest, least, squares = np.zeros(n, np.int64), np.zeros(n), np.zeros(_BLOCK)
    for start in range(0, n, _BLOCK):
        size = min(_BLOCK, n - start)
        own_nearest, own_least = nearest[start : start + size], least[start : start + size]
        for vertex in range(len(vertices)):
            for column in range(len(columns)):
                values, value = columns[column, start : start + size], vertices[vertex, column]
                for i in range(size):
                    squares[i] = (squares[i] if column else 0.0) + (values[i] - value) ** 2
            for i in range(size):
                is_nearer = (squares[i] < own_least[i]) | (vertex == 0)
                own_nearest[i] = vertex if is_nearer else own_nearest[i]
                own_least[i] = squares[i] if is_nearer else own_least[i]
    return nearest, least


@inner_kernel
def _descend(
    coefficients: Floats, points: Floats, longest_step: float, s: Floats, distances: Floats
) -> None:
    """Improve each s by Newton's method on the squared distance from a centred curve."""
    for i in range(len(points)):
        for step in range(_NEWTON_STEPS + 1):
            first_cos, first_sin = math.cos(2 * np.pi * s[i]), math.sin(2 * np.pi * s[i])
            square = slope = speed = bend = 0.0
            for column in range(points.shape[1]):
                miss, velocity, acceleration, cos, sin = -points[i, column], 0.0, 0.0, 1.0, 0.0
                for m in range(1, len(coefficients) // 2 + 1):
                    cos, sin = cos * first_cos - sin * first_sin, sin * first_cos + cos * first_sin
                    a, b = coefficients[2 * m - 1, column], coefficients[2 * m, column]
                    miss += a * cos + b * sin
                    velocity += m * (b * cos - a * sin)
                    acceleration -= m * m * (a * cos + b * sin)
                square += miss * miss
                slope += miss * velocity
                speed += velocity * velocity
                bend += miss * acceleration
            distances[i] = math.sqrt(square)
            if step < _NEWTON_STEPS and speed + bend > 0:
                s[i] -= max(-longest_step, min(slope / (speed + bend) / (2 * np.pi), longest_step))


@inline_kernel
def nearest_on_ellipse(x: float, y: float, a: float, b: float) -> tuple[float, float]:
    """Return cos t and sin t of the point (a cos t, b sin t) that is nearest to (x, y), for a ≥ b.

    Each step projects on the circle of curvature at the last guess, which needs no sine.
    """
    cos, sin = abs(x) * b + 1e-150, abs(y) * a
    norm = math.sqrt(cos * cos + sin * sin)
    cos, sin = cos / norm, sin / norm
    if a * abs(x) < (a * a - b * b) * cos:  # Inside and near the long axis, its end is no minimum.
        cos = a * abs(x) / (a * a - b * b)
        sin = math.sqrt(1 - cos * cos)
    for _ in range(_EVOLUTE_STEPS if a != b else 0):
        focus_x, focus_y = (a * a - b * b) * cos**3 / a, (b * b - a * a) * sin**3 / b
        curve_square = (a * cos - focus_x) ** 2 + (b * sin - focus_y) ** 2
        to_x, to_y = abs(x) - focus_x, abs(y) - focus_y
        ratio = math.sqrt(curve_square / (to_x * to_x + to_y * to_y + 1e-300))
        cos = min(max((focus_x + ratio * to_x) / a, 1e-150), 1.0)
        sin = min(max((focus_y + ratio * to_y) / b, 0.0), 1.0)
        norm = math.sqrt(cos * cos + sin * sin)
        cos, sin = cos / norm, sin / norm
    return math.copysign(cos, x), math.copysign(sin, y)


def hausdorff(first: Floats, second: Floats) -> float:
    """The farthest that a vertex of either closed polygon lies from the other polygon."""
    return max(_farthest(first, second), _farthest(second, first))


def _farthest(points: Floats, polygon: Floats) -> float:
    sides = np.roll(polygon, -1, axis=0) - polygon
    offsets = points[:, None] - polygon
    along = (offsets * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=1), 1e-300)
    misses = offsets - along.clip(0, 1)[..., None] * sides
    return float(np.sqrt((misses**2).sum(axis=2).min(axis=1).max()))
