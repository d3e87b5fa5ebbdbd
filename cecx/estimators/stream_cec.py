"""Cross-entropy clustering of a stream."""

import numpy as np

from cecx.errors import InputError
from cecx.estimators.setting_types import FamilySetting, Seed
from cecx.estimators.streaming import StreamClusterer
from cecx.families.background import Clutter
from cecx.families.base import Density
from cecx.families.mixture import Mixture
from cecx.families.names import resolve_family
from cecx.families.summarised import SummarisedFamily, empty_clusters
from cecx.numerics.sample import Sample
from cecx.search.streams import state
from cecx.search.streams.online import learn
from cecx.support import checks
from cecx.support.arrays import Floats, Ints
from cecx.support.memory import check_memory

# A review compares every pair of clusters, which past this many takes longer than the stream.
_MOST_CLUSTERS = 1000
# Reviews reread the window, so this bounds their time and the state's size.
_LONGEST_WINDOW = 20_000
# A cluster needs this many points beyond those that determine it, or chance would make new ones.
_SPARE_POINTS = 5
# "auto" forgets quickly, but lets the most clusters each keep 1.5 times their fewest points.
_LEAST_AUTO_HALF_LIFE, _AUTO_MARGIN = 100, 1.5
# The window holds over half of all the weight, and room to try a split of each of two clusters.
_WINDOW_HALF_LIVES, _WINDOW_CLUSTERS = 1.2, 4


class StreamCEC(StreamClusterer):
    """Online cross-entropy clustering, in one pass and bounded memory, with forgetting.

    Clusters are born, split, merge and fade. A cluster keeps its id for life, and no id is used
    twice. Outliers get the label -1 and move no cluster. The result does not depend on how the
    stream is cut into batches, and settings are fixed once it has begun.

    Parameters
    ----------
    n_clusters : int, default=8
        The largest number of clusters at any one time, up to 1,000.
    family : str, Family or dict, default="full"
        "full", "diagonal", "spherical", "adapted", or another Gaussian or adapted family.
    half_life : float or "auto", default="auto"
        The number of rows after which a row counts half, at least 10. "auto" is 100, or more for
        large models.
    min_cluster_size : float, default=0.02
        A cluster fades once it has less than this share of the recent rows.
    adaptive : bool, default=True
        False gives the paper's version: once started, it has no background, and clusters are only
        ever removed.
    random_state : int, RandomState, Generator or None, default=None
        Used only by ``sample``. Learning is deterministic.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        After ``partial_fit``, the label that each row of the batch got on arrival. After ``fit``,
        the final model's labels. It is -1 for noise, and while the model is not ready.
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
    CEC : The same cost on all the rows at once.

    References
    ----------
    Spurek, Byrski and Tabor, "Online updating of active function cross-entropy clustering", 2018.
    doi:10.1007/s10044-018-0701-8

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import StreamCEC
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(rng.choice([0, 10], (600, 1)), size=(600, 2))
    >>> model = StreamCEC()
    >>> for batch in np.split(X, 6):
    ...     labels = model.partial_fit(batch).labels_
    >>> model.n_seen_, model.n_clusters_
    (600, 2)
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        family: FamilySetting = "full",
        half_life: float | str = "auto",
        min_cluster_size: float = 0.02,
        adaptive: bool = True,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.family = family
        self.half_life = half_life
        self.min_cluster_size = min_cluster_size
        self.adaptive = adaptive
        self.random_state = random_state

    def check_settings(self) -> None:
        checks.whole_number("n_clusters", self.n_clusters, most=_MOST_CLUSTERS)
        self._family()
        if not checks.is_auto(self.half_life):
            checks.real_number("half_life", self.half_life, least=10)
        checks.real_number("min_cluster_size", self.min_cluster_size, least=1e-6, most=0.5)
        checks.flag("adaptive", self.adaptive)

    def _family(self) -> SummarisedFamily:
        family = resolve_family(self.family)
        has_functions = not isinstance(getattr(family, "basis", ""), str)
        if not isinstance(family, SummarisedFamily) or family.is_background or has_functions:
            raise InputError("A stream's family must be Gaussian, or adapted with a named basis.")
        return family

    def _settings(self) -> dict[str, object]:
        is_name = isinstance(self.family, str)
        return super()._settings() | ({} if is_name else {"family": self._family()})

    def _begin(self, n_features: int) -> None:
        family, k, d = self._family(), int(self.n_clusters), n_features
        example = Sample.of(np.eye(2, d))
        min_points = family.min_points(d) + max(d, _SPARE_POINTS)
        half_life = (
            max(_LEAST_AUTO_HALF_LIFE, _AUTO_MARGIN * k * min_points)
            if checks.is_auto(self.half_life)
            else float(self.half_life)
        )
        size = int(min(_WINDOW_HALF_LIVES * half_life, _LONGEST_WINDOW))
        size = max(size, _WINDOW_CLUSTERS * min_points)
        n_values = 2 * k * len(family.features(example.domain).floors) ** 2 + size * d
        check_memory(8 * n_values, "This stream's state", "Use fewer clusters or columns.")
        self._stream = state.Stream(
            clusters=empty_clusters([family] * (k + state.N_TRIALS), example.domain),
            ids=np.full(k, -1),
            window=np.zeros((size, d)),
            owners=np.full(size, state.NOISE),
            trial_owners=np.zeros(size, np.int64),
            distances=np.zeros(size),
            bounds=np.array([np.zeros(d), np.ones(d)]),
            background=np.zeros(3),
            counters=np.zeros(4, np.int64),
            decay=0.5 ** (1 / half_life),
            min_share=float(self.min_cluster_size),
            min_points=min_points,
            n_parameters=family.fit(example).density.n_parameters + 1,
            adapts=bool(self.adaptive),
        )

    def _learn(self, rows: Floats) -> Ints:
        return learn(self._stream, rows)

    def _current_model(self) -> tuple[Mixture, Ints, Floats]:
        stream, family = self._stream, self._family()
        slots = np.array([slot for slot in np.argsort(stream.ids) if stream.ids[slot] >= 0], int)
        densities: list[Density] = [family.density(stream.clusters, slot) for slot in slots]
        weights, ids = stream.clusters.weights[slots], stream.ids[slots]
        entropies = stream.clusters.cross_entropies[slots]
        if stream.adapts or not len(slots):
            densities.append(clutter := Clutter(*stream.bounds.copy()))
            noise = state.noise_share(stream) * stream.background[state.TOTAL_WEIGHT]
            weights, ids = np.r_[weights, noise], np.r_[ids, state.NOISE]
            entropies = np.r_[entropies, clutter.log_volume]
        return Mixture(weights / weights.sum(), tuple(densities)), ids, entropies
