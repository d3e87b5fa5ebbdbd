"""Sequential RANSAC for circles and ellipses, with local samples and refits."""

from typing import Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from cecx.baselines.conics import Outline, consensus, distances_from, fit_conics
from cecx.support import checks
from cecx.support.arrays import Floats

_SAMPLE_SIZES = {"circle": 3, "ellipse": 5}
# Samples come from neighbourhoods of these sizes and from all points, so no scale need be known.
_NEIGHBOURHOODS = (16, 32, 64, 128, 256, 512)
# Neighbours cost more to find than a sample does to fit, so this many samples share them.
_TRIALS_PER_NEIGHBOURHOOD = 20
# The best few samples of a round are refitted to their inliers, in a band that narrows by these
# steps, so that an arc can reach the rest of its curve (Lebeda, Matas and Chum's LO-RANSAC).
_N_REFITTED, _WIDENINGS = 4, (3, 3, 2, 2, 1, 1)
# A flatter ellipse is most often two lines, or one, and no scene here has one.
_LEAST_RATIO = 0.4
# Enough neighbours to show the scatter about a line, and few enough for a curve to be straight.
_NOISE_NEIGHBOURS = 10


class SequentialRansac(BaseEstimator):
    """Take the conic with the best consensus, remove its inliers, and begin again.

    Parameters
    ----------
    shape : {"circle", "ellipse"}, default="ellipse"
        The conic that is sought.
    n_curves : int, default=None
        By default, it goes on until a curve has fewer than ``min_points`` inliers.
    noise : float, default=None
        The points' σ. By default it is the median scatter of ten neighbours about their line.
    max_radius : float, default=None
        A bound on the longer semi-axis. By default it is the extent of the points.
    band : float, default=2.5
        An inlier lies within this many σ.
    min_points : int, default=30
        It is not used if ``n_curves`` is given.
    n_trials : int, default=2000
        The number of random samples for each curve.
    random_state : int, default=0
        The seed of the samples.

    Attributes
    ----------
    curves_ : list of Outline
        The curves, each with ``trace(n)``.
    labels_ : ndarray of shape (n_samples,)
        Each row's curve, or -1.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they have any.

    References
    ----------
    M. A. Fischler and R. C. Bolles, "Random sample consensus", Communications of the ACM, 1981.

    Examples
    --------
    >>> angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    >>> ring = np.random.default_rng(0).normal(np.c_[np.cos(angles), np.sin(angles)], 0.01)
    >>> len(SequentialRansac("circle", noise=0.01).fit(ring).curves_)
    1
    """

    def __init__(
        self,
        shape: str = "ellipse",
        *,
        n_curves: int | None = None,
        noise: float | None = None,
        max_radius: float | None = None,
        band: float = 2.5,
        min_points: int = 30,
        n_trials: int = 2000,
        random_state: int | None = 0,
    ) -> None:
        self.shape = shape
        self.n_curves = n_curves
        self.noise = noise
        self.max_radius = max_radius
        self.band = band
        self.min_points = min_points
        self.n_trials = n_trials
        self.random_state = random_state

    def check_settings(self) -> None:
        """Raise ``InputError`` for a setting that is wrong whatever the data."""
        checks.one_of("shape", self.shape, _SAMPLE_SIZES)
        checks.positive_number("band", self.band)
        checks.whole_number("min_points", self.min_points)
        checks.whole_number("n_trials", self.n_trials, most=1_000_000)
        if self.n_curves is not None:
            checks.whole_number("n_curves", self.n_curves, least=0)
        if self.noise is not None:
            checks.positive_number("noise", self.noise)
        if self.max_radius is not None:
            checks.positive_number("max_radius", self.max_radius)

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Find the curves.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The points.
        y : None, default=None
            Ignored.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        self.check_settings()
        points = validate_data(self, X, dtype=np.float64, order="C", ensure_min_features=2)
        rng = np.random.default_rng(self.random_state)
        extent = self.max_radius or float(np.ptp(points, axis=0).max())
        band = max(self.band * (self.noise or _local_scatter(points)), 1e-9 * extent)
        least = self.min_points if self.n_curves is None else 1
        self.curves_, self.labels_ = list[Outline](), np.full(len(points), -1)
        while len(self.curves_) != self.n_curves:
            free = np.flatnonzero(self.labels_ < 0)
            if (conic := self._best(points[free], band, extent, rng)) is None:
                break
            if len(inliers := free[distances_from(conic, points[free]) < band]) < least:
                break
            self.labels_[inliers] = len(self.curves_)
            self.curves_.append(Outline(conic))
        return self

    def _best(self, points: Floats, band: float, extent: float, rng: Generator) -> Floats | None:
        size = _SAMPLE_SIZES[self.shape]
        if len(points) <= size:
            return None

        def scored(samples: Floats) -> tuple[Floats, Floats]:
            conics = fit_conics(samples, self.shape)
            major, minor = np.linalg.norm(conics[:, 1:], axis=2).T
            conics = conics[(major < extent) & (minor > np.maximum(_LEAST_RATIO * major, band))]
            return conics, consensus(conics, points, band)

        conics, scores = scored(_local_samples(points, size, self.n_trials, rng))
        for i in np.argsort(-scores)[:_N_REFITTED]:
            conic = conics[i].copy()
            for times in _WIDENINGS:
                if len(inliers := points[distances_from(conic, points) < times * band]) < size:
                    break
                refit, score = scored(inliers[None])
                if len(refit) and score[0] > scores[i]:
                    conics[i], scores[i] = refit[0], score[0]
                conic = refit[0] if len(refit) and times > 1 else conics[i]
        return conics[scores.argmax()] if len(conics) else None


def _local_samples(points: Floats, size: int, count: int, rng: Generator) -> Floats:
    tree, samples = KDTree(points), []
    scales = [k for k in _NEIGHBOURHOODS if k < len(points)]
    n_centres = -(-count // (_TRIALS_PER_NEIGHBOURHOOD * (len(scales) + 1)))
    shape = (n_centres, _TRIALS_PER_NEIGHBOURHOOD * size)
    for k in scales:
        near = tree.query(points[rng.integers(len(points), size=n_centres)], k)[1]
        samples.append(np.take_along_axis(near, rng.integers(k, size=shape), axis=1))
    samples.append(rng.integers(len(points), size=shape))
    return points[np.reshape(samples, (-1, size))]


def _local_scatter(points: Floats) -> float:
    k = min(_NOISE_NEIGHBOURS, len(points))
    near = points[KDTree(points).query(points, range(1, k + 1))[1]]
    near -= near.mean(axis=1, keepdims=True)
    least = np.linalg.eigvalsh(near.transpose(0, 2, 1) @ near)[:, 0]
    return float(np.sqrt(max(np.median(least), 0) / max(k - 2, 1)))
