"""Sparse subspace clustering (Elhamifar and Vidal, 2013)."""

import numpy as np

from cecx.baselines.pairwise import PairwiseClusterer
from cecx.estimators.setting_types import Seed
from cecx.support.arrays import Floats, Ints

# Steps of ADMM. Only the pattern of the large coefficients matters, and that settles early.
_STEPS = 100


class SparseSubspace(PairwiseClusterer):
    """Sparse subspace clustering.

    It writes each point as a sparse affine combination of the others, and cuts that graph.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    alpha : float, default=800.0
        The weight of the fit against sparsity, as a multiple of the smallest weight that gives a
        non-zero solution.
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
    Elhamifar and Vidal, "Sparse subspace clustering: algorithm, theory, and applications", 2013.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx.baselines import SparseSubspace
    >>> rng = np.random.default_rng(0)
    >>> planes = rng.normal(size=(2, 2, 6))
    >>> X = np.vstack(rng.normal(size=(2, 30, 2)) @ planes + rng.normal(size=(2, 1, 6)))
    >>> np.bincount(SparseSubspace(2, random_state=0).fit_predict(X))
    array([30, 30])
    """

    def __init__(
        self, n_clusters: int = 2, *, alpha: float = 800.0, random_state: Seed = None
    ) -> None:
        self.n_clusters = n_clusters
        self.alpha = alpha
        self.random_state = random_state

    def _label(self, points: Floats) -> Ints:
        sizes = np.abs(self._coefficients(points))
        sizes /= sizes.max(axis=0) + 1e-300
        return self._cut(sizes + sizes.T)

    def _coefficients(self, points: Floats) -> Floats:
        """By ADMM, minimise |C|₁ + λ |X - X C|² / 2, with a zero diagonal and column sums of 1."""
        n, products = len(points), np.abs(points @ points.T)
        np.fill_diagonal(products, 0.0)
        weight, penalty = self.alpha / max(products.max(axis=0).min(), 1e-12), self.alpha
        # The system matrix is the identity plus U Uᵀ, so Woodbury's identity inverts it cheaply.
        lifted = np.c_[np.sqrt(weight / penalty) * points, np.ones(n)]
        solver = np.linalg.solve(np.eye(lifted.shape[1]) + lifted.T @ lifted, lifted.T)
        gram, sparse, duals, sum_duals = (
            lifted @ lifted.T,
            np.zeros((n, n)),
            np.zeros((n, n)),
            np.zeros(n),
        )
        for _ in range(_STEPS):
            target = gram + sparse - duals - sum_duals
            dense = target - lifted @ (solver @ target)
            duals += dense
            sparse = duals - duals.clip(-1 / penalty, 1 / penalty)
            np.fill_diagonal(sparse, 0.0)
            duals -= sparse
            sum_duals += dense.sum(axis=0) - 1
        return sparse
