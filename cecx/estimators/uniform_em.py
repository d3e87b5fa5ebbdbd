"""A mixture of boxes by expectation-maximisation, the UCEC paper's baseline."""

from numpy.random import Generator

from cecx.estimators.density_model import EMClusterer
from cecx.estimators.init_setting import SEEDINGS, check_init, plan_partition
from cecx.estimators.setting_types import Init, Seed
from cecx.families.base import Family
from cecx.families.box import Box
from cecx.numerics.sample import Sample
from cecx.search.boxes import remove_small_boxes
from cecx.search.clustering import fit_partition
from cecx.search.em import Estimate, uniform_em
from cecx.search.restarts import Start
from cecx.support import checks
from cecx.support.arrays import Ints


class UniformEM(EMClusterer):
    """A mixture of uniform boxes fitted by expectation-maximisation.

    EM cannot move a uniform density's bounds, so the boxes are those of the initial partition and
    only their weights are fitted. Starts are ranked by likelihood.

    Parameters
    ----------
    n_clusters : int, default=3
        The number of boxes. One is removed only if it starts with too few points.
    init : {"k-means++", "k-means", "random"} or array-like, default="k-means"
        The initial partition of each start: around k-means++ seeds, by k-means from those seeds, or
        around random rows. An array gives centres, of shape (n_clusters, n_features), or a label
        for each row, of shape (n_samples,).
    min_cluster_size : float or int, default=0.0
        A cluster below this share of the points (a float), or this count (an int), is removed.
    n_init : int, default=8
        The number of starts, of which the best is kept.
    max_iter : int, default=100
        The largest number of iterations in one local optimisation.
    tol : float, default=1e-6
        A local optimisation stops when an iteration lowers the cost by less than this, in nats per
        point.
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
        Minus the mean log-likelihood, in nats per point.
    n_iter_ : int
        The number of iterations of the best start.
    cost_history_, n_clusters_history_ : ndarray of shape (n_steps,)
        The best start's cost and number of clusters, at the outset and after each of those.
    snapshots_ : list of Mixture
        Always empty, since the boxes never move.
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
    UCEC : Boxes that move.

    References
    ----------
    Brzeski and Spurek, "Uniform cross-entropy clustering", 2016. doi:10.4467/20838476SI.16.009.6190

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import UniformEM
    >>> rng = np.random.default_rng(0)
    >>> X = np.vstack([rng.uniform(0, 1, (150, 2)), rng.uniform(2, 4, (50, 2))])
    >>> model = UniformEM(2, random_state=0).fit(X)
    >>> sorted(np.bincount(model.labels_).tolist())
    [50, 150]
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        init: Init = "k-means",
        min_cluster_size: float = 0.0,
        n_init: int = 8,
        max_iter: int = 100,
        tol: float = 1e-6,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.min_cluster_size = min_cluster_size
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.n_jobs = n_jobs
        self.random_state = random_state

    def check_settings(self) -> None:
        super().check_settings()
        checks.whole_number("n_clusters", self.n_clusters)
        check_init(self.init, SEEDINGS)

    def _families(self) -> list[Family]:
        return [Box()] * int(self.n_clusters)

    def _plan_start(self, sample: Sample, positions: Ints) -> Start[Estimate]:
        families, rules = self._families(), self._rules(sample)
        partition = plan_partition(self.init, sample, positions, families)

        def start(rng: Generator) -> tuple[float, Estimate]:
            labels = remove_small_boxes(sample, families, partition(rng), rules)
            estimate = uniform_em(sample, fit_partition(sample, families, labels).mixture, rules)
            return estimate.cost, estimate

        return start
