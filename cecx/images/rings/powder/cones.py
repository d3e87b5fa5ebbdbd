"""The geometry of a powder pattern: cones about one beam, cut by a flat detector.

A pixel at d from the beam has u = [[1 + a, b], [b, 1 − a]] d, and lies on the ring of radius
|u| / (1 + t·u). That is exact for any tilt, and covers a lens that makes all rings elliptical.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Floats, Ints

_MOST_STEPS = 15
# No pattern is placed better than this many pixels by one of its points.
_LEAST_SCATTER = 0.02
# Before any data, a and b have this standard deviation, and so has t times the image's side. That
# admits a tilt of 45°.
_FLATNESS, _TILT = 0.1, 0.3
# Short arcs on a slightly warped detector would invent a flatness, which moves their far sides by
# much. So unless its χ² passes this, it is held to what the tilt explains, and this much more.
_PLAIN, _USUAL_FLATNESS = 100.0, 0.0005
# Errors are shared within a tile of this share of the side, since a detector's modules lie askew.
_TILE = 1 / 8


class Cones(NamedTuple):
    """``numbers`` are the beam's x and y, a, b, and t's two components."""

    numbers: Floats
    aspect: float  #: A pixel's height over its width.
    side: float  #: The image's longer side.

    @classmethod
    def about(cls, centre: Floats, aspect: float, side: float) -> "Cones":
        return cls(np.r_[centre, np.zeros(4)], aspect, side)

    @property
    def stretch(self) -> Floats:
        """The matrix from d to u."""
        a, b = self.numbers[2:4]
        return np.array([[1 + a, b], [b, 1 - a]]) * [1, self.aspect]

    def polar(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Return each point's radius, its direction u / |u|, and the radius's slope there."""
        u, tilt = (points - self.numbers[:2]) @ self.stretch.T, self.numbers[4:]
        size, depth = np.hypot(*u.T) + 1e-9, np.maximum(1 + u @ tilt, 0.05)
        radii, directions = size / depth, u / size[:, None]
        slopes = (directions - radii[:, None] * tilt) @ self.stretch
        return radii, directions, np.hypot(*slopes.T) / depth

    def points(self, radii: Floats, angles: Floats) -> Floats:
        directions = np.c_[np.cos(angles), np.sin(angles)]
        u = directions * (radii / (1 - radii * (directions @ self.numbers[4:])))[:, None]
        return self.numbers[:2] + u @ np.linalg.inv(self.stretch).T

    def ellipses(self, radii: Floats) -> Floats:
        """Return rings as the rows of five numbers that ``conics`` describes."""
        tilt, back = self.numbers[4:], np.linalg.inv(self.stretch)
        squares = (radii**2 / (1 - radii**2 * (tilt @ tilt)))[:, None, None]
        shapes = back @ (squares * (np.eye(2) + squares * np.outer(tilt, tilt))) @ back.T
        root = np.sqrt(np.linalg.det(shapes))
        roots = shapes.reshape(-1, 4)[:, [0, 1, 3]] + root[:, None] * [1, 0, 1]
        roots /= np.sqrt(roots[:, 0] + roots[:, 2])[:, None]
        return np.c_[self.numbers[:2] + squares[:, 0] * (back @ tilt), roots]

    def slopes_of(self, function: Callable[["Cones"], Floats]) -> Floats:
        """Differentiate by the six numbers, along a new last axis."""
        steps, here = 1e-4 * self._spread() / [*[self.side / 10] * 2, 1, 1, 1, 1], function(self)
        moved = (function(self._replace(numbers=self.numbers + step)) for step in np.diag(steps))
        return np.stack([there - here for there in moved], axis=-1) / steps

    def _spread(self) -> Floats:
        return np.repeat([self.side, _FLATNESS, _TILT / self.side], 2)


class Fitted(NamedTuple):
    cones: Cones
    covariance: Floats  #: (6, 6)
    weights: Floats  #: Of the points, which are less for those that stray.
    misses: Floats


def radii_of(cones: Cones, points: Floats, rings: Ints, weights: Floats) -> Floats:
    """Return each ring's radius, which is the mean of its points'."""
    return _means(cones.polar(points)[0], rings, weights)


def fit_cones(cones: Cones, points: Floats, rings: Ints, weights: Floats) -> Fitted:
    """Fit points that are known to share ``rings``, with no more flatness than they plainly show.

    The covariance is that of the free fit, since what they do not show may still be there.
    """
    spread = cones._spread()
    free = _fit(cones, points, rings, weights, spread)
    flatness = free.cones.numbers[2:4]
    if flatness @ np.linalg.solve(free.covariance[2:4, 2:4], flatness) > _PLAIN:
        return free
    # The tilt is t times the sample's distance, here taken as twice the side.
    tilt = 2 * cones.side * np.hypot(*free.cones.numbers[4:])
    spread[2:4] = min(_USUAL_FLATNESS + tilt**2 / 4, _FLATNESS)
    fitted = _fit(free.cones, points, rings, weights, spread)
    return fitted._replace(covariance=free.covariance)


def _fit(cones: Cones, points: Floats, rings: Ints, weights: Floats, spread: Floats) -> Fitted:
    """Take Gauss and Newton's steps, with Cauchy's weights and a prior of this ``spread``."""
    tiles = (abs(points) / (_TILE * cones.side)).astype(int) @ [1, round(1 / _TILE) + 1]
    robust = weights

    def misses_of(cones: Cones) -> Floats:
        radii, _, slopes = cones.polar(points)
        return (radii - _means(radii, rings, robust)[rings]) / slopes

    for _ in range(_MOST_STEPS):
        misses = misses_of(cones)
        order = np.argsort(abs(misses))
        middle = order[np.searchsorted(weights[order].cumsum(), weights.sum() / 2)]
        scatter = max(1.48 * abs(misses[middle]), _LEAST_SCATTER)
        robust = weights / (1 + (misses / (2.4 * scatter)) ** 2)
        pulls = robust * misses
        sharing = (np.bincount(tiles, pulls) ** 2).sum() / (pulls @ pulls + 1e-30)
        scatter *= max(sharing, 1.0) ** 0.5
        slopes = cones.slopes_of(misses_of) * spread / scatter
        inverse = np.linalg.inv(slopes.T * robust @ slopes + np.eye(6))
        pull = np.r_[0, 0, cones.numbers[2:] / spread[2:]]
        step = -inverse @ (slopes.T @ (robust * misses_of(cones)) / scatter + pull)
        numbers = cones.numbers + step * spread
        limits = 3 * cones._spread()[2:]
        cones = cones._replace(numbers=np.r_[numbers[:2], numbers[2:].clip(-limits, limits)])
        if (step**2 < 0.1 * inverse.diagonal()).all():
            break
    return Fitted(cones, inverse * np.outer(spread, spread), robust, misses_of(cones))


def _means(values: Floats, rings: Ints, weights: Floats) -> Floats:
    return np.bincount(rings, weights * values) / (np.bincount(rings, weights) + 1e-12)
