"""Cross-entropy clustering with closed curves."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from numpy.random import Generator
from numpy.typing import ArrayLike

from cecx.estimators.base import Labelled
from cecx.estimators.data_checks import count_coefficients
from cecx.estimators.init_setting import plan_partition, seeded_partition
from cecx.estimators.partitioning import PartitionClusterer, Search
from cecx.estimators.setting_types import Init, Seed
from cecx.families.background import Background
from cecx.families.base import Family
from cecx.families.chains.manifold import MAX_COEFFICIENTS
from cecx.families.curve import Curve
from cecx.numerics.sample import Sample
from cecx.search.clustering import Clustering, Rules
from cecx.search.curves.finish import with_enough_segments
from cecx.search.curves.slots import Slots
from cecx.search.curves.structured import search_curves, search_parts
from cecx.search.lloyd import first_guesses, lloyd
from cecx.search.progress import showing_progress
from cecx.support import checks
from cecx.support.arrays import Ints

#: The highest order that "auto" considers. Above it, one curve threads several rings too easily.
AUTO_ORDER = 8
# It considers an order only if the data has this many times the points that fix such a curve.
_AUTO_MARGIN = 5
# The paper's chain.
_USUAL_SEGMENTS = 16
# The paper's search only ever removes curves, so it begins with more than most data has.
_RANDOM_AUTO_CLUSTERS = 10


class MCEC(PartitionClusterer):
    """Cross-entropy clustering with clusters shaped as closed curves.

    Each cluster is a Fourier curve with round normal noise, in any dimension. Points are taken to
    be spread all round their curve, and the columns to share one unit.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The largest number of curves. A curve is removed if it gains less than BIC's penalty for its
        parameters. "auto" chooses their number by BIC.
    order : int or "auto", default="auto"
        The number of harmonics in each curve, from 1 for ellipses to 64. "auto" chooses each
        curve's by BIC, up to 8.
    segments : int, "auto" or None, default=None
        The number of Gaussians in the chain that approximates each curve. "auto" keeps the chain's
        error small beside the noise. None is the paper's 16 if ``order`` is given, and otherwise
        "auto".
    background : bool, default=False
        Whether to give clutter a uniform density, and the label -1.
    init : {"structured", "random"} or array-like, default="structured"
        "structured" first looks for closed paths through the points. "random" is the paper's
        method, which cannot choose an order: with "auto" it uses ellipses, and starts from 10 of
        them. An array gives centres, of shape (n_clusters, n_features), or a label for each row, of
        shape (n_samples,).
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
    verbose : bool, default=False
        Whether a fit that takes more than a few seconds shows its progress, on standard error.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each row's cluster, or -1 for the background.
    mixture_ : Mixture
        Its ``densities`` are in the order of the labels, with a background last. A curve has
        ``coefficients``, ``sigma``, ``trace(n)`` for n points along it, and ``describe()`` for its
        centre, length, area and axes.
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
    CurveFinder : Finds and measures curves that are partly covered, or lie in heavy clutter.
    CEC : Mixes curves with other shapes.

    References
    ----------
    Byrski, Spurek and Tabor, "Gaussian model for closed curves".

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import MCEC
    >>> rng = np.random.default_rng(0)
    >>> angles = rng.uniform(0, 2 * np.pi, 200)
    >>> ring = np.c_[3 * np.cos(angles), 2 * np.sin(angles)]
    >>> X = rng.normal(np.vstack([ring, ring + 10]), 0.05)
    >>> model = MCEC(order=1, n_init=1, random_state=0).fit(X)
    >>> model.n_clusters_
    2
    >>> np.round(model.mixture_.densities[0].describe()["axes"], 1)
    array([3., 2.])
    """

    verbose = False  # For models that were pickled before this setting existed.

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        order: int | str = "auto",
        segments: int | str | None = None,
        background: bool = False,
        init: Init = "structured",
        min_cluster_size: float = 0.01,
        n_init: int = 8,
        max_iter: int = 100,
        tol: float = 1e-6,
        snapshots: bool = False,
        n_jobs: int | None = 1,
        random_state: Seed = None,
        verbose: bool = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.order = order
        self.segments = segments
        self.background = background
        self.init = init
        self.min_cluster_size = min_cluster_size
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.snapshots = snapshots
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def check_settings(self) -> None:
        super().check_settings()
        checks.flag("verbose", self.verbose)

    def _fit(self, X: ArrayLike, seeds: Sequence[int], sample_weight: ArrayLike | None) -> Labelled:
        with showing_progress(self.verbose):
            return super()._fit(X, seeds, sample_weight)

    def _init_names(self) -> Sequence[str]:
        return "structured", "random"

    def _curves(self) -> tuple[Family, ...]:
        """The families that a curve may come from."""
        is_given = self.segments is not None and not checks.is_auto(self.segments)
        segments = cast(int, self.segments) if is_given else _USUAL_SEGMENTS  # Curve checks both.
        orders = range(1, AUTO_ORDER + 1) if checks.is_auto(self.order) else [cast(int, self.order)]
        return tuple(Curve(order, segments) for order in orders)

    def _supported_curves(self, sample: Sample) -> tuple[Family, ...]:
        """The lowest order, and the higher ones that have enough points and are within limits."""
        (lowest, *higher), d = self._curves(), sample.n_features
        return lowest, *(
            curve
            for curve in higher
            if _AUTO_MARGIN * curve.min_points(d) <= len(sample)
            and count_coefficients(curve, d) <= MAX_COEFFICIENTS
        )

    def _families(self) -> list[Family]:
        count = self._most_clusters()
        if checks.is_auto(self.n_clusters) and isinstance(self.init, str) and self.init == "random":
            count = _RANDOM_AUTO_CLUSTERS
        background = [Background()] if checks.flag("background", self.background) else []
        return [*[self._curves()[0]] * count, *background]

    def _chooses_size(self) -> bool:
        return checks.is_auto(self.n_clusters) or checks.is_auto(self.order)

    def _background_setting(self) -> str:
        return "" if self.background else "background=True"

    def _plan_search(self, sample: Sample, positions: Ints, rules: Rules) -> Search:
        families = self._families()
        refines = checks.is_auto(self.order if self.segments is None else self.segments)
        curves = self._supported_curves(sample)
        search: Search
        if not isinstance(self.init, str):
            labels = plan_partition(self.init, sample, positions, families)
            search = partial(_from_partition, sample, families, labels, curves, rules)
        elif self.init == "random":
            partition = seeded_partition("k-means++", sample, families)
            search = partial(_from_random_curves, sample, families, partition, rules)
        else:
            slots = [Slots(curves, self._most_clusters())]
            search = partial(
                search_curves, sample, slots, self.background, rules, may_refine=refines
            )
        if refines:
            return lambda rng: with_enough_segments(sample, search(rng), rules)
        return search


def _from_random_curves(
    sample: Sample,
    families: Sequence[Family],
    partition: Callable[[Generator], Ints],
    rules: Rules,
    rng: Generator,
) -> Clustering:
    labels = partition(rng)
    return lloyd(sample, families, labels, rules, first_guesses(sample, families, labels, rng))


def _from_partition(
    sample: Sample,
    families: Sequence[Family],
    partition: Callable[[Generator], Ints],
    curves: tuple[Family, ...],
    rules: Rules,
    rng: Generator,
) -> Clustering:
    return search_parts(sample, families, partition(rng), curves, rules, rng)
