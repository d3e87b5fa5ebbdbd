"""Cross-entropy clustering with boxes."""

from functools import partial

from cecx.estimators.partitioning import DescentClusterer, Search
from cecx.estimators.setting_types import Init, Seed
from cecx.families.base import Family
from cecx.families.box import Box
from cecx.numerics.sample import Sample
from cecx.search.boxes import descend_boxes, descend_with_cuts, kick_boxes
from cecx.search.clustering import Rules
from cecx.search.split_merge import Descent
from cecx.support import checks
from cecx.support.arrays import Ints


class UCEC(DescentClusterer):
    """Uniform cross-entropy clustering, with boxes along the axes.

    ``predict`` gives a point outside every box its nearest box.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The largest number of clusters. A cluster is removed if that lowers the cost. "auto" chooses
        their number by BIC, up to 100.
    moves : {"multi", "single", "random"}, default="multi"
        The paper's UCEC-m, which also moves whole intersections, its UCEC, or its UCEC-r. With
        ``split_merge``, "multi" also cuts pairs of boxes anew.
    n_kicks : int, default=30
        The number of random moves that "random" tries in each start.
    init : {"k-means++", "k-means", "random"} or array-like, default="k-means++"
        The initial partition of each start: around k-means++ seeds, by k-means from those seeds, or
        around random rows. An array gives centres, of shape (n_clusters, n_features), or a label
        for each row, of shape (n_samples,).
    split_merge : bool, default=True
        Whether to search on from each local minimum, by splitting and merging clusters. False gives
        the published algorithm.
    min_cluster_size : float or int, default=0.03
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
        Its ``densities`` are in the order of the labels. Each box has the corners ``low`` and
        ``high``.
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
    UniformEM : The paper's baseline.

    References
    ----------
    Brzeski and Spurek, "Uniform cross-entropy clustering", 2016. doi:10.4467/20838476SI.16.009.6190

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import UCEC
    >>> rng = np.random.default_rng(0)
    >>> X = np.vstack([rng.uniform(0, 1, (150, 2)), rng.uniform(2, 4, (50, 2))])
    >>> model = UCEC(n_init=2, random_state=0).fit(X)
    >>> sorted(np.bincount(model.labels_).tolist())
    [50, 150]
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        moves: str = "multi",
        n_kicks: int = 30,
        init: Init = "k-means++",
        split_merge: bool = True,
        min_cluster_size: float = 0.03,
        n_init: int = 8,
        max_iter: int = 100,
        tol: float = 1e-6,
        snapshots: bool = False,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.moves = moves
        self.n_kicks = n_kicks
        self.init = init
        self.split_merge = split_merge
        self.min_cluster_size = min_cluster_size
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.snapshots = snapshots
        self.n_jobs = n_jobs
        self.random_state = random_state

    def check_settings(self) -> None:
        super().check_settings()
        checks.one_of("moves", self.moves, ("single", "random", "multi"))
        checks.whole_number("n_kicks", self.n_kicks, least=0)

    def _families(self) -> list[Family]:
        return [Box()] * self._most_clusters()

    def _descent(self) -> Descent:
        if self.moves == "multi" and self.split_merge:
            return descend_with_cuts
        return partial(descend_boxes, multi=self.moves == "multi")

    def _plan_search(self, sample: Sample, positions: Ints, rules: Rules) -> Search:
        search = super()._plan_search(sample, positions, rules)
        if self.moves != "random":
            return search
        return lambda rng: kick_boxes(sample, search(rng), rules, self.n_kicks, rng)
