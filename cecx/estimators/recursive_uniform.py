"""A mixture of boxes, estimated recursively, with a Markov pointer to the active one."""

import numpy as np
from numpy.random import Generator

from cecx.estimators.base import draw_seeds
from cecx.estimators.data_checks import column_name
from cecx.estimators.far_rows import find_far_points, warn_of_distortion
from cecx.estimators.init_setting import SEEDINGS
from cecx.estimators.setting_types import Seed
from cecx.estimators.streaming import StreamClusterer
from cecx.estimators.ties import unrounded
from cecx.families.background import Clutter
from cecx.families.gaussian import Diagonal, Gaussian
from cecx.families.mixture import Mixture
from cecx.numerics.sample import Sample
from cecx.search.clustering import Rules, bic_price
from cecx.search.descent import descend
from cecx.search.seeding import k_means
from cecx.search.split_merge import split_and_merge
from cecx.search.streams.pointer import Components, Pointer, follow_prior, learn
from cecx.support import checks
from cecx.support.arrays import Floats, Ints

STARTS = ("mid-point", "random-mid-point", "k-means", "average", "min-max")
# Every row updates a table of all pairs of components.
_MOST_CLUSTERS = 100
# The paper's "small deviations" from the averages, in standard deviations.
_DEVIATION = 0.1
# "auto" keeps no component with less than this share of the prior data.
_LEAST_SHARE = 0.04
# Nor one of fewer rows than this. It begins with more components than most streams have.
_LEAST_ROWS, _AUTO_FIRST = 5, 8
# The first counts of switching are random, but at least this, so that no switch is ruled out.
_LEAST_TRANSITIONS = 0.1
# A row this many times the boxes' joint range beyond them is no drift, and stretches one over all.
_FAR_RANGES = 5.0


