"""Clusters represented by one of their own points: PAM, CLARA and CLARANS."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from sklearn.utils import Tags

from cecx.errors import InputError
from cecx.estimators.base import Labelled, MultiStartClusterer
from cecx.estimators.data_checks import check_enough_points, too_few_points
from cecx.estimators.init_setting import check_centres, check_init, sample_labels
from cecx.estimators.setting_types import Init, Seed
from cecx.numerics.sample import Sample
from cecx.search.medoids import clarans, pam
from cecx.search.restarts import Start
from cecx.search.spaces import MatrixSpace, PointSpace, Space, check_metric
from cecx.support import checks
from cecx.support.arrays import Floats, Ints, weight_of_each
from cecx.support.memory import check_memory

_LECTURE_STARTS = {"pam": 1, "clara": 5, "clarans": 2}
# The lecture's: CLARA samples 40 + 2 k points, and CLARANS tries at least 250 neighbours.
_CLARA_SAMPLE, _LEAST_NEIGHBOURS = 40, 250
# A distance this small beside the largest coordinate is a metric's own rounding error.
_ROUNDING = 1e-12


class Found(NamedTuple):
    """The medoids' indices in the sample, and the iterations that found them."""

    medoids: Ints
    n_iter: int
    converged: bool = True


class KMedoids(MultiStartClusterer[Found]):
    """k-medoids: clusters represented by one of their own points, under any metric.

    The defaults are those of the lecture.

    Parameters
    ----------
    n_clusters : int, default=3
        The number of medoids.
    method : {"pam", "clara", "clarans"}, default="pam"
        PAM tries every swap, CLARA runs PAM on samples, and CLARANS tries random swaps. Only PAM
        builds the matrix of all distances.
    metric : str or callable, default="euclidean"
        Any metric of ``scipy.spatial.distance.cdist``, or "precomputed". Then ``fit`` takes
        distances of shape (n_samples, n_samples), and ``predict`` those from each new row to the
        fitted ones.
    eager : bool, default=False
        Whether PAM makes each swap that lowers the cost at once, in place of the best swap of each
        pass.
    init : {"random", "k-means++"} or array-like, default="random"
        The first medoids: random rows, or spread ones. An array gives centres, a label for each
        row, or the indices of ``n_clusters`` rows.
    n_init : int or "auto", default="auto"
        The number of starts, which for CLARA are its samples. "auto" is 1, 5 or 2 for the three
        methods.
    sample_size : int or None, default=None
        The number of points in CLARA's sample. None is 40 + 2 k.
    neighbour_share : float, default=0.125
        CLARANS stops when this share of all k (n - k) swaps, and at least 250, have failed in a
        row.
    max_iter : int, default=1000
        The largest number of PAM's passes over the points.
    n_jobs : int or None, default=1
        The number of processes that share the starts, or -1 for one on each core. The result does
        not depend on it.
    random_state : int, RandomState, Generator or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster.
    medoid_indices_ : ndarray of shape (n_clusters,)
        The rows of X that are medoids, in the order of the labels.
    cluster_centers_ : ndarray of shape (n_clusters, n_features) or None
        Those rows, or None if the distances were precomputed.
    metric_options_ : dict
        The variances that the metric took from the data, if it needs any.
    cost_ : float
        The lecture's J: the sum of every point's distance to its medoid.
    n_clusters_ : int
        The number of clusters.
    n_parameters_ : int
        The number of free parameters.
    n_iter_ : int
        The best start's passes, or for CLARANS its batches of swaps.
    converged_ : bool
        False if ``max_iter`` ended the best start.
    start_criteria_ : ndarray of shape (n_init,)
        The cost or BIC by which each start was ranked, or NaN if the start failed. Lower is better.
    start_converged_ : ndarray of shape (n_init,)
        False for each start that ``max_iter`` ended.
    start_error_ : str or None
        The error of the first start that failed.
    n_features_in_ : int
        The number of columns that were fitted.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they had any.

    References
    ----------
    Koutroumbas, "Clustering algorithms", lecture notes, unit 5.

    Examples
    --------
    >>> from cecx import KMedoids
    >>> X = [[0, 3], [1, 3], [2, 3], [0, 0], [1, 0], [2, 0]]
    >>> model = KMedoids(2, metric="sqeuclidean", init=[3, 4]).fit(X)
    >>> sorted(model.medoid_indices_.tolist()), model.cost_
    ([1, 4], 4.0)
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        method: str = "pam",
        metric: str | Callable[[Floats, Floats], float] = "euclidean",
        eager: bool = False,
        init: Init = "random",
        n_init: int | str = "auto",
        sample_size: int | None = None,
        neighbour_share: float = 0.125,
        max_iter: int = 1000,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.method = method
        self.metric = metric
        self.eager = eager
        self.init = init
        self.n_init = n_init
        self.sample_size = sample_size
        self.neighbour_share = neighbour_share
        self.max_iter = max_iter
        self.n_jobs = n_jobs
        self.random_state = random_state

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def count_starts(self) -> int:
        if checks.is_auto(self.n_init):
            return _LECTURE_STARTS[checks.one_of("method", self.method, _LECTURE_STARTS)]
        return super().count_starts()

    def check_settings(self) -> None:
        k = checks.whole_number("n_clusters", self.n_clusters)
        checks.one_of("method", self.method, _LECTURE_STARTS)
        check_metric(self.metric)
        checks.flag("eager", self.eager)
        check_init(self.init, ("random", "k-means++"))
        if self.sample_size is not None:
            checks.whole_number("sample_size", self.sample_size, least=k)
        checks.real_number("neighbour_share", self.neighbour_share)
        checks.whole_number("max_iter", self.max_iter, least=0)

    def _sample_of(self, rows: Floats, weights: Floats) -> tuple[Sample, Ints]:
        if self.metric != "precomputed":
            return super()._sample_of(rows, weights)
        if len(rows) != rows.shape[1] or rows.min() < 0:
            raise InputError(
                "Negative values in data, or a matrix that is not square, cannot be distances."
            )
        return _merge_matrix(rows, weights)

    def _warn_of_result(self, labelled: Labelled) -> None:
        if self.metric != "precomputed":  # A matrix has no columns to be far in.
            super()._warn_of_result(labelled)

    def _space(self, sample: Sample) -> Space:
        if self.metric == "precomputed":
            return MatrixSpace(sample.points)
        return PointSpace.of(sample, self.metric)

    def _plan_start(self, sample: Sample, positions: Ints) -> Start[Found]:
        space, weights, k, n = self._space(sample), sample.weights, self.n_clusters, len(sample)
        check_enough_points(sample, k)
        first = self._plan_first(space, sample, positions)
        if self.method == "clara":
            return lambda rng: self._clara(space, weights, first(rng), rng)
        if self.method == "pam" and self.metric != "precomputed":
            advice = 'Use CLARA (method="clara"), which builds no such matrix.'
            check_memory(8 * n * n, f"PAM's matrix of distances between {n:,} points", advice)
        matrix = space.between(None, None) if self.method == "pam" else None
        neighbours = int(max(self.neighbour_share * k * (n - k), _LEAST_NEIGHBOURS))

        def start(rng: Generator) -> tuple[float, Found]:
            if matrix is not None:
                return self._pam(matrix, weights, first(rng))
            medoids, steps = clarans(space.between, weights, first(rng), neighbours, rng)
            return medoids.cost, Found(medoids.indices, steps)

        return start

    def _pam(self, matrix: Floats, weights: Floats, first: Ints) -> tuple[float, Found]:
        medoids, steps = pam(matrix, weights, first, self.max_iter, self.eager)
        # After the last pass that was allowed, only one more can tell whether a swap would gain.
        converged = steps < self.max_iter or np.array_equal(
            pam(matrix, weights, medoids.indices, 1, self.eager)[0].indices, medoids.indices
        )
        return medoids.cost, Found(medoids.indices, steps, converged)

    def _clara(
        self, space: Space, weights: Floats, first: Ints, rng: Generator
    ) -> tuple[float, Found]:
        """Run PAM on a sample that holds the first medoids, and price the result on all points."""
        size = self.sample_size or _CLARA_SAMPLE + 2 * self.n_clusters
        drawn, drawn_weights = np.arange(len(weights)), weights
        if size < len(weights):
            others = rng.choice(len(weights), size - len(first), p=weights / weights.sum())
            drawn, counts = np.unique(np.r_[first, others], return_counts=True)
            drawn_weights = counts.astype(np.float64)
        check_memory(8 * len(drawn) ** 2, "CLARA's matrix for one sample", "Lower sample_size.")
        matrix, start = space.between(drawn, drawn), np.searchsorted(drawn, first)
        found = self._pam(matrix, drawn_weights, start)[1]
        found = found._replace(medoids=drawn[found.medoids])
        return float(weights @ space.nearest(found.medoids)[1]), found

    def _plan_first(
        self, space: Space, sample: Sample, positions: Ints
    ) -> Callable[[Generator], Ints]:
        """Return the function that picks a start's first medoids."""
        k, shares = self.n_clusters, sample.weights / sample.total_weight
        if isinstance(self.init, str):
            if self.init == "random":
                return lambda rng: rng.choice(len(shares), k, replace=False, p=shares)
            return lambda rng: space.spread_seeds(k, shares, rng)
        given = checks.number_array("init", self.init, 1, 2)
        if given.ndim == 2 and isinstance(space, PointSpace):
            check_centres(given, sample.n_features, k)
            first = space.measure(given, sample.points).argmin(axis=1)
        elif given.shape == (k,) and np.isin(given, np.flatnonzero(positions >= 0)).all():
            first = positions[given.astype(np.int64)]
        else:
            labels = sample_labels(given.ravel(), positions)
            parts = (np.flatnonzero(labels == label) for label in np.unique(labels))
            first = np.array([space.medoid(part, shares) for part in parts])
        if len(np.unique(first)) != k or len(first) != k:
            raise InputError(f"init must lead to {k} different medoids.")
        return lambda _: first

    def _adopt(self, result: Found, sample: Sample, positions: Ints) -> Ints:
        medoids, self.n_iter_, space = result.medoids, result.n_iter, self._space(sample)
        labels, distances = space.nearest(medoids)
        # Different rows may be one point to the metric, as multiples are to the cosine.
        n_used = len(np.unique(labels))
        if n_used < len(medoids) and distances.max() <= _ROUNDING * np.abs(sample.points).max():
            raise too_few_points(len(medoids), n_used)
        self.medoid_indices_ = np.array([(positions == medoid).argmax() for medoid in medoids])
        self.cluster_centers_ = sample.points[medoids] if isinstance(space, PointSpace) else None
        self.metric_options_ = space.options if isinstance(space, PointSpace) else {}
        self.cost_ = float(sample.weights @ distances)
        self.n_clusters_ = len(medoids)
        self.n_parameters_ = len(medoids) * (
            sample.n_features if isinstance(space, PointSpace) else 1
        )
        return labels

    def _predict(self, rows: Floats) -> Ints:
        if self.cluster_centers_ is None:
            return rows[:, self.medoid_indices_].argmin(axis=1)
        return PointSpace(rows, self.metric, self.metric_options_).nearest_to(
            self.cluster_centers_
        )[0]


def _merge_matrix(matrix: Floats, weights: Floats) -> tuple[Sample, Ints]:
    """As ``merge_repeats``, for distances: rows that are equal, and 0 apart, are one point."""
    kept = np.flatnonzero(weights)
    if len(kept) < len(matrix):
        matrix = matrix[np.ix_(kept, kept)]
    twins = matrix.argmin(axis=1)  # The first of the nearest: for most rows, the row itself.
    for row in np.flatnonzero(twins != np.arange(len(kept))).tolist():
        if twins[row] > row or not np.array_equal(matrix[row], matrix[twins[row]]):
            twins[row] = row
    distinct, places = np.unique(twins, return_inverse=True)
    if len(distinct) < len(kept):
        matrix = matrix[np.ix_(distinct, distinct)]
    positions = np.full(len(weights), -1)
    positions[kept] = places
    no_domain = Sample.of(np.zeros((1, 1))).domain
    return Sample(matrix, weight_of_each(places, weights[kept]), no_domain), positions
