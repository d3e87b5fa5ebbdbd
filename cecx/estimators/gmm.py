"""Gaussian mixtures by expectation-maximisation."""

from collections.abc import Callable
from functools import partial
from typing import cast

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from cecx.errors import InputError
from cecx.estimators.density_model import EMClusterer
from cecx.estimators.init_setting import SEEDINGS, check_init, plan_partition
from cecx.estimators.partitioning import AUTO_MOST
from cecx.estimators.setting_types import Init, Seed
from cecx.estimators.ties import unrounded, unrounded_price
from cecx.families.base import Family
from cecx.families.gaussian import Diagonal, FixedCovariance, Full, Gaussian, Spherical
from cecx.families.mixture import Mixture
from cecx.numerics.sample import Sample
from cecx.search.clustering import Rules, bic_price
from cecx.search.em import (
    CONSTRAINTS,
    Constraint,
    Estimate,
    Parameters,
    fixed_covariance,
    gaussian_em,
)
from cecx.search.restarts import Start
from cecx.support import checks
from cecx.support.arrays import Floats, Ints

#: From a number of components to a start with that many.
Runs = Callable[[int], Start[Estimate]]

# "auto" adds components until this many in a row have not lowered BIC. One unlucky run is common.
_AUTO_PATIENCE = 3
# A run that lost its extra component repeats an earlier one, and must not win by rounding.
_LEAST_GAIN = 1e-9


class GMM(EMClusterer):
    """A Gaussian mixture fitted by expectation-maximisation.

    Starts are ranked by BIC, and each row is labelled with its likeliest component.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The number of components. One is removed only if it keeps too few points to fit its
        covariance, or fewer than ``min_cluster_size``. "auto" chooses their number by BIC, up to
        100.
    covariance : str, array-like or FixedCovariance, default="full"
        "full", "tied", "diagonal" or "spherical". A matrix, of shape (n_features, n_features), is
        the fixed covariance of every component.
    init : {"k-means++", "k-means", "random"} or array-like, default="k-means"
        The initial partition of each start: around k-means++ seeds, by k-means from those seeds, or
        around random rows. An array gives centres, of shape (n_clusters, n_features), or a label
        for each row, of shape (n_samples,).
    weights_init : array-like of shape (n_clusters,), default=None
        Starting weights, in place of the initial partition's.
    means_init : array-like of shape (n_clusters, n_features), default=None
        Starting means, which also replace ``init``.
    covariances_init : array-like of shape (n_clusters, n_features, n_features), default=None
        Starting covariances, in place of the initial partition's.
    min_cluster_size : float or int, default=0.0
        A cluster below this share of the points (a float), or this count (an int), is removed.
    n_init : int, default=8
        The number of starts, of which the best is kept.
    max_iter : int, default=200
        The largest number of iterations in one local optimisation.
    tol : float, default=1e-5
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
    means_ : ndarray of shape (n_clusters_, n_features)
        The components' means.
    covariances_ : ndarray of shape (n_clusters_, n_features, n_features)
        Their covariances, as full matrices.
    mixture_ : Mixture
        Its ``densities`` are in the order of the labels. Each has ``mean``, ``covariance`` and
        ``describe()``.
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
    CEC : Hard labels, and clusters that vanish by themselves.

    References
    ----------
    Koutroumbas, "Clustering algorithms", lecture notes, unit 5.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import GMM
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(np.repeat([[0, 0], [10, 10]], [150, 50], axis=0))
    >>> model = GMM(n_init=2, random_state=0).fit(X)
    >>> np.sort(model.weights_).round(2)
    array([0.25, 0.75])
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        covariance: str | ArrayLike | FixedCovariance = "full",
        init: Init = "k-means",
        weights_init: ArrayLike | None = None,
        means_init: ArrayLike | None = None,
        covariances_init: ArrayLike | None = None,
        min_cluster_size: float = 0.0,
        n_init: int = 8,
        max_iter: int = 200,
        tol: float = 1e-5,
        snapshots: bool = False,
        n_jobs: int | None = 1,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.covariance = covariance
        self.init = init
        self.weights_init = weights_init
        self.means_init = means_init
        self.covariances_init = covariances_init
        self.min_cluster_size = min_cluster_size
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.snapshots = snapshots
        self.n_jobs = n_jobs
        self.random_state = random_state

    @property
    def means_(self) -> Floats:
        """The components' means, of shape (n_clusters_, n_features)."""
        return _moments(self.mixture_)[0]

    @property
    def covariances_(self) -> Floats:
        """The components' covariances, of shape (n_clusters_, n_features, n_features)."""
        return _moments(self.mixture_)[1]

    def check_settings(self) -> None:
        super().check_settings()
        check_init(self.init, SEEDINGS)
        self._constraint()
        sizes = {len(values) for values in self._given().values()}
        if len(sizes) > 1 or (sizes and self.n_clusters not in ("auto", *sizes)):
            raise InputError("The starting parameters must have one entry for each of n_clusters.")

    def _constraint(self) -> Constraint:
        if isinstance(self.covariance, str):
            return CONSTRAINTS[checks.one_of("covariance", self.covariance, CONSTRAINTS)]
        return fixed_covariance(checks.covariance_matrix("covariance", self._covariance()))

    def _covariance(self) -> ArrayLike:
        setting = self.covariance
        return setting.covariance if isinstance(setting, FixedCovariance) else setting

    def _given(self) -> dict[str, Floats]:
        """The starting parameters that were given, with the components along the first axis."""
        given = {}
        if self.weights_init is not None:
            weights = checks.number_array("weights_init", self.weights_init, 1)
            if (weights <= 0).any():
                raise InputError("weights_init must be positive.")
            given["shares"] = weights / weights.sum()
        if self.means_init is not None:
            given["means"] = checks.number_array("means_init", self.means_init, 2)
        if self.covariances_init is not None:
            given["covariances"] = checks.number_array("covariances_init", self.covariances_init, 3)
            for matrix in given["covariances"]:
                checks.covariance_matrix("Each of covariances_init", matrix)
        return given

    def _families(self) -> list[Family]:
        """The nearest family of a partition's clusters, which sets the units of the seeding."""
        is_round = not isinstance(self.covariance, str) or self.covariance == "spherical"
        family = Spherical() if is_round else Full() if self.covariance == "full" else Diagonal()
        return [family] * (AUTO_MOST if checks.is_auto(self.n_clusters) else int(self.n_clusters))

    def _plan_start(self, sample: Sample, positions: Ints) -> Start[Estimate]:
        given, d = self._given(), sample.n_features
        shapes = [np.shape(self._covariance()), *(values.shape[1:] for values in given.values())]
        if any(side != d for shape in shapes for side in shape):
            raise InputError(f"A given mean or covariance does not have the data's {d} dimensions.")
        if given or not self._chooses_size() or not isinstance(self.init, str):
            k = min(map(len, given.values()), default=len(self._families()))
            return self._plan_runs(sample, positions, given, bic_price(sample))(k)
        if (spread := unrounded(sample, smooth=True)) is None:
            return partial(_grow, self._plan_runs(sample, positions, {}, bic_price(sample)))
        runs = self._plan_runs(spread, positions, {}, unrounded_price(spread))
        return partial(_grow_and_refit, runs, sample, self._constraint(), self._rules(sample))

    def _plan_runs(
        self, sample: Sample, positions: Ints, given: dict[str, Floats], price: float
    ) -> Runs:
        constraint, rules, family = self._constraint(), self._rules(sample), self._families()[0]
        init = given.get("means", self.init)
        by_last_axis = {name: np.moveaxis(values, 0, -1) for name, values in given.items()}

        def plan(k: int) -> Start[Estimate]:
            partition = plan_partition(init, sample, positions, [family] * k)

            def run(rng: Generator) -> tuple[float, Estimate]:
                first = _first_parameters(sample, partition(rng), k, by_last_axis)
                estimate = gaussian_em(sample, first, constraint, rules)
                return estimate.cost + price * estimate.mixture.n_parameters, estimate

            return run

        return plan