class RecursiveUniformMixture(StreamClusterer):
    """Recursive clustering of a stream, with boxes that a Markov pointer switches between.

    The first ``n_prior`` rows are the prior data, and get the label -1 on arrival. Later rows are
    labelled by the pointer, which knows the previous row. ``predict`` takes each row alone, and it
    and ``mixture_`` use the boxes' normal approximations: the paper's proximities. Settings are
    fixed once the stream has begun.

    Parameters
    ----------
    n_clusters : int or "auto", default="auto"
        The number of boxes, up to 100. "auto" chooses their number from the prior data, by
        cross-entropy clustering and BIC.
    init : {"mid-point", "random-mid-point", "k-means", "average", "min-max"}, default="mid-point"
        The last four are the starts of the paper's section 4.3. "mid-point" is ours: the paper's
        update of the mid-points, begun from k-means++ and not from random values.
    n_prior : int, default=300
        The number of rows from which the boxes are first placed.
    n_init : int, default=10
        The start is drawn this often, and the draw that predicts the prior data best is kept.
        The paper draws it once.
    epsilon : float, default=0.1
        A first box's half width, as a share of each column's range.
    step : float, default=0.002
        The step φ of forgetting, as a share of each column's range.
    patience : int, default=50
        The number of rows after which a bound that has not moved outward begins to move inward.
    random_state : int, RandomState, Generator or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        After ``partial_fit``, the label that each row of the batch got on arrival. After ``fit``,
        the final model's labels. It is -1 for noise, and while the model is not ready.
    bounds_ : ndarray of shape (2, n_clusters_, n_features)
        The left and right bounds, once the prior data is complete.
    transitions_ : ndarray of shape (n_clusters_, n_clusters_)
        The estimated probabilities of switching, from the row's component to the column's.
    pointer_weights_ : ndarray of shape (n_rows, n_clusters_)
        The components' weights at each row of the last batch that came after the prior data.
    mixture_ : Mixture
        The current densities. A background is last.
    cluster_ids_ : ndarray of shape (n_densities,)
        The label of each density, and so of each column of ``predict_proba``.
    weights_ : ndarray of shape (n_densities,)
        Each density's current share.
    n_clusters_ : int
        The current number of clusters, not counting a background.
    n_parameters_ : int
        The number of free parameters.
    cost_ : float
        The current cost of cross-entropy clustering, in nats per point.
    n_seen_ : int
        The number of rows since the stream began.
    n_features_in_ : int
        The number of columns that were fitted.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they had any.

    See Also
    --------
    StreamCEC : Clusters that come and go.

    References
    ----------
    Suzdaleva, Nagy, Pecherková and Likhonina, "Initialization of recursive mixture-based clustering
    with uniform components", 2017.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import RecursiveUniformMixture
    >>> rng = np.random.default_rng(0)
    >>> X = rng.uniform(0, 1, (600, 2)) + rng.choice([0, 3], (600, 1))
    >>> model = RecursiveUniformMixture(2, n_prior=100, random_state=0).fit(X)
    >>> np.sort(model.bounds_[:, :, 0], axis=None).round().astype(int)
    array([0, 1, 3, 4])
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        init: str = "mid-point",
        n_prior: int = 300,
        n_init: int = 10,
        epsilon: float = 0.1,
        step: float = 0.002,
        patience: int = 50,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_prior = n_prior
        self.n_init = n_init
        self.epsilon = epsilon
        self.step = step
        self.patience = patience
        self.random_state = random_state

    def check_settings(self) -> None:
        if not checks.is_auto(self.n_clusters):
            checks.whole_number("n_clusters", self.n_clusters, most=_MOST_CLUSTERS)
        checks.one_of("init", self.init, STARTS)
        checks.whole_number("n_prior", self.n_prior, most=1_000_000)
        checks.whole_number("n_init", self.n_init, most=10_000)
        checks.real_number("epsilon", self.epsilon, least=1e-6, most=1)
        checks.real_number("step", self.step, least=1e-9, most=1)
        checks.whole_number("patience", self.patience, most=2**62)

    def _end_of_data(self) -> None:
        if self._components is None:
            self._start()

    def _begin(self, n_features: int) -> None:
        self._prior = np.empty((0, n_features))
        self._seed = draw_seeds(self.random_state, 1)[0]
        self._components: Components | None = None

    def _learn(self, rows: Floats) -> Ints:
        labels, n_prior = np.full(len(rows), -1), 0
        if self._components is None:
            n_prior = self.n_prior - len(self._prior)
            self._prior = np.vstack([self._prior, rows[:n_prior]])
            if len(self._prior) == self.n_prior:
                self._start()
        if self._components is not None:
            self._warn_if_outside(self._components.bounds, rows[n_prior:], self.n_seen_ + n_prior)
            self.pointer_weights_ = learn(self._components, rows[n_prior:])
            labels[n_prior:] = self.pointer_weights_.argmax(axis=1)
        return labels

    def _warn_if_outside(self, bounds: Floats, rows: Floats, first_index: int) -> None:
        """Warn of the first row that leaps far beyond the boxes and all the rows before it."""
        low, high = bounds[0].min(axis=0), bounds[1].max(axis=0)
        if not len(rows) or np.abs(rows - low).max() <= _FAR_RANGES * (high - low).min():
            return  # The usual case, in a fraction of the time.
        low = np.minimum.accumulate(np.vstack([low, rows]))[:-1]
        high = np.maximum.accumulate(np.vstack([high, rows]))[:-1]
        is_far = np.maximum(low - rows, rows - high) > _FAR_RANGES * (high - low)
        if is_far.any():
            row, column = np.argwhere(is_far)[0]
            self._warn_of_rows(np.array([first_index + row]), rows[row, column], column)

    def _warn_of_rows(self, indices: Ints, value: float, column: int) -> None:
        place = f"{value:g} in column {column_name(column, self._column_names())}"
        warn_of_distortion(indices, place)

    def _start(self) -> None:
        prior, rng = Sample.of(self._prior), np.random.default_rng(self._seed)
        if far := next(find_far_points(prior.points, prior.weights), None):
            value = prior.points[far.indices[0], far.column]
            self._warn_of_rows(np.sort(far.indices), value, far.column)
        k = (
            self._choose_count(prior, rng)
            if checks.is_auto(self.n_clusters)
            else int(self.n_clusters)
        )
        draws = (self._draw(prior, k, rng) for _ in range(self.n_init))
        self._components = max(draws, key=lambda draw: draw[0])[1]
        self._prior = self._prior[:0]

    def _choose_count(self, prior: Sample, rng: Generator) -> int:
        prior = unrounded(prior) or prior
        rules = Rules(max(_LEAST_SHARE * len(prior), _LEAST_ROWS), price=bic_price(prior))
        families, found = [Diagonal()] * int(1 / _LEAST_SHARE), []
        for _ in range(self.n_init):
            labels = SEEDINGS["k-means++"](prior.standardised(), prior.weights, _AUTO_FIRST, rng)
            first = descend(prior, families, labels, rules)
            found.append(split_and_merge(prior, families, first, rules, descend, rng))
        return min(found, key=lambda clustering: clustering.score(rules)).mixture.n_clusters

    def _draw(self, prior: Sample, k: int, rng: Generator) -> tuple[float, Components]:
        """Run Algorithm 1 once, and return its log-likelihood with the first boxes."""
        domain = prior.domain
        ranges = np.maximum(domain.high - domain.low, domain.spread)
        half_width = self.epsilon * ranges
        if self.init == "min-max":
            centres, half_width = np.tile((domain.low + domain.high) / 2, (k, 1)), ranges / 2
        elif self.init == "random-mid-point":
            centres = rng.uniform(domain.low, domain.high, (k, len(ranges)))
        elif self.init == "average":
            centres = domain.centre + _DEVIATION * domain.spread * rng.standard_normal(
                (k, len(ranges))
            )
        else:
            seeding = SEEDINGS["k-means" if self.init == "k-means" else "k-means++"]
            labels = seeding(prior.standardised(), prior.weights, k, rng)
            centres = k_means(prior.points, prior.weights, labels, max_iter=0)[0]
        k = len(centres)
        pointer = Pointer.of(_LEAST_TRANSITIONS + rng.random((k, k)))
        variances = np.tile(half_width**2 / 3, (k, 1))
        moves = self.init in ("mid-point", "random-mid-point")
        fit = follow_prior(pointer, prior.points, centres, variances, moves)
        bounds = np.array([centres - half_width, centres + half_width])
        idle = np.zeros(bounds.shape, np.int64)
        return fit, Components(pointer, bounds, idle, self.step * ranges, int(self.patience))

    def _current_model(self) -> tuple[Mixture, Ints, Floats]:
        if self._components is None:
            clutter = Clutter.over(Sample.of(self._prior).domain)
            return Mixture(np.ones(1), (clutter,)), np.array([-1]), np.array([clutter.log_volume])
        counts, self.bounds_ = self._components.pointer.transitions, self._components.bounds.copy()
        self.transitions_ = counts / counts.sum(axis=1, keepdims=True)
        centres, widths = self.bounds_.mean(axis=0), self.bounds_[1] - self.bounds_[0]
        whiteners = [np.diag(np.sqrt(12) / width) for width in widths]
        densities = tuple(
            Gaussian(c, w, 2 * len(c)) for c, w in zip(centres, whiteners, strict=True)
        )
        mixture = Mixture(counts.sum(axis=0) / counts.sum(), densities)
        return mixture, mixture.labels, np.log(widths).sum(axis=1)
