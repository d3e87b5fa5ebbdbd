"""Cross-entropy clustering with any family, or with a different one for each cluster."""

from collections.abc import Sequence
from functools import partial

from cecx.errors import InputError
from cecx.estimators.partitioning import DescentClusterer, Search
from cecx.estimators.setting_types import FamilySetting, Init, Seed
from cecx.families.base import Family
from cecx.families.names import resolve_family
from cecx.numerics.sample import Sample
from cecx.search.clustering import Rules
from cecx.search.curves.slots import Slots, gives_curves
from cecx.search.descent import descend
from cecx.search.lloyd import lloyd
from cecx.search.split_merge import Descent
from cecx.support import checks
from cecx.support.arrays import Ints

ALGORITHMS: dict[str, Descent] = {"hartigan": descend, "lloyd": lloyd}


class CEC(DescentClusterer):
    """Cross-entropy clustering with Gaussians, or with any families of densities.

    It finds the partition in which the points are cheapest to code, given each cluster's density.
    Coding the labels has a cost too, so needless clusters vanish.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The largest number of clusters. A cluster is removed if that lowers the cost. "auto" chooses
        their number by BIC, up to 100.
    family : str, Family, dict or list of these, default="full"
        "full", "diagonal", "spherical", or any class of ``cecx.families``, as an object or as in
        ``{"name": "curve", "order": 2}``. A list has one for each cluster, and may add "background"
        for clutter.
    algorithm : {"hartigan", "lloyd"}, default="hartigan"
        Hartigan's method refits both clusters after each point moves, and finds lower costs.
        Lloyd's moves all the points and then refits. Mixes that Hartigan's cannot update, such as
        those with curves, use Lloyd's.
    init : {"k-means++", "k-means", "random"} or array-like, default="k-means++"
        The initial partition of each start: around k-means++ seeds, by k-means from those seeds, or
        around random rows. An array gives centres, of shape (n_clusters, n_features), or a label
        for each row, of shape (n_samples,). With closed curves and ``split_merge``, the default
        stands for MCEC's structured search.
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
        Each row's cluster, or -1 for the background.
    mixture_ : Mixture
        Its ``densities`` are in the order of the labels, with a background last. A Gaussian has
        ``mean`` and ``covariance``, and every density has ``describe()``.
    weights_ : ndarray of shape (n_densities,)
        Each density's share of the points.
    n_clusters_ : int
        The number of clusters that remain, not counting a background.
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
    GMM : Soft labels, for groups that overlap heavily.

    References
    ----------
    Tabor and Spurek, "Cross-entropy clustering", 2014.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import CEC
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(np.repeat([[0, 0], [10, 10]], [150, 50], axis=0))
    >>> model = CEC(n_init=2, random_state=0).fit(X)
    >>> sorted(np.bincount(model.labels_).tolist())
    [50, 150]
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        family: FamilySetting | Sequence[FamilySetting] = "full",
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
        self.family = family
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
        if isinstance(self.family, list | tuple):
            families = [resolve_family(setting) for setting in self.family]
        else:
            families = [resolve_family(self.family)] * self._most_clusters()
        n_clusters = sum(not family.is_background for family in families)
        if not n_clusters or len(families) > n_clusters + 1:
            raise InputError("family needs at least one cluster, and at most one background.")
        if self.n_clusters not in ("auto", n_clusters, len(families)):
            raise InputError(f"family lists {len(families)}, but n_clusters is {self.n_clusters}.")
        return families

    def _descent(self) -> Descent:
        return ALGORITHMS[checks.one_of("algorithm", self.algorithm, ALGORITHMS)]

    def _background_setting(self) -> str:
        is_on = any(family.is_background for family in self._families())
        return "" if is_on else 'family to a list that ends in "background"'

    def _plan_search(self, sample: Sample, positions: Ints, rules: Rules) -> Search:
        families = self._families()
        clusters = [family for family in families if not family.is_background]
        slots = Slots.for_each(clusters)
        # The search for curves begins in its own way, so any other ``init`` goes by Lloyd's.
        is_free = self.split_merge and isinstance(self.init, str) and self.init == "k-means++"
        if not (is_free and any(gives_curves(own[0], sample) for own, _ in slots)):
            return super()._plan_search(sample, positions, rules)

        from cecx.search.curves.structured import search_curves  # Slow to import.

        return partial(search_curves, sample, slots, len(clusters) < len(families), rules)