def _first_parameters(sample: Sample, labels: Ints, k: int, given: dict[str, Floats]) -> Parameters:
    """Return the moments of the partition's parts, replaced by whatever was given."""
    first = Parameters.of_partition(sample, labels)
    if given and len(first.shares) < k:  # A part is empty, so the whole stands in for each.
        whole = Parameters.of_partition(sample, np.zeros(len(sample), np.int64))
        first = Parameters(whole.shares.repeat(k) / k, *(a.repeat(k, axis=-1) for a in whole[1:]))
    return first._replace(**given)


def _grow(runs: Runs, rng: Generator) -> tuple[float, Estimate]:
    """Try one component, then two, and so on, and keep the run of lowest BIC."""
    best, best_k = runs(1)(rng), 1
    for k in range(2, AUTO_MOST + 1):
        if (trial := runs(k)(rng))[0] < best[0] - _LEAST_GAIN:
            best, best_k = trial, k
        if k - best_k >= _AUTO_PATIENCE:
            break
    return best


def _grow_and_refit(
    runs: Runs, sample: Sample, constraint: Constraint, rules: Rules, rng: Generator
) -> tuple[float, Estimate]:
    """Choose the components by runs with the rounding undone, and then fit the sample itself."""
    criterion, found = _grow(runs, rng)
    means, covariances = (np.moveaxis(values, 0, -1) for values in _moments(found.mixture))
    first = Parameters(found.mixture.weights, means, covariances)
    return criterion, gaussian_em(sample, first, constraint, rules)


def _moments(mixture: Mixture) -> tuple[Floats, Floats]:
    gaussians = cast(tuple[Gaussian, ...], mixture.densities)
    return np.array([g.mean for g in gaussians]), np.array([g.covariance for g in gaussians])
