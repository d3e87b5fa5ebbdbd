"""Seeds: short cylinders that fit the nearest neighbours of some points."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from cecx.support.arrays import Floats, Ints
from cecx.tubes.cylinders import GAIN, N_SECTORS, SIGMA, fit_cylinder, guess_cylinders
from cecx.tubes.wanted import HIDDEN_RADII, Wanted

#: The points in a ball. Half of them may be clutter, and the rest still fix five numbers well.
BALL = 96
#: A tube may lean by 60° from the axis.
MOST_SLOPE = float(np.tan(np.radians(60)))
#: A filled clump fits as a ring whose scatter is over this share of its radius.
THICKEST = 0.38
ROUND = np.empty(0)

# With a third of a ball on the tube, 64 triples hold a clean one nine times in ten.
_N_TRIPLES = 64
# Balls of foliage seldom score more, and sparse stems among foliage seldom less.
_LEAST_SCORE, _LEAST_GAIN = 30.0, 12.0
_LEAST_SECTORS = 5  # Of 16. A shorter arc could be a piece of a wall.
_BALLS_AT_ONCE = 4096  # Some 10 MB.


class Seed(NamedTuple):
    """A cylinder whose centre is given at ``level``, and the rows of the points that showed it."""

    cylinder: Floats
    level: float
    sigma: float
    rows: Ints
    gain: float = np.inf
    harmonics: Floats = ROUND


def vague_covariance(size: float) -> Floats:
    """What is believed of a cylinder that has only been guessed."""
    return np.diag(np.square([0.5 * size, 0.5 * size, 0.3, 0.3, 0.5 * size]))


def find_seeds(
    points: Floats, tree: KDTree, middles: Ints, ball: int, wanted: Wanted
) -> list[Seed]:
    """Return the seeds in the balls about the rows ``middles``, the best first."""
    count, seeds = min(ball, tree.n), []
    # Neighbours come nearest first, and the nearer are likelier to share the middle's surface.
    triples = (np.random.default_rng(0).random((_N_TRIPLES, 3)) ** [3, 1.5, 1] * count).astype(int)
    for start in range(0, len(middles), _BALLS_AT_ONCE):
        places = points[middles[start : start + _BALLS_AT_ONCE]]
        extents, rows = tree.query(places, count)
        least = np.full(len(places), wanted.radius[0] / 2)
        if wanted.terrain:  # A stem is followed up from its foot.
            least = np.maximum(
                least, (places[:, 2] - wanted.terrain.at(places)) / HIDDEN_RADII / 1.5
            )
        is_wide = extents[:, -1] > least
        places, rows, least = places[is_wide], rows[is_wide], least[is_wide]
        balls = points.take(rows, axis=0) - places[:, None]
        guesses = guess_cylinders(balls, _directions(balls), triples)
        is_wanted = (guesses[:, 4] > least) & (guesses[:, 4] < 2 * wanted.radius[1])
        for i in np.flatnonzero(is_wanted & (guesses[:, 5] > _LEAST_SCORE * (count / BALL) ** 0.5)):
            cylinder, size = guesses[i, :5].copy(), guesses[i, 4]
            report = fit_cylinder(
                balls[i], cylinder, vague_covariance(size), ROUND, 0.0, 0.0, 0.15 * size
            )
            if (
                report[GAIN] > _LEAST_GAIN * (count / BALL) ** 0.5
                and report[SIGMA] < THICKEST * cylinder[4]
                and report[N_SECTORS] >= _LEAST_SECTORS
                and np.hypot(*cylinder[2:4]) < MOST_SLOPE
            ):
                cylinder[:2] += places[i, :2]
                seeds.append(Seed(cylinder, places[i, 2], report[SIGMA], rows[i], report[GAIN]))
    return sorted(seeds, key=lambda seed: -seed.gain)


def _directions(balls: Floats) -> Floats:
    """The slopes of the axis itself, and of each ball's principal axes that are steep enough.

    A ball cuts a cylinder symmetrically, so one of its principal axes runs along the cylinder.
    """
    centred = balls - balls.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(centred.swapaxes(1, 2) @ centred)[1].swapaxes(1, 2)
    is_steep = np.hypot(axes[..., 0], axes[..., 1]) < MOST_SLOPE * np.abs(axes[..., 2])
    slopes = axes[..., :2] / np.where(is_steep, axes[..., 2], np.nan)[..., None]
    return np.concatenate([np.zeros((len(balls), 1, 2)), slopes], axis=1)
