"""Cross-entropy clustering with bent Gaussians."""

from collections.abc import Sequence

from cecx.estimators.cec import ALGORITHMS
from cecx.estimators.partitioning import DescentClusterer
from cecx.estimators.setting_types import Init, Seed
from cecx.families.adapted import Adapted, BasisFunction
from cecx.families.base import Family
from cecx.search.split_merge import Descent
from cecx.support import checks


class AfCEC(DescentClusterer):
    """Active-function cross-entropy clustering, for bent clusters.

    In each cluster, one coordinate follows a regression on the others, which are normal.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The largest number of clusters. A cluster is removed if that lowers the cost. "auto" chooses
        their number by BIC, up to 100.
    basis : str or list of callable, default="quadratic"
        The regression's terms: "linear", "quadratic" with squares but no other products,
        "full-quadratic" or "cubic". A callable maps the other coordinates, of shape (n, n_features
        - 1), to values of shape (n,). A constant is always added.
    algorithm : {"hartigan", "lloyd"}, default="hartigan"
        Hartigan's method refits both clusters after each point moves, and finds lower costs.
        Lloyd's moves all the points and then refits.
    init : {"k-means++", "k-means", "random"} or array-like, default="k-means++"
        The initial partition of each start: around k-means++ seeds, by k-means from those seeds, or
        around random rows. An array gives centres, of shape (n_clusters, n_features), or a label
        for each row, of shape (n_samples,).
    split_merge : bool, default=True
        Whether to search on from each local minimum, by splitting and merging clusters. False gives
        the published algorithm.
    min_cluster_size : float or int, default=0.01
        A cluster below this share of the points (a float), or this count (an int), is removed.
    n_init : int, default=8
        The number of starts, of which the best is kept.
    max_iter : int, default=100
        The largest number of iterations in one local optimisation.
    tol : float, default=1e-6
        A local optimisation stops when an iteration lowers the cost by less than this, in nats per
        point.
    snapshots : bool, default=False
        Whether to keep the mixture of every iteration in ``snapshots_``.
    n_jobs : int or None, default=1
        The number of processes that share the starts, or -1 for one on each core. The result does
        not depend on it.
    random_state : int, RandomState, Generator or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster.
    mixture_ : Mixture
        Its ``densities`` are in the order of the labels. Each has the dependent ``axis``, its
        ``coefficients`` and ``sigma``, and ``describe()``.
    weights_ : ndarray of shape (n_clusters_,)
        Each density's share of the points.
    n_clusters_ : int
        The number of clusters that remain.
    n_parameters_ : int
        The number of free parameters.
    cost_ : float
        The sum of p (H - ln p) over the clusters' shares p and cross-entropies H, in nats per
        point.
    n_iter_ : int
        The number of iterations of the best start, plus the larger moves that it accepted.
    cost_history_, n_clusters_history_ : ndarray of shape (n_steps,)
        The best start's cost and number of clusters, at the outset and after each of those.
    snapshots_ : list of Mixture
        The mixtures at those moments if ``snapshots`` is set, and otherwise empty.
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

    See Also
    --------
    CEC : Straight clusters.
    MCEC : Closed curves.

    References
    ----------
    Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering", 2018.
    doi:10.1007/s10044-018-0701-8

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import AfCEC
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(-2, 2, 300)
    >>> X = np.c_[x, rng.normal(x**2, 0.1)]
    >>> model = AfCEC(n_init=2, random_state=0).fit(X)
    >>> model.n_clusters_, round(model.mixture_.densities[0].sigma, 1)
    (1, 0.1)
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        basis: str | Sequence[BasisFunction] = "quadratic",
        algorithm: str = "hartigan",
        init: Init = "k-means++",
        split_merge: bool = True,
        min_cluster_size: float = 0.01,
        n_init: int = 8,
        max_iter: int = 100,
        tol: float = 1e-6,
        snapshots: bool = False,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.basis = basis
        self.algorithm = algorithm
        self.init = init
        self.split_merge = split_merge
        self.min_cluster_size = min_cluster_size
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.snapshots = snapshots
        self.n_jobs = n_jobs
        self.random_state = random_state

    def _families(self) -> list[Family]:
        return [Adapted(self.basis)] * self._most_clusters()

    def _descent(self) -> Descent:
        return ALGORITHMS[checks.one_of("algorithm", self.algorithm, ALGORITHMS)]
