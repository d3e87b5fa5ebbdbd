"""Propose a circle through a point and two of its neighbours, with no threshold in any unit."""

import math

import numpy as np
from numpy.typing import NDArray

from cecx.finding.cloud import Cloud
from cecx.finding.fit.batches import conics_in, put_conic
from cecx.finding.fit.conics import CIRCLE, Conic
from cecx.finding.fit.outline import Outline, conic_outline
from cecx.finding.fit.shapes import Guess
from cecx.finding.propose.neighbourhoods import LEAST_POINTS
from cecx.finding.vectors import Vector, cross, dot, mix, row_of, unit
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import kernel

Singles = NDArray[np.float32]

# The half-widths tried for a circle's band: a quarter of the neighbourhood's radius, and halved
# down to 1/256 of it. EM takes σ the rest of the way.
_WIDEST, _N_WIDTHS = 0.25, 7
# A circle this many times as wide as the neighbourhood is a line there. A larger one will tell.
_FLATTEST = 8.0
# A band wider than this share of the radius leaves no hole.
_LEAST_HOLE = 0.5
# The half-width of a band that stands out the most is about this many σ.
_HALF_WIDTH = 1.75
# In even clutter, the best of a neighbourhood's trials scores about this many nats.
_LEAST_SCORE = 5.0


def circles_among(
    cloud: Cloud, neighbourhoods: Ints, covers: Ints, draws: Floats, bounds: Floats
) -> list[tuple[int, Guess]]:
    """Return each seed whose best circle stands out, with that circle.

    A neighbourhood is a row that begins with its seed, and may end in -1. It has a row of
    ``bounds`` on the radius, and loses the points that ``covers`` marks.
    """
    found = _best_circles(cloud.points, neighbourhoods, covers, draws, bounds, cloud.n_across)
    stands_out = found[:, -1] >= _LEAST_SCORE
    found, seeds = found[stands_out], neighbourhoods[stands_out, 0]
    guesses = map(Guess, conics_in(found), (found[:, -2] / _HALF_WIDTH).tolist())
    return list(zip(seeds.tolist(), guesses, strict=True))


def circle_among(
    cloud: Cloud, rows: Ints, draws: Floats, least: float, most: float
) -> Outline | None:
    """Return the best circle through ``rows[0]``, with a radius within bounds, if it stands out."""
    found = circles_among(
        cloud, np.array([rows]), rows[:0].copy(), draws, np.array([[least, most]])
    )
    return conic_outline(*found[0][1], CIRCLE, cloud.n_across) if found else None


@kernel
def _best_circles(
    points: Floats, neighbourhoods: Ints, covers: Ints, draws: Floats, bounds: Floats, n_across: int
) -> Floats:
    """Return a table of conics, with the half-width and the score in two further columns."""
    found, rows = np.zeros((len(neighbourhoods), 13)), np.empty(neighbourhoods.shape[1], np.int64)
    for i in range(len(neighbourhoods)):
        n = 0
        for row in neighbourhoods[i]:
            rows[n] = row
            n += row >= 0 and (len(covers) == 0 or covers[row] == 0)
        if n < LEAST_POINTS:
            continue
        least, most = bounds[i, 0], bounds[i, 1]
        conic, found[i, 11], found[i, 12] = best_circle(
            points, rows[:n], draws, n_across, least, most
        )
        put_conic(found, i, conic)
    return found


@kernel
def best_circle(
    points: Floats, rows: Ints, draws: Floats, n_across: int, least: float, most: float
) -> tuple[Conic, float, float]:
    """Try a circle through ``rows[0]`` and two other rows for each pair of uniform ``draws``.

    Return the best of those with a radius from ``least`` to ``most``, the half-width of its band,
    and how surprising the band's count would be if the rows filled their ball evenly, in nats.
    """
    n, seed = len(rows), row_of(points, rows[0])
    offsets, squares, extent = np.empty((3, n), np.float32), np.empty(n, np.float32), 1e-300
    for i in range(n):
        offset = mix(1.0, row_of(points, rows[i]), -1.0, seed)
        extent = max(extent, math.sqrt(dot(offset, offset)))
    for i in range(n):
        for column in range(3):
            offsets[column, i] = (points[rows[i], column] - points[rows[0], column]) / extent
    best, best_width, best_score = Conic(seed, seed, seed, 0.0, 0.0), 0.0, 0.0
    for trial in range(len(draws)):
        p = mix(1.0, row_of(points, rows[1 + int(draws[trial, 0] * (n - 1))]), -1.0, seed)
        q = mix(1.0, row_of(points, rows[1 + int(draws[trial, 1] * (n - 1))]), -1.0, seed)
        up = cross(p, q)
        if not dot(up, up) > 0:
            continue
        centre = cross(mix(dot(p, p) / dot(up, up) / 2, q, -dot(q, q) / dot(up, up) / 2, p), up)
        radius = math.sqrt(dot(centre, centre))
        if not least <= radius <= min(most, _FLATTEST * extent):
            continue
        up = unit(up) if n_across == 2 else (0.0, 0.0, 1.0)
        _square_distances(offsets, mix(1 / extent, centre, 0.0, up), up, radius / extent, squares)
        inside = 4 * radius / extent * math.asin(min(extent / (2 * radius), 1.0))
        width = _WIDEST
        for _ in range(_N_WIDTHS):
            count, bound = -3, np.float32(width**2)  # The three that made it are no evidence.
            for i in range(n):
                count += squares[i] < bound
            if count < 3:
                break
            even = inside * (2 * width / np.pi if n_across == 1 else 0.75 * width**2)
            share = min(count / (n - 3), 1 - 1e-9)
            if share > even and width * extent < _LEAST_HOLE * radius:
                score = count * math.log(share / even)
                score += (n - 3 - count) * math.log((1 - share) / (1 - even))
                if score > best_score:
                    best_score, best_width, major = score, width * extent, unit(centre)
                    best = Conic(
                        mix(1.0, seed, 1.0, centre), major, cross(up, major), radius, radius
                    )
            width /= 2
    return best, best_width, best_score


@kernel
def _square_distances(
    offsets: Singles, centre: Vector, up: Vector, radius: float, squares: Singles
) -> None:
    """Single precision doubles the speed, and is enough within a ball of radius 1."""
    f = np.float32
    for i in range(len(squares)):
        x, y, z = (
            offsets[0, i] - f(centre[0]),
            offsets[1, i] - f(centre[1]),
            offsets[2, i] - f(centre[2]),
        )
        above = x * f(up[0]) + y * f(up[1]) + z * f(up[2])
        across = np.sqrt(abs(x * x + y * y + z * z - above * above)) - f(radius)
        squares[i] = across * across + above * above
