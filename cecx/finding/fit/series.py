"""A Fourier curve in a cloud's three coordinates: its path, and the nearest place to each point."""

import math
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Cloud
from cecx.finding.fit.band import LEAST_AGREEMENT, Band
from cecx.finding.vectors import Vector, cross, dot, mix, row_of, unit
from cecx.geometry.projection import nearest_vertices
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inner_kernel, kernel

# From the nearest of this many vertices for each harmonic, two of Newton's steps give five digits.
_VERTICES_PER_HARMONIC, _NEWTON_STEPS = 16, 2
# A curve may touch itself between two lobes of at least this share of its length, for at most the
# second share. Past those, it is a smaller curve that has reached out along a line.
_LEAST_LOBE, _LONGEST_WAIST = 0.15, 0.05


class Path(NamedTuple):
    """A curve at n equal steps of its parameter."""

    vertices: Floats  #: (n, 3)
    shares: Floats  #: (n + 1,), of the length before each vertex, from 0 to 1
    length: float
    #: The normal of the plane on which its shadow is largest, as long as that shadow's area.
    vector_area: Vector
    turning: float  #: By how many radians the tangent turns, to either side.


@inner_kernel
def _state(coefficients: Floats, cos_1: float, sin_1: float) -> tuple[Vector, Vector, Vector]:
    """The position at an angle, and its first two derivatives by the angle."""
    position, velocity, acceleration = row_of(coefficients, 0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    cos, sin = 1.0, 0.0
    for m in range(1, len(coefficients) // 2 + 1):
        cos, sin = cos * cos_1 - sin * sin_1, sin * cos_1 + cos * sin_1
        a, b = row_of(coefficients, 2 * m - 1), row_of(coefficients, 2 * m)
        wave = mix(cos, a, sin, b)
        position, acceleration = mix(1.0, position, 1.0, wave), mix(1.0, acceleration, -m * m, wave)
        velocity = mix(1.0, velocity, float(m), mix(cos, b, -sin, a))
    return position, velocity, acceleration


@kernel
def path_of(coefficients: Floats) -> Path:
    n = _VERTICES_PER_HARMONIC * (len(coefficients) // 2 + 2)
    vertices, shares, step = np.empty((n, 3)), np.zeros(n + 1), 2 * np.pi / n
    area, turning = (0.0, 0.0, 0.0), 0.0
    for i in range(n):
        here, velocity, acceleration = _state(coefficients, math.cos(i * step), math.sin(i * step))
        vertices[i, 0], vertices[i, 1], vertices[i, 2] = here
        speed, bend = math.sqrt(dot(velocity, velocity)) + 1e-150, cross(velocity, acceleration)
        area = mix(1.0, area, step / 2, cross(here, velocity))
        turning += step * math.sqrt(dot(bend, bend)) / speed**2
        shares[i + 1] += speed * step / 2  # The trapezoid rule gives half to each side.
        shares[i if i else n] += speed * step / 2
    for i in range(n):
        shares[i + 1] += shares[i]
    length = shares[n]
    for i in range(n + 1):
        shares[i] /= length
    return Path(vertices, shares, length, area, turning)


@kernel
def locate(
    cloud: Cloud, rows: Ints, coefficients: Floats, path: Path, reach: float
) -> tuple[Band, Floats, Floats]:
    """Return the band of those rows within ``reach``, and the angle and normals at their feet.

    The normals point outward and upward, and are the first rows of an array of shape (2, n, 3).
    """
    n, n_vertices = len(rows), len(path.vertices)
    columns = np.empty((cloud.n_across + 1, n))
    for column in range(len(columns)):
        for i in range(n):
            columns[column, i] = cloud.points[rows[i], column]
    nearest, squares = nearest_vertices(columns, path.vertices)
    kept, places, across, above = np.empty(n, np.int64), np.empty(n), np.empty(n), np.empty(n)
    angles, normals, count = np.empty(n), np.empty((2, n, 3)), 0
    up, step = unit(path.vector_area), 2 * np.pi / n_vertices
    for i in range(n):
        vertex = nearest[i]
        sides = path.shares[vertex + 1] - path.shares[vertex - 1] if vertex else 4 / n_vertices
        if squares[i] > (reach + sides * path.length) ** 2:
            continue
        point, angle = row_of(cloud.points, rows[i]), vertex * step
        for number in range(_NEWTON_STEPS + 1):
            foot, velocity, acceleration = _state(coefficients, math.cos(angle), math.sin(angle))
            miss = mix(1.0, point, -1.0, foot)
            curvature = dot(velocity, velocity) - dot(miss, acceleration)
            if number < _NEWTON_STEPS and curvature > 0:
                angle += max(-step, min(dot(miss, velocity) / curvature, step))
        if not dot(miss, miss) <= reach**2:
            continue
        outward = unit(cross(velocity, up))
        upward = unit(cross(outward, velocity))
        if (
            len(cloud.normals)
            and abs(dot(outward, row_of(cloud.normals, rows[i]))) < LEAST_AGREEMENT
        ):
            continue
        position = (angle / step + n_vertices) % n_vertices
        before = min(int(position), n_vertices - 1)
        share, next_share = path.shares[before], path.shares[before + 1]
        kept[count], places[count] = rows[i], share + (position - before) * (next_share - share)
        across[count], above[count], angles[count] = dot(miss, outward), dot(miss, upward), angle
        for column in range(3):
            normals[0, count, column], normals[1, count, column] = outward[column], upward[column]
        count += 1
    band = Band(kept[:count], places[:count], across[:count], above[:count])
    return band, angles[:count], normals


@kernel
def is_simple(vertices: Floats, step: float, sharpest_tip: int) -> bool:
    """Whether a polygon with sides of one ``step`` neither crosses itself nor doubles back.

    Vertices within two steps of each other may be at most ``sharpest_tip`` sides apart, except for
    a few at a waist between two lobes.
    """
    n, n_at_waist = len(vertices), 0
    for i in range(n):
        first, j, is_at_waist = row_of(vertices, i), i + 2, False
        side = mix(1.0, row_of(vertices, (i + 1) % n), -1.0, first)
        while j < min(n, n + i - 1):
            offset = mix(1.0, row_of(vertices, j), -1.0, first)
            distance = math.sqrt(dot(offset, offset)) / step
            if distance < 2:
                other = mix(1.0, row_of(vertices, (j + 1) % n), -1.0, row_of(vertices, j))
                up = cross(side, other)
                # In the plane, the sides meet at these shares of their lengths, times |up|².
                shares = dot(cross(offset, other), up), dot(cross(offset, side), up)
                crosses = min(shares) > 0 and max(shares) < dot(up, up) and dot(offset, up) == 0
                apart = min(j - i, n + i - j)
                if crosses or sharpest_tip < apart < _LEAST_LOBE * n:
                    return False
                is_at_waist |= apart > sharpest_tip
            j += max(int(distance) - 2, 1)  # No vertex before that one can be near.
        n_at_waist += is_at_waist
    return n_at_waist <= _LONGEST_WAIST * n


@kernel
def basis_at(angles: Floats, order: int) -> Floats:
    """The Fourier basis, of shape (n, 2 order + 1), by the angle sum formulas."""
    terms = np.ones((len(angles), 2 * order + 1))
    for i in range(len(angles)):
        cos_1, sin_1, cos, sin = math.cos(angles[i]), math.sin(angles[i]), 1.0, 0.0
        for m in range(1, order + 1):
            cos, sin = cos * cos_1 - sin * sin_1, sin * cos_1 + cos * sin_1
            terms[i, 2 * m - 1], terms[i, 2 * m] = cos, sin
    return terms
