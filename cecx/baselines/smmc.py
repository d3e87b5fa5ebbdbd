"""Spectral multi-manifold clustering (Wang, Jiang, Wu and Zhou, 2011)."""

from math import ceil, log

import numpy as np
from sklearn.neighbors import kneighbors_graph

from cecx.baselines.pairwise import PairwiseClusterer
from cecx.estimators.gmm import GMM
from cecx.estimators.setting_types import Seed
from cecx.support.arrays import Floats, Ints


class SMMC(PairwiseClusterer):
    """Spectral multi-manifold clustering, which separates manifolds that cross.

    Neighbours are similar as far as their tangent spaces agree. Tangents come from a mixture of
    many small components. The paper's mixture is of probabilistic PCA; for a curve in the plane
    that is a full Gaussian mixture, which is used here in every dimension.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    dimension : int, default=1
        The dimension of the manifolds.
    patch : int, default=10
        The mixture has one component for every ``patch * dimension`` points.
    power : float, default=8.0
        Affinity is the product of the principal angles' cosines, to this power.
    reach : float, default=1.0
        Each point has this many times 2 ln n neighbours.
    random_state : int, RandomState or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster.
    n_features_in_ : int
        The number of columns that were fitted.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they had any.

    References
    ----------
    Wang, Jiang, Wu and Zhou, "Spectral clustering on multiple manifolds", 2011.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx.baselines import SMMC
    >>> rng = np.random.default_rng(0)
    >>> t = np.linspace(-1, 1, 100)
    >>> X = rng.normal(np.vstack([np.c_[t, t], np.c_[t, -t]]), 0.005)
    >>> labels = SMMC(2, random_state=0).fit_predict(X)
    >>> bool(labels[0] == labels[99] != labels[100] == labels[199])
    True
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        dimension: int = 1,
        patch: int = 10,
        power: float = 8.0,
        reach: float = 1.0,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.dimension = dimension
        self.patch = patch
        self.power = power
        self.reach = reach
        self.random_state = random_state

    def _label(self, points: Floats) -> Ints:
        n, dimension = len(points), min(self.dimension, points.shape[1])
        patches = GMM(
            ceil(n / (self.patch * dimension)), n_init=1, random_state=self.random_state
        ).fit(points)
        tangents = np.linalg.eigh(patches.covariances_)[1][:, :, -dimension:]
        cosines = np.abs(np.linalg.det(np.einsum("aip,biq->abpq", tangents, tangents)))
        n_neighbours = min(ceil(2 * ceil(log(n)) * self.reach), n - 1)
        near = kneighbors_graph(points, n_neighbours).toarray()
        agreement = cosines[np.ix_(patches.labels_, patches.labels_)] ** self.power
        return self._cut(np.maximum(near, near.T) * agreement)
