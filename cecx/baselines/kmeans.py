"""scikit-learn's k-means, with the starts and the saved form of cecx's own estimators."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.estimators.base import MultiStartClusterer
from cecx.estimators.data_checks import check_enough_points
from cecx.estimators.setting_types import Seed
from cecx.numerics.sample import Sample
from cecx.search.restarts import Start
from cecx.search.seeding import nearest_centre
from cecx.support import checks
from cecx.support.arrays import Floats, Ints


class _Centres(NamedTuple):
    centres: Floats
    cost: float
    n_iter: int
    converged: bool


class KMeans(MultiStartClusterer[_Centres]):
    """scikit-learn's k-means, with the starts and the saved form of cecx's own estimators.

    Parameters
    ----------
    n_clusters : int, default=3
        The number of clusters.
    n_init : int, default=16
        The number of starts, of which the best is kept.
    max_iter : int, default=300
        The largest number of iterations in one local optimisation.
    n_jobs : int or None, default=1
        The number of processes that share the starts, or -1 for one on each core. The result does
        not depend on it.
    random_state : int, RandomState, Generator or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster.
    cluster_centers_ : ndarray of shape (n_clusters, n_features)
        The clusters' means.
    cost_ : float
        The sum of the squared distances to the centres.
    n_clusters_ : int
        The number of clusters.
    n_parameters_ : int
        The number of free parameters.
    n_iter_ : int
        The number of iterations of the best start.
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
    Arthur and Vassilvitskii, "k-means++: the advantages of careful seeding", 2007.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx.baselines import KMeans
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(np.repeat([[0, 0], [10, 10]], [150, 50], axis=0))
    >>> model = KMeans(2, random_state=0).fit(X)
    >>> sorted(np.bincount(model.labels_).tolist())
    [50, 150]
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        n_init: int = 16,
        max_iter: int = 300,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_init = n_init
        self.max_iter = max_iter
        self.n_jobs = n_jobs
        self.random_state = random_state

    def check_settings(self) -> None:
        checks.whole_number("n_clusters", self.n_clusters)
        checks.whole_number("max_iter", self.max_iter)

    def _plan_start(self, sample: Sample, positions: Ints) -> Start[_Centres]:
        check_enough_points(sample, self.n_clusters)

        from sklearn.cluster import k_means  # Slow to import, and ``predict`` does without it.

        def start(rng: Generator) -> tuple[float, _Centres]:
            centres, _, cost, n_iter = k_means(
                sample.points,
                self.n_clusters,
                sample_weight=sample.weights,
                n_init=1,
                max_iter=self.max_iter,
                random_state=int(rng.integers(2**31)),
                return_n_iter=True,
            )
            return cost, _Centres(centres, cost, n_iter, n_iter < self.max_iter)

        return start

    def _adopt(self, result: _Centres, sample: Sample, positions: Ints) -> Ints:
        self.cluster_centers_, self.cost_, self.n_iter_, _ = result
        self.n_clusters_, self.n_parameters_ = len(result.centres), result.centres.size
        return self._predict(sample.points)

    def _predict(self, rows: Floats) -> Ints:
        return nearest_centre(rows, np.ascontiguousarray(self.cluster_centers_))
